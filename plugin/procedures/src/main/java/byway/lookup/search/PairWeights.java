package byway.lookup.search;

import byway.lookup.Cancellation;
import byway.lookup.Sorting;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;

/**
 * A short immutable list of weighted pairs of nodes, sorted by source, target and weight. Unlike an
 * {@link EdgeTable}, it costs nothing for the nodes that it does not name.
 */
public record PairWeights(long[] pairs, double[] weights) {
  public static final PairWeights NONE = new PairWeights(new long[0], new double[0]);

  /** From rows in any order. */
  public static PairWeights sorted(long[] pairs, double[] weights) {
    int[] order =
        Sorting.order(
            pairs.length, Cancellation.NEVER, row -> pairs[row], row -> Sorting.key(weights[row]));
    long[] arranged = new long[order.length];
    Arrays.setAll(arranged, row -> pairs[order[row]]);
    return new PairWeights(arranged, Sorting.pick(weights, order));
  }

  public static long pair(int source, int target) {
    return (long) source << 32 | target;
  }

  public static int sourceOf(long pair) {
    return (int) (pair >> 32);
  }

  public static int targetOf(long pair) {
    return (int) pair;
  }

  public int size() {
    return pairs.length;
  }

  public int source(int row) {
    return sourceOf(pairs[row]);
  }

  public int target(int row) {
    return targetOf(pairs[row]);
  }

  /** The first row of this pair or a later one. */
  public int first(long pair) {
    int low = 0;
    int high = pairs.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (pairs[middle] < pair) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public boolean holds(int row, long pair) {
    return row < pairs.length && pairs[row] == pair;
  }

  /** Whether there is such a row, and it has this source. */
  public boolean leaves(int row, int source) {
    return row < pairs.length && source(row) == source;
  }

  public double lightest(long pair, double ifAbsent) {
    int row = first(pair);
    return holds(row, pair) ? weights[row] : ifAbsent;
  }

  /** The rows that pass a test. */
  public PairWeights where(IntPredicate kept) {
    long[] keptPairs = new long[size()];
    double[] keptWeights = new double[size()];
    int count = 0;
    for (int row = 0; row < size(); row++) {
      if (kept.test(row)) {
        keptPairs[count] = pairs[row];
        keptWeights[count++] = weights[row];
      }
    }
    return count == size()
        ? this
        : new PairWeights(Arrays.copyOf(keptPairs, count), Arrays.copyOf(keptWeights, count));
  }

  /** The rows of both. */
  public PairWeights and(PairWeights other) {
    if (size() == 0 || other.size() == 0) {
      return size() == 0 ? other : this;
    }
    long[] allPairs = new long[size() + other.size()];
    double[] allWeights = new double[allPairs.length];
    for (int own = 0, others = 0; own + others < allPairs.length; ) {
      int row = own + others;
      boolean mine = others == other.size() || own < size() && precedes(own, other, others);
      allPairs[row] = mine ? pairs[own] : other.pairs[others];
      allWeights[row] = mine ? weights[own++] : other.weights[others++];
    }
    return new PairWeights(allPairs, allWeights);
  }

  /** Gives the pair of each row that is only in one of the two lists. */
  public void forEachDifference(PairWeights other, LongConsumer consumer) {
    for (int own = 0, others = 0; own < size() || others < other.size(); ) {
      if (own < size()
          && other.holds(others, pairs[own])
          && weights[own] == other.weights[others]) {
        own++;
        others++;
      } else if (others == other.size() || own < size() && precedes(own, other, others)) {
        consumer.accept(pairs[own++]);
      } else {
        consumer.accept(other.pairs[others++]);
      }
    }
  }

  /**
   * Each way to travel these edges, by the node that it leaves.
   *
   * @param side 0 along the edges, and 1 against them
   */
  public PairWeights ways(int side, boolean directed) {
    if (size() == 0 || directed && side == 0) {
      return this;
    }
    long[] reversed = new long[size()];
    Arrays.setAll(reversed, row -> pair(target(row), source(row)));
    return directed ? sorted(reversed, weights) : and(sorted(reversed, weights));
  }

  private boolean precedes(int row, PairWeights other, int otherRow) {
    return pairs[row] == other.pairs[otherRow]
        ? weights[row] <= other.weights[otherRow]
        : pairs[row] < other.pairs[otherRow];
  }
}
