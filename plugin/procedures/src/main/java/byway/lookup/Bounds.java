package byway.lookup;

/** The true distance lies between these. Both are infinite when there is no path. */
public record Bounds(double lowerBound, double distance) {
  public static final Bounds ZERO = exactly(0);
  public static final Bounds UNREACHABLE = exactly(Double.POSITIVE_INFINITY);

  public static Bounds exactly(double distance) {
    return new Bounds(distance, distance);
  }

  /** The bounds of one leg after another. */
  Bounds plus(Bounds next) {
    return new Bounds(lowerBound + next.lowerBound, distance + next.distance);
  }

  public boolean exact() {
    return lowerBound == distance;
  }

  public boolean reachable() {
    return distance != Double.POSITIVE_INFINITY;
  }
}
