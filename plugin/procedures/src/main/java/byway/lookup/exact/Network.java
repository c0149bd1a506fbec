package byway.lookup.exact;

import byway.lookup.search.EdgeTable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A graph to index. Its edges come in any order and either way round, with weights that are finite
 * and not negative. A build changes and keeps none of the arrays.
 *
 * @param edgeCount how many entries of the arrays are edges
 * @param terminals where a route may start or end, but which it may not pass
 */
public record Network(
    int nodeCount,
    int edgeCount,
    int[] sources,
    int[] targets,
    double[] weights,
    boolean directed,
    BitSet terminals) {

  boolean weighted() {
    return Arrays.stream(weights, 0, edgeCount).anyMatch(weight -> weight != 1);
  }

  /** Two counting sorts, by target and then by source, leave only parallel edges to be sorted. */
  EdgeTable table() {
    int[] sourceCounts = new int[nodeCount];
    int[] targetCounts = new int[nodeCount];
    boolean weighted = weighted();
    for (int edge = 0; edge < edgeCount; edge++) {
      sourceCounts[source(edge)]++;
      targetCounts[target(edge)]++;
    }
    int[] next = EdgeTable.offsetsOf(targetCounts);
    int[] byTarget = new int[edgeCount];
    for (int edge = 0; edge < edgeCount; edge++) {
      byTarget[next[target(edge)]++] = edge;
    }
    int[] first = EdgeTable.offsetsOf(sourceCounts);
    int[] sortedTargets = new int[edgeCount];
    double[] sortedWeights = weighted ? new double[edgeCount] : null;
    for (int edge : byTarget) {
      int position = first[source(edge) + 1] - sourceCounts[source(edge)]--;
      sortedTargets[position] = target(edge);
      if (weighted) {
        sortedWeights[position] = weights[edge];
      }
    }
    if (weighted) {
      sortParallel(first, sortedTargets, sortedWeights);
    }
    return new EdgeTable(first, sortedTargets, sortedWeights, directed);
  }

  private void sortParallel(int[] first, int[] sortedTargets, double[] sortedWeights) {
    for (int node = 0; node < nodeCount; node++) {
      for (int start = first[node], end = start; start < first[node + 1]; start = end) {
        while (end < first[node + 1] && sortedTargets[end] == sortedTargets[start]) {
          end++;
        }
        if (end - start > 1) {
          Arrays.sort(sortedWeights, start, end);
        }
      }
    }
  }

  private int source(int edge) {
    return directed ? sources[edge] : Math.min(sources[edge], targets[edge]);
  }

  private int target(int edge) {
    return directed ? targets[edge] : Math.max(sources[edge], targets[edge]);
  }
}
