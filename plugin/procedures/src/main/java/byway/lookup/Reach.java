package byway.lookup;

import java.util.Arrays;

/**
 * Nodes, their distances, and for each the position of its nearest source in the list of sources.
 * Of equally near sources, the first is the nearest.
 */
public record Reach(int[] nodes, double[] distances, int[] nearest) {
  /** The nodes whose distance is finite, from arrays that have an entry for every node. */
  static Reach of(double[] distances, int[] nearest) {
    int[] nodes = new int[distances.length];
    int count = 0;
    for (int node = 0; node < nodes.length; node++) {
      if (distances[node] < Double.POSITIVE_INFINITY) {
        nodes[count++] = node;
      }
    }
    nodes = Arrays.copyOf(nodes, count);
    return new Reach(nodes, Sorting.pick(distances, nodes), Sorting.pick(nearest, nodes));
  }

  /** By distance, and then by node. */
  Reach nearestFirst(Cancellation cancellation) {
    int[] order =
        Sorting.order(
            nodes.length, cancellation, row -> Sorting.key(distances[row]), row -> nodes[row]);
    return new Reach(
        Sorting.pick(nodes, order), Sorting.pick(distances, order), Sorting.pick(nearest, order));
  }

  /** The distances of the nodes below this count, infinite for those out of reach. */
  double[] byNode(int nodeCount) {
    double[] all = new double[nodeCount];
    Arrays.fill(all, Double.POSITIVE_INFINITY);
    for (int row = 0; row < nodes.length; row++) {
      all[nodes[row]] = distances[row];
    }
    return all;
  }
}
