package byway.lookup;

/** A row of {@link Failures} names an edge that the indexed graph never had. */
public final class UnknownEdgeException extends BywayException {
  private static final long serialVersionUID = 1L;

  private final int row;

  public UnknownEdgeException(int row) {
    super(
        Code.UNKNOWN_LINK,
        "Failed relationship number " + (row + 1) + " is not in the indexed graph.");
    this.row = row;
  }

  public int row() {
    return row;
  }
}
