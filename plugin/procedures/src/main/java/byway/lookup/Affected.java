package byway.lookup;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The nodes whose distance an outage changes: first those that it cuts off, then by the largest
 * change, and then by node. Out of reach is infinity.
 */
public record Affected(int[] nodes, double[] before, double[] after) {
  /** A change below half the resolution comes from adding tied paths in different orders. */
  static Affected between(
      Reach earlier, Reach later, double resolution, Cancellation cancellation) {
    int count = Math.max(greatest(earlier.nodes()), greatest(later.nodes())) + 1;
    double[] before = earlier.byNode(count);
    double[] after = later.byNode(count);
    int[] changed =
        IntStream.range(0, count)
            .filter(node -> before[node] != after[node])
            .filter(node -> Math.abs(after[node] - before[node]) >= resolution / 2)
            .toArray();
    int[] order =
        Sorting.order(
            changed.length,
            cancellation,
            row -> after[changed[row]] == Double.POSITIVE_INFINITY ? 0 : 1,
            row -> ~Sorting.key(Math.abs(after[changed[row]] - before[changed[row]])));
    int[] nodes = Sorting.pick(changed, order);
    return new Affected(nodes, Sorting.pick(before, nodes), Sorting.pick(after, nodes));
  }

  private static int greatest(int[] nodes) {
    return Arrays.stream(nodes).max().orElse(-1);
  }
}
