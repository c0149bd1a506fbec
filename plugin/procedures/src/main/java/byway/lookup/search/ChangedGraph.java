package byway.lookup.search;

import byway.lookup.Additions;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.Failures;
import byway.lookup.Route;
import byway.lookup.UnknownEdgeException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;

/**
 * An edge table and all that differs from it. It is immutable, and a further change costs time in
 * proportion to the changes, never to the table.
 *
 * @param nodeCount no less than the table's
 * @param terminals where a route may start or end, but which it may not pass
 * @param failedEdges positions in the table, ascending
 * @param failedNodes ascending
 */
public record ChangedGraph(
    EdgeTable table,
    int nodeCount,
    BitSet terminals,
    int[] failedEdges,
    int[] failedNodes,
    PairWeights added) {

  public static ChangedGraph unchanged(EdgeTable table, BitSet terminals) {
    return new ChangedGraph(
        table, table.nodeCount(), terminals, new int[0], new int[0], PairWeights.NONE);
  }

  public ChangedGraph withNodes(int count, BitSet allTerminals) {
    return new ChangedGraph(table, count, allTerminals, failedEdges, failedNodes, added);
  }

  /** The graph less the table's edges at these positions, and less these nodes. */
  public ChangedGraph without(int[] edges, int[] nodes) {
    return new ChangedGraph(
        table, nodeCount, terminals, union(failedEdges, edges), union(failedNodes, nodes), added);
  }

  /**
   * Fails edges of this graph, added ones too, and then adds others.
   *
   * @throws UnknownEdgeException for a row that names neither an added edge nor one of the table
   */
  public ChangedGraph changed(Failures failures, Additions additions) {
    BitSet withdrawn = new BitSet();
    Set<Integer> failed = new HashSet<>();
    for (int row = 0; row < failures.sources().length; row++) {
      long pair = pair(failures.sources()[row], failures.targets()[row]);
      if (!failOneCopy(pair, failures.weights()[row], withdrawn, failed)) {
        throw new UnknownEdgeException(row);
      }
    }
    int[] edges = new int[failed.size()];
    int count = 0;
    for (int edge : failed) {
      edges[count++] = edge;
    }
    PairWeights kept = withdrawn.isEmpty() ? added : added.where(row -> !withdrawn.get(row));
    return new ChangedGraph(
        table,
        nodeCount,
        terminals,
        union(failedEdges, edges),
        union(failedNodes, failures.nodes()),
        additions.isEmpty() ? kept : kept.and(checked(additions)));
  }

  /** As the table has it: in an undirected graph, with the lesser node first. */
  public long pair(int source, int target) {
    return table.directed() || source <= target
        ? PairWeights.pair(source, target)
        : PairWeights.pair(target, source);
  }

  public boolean isFailed(int node) {
    return Arrays.binarySearch(failedNodes, node) >= 0;
  }

  /** Whether a route may lead through the node. */
  public boolean isPassable(int node) {
    return !terminals.get(node) && !isFailed(node);
  }

  /** The weight of a pair's lightest edge in the table, failed or not. Infinite for none. */
  public double lightestStored(long pair) {
    int edge = find(pair, Double.NaN);
    return edge < 0 ? Double.POSITIVE_INFINITY : table.weight(edge);
  }

  /** The weight of a pair's lightest edge after the changes, whether or not its ends are down. */
  public double lightest(long pair) {
    double lightest = added.lightest(pair, Double.POSITIVE_INFINITY);
    for (int edge = find(pair, Double.NaN); joins(edge, pair); edge++) {
      if (Arrays.binarySearch(failedEdges, edge) < 0) {
        return Math.min(lightest, table.weight(edge));
      }
    }
    return lightest;
  }

  /** The route through these nodes, by the lightest edges. */
  public Route route(int[] nodes) {
    double[] weights = new double[nodes.length - 1];
    Arrays.setAll(weights, step -> lightest(pair(nodes[step], nodes[step + 1])));
    return new Route(nodes, weights);
  }

  /** Returns whether there is such an edge, even if all its copies have failed already. */
  private boolean failOneCopy(long pair, double weight, BitSet withdrawn, Set<Integer> failed) {
    boolean known = false;
    for (int row = added.first(pair); added.holds(row, pair); row++) {
      known |= added.weights()[row] == weight;
      if (added.weights()[row] == weight && !withdrawn.get(row)) {
        withdrawn.set(row);
        return true;
      }
    }
    int start = find(pair, weight);
    for (int edge = start; joins(edge, pair) && !(table.weight(edge) > weight); edge++) {
      if (Arrays.binarySearch(failedEdges, edge) < 0 && failed.add(edge)) {
        return true;
      }
    }
    return known || start >= 0;
  }

  private PairWeights checked(Additions additions) {
    for (double weight : additions.weights()) {
      if (!(weight >= 0 && weight < Double.POSITIVE_INFINITY)) {
        throw new BywayException(
            Code.BAD_WEIGHT,
            "A new weight is %s, but must be finite, and zero or more.".formatted(weight));
      }
    }
    long[] pairs = new long[additions.sources().length];
    Arrays.setAll(pairs, row -> pair(additions.sources()[row], additions.targets()[row]));
    return PairWeights.sorted(pairs, additions.weights());
  }

  private int find(long pair, double weight) {
    int source = PairWeights.sourceOf(pair);
    return source < table.nodeCount() ? table.find(source, PairWeights.targetOf(pair), weight) : -1;
  }

  private boolean joins(int edge, long pair) {
    return edge >= 0
        && edge < table.first(PairWeights.sourceOf(pair) + 1)
        && table.target(edge) == PairWeights.targetOf(pair);
  }

  /** The distinct values of both, ascending. */
  private static int[] union(int[] ascending, int[] more) {
    if (more.length == 0) {
      return ascending;
    }
    int[] others = more.clone();
    Arrays.sort(others);
    int[] all = new int[ascending.length + others.length];
    int count = 0;
    for (int own = 0, other = 0; own + other < all.length; ) {
      boolean mine =
          other == others.length || own < ascending.length && ascending[own] < others[other];
      int next = mine ? ascending[own++] : others[other++];
      if (count == 0 || all[count - 1] != next) {
        all[count++] = next;
      }
    }
    return count == all.length ? all : Arrays.copyOf(all, count);
  }
}
