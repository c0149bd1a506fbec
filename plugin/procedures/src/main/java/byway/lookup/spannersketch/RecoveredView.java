package byway.lookup.spannersketch;

import byway.lookup.Bounds;
import byway.lookup.View;
import byway.lookup.search.RoundingMargin;
import byway.lookup.search.SpannerView;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** An edge that is missing from the spanner joins two hiding nodes, and weighs lightest or more. */
final class RecoveredView extends SpannerView {
  private final int[] hiding;
  private final Map<Integer, Double> approaches = new HashMap<>();

  /** The hiding nodes ascend. */
  RecoveredView(
      View spanner, double stretch, double lightest, RoundingMargin margin, int[] hiding) {
    super(spanner, stretch, lightest, margin);
    this.hiding = hiding;
  }

  /** Such a path has to get to a hiding node from each end. */
  @Override
  protected double throughDropped(int source, int target, double distance) {
    double shortest = approach(source) + lightestDropped + approach(target);
    return margin.between(shortest, distance).lowerBound();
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
