package byway.lookup;

/** A method's bounds lie on both sides of a limit, so it cannot tell whether a node is within. */
public final class UndecidedException extends BywayException {
  private static final long serialVersionUID = 1L;

  private final int node;
  private final double lowerBound;
  private final double distance;
  private final double limit;

  UndecidedException(int node, Bounds bounds, double limit) {
    super(Code.UNSUPPORTED, text("node number " + node, bounds, limit));
    this.node = node;
    this.lowerBound = bounds.lowerBound();
    this.distance = bounds.distance();
    this.limit = limit;
  }

  /** The target of a pair, or the node in doubt of a reach. */
  public int node() {
    return node;
  }

  /** The same refusal in the caller's name for that node, such as "node 4:c0:17". */
  public BywayException naming(String name) {
    return new BywayException(code(), text(name, new Bounds(lowerBound, distance), limit));
  }

  private static String text(String name, Bounds bounds, double limit) {
    return "This index's method cannot tell whether %s is within the limit of %s: its distance lies between %s and %s. Sync one with method 'exact'."
        .formatted(name, limit, bounds.lowerBound(), bounds.distance());
  }
}
