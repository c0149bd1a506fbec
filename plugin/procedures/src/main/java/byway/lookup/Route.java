package byway.lookup;

import java.util.Arrays;

/**
 * A path: weights[i] is the lightest surviving edge from nodes[i] to nodes[i + 1]. Only a route
 * through via nodes can repeat a node.
 */
public record Route(int[] nodes, double[] weights) {
  /** The sum of the weights, rounded once. */
  public double distance() {
    return Rounding.sum(weights);
  }

  /** This route, and then one that starts where it ends. */
  Route then(Route next) {
    int[] allNodes = Arrays.copyOf(nodes, weights.length + next.nodes.length);
    double[] allWeights = Arrays.copyOf(weights, weights.length + next.weights.length);
    System.arraycopy(next.nodes, 0, allNodes, weights.length, next.nodes.length);
    System.arraycopy(next.weights, 0, allWeights, weights.length, next.weights.length);
    return new Route(allNodes, allWeights);
  }
}
