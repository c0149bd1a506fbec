package byway.lookup;

/** Bad input, or a request that cannot be answered correctly. The message names the cause. */
public class BywayException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public BywayException(String message) {
    super(message);
  }

  static BywayException unsupported(String what, String method) {
    return new BywayException(
        "This index's method does not give %s. Sync one with method '%s'.".formatted(what, method));
  }
}
