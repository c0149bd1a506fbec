package byway.lookup.search;

import byway.lookup.Cancellation;
import byway.lookup.Route;

/**
 * One thread's working space, which every search leaves clean. Side 0 searches from the source, and
 * side 1 from the target against the arcs.
 */
abstract class Searcher {
  final Search graph;
  final boolean[] dead;
  final boolean[] down;
  final int[][] parentEdges;
  final int[][] visited;

  /** A node of the last path, from which parentEdges lead to both ends. */
  int meeting;

  private Cancellation cancellation;
  private int scanned;

  Searcher(Search graph) {
    this.graph = graph;
    dead = new boolean[graph.table.size()];
    down = new boolean[graph.table.nodeCount()];
    parentEdges = new int[2][down.length];
    visited = new int[2][down.length];
  }

  /** The distance between two different live nodes. */
  abstract double meet(int source, int target);

  /** The distances to all ends from starts[from], and perhaps from some starts after it. */
  abstract double[][] rows(int side, int[] starts, int from, int[] ends);

  final void mark(int[] edges, int[] nodes, boolean failed, Cancellation cancellation) {
    this.cancellation = cancellation;
    for (int edge : edges) {
      dead[edge] = failed;
    }
    for (int node : nodes) {
      down[node] = failed;
    }
  }

  /** Null for unreachable. */
  final Route route(int source, int target) {
    if (meet(source, target) == Double.POSITIVE_INFINITY) {
      return null;
    }
    int before = trace(0, source);
    double[] weights = new double[before + trace(1, target)];
    int[] nodes = new int[weights.length + 1];
    nodes[0] = source;
    for (int step = 0; step < weights.length; step++) {
      int edge = step < before ? visited[0][before - 1 - step] : visited[1][step - before];
      nodes[step + 1] = across(edge, nodes[step]);
      weights[step] = graph.table.weight(edge);
    }
    return new Route(nodes, weights);
  }

  /** Counts a node as scanned, and now and then checks for cancellation. */
  final void tick() {
    if ((++scanned & 1023) == 0) {
      cancellation.check();
    }
  }

  private int trace(int side, int end) {
    int count = 0;
    for (int node = meeting; node != end; node = across(parentEdges[side][node], node)) {
      visited[side][count++] = parentEdges[side][node];
    }
    return count;
  }

  private int across(int edge, int node) {
    int target = graph.table.target(edge);
    return target == node ? graph.table.source(edge) : target;
  }
}
