package byway.lookup.search;

import byway.lookup.Bounds;
import byway.lookup.Route;
import byway.lookup.View;
import java.util.Arrays;

/** Answers from the surviving edges of a spanner, which has dropped none under lightestDropped. */
public class SpannerView implements View {
  protected final View spanner;
  protected final double lightestDropped;
  protected final RoundingMargin margin;
  private final double stretch;

  public SpannerView(View spanner, double stretch, double lightestDropped, RoundingMargin margin) {
    this.spanner = spanner;
    this.stretch = stretch;
    this.lightestDropped = lightestDropped;
    this.margin = margin;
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

  @Override
  public void close() {
    spanner.close();
  }

  /** A lower bound, up to the distance, on a path with a dropped edge. Any shorter path has one. */
  protected double throughDropped(int source, int target, double distance) {
    return lightestDropped;
  }

  private Bounds widened(int source, int target, Bounds onSpanner) {
    double distance = onSpanner.distance();
    if (distance <= lightestDropped || stretch == 1 || !onSpanner.reachable()) {
      return onSpanner;
    }
    double shrunk = margin.lowered(distance / stretch);
    return new Bounds(Math.max(shrunk, throughDropped(source, target, distance)), distance);
  }
}
