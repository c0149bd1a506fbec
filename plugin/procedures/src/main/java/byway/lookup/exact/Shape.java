package byway.lookup.exact;

import byway.lookup.search.EdgeTable;
import java.util.Arrays;

/** The arcs that contracting a graph in a given order leaves, whatever the weights. */
final class Shape {
  final int[] nodeOf;
  final int[] rankOf;

  /** Node x has the row first[x] up to first[x + 1] of heads, highest first and its parent last. */
  final int[] first;

  final int[] heads;

  /**
   * The nodes from x to supernodeEnd[x] form a supernode: each has the row of the one before, less
   * the last entry.
   */
  final int[] supernodeEnd;

  /** The lowest node of x's subtree if that lies together, and otherwise x. */
  final int[] subtreeStart;

  final int[] depth;

  /** The number of nodes on the longest way up. */
  final int height;

  /**
   * The arcs again, by upper node. Those of node v come in the runs firstRun[v] up to firstRun[v +
   * 1], one for each supernode that has arcs to v.
   */
  final int[] firstRun;

  /**
   * Of each run: the lowest node, the offset of v in the rows, and the number of arcs before it.
   */
  final int[] runNodes;

  final char[] runOffsets;
  final int[] runStarts;

  private final int[] parents;

  Shape(Elimination elimination) {
    if (!elimination.fits()) {
      throw Elimination.misfit();
    }
    nodeOf = elimination.nodeOf;
    rankOf = elimination.rankOf;
    parents = elimination.parents;
    first = EdgeTable.offsetsOf(elimination.degrees);
    heads = elimination.heads(first);
    depth = elimination.depths();
    height = Arrays.stream(depth).max().orElse(0) + 1;
    supernodeEnd = supernodeEnds();
    subtreeStart = subtreeStarts(elimination.subtreeSizes());

    int[] runCounts = new int[nodeCount()];
    eachRun((node, offset, head) -> runCounts[head]++);
    firstRun = EdgeTable.offsetsOf(runCounts);
    runNodes = new int[firstRun[nodeCount()]];
    runOffsets = new char[runNodes.length];
    runStarts = listRuns(runCounts);
  }

  int nodeCount() {
    return parents.length;
  }

  /** A node that was added after the order was made has its ordinal as its rank, and no arcs. */
  int rank(int ordinal) {
    return ordinal < nodeCount() ? rankOf[ordinal] : ordinal;
  }

  int ordinal(int rank) {
    return rank < nodeCount() ? nodeOf[rank] : rank;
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

  /** Whether a table has the same nodes, and an arc along each of its edges. */
  boolean covers(EdgeTable table) {
    return table.nodeCount() == nodeCount()
        && Elimination.everyPair(
            table,
            rankOf,
            (low, high) -> low == high || size(low) > 0 && head(low, offsetOf(low, high)) == high);
  }

  private int[] supernodeEnds() {
    int[] ends = new int[nodeCount()];
    for (int node = ends.length - 1; node >= 0; node--) {
      int parent = parent(node);
      ends[node] = parent == node + 1 && size(node) == size(parent) + 1 ? ends[parent] : node;
    }
    return ends;
  }

  private int[] subtreeStarts(int[] sizes) {
    int[] starts = new int[nodeCount()];
    Arrays.setAll(starts, node -> node);
    for (int node = 0; node < starts.length; node++) {
      if (parent(node) >= 0) {
        starts[parent(node)] = Math.min(starts[parent(node)], starts[node]);
      }
      starts[node] = starts[node] + sizes[node] - 1 == node ? starts[node] : node;
    }
    return starts;
  }

  /** Fills in the runs, and returns their starts. */
  private int[] listRuns(int[] runCounts) {
    int[] lengths = new int[runNodes.length];
    eachRun(
        (node, offset, head) -> {
          int run = firstRun[head + 1] - runCounts[head]--;
          runNodes[run] = node;
          runOffsets[run] = (char) offset;
          lengths[run] = Math.min(supernodeEnd[node] + 1, head) - node;
        });
    return EdgeTable.offsetsOf(lengths);
  }

  private interface RunConsumer {
    void accept(int node, int offset, int head);
  }

  private void eachRun(RunConsumer consumer) {
    for (int node = 0; node < nodeCount(); node = supernodeEnd[node] + 1) {
      for (int offset = 0; offset < size(node); offset++) {
        consumer.accept(node, offset, head(node, offset));
      }
    }
  }
}
