package byway.lookup;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What is down. Row i fails one copy of the edge (sources[i], targets[i], weights[i]), and a
 * repeated row fails a further copy if one is left. Rows may name loops. In an undirected graph no
 * source exceeds its target. The nodes have no repeats.
 */
public record Failures(int[] sources, int[] targets, double[] weights, int[] nodes) {
  public static final Failures NONE =
      new Failures(new int[0], new int[0], new double[0], new int[0]);

  /** These rows and then the other's, and the nodes of both. */
  public Failures and(Failures other) {
    return new Failures(
        joined(sources, other.sources).toArray(),
        joined(targets, other.targets).toArray(),
        DoubleStream.concat(Arrays.stream(weights), Arrays.stream(other.weights)).toArray(),
        joined(nodes, other.nodes).distinct().toArray());
  }

  private static IntStream joined(int[] first, int[] second) {
    return IntStream.concat(Arrays.stream(first), Arrays.stream(second));
  }
}
