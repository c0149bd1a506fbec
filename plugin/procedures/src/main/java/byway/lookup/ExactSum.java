package byway.lookup;

import java.math.BigDecimal;
import java.util.Arrays;

/**
 * A sum that is rounded once, as by {@code math.fsum} in Python. It is held as a few numbers whose
 * bits do not overlap (Shewchuk's expansions).
 */
final class ExactSum {
  private double[] parts = new double[4];
  private int count;

  ExactSum plus(double[] terms) {
    for (double term : terms) {
      add(term);
    }
    return this;
  }

  ExactSum minus(double[] terms) {
    for (double term : terms) {
      add(-term);
    }
    return this;
  }

  double rounded() {
    if (count <= 2) {
      return (count > 0 ? parts[0] : 0.0) + (count > 1 ? parts[1] : 0.0);
    }
    return Arrays.stream(parts, 0, count)
        .mapToObj(BigDecimal::new)
        .reduce(BigDecimal.ZERO, BigDecimal::add)
        .doubleValue();
  }

  private void add(double term) {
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
    if (kept == parts.length) {
      parts = Arrays.copyOf(parts, 2 * kept);
    }
    count = Double.isFinite(carried) ? kept + 1 : 1;
    parts[count - 1] = carried;
  }
}
