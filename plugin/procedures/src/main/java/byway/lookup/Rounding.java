package byway.lookup;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * Tells a real change of distance from the rounding of a sum, with no tolerance that could hide
 * one. Weights count as the decimals that print them, so 0.1 + 0.2 ties with 0.3, while 1e13 + 8
 * exceeds 1e13 + 1. {@code byway.index.rounding} in Python is the twin.
 */
public final class Rounding {
  /** Ten to the greatest number of decimal places that is counted. */
  private static final double FINEST = 1e12;

  private Rounding() {}

  /**
   * The sum, rounded once as by {@code math.fsum} in Python. Until then it is held as a few numbers
   * whose bits do not overlap (Shewchuk's expansions).
   */
  static double sum(double[] terms) {
    double[] parts = new double[terms.length];
    int count = 0;
    for (double term : terms) {
      count = grow(parts, count, term);
      if (!Double.isFinite(parts[count - 1])) {
        return parts[count - 1];
      }
    }
    if (count <= 2) {
      return (count > 0 ? parts[0] : 0.0) + (count > 1 ? parts[1] : 0.0);
    }
    return Arrays.stream(parts, 0, count)
        .mapToObj(BigDecimal::new)
        .reduce(BigDecimal.ZERO, BigDecimal::add)
        .doubleValue();
  }

  /** By how much the later weights add up to more than the earlier ones, rounded once. */
  static double difference(double[] earlier, double[] later) {
    int start = Arrays.mismatch(earlier, later);
    if (start < 0) {
      return 0;
    }
    int earlierEnd = earlier.length;
    int laterEnd = later.length;
    while (Math.min(earlierEnd, laterEnd) > start
        && earlier[earlierEnd - 1] == later[laterEnd - 1]) {
      earlierEnd--;
      laterEnd--;
    }
    return decimalSum(later, start, laterEnd)
        .subtract(decimalSum(earlier, start, earlierEnd))
        .doubleValue();
  }

  /**
   * One unit of the last decimal place that any of these weights has, or 0 if they have very many.
   * Two distances differ by at least that, or not at all.
   */
  public static double resolution(DoubleStream weights) {
    double scale = weights.reduce(1, Rounding::scaleFor);
    return scale > FINEST ? 0 : 1 / scale;
  }

  /** The least power of ten, from this one on, that makes a weight whole. */
  private static double scaleFor(double least, double weight) {
    double scale = least;
    while (scale <= FINEST
        && weight != Math.rint(weight)
        && Math.rint(weight * scale) / scale != weight) {
      scale *= 10;
    }
    return scale;
  }

  private static BigDecimal decimalSum(double[] weights, int start, int end) {
    return Arrays.stream(weights, start, end)
        .mapToObj(BigDecimal::valueOf)
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  /** Adds a term to an expansion, and returns its new length. */
  private static int grow(double[] parts, int count, double term) {
    double carried = term;
    int kept = 0;
    for (int at = 0; at < count; at++) {
      double sum = carried + parts[at];
      double share = sum - carried;
      double error = (carried - (sum - share)) + (parts[at] - share);
      if (error != 0) {
        parts[kept++] = error;
      }
      carried = sum;
    }
    parts[kept] = carried;
    return kept + 1;
  }
}
