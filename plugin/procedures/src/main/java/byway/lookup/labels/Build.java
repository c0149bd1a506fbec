package byway.lookup.labels;

import byway.lookup.BywayException;
import byway.lookup.Code;

/**
 * What every label of one build begins with. The one-stage scheme has no hub levels. Lengths are
 * whole multiples of 1 / unit, or, where the unit is 0, floats as they are.
 */
record Build(int version, long identity, int faults, int stretch, int hubLevels, int unit) {
  private static final double CANCELLATION = 0x1p-30;

  /** A difference of two float depths is trusted only to this share of them. */
  double tolerance() {
    return unit == 0 ? CANCELLATION : 0;
  }

  void checkSame(Build other) {
    if (!equals(other)) {
      throw new BywayException(
          Code.DAMAGED_INDEX,
          "The labels come from different builds. Run `byway sync` to write them again.");
    }
  }
}
