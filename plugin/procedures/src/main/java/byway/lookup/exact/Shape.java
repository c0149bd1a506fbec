package byway.lookup.exact;

import byway.lookup.BywayException;
import byway.lookup.search.EdgeTable;
import java.util.Arrays;

/** The arcs that contracting a graph in a given order leaves, whatever the weights. */
final class Shape {
  private static final int MOST_ARCS = 1 << 29;

  final int[] nodeOf;
  final int[] rankOf;

  /** Node x has the row first[x] up to first[x + 1] of heads, highest first and its parent last. */
  final int[] first;

  final int[] heads;

  /**
   * The nodes from x to top[x] form a segment: each has the row of the one before, less the last
   * entry.
   */
  final int[] top;

  final int[] depth;

  /** The number of nodes on the longest way up. */
  final int height;

  private final int[] parents;

  Shape(EdgeTable table, int[] order) {
    int count = table.nodeCount();
    nodeOf = order;
    rankOf = inverse(order, count);
    int[] firstLower = new int[count + 2];
    eachPair(table, (low, high) -> firstLower[high + 2]++);
    for (int node = 1; node < firstLower.length; node++) {
      firstLower[node] += firstLower[node - 1];
    }
    int[] lowers = new int[firstLower[count + 1]];
    eachPair(table, (low, high) -> lowers[firstLower[high + 1]++] = low);

    parents = new int[count];
    int[] degrees = new int[count];
    int[] total = {0};
    eachArc(
        firstLower,
        lowers,
        (low, high) -> require(++degrees[low] < Via.LABEL && ++total[0] <= MOST_ARCS));
    first = EdgeTable.offsetsOf(degrees);
    heads = new int[first[count]];
    eachArc(firstLower, lowers, (low, high) -> heads[first[low] + --degrees[low]] = high);

    top = new int[count];
    depth = new int[count];
    for (int node = count - 1; node >= 0; node--) {
      int parent = parent(node);
      top[node] = parent == node + 1 && size(node) == size(parent) + 1 ? top[parent] : node;
      depth[node] = parent < 0 ? 0 : depth[parent] + 1;
    }
    height = Arrays.stream(depth).max().orElse(0) + 1;
  }

  int nodeCount() {
    return top.length;
  }

  /** The length of a node's row. */
  int size(int node) {
    return first[node + 1] - first[node];
  }

  /** -1 for a root. */
  int parent(int node) {
    return parents[node];
  }

  int head(int node, int offset) {
    return heads[first[node] + offset];
  }

  /** Where the head is in a row that is not empty. If it is absent, that place holds another. */
  int offsetOf(int node, int head) {
    int low = first[node];
    for (int size = size(node); size > 1; size -= size >> 1) {
      low += heads[low + (size >> 1)] >= head ? size >> 1 : 0;
    }
    return low - first[node];
  }

  /** The lowest common ancestor, or -1 for nodes of different trees. */
  int meeting(int one, int other) {
    int low = Math.min(one, other);
    int high = Math.max(one, other);
    while (low >= 0 && top[low] < high) {
      int above = parent(top[low]);
      low = Math.min(above, high);
      high = Math.max(above, high);
    }
    return low < 0 ? -1 : high;
  }

  /** A node and its ancestors, by depth. */
  int[] ancestors(int node) {
    int[] line = new int[depth[node] + 1];
    for (int above = node; above >= 0; above = parent(above)) {
      line[depth[above]] = above;
    }
    return line;
  }

  long heapBytes() {
    return 24L * nodeCount() + 4L * heads.length;
  }

  private interface PairConsumer {
    void accept(int low, int high);
  }

  private void eachPair(EdgeTable table, PairConsumer consumer) {
    for (int source = 0; source < rankOf.length; source++) {
      for (int edge = table.first(source); edge < table.first(source + 1); edge++) {
        int other = rankOf[table.target(edge)];
        consumer.accept(Math.min(rankOf[source], other), Math.max(rankOf[source], other));
      }
    }
  }

  /**
   * An edge gives an arc to each node of the tree between its ends. They come by upper node. This
   * also writes the parents.
   */
  private void eachArc(int[] firstLower, int[] lowers, PairConsumer consumer) {
    Arrays.fill(parents, -1);
    int[] seen = new int[rankOf.length];
    for (int head = 1; head < rankOf.length; head++) {
      seen[head] = head;
      for (int place = firstLower[head]; place < firstLower[head + 1]; place++) {
        for (int node = lowers[place]; seen[node] != head; node = parents[node]) {
          seen[node] = head;
          consumer.accept(node, head);
          if (parents[node] < 0) {
            parents[node] = head;
          }
        }
      }
    }
  }

  private static int[] inverse(int[] order, int count) {
    require(order.length == count);
    int[] ranks = new int[count];
    Arrays.fill(ranks, -1);
    for (int rank = 0; rank < count; rank++) {
      require(order[rank] >= 0 && order[rank] < count && ranks[order[rank]] < 0);
      ranks[order[rank]] = rank;
    }
    return ranks;
  }

  private static void require(boolean fits) {
    if (!fits) {
      throw new BywayException(
          "The index is damaged: its node order does not fit its edges. Drop it and sync again.");
    }
  }
}
