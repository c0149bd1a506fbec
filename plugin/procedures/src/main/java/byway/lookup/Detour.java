package byway.lookup;

/**
 * What it costs to lose the link at one step of a route. Both numbers are infinite if no route is
 * left.
 *
 * @param distance that of the best route without the link
 * @param detour the difference between the two routes' weights, as {@link Rounding} finds it
 */
public record Detour(int step, double distance, double detour) {
  /** The other route is null if there is none. */
  static Detour of(int step, Route route, Route other) {
    if (other == null) {
      return new Detour(step, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
    }
    double detour = Rounding.difference(route.weights(), other.weights());
    // Routes are chosen by rounded sums, so the other can be shorter by less than those show.
    return detour > 0
        ? new Detour(step, Math.max(route.distance(), other.distance()), detour)
        : new Detour(step, route.distance(), 0);
  }
}
