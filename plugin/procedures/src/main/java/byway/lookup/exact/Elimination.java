package byway.lookup.exact;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.Sorting;
import byway.lookup.search.EdgeTable;
import java.util.Arrays;

/** The elimination tree of a node order, and its arcs counted without making them. */
final class Elimination {
  /** With a slot for each side of each arc, positions still fit in an int. */
  static final int MOST_ARCS = 1 << 29;

  final int[] nodeOf;
  final int[] rankOf;

  /** By rank, as are the degrees. -1 for a root. */
  final int[] parents;

  final int[] degrees;

  /** The lower ends of each node's edges. */
  private final int[] firstLower;

  private final int[] lowers;
  private final Cancellation cancellation;
  private final boolean fits;
  private long arcs;

  /** Stops counting beyond this many arcs. */
  Elimination(EdgeTable table, int[] order, long mostArcs, Cancellation cancellation) {
    int count = table.nodeCount();
    this.cancellation = cancellation;
    nodeOf = order;
    rankOf = inverse(order, count);
    firstLower = new int[count + 2];
    everyPair(table, rankOf, (low, high) -> ++firstLower[high + 2] > 0);
    for (int node = 1; node < firstLower.length; node++) {
      firstLower[node] += firstLower[node - 1];
    }
    lowers = new int[firstLower[count + 1]];
    everyPair(table, rankOf, (low, high) -> (lowers[firstLower[high + 1]++] = low) >= 0);
    parents = new int[count];
    degrees = new int[count];
    long most = Math.min(mostArcs, MOST_ARCS);
    fits = everyArc((low, high) -> ++degrees[low] < Via.LABEL && ++arcs <= most);
  }

  /** Whether the count came to its end. If not, nothing else here is of use. */
  boolean fits() {
    return fits;
  }

  long arcs() {
    return arcs;
  }

  long triangles() {
    return Arrays.stream(degrees).mapToLong(degree -> degree * (degree - 1L) / 2).sum();
  }

  int[] depths() {
    int[] depths = new int[parents.length];
    for (int node = depths.length - 1; node >= 0; node--) {
      depths[node] = parents[node] < 0 ? 0 : depths[parents[node]] + 1;
    }
    return depths;
  }

  /** The number of nodes on the longest way up, and at least 1. */
  int height() {
    return Arrays.stream(depths()).max().orElse(0) + 1;
  }

  int[] subtreeSizes() {
    int[] sizes = new int[parents.length];
    for (int node = 0; node < sizes.length; node++) {
      sizes[node]++;
      if (parents[node] >= 0) {
        sizes[parents[node]] += sizes[node];
      }
    }
    return sizes;
  }

  /** Each node's upper neighbours, highest first, in rows that start at these places. */
  int[] heads(int[] first) {
    int[] heads = new int[first[degrees.length]];
    int[] left = degrees.clone();
    everyArc((low, high) -> (heads[first[low] + --left[low]] = high) >= 0);
    return heads;
  }

  /**
   * An order with the same arcs in which each subtree lies together. The child with the longest row
   * comes just before its parent, which makes supernodes long.
   */
  int[] postorder() {
    int count = parents.length;
    int[] sizes = subtreeSizes();
    int[] offsets = new int[count];
    int[] taken = new int[count + 1];
    for (int node : Sorting.order(count, cancellation, rank -> degrees[rank])) {
      offsets[node] = taken[parents[node] + 1];
      taken[parents[node] + 1] += sizes[node];
    }
    int[] order = new int[count];
    for (int node = count - 1; node >= 0; node--) {
      offsets[node] += parents[node] < 0 ? 0 : offsets[parents[node]];
      order[offsets[node] + sizes[node] - 1] = nodeOf[node];
    }
    return order;
  }

  static BywayException misfit() {
    return new BywayException(
        Code.DAMAGED_INDEX,
        "The index is damaged: its node order does not fit its edges. Drop it and sync again.");
  }

  /** Takes two ranks, and says whether to go on. */
  interface PairVisitor {
    boolean visit(int low, int high);
  }

  /** Visits the ranks of each edge's ends. Returns whether it came to the end. */
  static boolean everyPair(EdgeTable table, int[] rankOf, PairVisitor visitor) {
    for (int source = 0; source < rankOf.length; source++) {
      for (int edge = table.first(source); edge < table.first(source + 1); edge++) {
        int other = rankOf[table.target(edge)];
        if (!visitor.visit(Math.min(rankOf[source], other), Math.max(rankOf[source], other))) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * An edge gives an arc to each node of the tree between its ends. They come by upper node. This
   * also writes the parents.
   */
  private boolean everyArc(PairVisitor visitor) {
    Arrays.fill(parents, -1);
    int[] seen = new int[rankOf.length];
    for (int head = 1; head < rankOf.length; head++) {
      if ((head & 255) == 0) {
        cancellation.check();
      }
      seen[head] = head;
      for (int place = firstLower[head]; place < firstLower[head + 1]; place++) {
        for (int node = lowers[place]; seen[node] != head; node = parents[node]) {
          seen[node] = head;
          if (!visitor.visit(node, head)) {
            return false;
          }
          if (parents[node] < 0) {
            parents[node] = head;
          }
        }
      }
    }
    return true;
  }

  private static int[] inverse(int[] order, int count) {
    if (order.length != count) {
      throw misfit();
    }
    int[] ranks = new int[count];
    Arrays.fill(ranks, -1);
    for (int rank = 0; rank < count; rank++) {
      if (order[rank] < 0 || order[rank] >= count || ranks[order[rank]] >= 0) {
        throw misfit();
      }
      ranks[order[rank]] = rank;
    }
    return ranks;
  }
}
