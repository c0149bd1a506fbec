package byway.lookup.labels;

import byway.lookup.BywayException;

/**
 * What every label of one build begins with. Lengths are whole multiples of 1 / unit, or, where the
 * unit is 0, floats as they are.
 */
record Build(long identity, long faults, long stretch, long hubLevels, long unit) {
  /** A difference of two float depths is trusted only to this share of them. */
  private static final double CANCELLATION = 0x1p-30;

  double slop() {
    return unit == 0 ? CANCELLATION : 0;
  }

  void checkSame(Build other) {
    if (!equals(other)) {
      throw new BywayException(
          "The labels come from different builds. Run `byway sync` to write them again.");
    }
  }
}
