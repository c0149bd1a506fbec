package byway.lookup.exact;

import byway.lookup.Cancellation;
import byway.lookup.Sorting;
import byway.lookup.search.EdgeTable;
import java.util.Arrays;

/**
 * A graph without weights, directions, loops or parallel edges, as ordering sees it. The neighbours
 * of node v lie at first[v] up to first[v + 1] of heads, which may be longer than they need.
 */
record Neighbours(int[] first, int[] heads) {
  static Neighbours of(EdgeTable table) {
    int count = table.nodeCount();
    int[] degrees = new int[count];
    for (int node = 0; node < count; node++) {
      degrees[node] += table.first(node + 1) - table.first(node);
      for (int edge = table.first(node); edge < table.first(node + 1); edge++) {
        degrees[table.target(edge)]++;
      }
    }
    int[] first = EdgeTable.offsetsOf(degrees);
    int[] heads = new int[first[count]];
    for (int node = 0; node < count; node++) {
      for (int edge = table.first(node); edge < table.first(node + 1); edge++) {
        int other = table.target(edge);
        heads[first[node] + --degrees[node]] = other;
        heads[first[other] + --degrees[other]] = node;
      }
    }
    return withoutRepeats(first, heads);
  }

  /** Drops loops and repeated neighbours, in place. */
  static Neighbours withoutRepeats(int[] first, int[] heads) {
    int[] seenFrom = new int[first.length - 1];
    Arrays.fill(seenFrom, -1);
    int kept = 0;
    for (int node = 0, place = 0; node < seenFrom.length; node++) {
      for (seenFrom[node] = node; place < first[node + 1]; place++) {
        if (seenFrom[heads[place]] != node) {
          seenFrom[heads[place]] = node;
          heads[kept++] = heads[place];
        }
      }
      first[node + 1] = kept;
    }
    return new Neighbours(first, heads);
  }

  int nodeCount() {
    return first.length - 1;
  }

  int degree(int node) {
    return first[node + 1] - first[node];
  }

  /** The nodes, from the least degree to the greatest. */
  int[] byDegree() {
    return Sorting.order(nodeCount(), Cancellation.NEVER, this::degree);
  }

  /** The number of edges from the start to each node of a connected graph. */
  int[] hopsFrom(int start, int[] queue) {
    int[] hops = new int[nodeCount()];
    Arrays.fill(hops, -1);
    hops[start] = 0;
    queue[0] = start;
    for (int next = 0, end = 1; next < end; next++) {
      int node = queue[next];
      for (int place = first[node]; place < first[node + 1]; place++) {
        if (hops[heads[place]] < 0) {
          hops[heads[place]] = hops[node] + 1;
          queue[end++] = heads[place];
        }
      }
    }
    return hops;
  }
}
