package byway.lookup.exact;

import byway.lookup.search.EdgeTable;

/**
 * What a node order gave when it was new, by which a rebuild decides whether to order again.
 *
 * @param size the nodes and edges of the graph that was ordered
 * @param triangles negative if no order was good enough for a hierarchy
 */
record OrderQuality(long size, boolean weighted, long triangles, int height) {
  /** An order is made anew once the graph, its triangles or its height have grown by this much. */
  private static final double WEAR = 1.3;

  static OrderQuality of(EdgeTable table, Elimination elimination) {
    return elimination == null
        ? new OrderQuality(size(table), table.weighted(), -1, 0)
        : new OrderQuality(
            size(table), table.weighted(), elimination.triangles(), elimination.height());
  }

  static long size(EdgeTable table) {
    return (long) table.nodeCount() + table.size();
  }

  /** Whether the order is still about as good on a changed graph, which it eliminates so. */
  boolean holdsFor(EdgeTable table, Elimination elimination) {
    return size(table) <= WEAR * size
        && elimination.triangles() <= WEAR * triangles
        && elimination.height() <= WEAR * height;
  }

  /** Whether ordering was in vain, and would be again: a few more edges give no smaller cuts. */
  boolean rulesOut(EdgeTable table) {
    return triangles < 0
        && weighted == table.weighted()
        && size(table) >= size
        && size(table) <= WEAR * size;
  }
}
