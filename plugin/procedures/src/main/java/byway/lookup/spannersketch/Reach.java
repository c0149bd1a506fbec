package byway.lookup.spannersketch;

import byway.lookup.Cancellation;
import byway.lookup.search.EdgeTable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Hop counts in the recovered edges of one cluster, whose members are known by their places. */
final class Reach {
  private final int size;
  private final int[] first;
  private final int[] heads;

  /** Edge i joins ends[2i] and ends[2i + 1]. */
  Reach(int size, int[] ends) {
    this.size = size;
    int[] degrees = new int[size];
    for (int end : ends) {
      degrees[end]++;
    }
    first = EdgeTable.offsetsOf(degrees);
    heads = new int[ends.length];
    for (int at = 0; at < ends.length; at++) {
      heads[first[ends[at]] + --degrees[ends[at]]] = ends[at ^ 1];
    }
  }

  int degree(int node) {
    return first[node + 1] - first[node];
  }

  /** The wanted nodes that are over half the hops from the node of most edges. */
  int[] outliers(boolean[] wanted, int hops) {
    int root = 0;
    for (int node = 1; node < size; node++) {
      root = degree(node) > degree(root) ? node : root;
    }
    int[] depths = new int[size];
    Arrays.fill(depths, -1);
    depths[root] = 0;
    int[] queue = new int[size];
    queue[0] = root;
    for (int start = 0, stop = 1; start < stop && depths[queue[start]] < hops / 2; start++) {
      int node = queue[start];
      for (int arc = first[node]; arc < first[node + 1]; arc++) {
        if (depths[heads[arc]] < 0) {
          depths[heads[arc]] = depths[node] + 1;
          queue[stop++] = heads[arc];
        }
      }
    }
    return IntStream.range(0, size).filter(node -> wanted[node] && depths[node] < 0).toArray();
  }

  /** Whether every wanted node is within the hops of every source. It searches from 64 at once. */
  boolean allWithin(int[] sources, boolean[] wanted, int hops, Cancellation cancellation) {
    for (int start = 0; start < sources.length; start += Long.SIZE) {
      cancellation.check();
      int count = Math.min(Long.SIZE, sources.length - start);
      long[] seen = new long[size];
      for (int bit = 0; bit < count; bit++) {
        seen[sources[start + bit]] |= 1L << bit;
      }
      if (!spreads(seen, -1L >>> Long.SIZE - count, wanted, hops)) {
        return false;
      }
    }
    return true;
  }

  private boolean spreads(long[] seen, long everyone, boolean[] wanted, int hops) {
    boolean moved = true;
    for (int hop = 0; hop < hops && moved; hop++) {
      long[] before = seen.clone();
      boolean done = true;
      moved = false;
      for (int node = 0; node < size; node++) {
        for (int arc = first[node]; arc < first[node + 1] && seen[node] != everyone; arc++) {
          seen[node] |= before[heads[arc]];
        }
        moved |= seen[node] != before[node];
        done &= seen[node] == everyone || !wanted[node];
      }
      if (done) {
        return true;
      }
    }
    return false;
  }
}
