package byway.lookup.exact;

import byway.lookup.Additions;
import byway.lookup.Failures;
import byway.lookup.search.ChangedGraph;
import byway.lookup.search.PairWeights;
import java.util.Arrays;

/**
 * Changes as a hierarchy sees them: the pairs of nodes whose lightest edge no longer weighs what it
 * did, each with what it weighs now. A pair without an edge weighs infinity.
 *
 * @param raised stored weights are still lower bounds for these, so {@link Repair} serves them
 * @param lowered these are laid over the hierarchy by {@link OverlaySearch}. Their old edges can
 *     stay in it, since the new ones are always better.
 */
record Reweighed(PairWeights raised, PairWeights lowered) {
  static final Reweighed NONE = new Reweighed(PairWeights.NONE, PairWeights.NONE);

  /** Takes in the last changes that were made to this graph. */
  Reweighed after(Failures failures, Additions additions, ChangedGraph graph) {
    long[] pairs = touched(failures, additions, graph);
    if (pairs.length == 0) {
      return this;
    }
    double[] stored = new double[pairs.length];
    double[] weights = new double[pairs.length];
    for (int row = 0; row < pairs.length; row++) {
      stored[row] = graph.lightestStored(pairs[row]);
      weights[row] = graph.lightest(pairs[row]);
    }
    PairWeights now = new PairWeights(pairs, weights);
    return new Reweighed(
        except(raised, pairs).and(now.where(row -> weights[row] > stored[row])),
        except(lowered, pairs).and(now.where(row -> weights[row] < stored[row])));
  }

  private static PairWeights except(PairWeights rows, long[] pairs) {
    return rows.where(row -> Arrays.binarySearch(pairs, rows.pairs()[row]) < 0);
  }

  /** The distinct pairs of the rows that are no loops, ascending. */
  private static long[] touched(Failures failures, Additions additions, ChangedGraph graph) {
    int failed = failures.sources().length;
    long[] pairs = new long[failed + additions.sources().length];
    for (int row = 0; row < pairs.length; row++) {
      pairs[row] =
          row < failed
              ? graph.pair(failures.sources()[row], failures.targets()[row])
              : graph.pair(additions.sources()[row - failed], additions.targets()[row - failed]);
    }
    Arrays.sort(pairs);
    int count = 0;
    for (long pair : pairs) {
      boolean loop = PairWeights.sourceOf(pair) == PairWeights.targetOf(pair);
      if (!loop && (count == 0 || pairs[count - 1] != pair)) {
        pairs[count++] = pair;
      }
    }
    return Arrays.copyOf(pairs, count);
  }
}
