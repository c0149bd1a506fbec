package byway.lookup.search;

import byway.lookup.Bounds;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Keeps a lower bound below the truth, although it was summed or divided in floats. {@code
 * byway.methods._search.approximate} in Python explains it.
 */
public record RoundingMargin(double share, boolean whole) {
  /** For sums of the table's weights and these further ones. */
  public static RoundingMargin of(EdgeTable table, double... more) {
    DoubleStream weights = IntStream.range(0, table.size()).mapToDouble(table::weight);
    return new RoundingMargin(
        (table.nodeCount() + 1) * 0x1p-51,
        DoubleStream.concat(weights, Arrays.stream(more)).allMatch(RoundingMargin::isWhole));
  }

  public double lowered(double bound) {
    return whole && isWhole(bound) ? bound : bound * (1 - share);
  }

  /** Bounds that meet are exact. Those that differ, by however little, stay apart. */
  public Bounds between(double lowerBound, double distance) {
    return new Bounds(lowerBound >= distance ? distance : lowered(lowerBound), distance);
  }

  private static boolean isWhole(double number) {
    return number < 0x1p53 && number == Math.floor(number);
  }
}
