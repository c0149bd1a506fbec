package byway.lookup.exact;

/**
 * A node and two offsets in one word, which name two things that meet at that node: two arcs for a
 * lower triangle, a label and an arc for a step of the search, or two labels for the top of a path.
 */
final class Via {
  /** The offset of a node's label. It is more than any row is long. */
  static final int LABEL = 0x7FFF;

  /** In an arc's stored via: the graph has an edge along this arc. */
  static final long HAS_EDGE = 1 << 30;

  /** The via of an arc whose best path is that edge. It has the bit HAS_EDGE. */
  static final long EDGE = -1;

  private Via() {}

  static long of(int node, int near, int far) {
    return (long) node << 32 | near << 15 | far;
  }

  static int node(long via) {
    return (int) (via >> 32);
  }

  static int near(long via) {
    return (int) via >> 15 & LABEL;
  }

  static int far(long via) {
    return (int) via & LABEL;
  }
}
