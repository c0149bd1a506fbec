package byway.lookup.exact;

import java.util.HashMap;
import java.util.Map;

/** For the top nodes of legs, lower bounds on the rest of a path to one target. */
final class Hubs {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final double[] bounds;
  private final boolean[] terminal;
  private final int source;
  private final int target;

  /** A node that the hierarchy lacks is its own only hub. */
  private final Map<Integer, Double> addedNodes = new HashMap<>();

  /** Here and below, a node is an ordinal. */
  Hubs(Query query, int source, int target) {
    bounds = query.distances();
    terminal = query.hierarchy.terminal;
    this.source = query.hierarchy.shape.rank(source);
    this.target = query.hierarchy.shape.rank(target);
  }

  /** Must come first, for all labels that {@link #bound} will be given. */
  void clear(Labels labels) {
    for (int hub : labels.ancestors()) {
      bounds[hub] = INFINITY;
    }
  }

  /** Takes in that the rest from a node is this long. Returns whether any bound fell. */
  boolean lower(int node, Labels arriving, double rest) {
    if (node >= bounds.length) {
      boolean fell = rest < addedNodes.getOrDefault(node, INFINITY);
      addedNodes.merge(node, rest, Math::min);
      return fell;
    }
    int[] hubs = arriving.ancestors();
    double[] labels = arriving.distances();
    boolean fell = false;
    for (int depth = 0; depth < hubs.length; depth++) {
      int hub = hubs[depth];
      if (labels[depth] + rest < bounds[hub]
          && (!terminal[hub] || hub == source || hub == target)) {
        bounds[hub] = labels[depth] + rest;
        fell = true;
      }
    }
    return fell;
  }

  double bound(int node, Labels leaving) {
    if (node >= bounds.length) {
      return addedNodes.getOrDefault(node, INFINITY);
    }
    int[] hubs = leaving.ancestors();
    double[] labels = leaving.distances();
    double least = INFINITY;
    for (int depth = 0; depth < hubs.length; depth++) {
      double sum = labels[depth] + bounds[hubs[depth]];
      if (sum < least) {
        least = sum;
      }
    }
    return least;
  }
}
