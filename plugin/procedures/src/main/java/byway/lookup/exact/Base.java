package byway.lookup.exact;

import byway.lookup.search.EdgeTable;
import byway.lookup.search.ScratchPool;
import byway.lookup.search.Search;
import java.util.BitSet;

/** What a build made, and the scratch space that all the changed forms of it share. */
final class Base {
  final EdgeTable table;
  final BitSet terminals;

  /** Null where the engine is search. */
  final Hierarchy hierarchy;

  /** Null for a stored index. */
  final OrderQuality quality;

  final ScratchPool<Query> queries;
  final LabelCache labelCache = new LabelCache();
  private Search search;

  Base(EdgeTable table, BitSet terminals, Hierarchy hierarchy, OrderQuality quality) {
    this.table = table;
    this.terminals = terminals;
    this.hierarchy = hierarchy;
    this.quality = quality;
    queries = new ScratchPool<>(() -> new Query(hierarchy));
  }

  /** Made at its first use, which a hierarchy may never have. */
  synchronized Search search() {
    if (search == null) {
      search = new Search(table);
    }
    return search;
  }

  synchronized long heapBytes() {
    long bytes = table.heapBytes();
    if (hierarchy == null || search != null) {
      bytes += searchBytes(table.nodeCount(), table.size(), table.weighted());
    }
    if (hierarchy != null) {
      Shape shape = hierarchy.shape;
      bytes += hierarchyBytes(table, shape.heads.length, shape.runNodes.length, shape.height);
    }
    return bytes;
  }

  /** An unweighted graph needs Dijkstra's search too, for added edges and for reach. */
  static long searchBytes(long nodes, long edges, boolean weighted) {
    return Search.heapBytes(nodes, edges, true)
        + (weighted ? 0 : Search.scratchBytes(nodes, edges, false));
  }

  static long hierarchyBytes(EdgeTable table, long arcs, long runs, long height) {
    long nodes = table.nodeCount();
    return Hierarchy.heapBytes(nodes, arcs, runs, table.directed())
        + ScratchPool.CAPACITY * Query.heapBytes(nodes, table.directed() ? 2 * arcs : arcs, height)
        + LabelCache.heapBytes(nodes, height);
  }
}
