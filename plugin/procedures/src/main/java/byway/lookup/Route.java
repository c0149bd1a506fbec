package byway.lookup;

import java.util.Arrays;

/** A path with no repeated node: weights[i] is the surviving edge from nodes[i] to nodes[i + 1]. */
public record Route(int[] nodes, double[] weights) {
  public double distance() {
    return Arrays.stream(weights).sum();
  }
}
