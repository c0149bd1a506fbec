package byway.lookup;

/**
 * Edges that the graph gains. A new weight is the failure of one edge and the addition of another.
 * Those at a failed node are down with it.
 */
public record Additions(int[] sources, int[] targets, double[] weights) {
  public static final Additions NONE = new Additions(new int[0], new int[0], new double[0]);

  public boolean isEmpty() {
    return sources.length == 0;
  }
}
