package byway.lookup;

/** Stops a lookup whose query was cancelled. Long loops call it every few thousand steps. */
@FunctionalInterface
public interface Cancellation {
  Cancellation NEVER = () -> {};

  /** Throws an unchecked exception if the caller has given up. */
  void check();
}
