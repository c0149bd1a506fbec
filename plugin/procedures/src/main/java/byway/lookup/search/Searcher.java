package byway.lookup.search;

import byway.lookup.Cancellation;
import byway.lookup.Route;
import java.util.BitSet;

/**
 * One thread's working space, which every search leaves clean. Side 0 searches from the source, and
 * side 1 from the target against the arcs.
 */
abstract class Searcher {
  final Search graph;
  final boolean[] edgeFailed;
  final int[][] parents = new int[2][];
  final int[][] visited = new int[2][];
  boolean[] nodeFailed;
  BitSet terminals;

  /** A node of the last path, from which parents lead to both ends. */
  int meeting;

  private ChangedGraph changes;
  private Cancellation cancellation;
  private int scanned;

  Searcher(Search graph) {
    this.graph = graph;
    edgeFailed = new boolean[graph.table.size()];
  }

  /** The distance between two different nodes, or any number above the limit if it is. */
  abstract double meet(int source, int target, double limit);

  /** The distances to all ends from starts[from], and perhaps from some starts after it. */
  abstract double[][] rows(int side, int[] starts, int from, int[] ends);

  /** Makes room for this many nodes. */
  void allocate(int capacity) {
    nodeFailed = new boolean[capacity];
    for (int side = 0; side < 2; side++) {
      parents[side] = new int[capacity];
      visited[side] = new int[capacity];
    }
  }

  void begin(ChangedGraph changes, Cancellation cancellation) {
    int count = changes.nodeCount();
    if (nodeFailed == null || nodeFailed.length < count) {
      allocate(count == graph.table.nodeCount() ? count : count + count / 16);
    }
    this.changes = changes;
    this.cancellation = cancellation;
    terminals = changes.terminals();
    mark(true);
  }

  final void end() {
    mark(false);
    cancellation = Cancellation.NEVER;
  }

  /** Null for unreachable. */
  final Route route(int source, int target) {
    if (meet(source, target, Double.POSITIVE_INFINITY) == Double.POSITIVE_INFINITY) {
      return null;
    }
    int before = trace(0, source);
    int[] nodes = new int[before + 1 + trace(1, target)];
    for (int at = 0; at < nodes.length; at++) {
      nodes[at] =
          at == before
              ? meeting
              : at < before ? visited[0][before - 1 - at] : visited[1][at - before - 1];
    }
    return changes.route(nodes);
  }

  /** Counts a node as scanned, and now and then checks for cancellation. */
  final void tick() {
    if ((++scanned & 1023) == 0) {
      cancellation.check();
    }
  }

  private void mark(boolean failed) {
    for (int edge : changes.failedEdges()) {
      edgeFailed[edge] = failed;
    }
    for (int node : changes.failedNodes()) {
      nodeFailed[node] = failed;
    }
  }

  /** Lists the nodes after the meeting on the way to one end, and counts them. */
  private int trace(int side, int end) {
    int count = 0;
    for (int node = meeting; node != end; node = parents[side][node]) {
      visited[side][count++] = parents[side][node];
    }
    return count;
  }
}
