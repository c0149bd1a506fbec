package byway.lookup.search;

import byway.lookup.Cancellation;
import byway.lookup.View;
import java.util.BitSet;

/** An edge table that can be searched. Threads may share it. */
public final class Search {
  private static final BitSet NO_TERMINALS = new BitSet();

  final EdgeTable table;

  /** Run v holds the arcs that leave node v, and run backward + v those that enter it. */
  final int[] first;

  final int backward;
  final int[] heads;
  final int[] edges;
  final ScratchPool<DistanceSearcher> dijkstra =
      new ScratchPool<>(() -> new DistanceSearcher(this));
  final ScratchPool<LevelSearcher> breadthFirst = new ScratchPool<>(() -> new LevelSearcher(this));

  public Search(EdgeTable table) {
    this.table = table;
    backward = table.directed() ? table.nodeCount() : 0;
    int[] degrees = new int[table.nodeCount() + backward];
    eachArc((run, head, edge) -> degrees[run]++);
    first = EdgeTable.offsetsOf(degrees);
    heads = new int[first[degrees.length]];
    edges = new int[heads.length];
    eachArc(
        (run, head, edge) -> {
          int arc = first[run + 1] - degrees[run]--;
          heads[arc] = head;
          edges[arc] = edge;
        });
  }

  public EdgeTable table() {
    return table;
  }

  /**
   * The arcs that leave node v are those from firstArc(v) up to firstArc(v + 1). Loops have none.
   */
  public int firstArc(int node) {
    return first[node];
  }

  public int head(int arc) {
    return heads[arc];
  }

  /** The position in the table of the edge that an arc travels. */
  public int edge(int arc) {
    return edges[arc];
  }

  /** Exact answers about the graph less the edges at these positions and these nodes. */
  public View without(int[] failedEdges, int[] failedNodes, Cancellation cancellation) {
    return view(
        ChangedGraph.unchanged(table, NO_TERMINALS).without(failedEdges, failedNodes),
        cancellation);
  }

  /** Exact answers about a changed form of this table. */
  public SearchView view(ChangedGraph graph, Cancellation cancellation) {
    return new SearchView(this, graph, cancellation);
  }

  /** The table and the pooled scratch space included. */
  public long heapBytes() {
    return table.heapBytes() + heapBytes(table.nodeCount(), table.size(), table.weighted());
  }

  /** The most that a search holds beside its table. */
  public static long heapBytes(long nodeCount, long edgeCount, boolean weighted) {
    return 8 * nodeCount + 16 * edgeCount + scratchBytes(nodeCount, edgeCount, weighted);
  }

  /** Of the pool for Dijkstra's search, or else that for breadth-first search. */
  public static long scratchBytes(long nodeCount, long edgeCount, boolean dijkstra) {
    return ScratchPool.CAPACITY * (edgeCount + (dijkstra ? 34 : 18) * nodeCount);
  }

  /** Nodes beyond the table's have no arcs. */
  int firstArc(int side, int node) {
    return node < table.nodeCount() ? first[side * backward + node] : 0;
  }

  int endArc(int side, int node) {
    return node < table.nodeCount() ? first[side * backward + node + 1] : 0;
  }

  private interface ArcConsumer {
    void accept(int run, int head, int edge);
  }

  private void eachArc(ArcConsumer consumer) {
    for (int source = 0; source < table.nodeCount(); source++) {
      for (int edge = table.first(source); edge < table.first(source + 1); edge++) {
        if (table.target(edge) != source) {
          consumer.accept(source, table.target(edge), edge);
          consumer.accept(backward + table.target(edge), source, edge);
        }
      }
    }
  }
}
