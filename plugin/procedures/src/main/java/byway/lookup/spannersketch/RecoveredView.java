package byway.lookup.spannersketch;

import byway.lookup.Bounds;
import byway.lookup.Route;
import byway.lookup.View;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** An edge that is missing from the spanner joins two hiding nodes, and weighs lightest or more. */
final class RecoveredView implements View {
  private final View spanner;
  private final int[] hiding;
  private final double lightest;
  private final double stretch;
  private final Map<Integer, Double> approaches = new HashMap<>();

  /** The hiding nodes ascend. */
  RecoveredView(View spanner, int[] hiding, double lightest, double stretch) {
    this.spanner = spanner;
    this.hiding = hiding;
    this.lightest = lightest;
    this.stretch = stretch;
  }

  @Override
  public Bounds bounds(int source, int target) {
    return widened(source, target, spanner.bounds(source, target));
  }

  @Override
  public Route route(int source, int target) {
    return spanner.route(source, target);
  }

  @Override
  public Bounds[] matrix(int[] sources, int[] targets) {
    Bounds[] cells = spanner.matrix(sources, targets);
    int width = targets.length;
    Arrays.setAll(
        cells, cell -> widened(sources[cell / width], targets[cell % width], cells[cell]));
    return cells;
  }

  /** A shorter path would have to get to a hiding node from each end, and take a missing edge. */
  private Bounds widened(int source, int target, Bounds onSpanner) {
    double distance = onSpanner.distance();
    if (distance <= lightest || !onSpanner.reachable()) {
      return onSpanner;
    }
    double shortcut = approach(source) + lightest + approach(target);
    return new Bounds(Math.max(distance / stretch, Math.min(distance, shortcut)), distance);
  }

  private double approach(int node) {
    if (hiding.length == 0) {
      return Double.POSITIVE_INFINITY;
    }
    if (Arrays.binarySearch(hiding, node) >= 0) {
      return 0;
    }
    return approaches.computeIfAbsent(
        node,
        start ->
            Arrays.stream(spanner.matrix(new int[] {start}, hiding))
                .mapToDouble(Bounds::distance)
                .min()
                .orElseThrow());
  }
}
