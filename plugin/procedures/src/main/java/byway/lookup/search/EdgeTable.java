package byway.lookup.search;

import byway.lookup.Failures;
import byway.lookup.Stored;
import byway.lookup.UnknownEdgeException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Edges sorted by source, target and weight. An edge's position is its place in that order. An
 * undirected edge stands once, and its source does not exceed its target.
 */
public final class EdgeTable {
  private final int[] first;
  private final int[] targets;
  private final double[] weights;
  private final boolean directed;

  /**
   * @param first the edges from node v lie at first[v] up to first[v + 1]
   * @param weights null where every edge weighs 1
   */
  public EdgeTable(int[] first, int[] targets, double[] weights, boolean directed) {
    this.first = first;
    this.targets = targets;
    this.weights = weights;
    this.directed = directed;
  }

  /** Opens what {@code table_arrays} in Python wrote under this prefix. */
  public static EdgeTable stored(Stored stored, String prefix) {
    return CodedEdges.read(stored, prefix);
  }

  /** Where each run starts when runs of these lengths lie end to end, and where the last ends. */
  public static int[] offsetsOf(int[] lengths) {
    int[] offsets = new int[lengths.length + 1];
    for (int run = 0; run < lengths.length; run++) {
      offsets[run + 1] = offsets[run] + lengths[run];
    }
    return offsets;
  }

  public int nodeCount() {
    return first.length - 1;
  }

  public int size() {
    return targets.length;
  }

  public boolean directed() {
    return directed;
  }

  public boolean weighted() {
    return weights != null;
  }

  /** The position of the first edge whose source is this node or a later one. */
  public int first(int node) {
    return first[node];
  }

  /** Takes a binary search. */
  public int source(int edge) {
    int low = 0;
    int high = nodeCount() - 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (first[middle + 1] <= edge) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public int target(int edge) {
    return targets[edge];
  }

  public double weight(int edge) {
    return weights == null ? 1 : weights[edge];
  }

  /** The position of this edge's first copy, or of the pair's lightest edge for NaN; else -1. */
  public int find(int source, int target, double weight) {
    int low = first[source];
    int high = first[source + 1];
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (targets[middle] < target || (targets[middle] == target && weight(middle) < weight)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return holds(low, source, target, weight) ? low : -1;
  }

  /** The weights of the pair's edges, ascending. */
  public double[] weights(int source, int target) {
    return IntStream.iterate(
            find(source, target, Double.NaN),
            edge -> edge >= 0 && holds(edge, source, target, Double.NaN),
            edge -> edge + 1)
        .mapToDouble(this::weight)
        .toArray();
  }

  /**
   * The distinct positions that the rows fail.
   *
   * @throws UnknownEdgeException for a row that names no edge of this table
   */
  public int[] failed(Failures failures) {
    return match(
        failures,
        row -> {
          throw new UnknownEdgeException(row);
        });
  }

  /** The distinct positions that the rows fail. Rows that name no edge here go to the consumer. */
  public int[] match(Failures failures, IntConsumer unknownRows) {
    int[] failed = new int[failures.sources().length];
    Map<Integer, Integer> named = new HashMap<>();
    int count = 0;
    for (int row = 0; row < failed.length; row++) {
      int source = failures.sources()[row];
      int target = failures.targets()[row];
      double weight = failures.weights()[row];
      int start = find(source, target, weight);
      if (start < 0) {
        unknownRows.accept(row);
        continue;
      }
      int edge = start + named.merge(start, 1, Integer::sum) - 1;
      if (holds(edge, source, target, weight)) {
        failed[count++] = edge;
      }
    }
    return Arrays.copyOf(failed, count);
  }

  public long heapBytes() {
    return 4L * first.length + (weighted() ? 12L : 4L) * size();
  }

  private boolean holds(int edge, int source, int target, double weight) {
    return edge < first[source + 1] && targets[edge] == target && !(weight(edge) > weight);
  }
}
