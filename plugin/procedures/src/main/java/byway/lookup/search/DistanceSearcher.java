package byway.lookup.search;

import java.util.Arrays;

/** Dijkstra's search. */
final class DistanceSearcher extends Searcher {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final double[][] distances;
  private final MinHeap[] heaps = {new MinHeap(), new MinHeap()};
  private final int[] counts = new int[2];
  private final boolean[] wanted;
  private double best;

  DistanceSearcher(Search graph) {
    super(graph);
    wanted = new boolean[down.length];
    distances = new double[2][down.length];
    Arrays.fill(distances[0], INFINITY);
    Arrays.fill(distances[1], INFINITY);
  }

  /**
   * Grows the side that has scanned less. No node is settled from both sides, so the path repeats
   * none, whatever weighs zero.
   */
  @Override
  double meet(int source, int target) {
    begin(0, source);
    begin(1, target);
    long lead = 0;
    while (heaps[0].leastKey() + heaps[1].leastKey() < best) {
      int side = lead > 0 ? 1 : 0;
      int node = settle(side, heaps[1 - side].leastKey());
      if (node >= 0) {
        int run = side * graph.backward + node;
        lead += (1 - 2 * side) * (graph.first[run + 1] - graph.first[run]);
      }
    }
    end(0);
    end(1);
    return best;
  }

  @Override
  double[][] rows(int side, int[] starts, int from, int[] ends) {
    int missing = 0;
    for (int end : ends) {
      missing += wanted[end] ? 0 : 1;
      wanted[end] = true;
    }
    begin(side, starts[from]);
    while (missing > 0 && !heaps[side].isEmpty()) {
      int node = settle(side, 0);
      missing -= node >= 0 && wanted[node] ? 1 : 0;
    }
    double[] row = new double[ends.length];
    for (int column = 0; column < ends.length; column++) {
      row[column] = distances[side][ends[column]];
      wanted[ends[column]] = false;
    }
    end(side);
    return new double[][] {row};
  }

  private void begin(int side, int node) {
    best = INFINITY;
    distances[side][node] = 0;
    visited[side][0] = node;
    counts[side] = 1;
    heaps[side].push(0, node);
  }

  private void end(int side) {
    for (int place = 0; place < counts[side]; place++) {
      distances[side][visited[side][place]] = INFINITY;
    }
    heaps[side].clear();
  }

  /**
   * Settles the nearest node and returns it, or -1 if its entry was out of date.
   *
   * @param beyond the least distance that the other side has still to settle
   */
  private int settle(int side, double beyond) {
    double[] own = distances[side];
    double[] other = distances[1 - side];
    double distance = heaps[side].leastKey();
    int node = heaps[side].pop();
    if (distance > own[node]) {
      return -1;
    }
    tick();
    int run = side * graph.backward + node;
    for (int arc = graph.first[run]; arc < graph.first[run + 1]; arc++) {
      int head = graph.heads[arc];
      int edge = graph.edges[arc];
      double reached = distance + graph.table.weight(edge);
      if (reached >= own[head] || down[head] || dead[edge]) {
        continue;
      }
      if (own[head] == INFINITY) {
        visited[side][counts[side]++] = head;
      }
      own[head] = reached;
      parentEdges[side][head] = edge;
      if (reached + other[head] < best) {
        best = reached + other[head];
        meeting = head;
      }
      if (reached + beyond < best) {
        heaps[side].push(reached, head);
      }
    }
    return node;
  }
}
