package byway.projection;

import byway.lookup.BywayException;
import byway.lookup.Code;

/**
 * What one relationship puts in an index. In an undirected index that is one edge, the forward one.
 *
 * @param forward the weight from its start to its end, or {@link #CLOSED}
 * @param backward the weight from its end to its start, or {@link #CLOSED}
 * @param linkId a Long, a String or null
 * @param excluded whether the option `exclude` leaves it out
 * @param turned whether it leads only from its end to its start, and so pairs as if it ran so
 * @param pairingWeight the forward weight, or the backward one if turned, even if excluded, and NaN
 *     if there is none
 * @param problem null unless it cannot be indexed, in which case both ways are closed
 */
public record Ways(
    double forward,
    double backward,
    Object linkId,
    boolean excluded,
    boolean turned,
    double pairingWeight,
    Problem problem) {

  public static final double CLOSED = Double.POSITIVE_INFINITY;

  /**
   * Why a relationship cannot be indexed.
   *
   * @param predicate the rest of a sentence that begins with the relationship
   */
  public record Problem(Code code, String predicate) {
    public BywayException of(String relationship) {
      return new BywayException(code, relationship + " " + predicate + ".");
    }
  }

  /** As one of two mirrors, each of which leads its own way only, and is left out if either is. */
  Ways pairedWith(Ways mirror) {
    return new Ways(
        mirror.excluded ? CLOSED : forward,
        mirror.excluded || !turned ? CLOSED : backward,
        linkId,
        excluded || mirror.excluded,
        turned,
        pairingWeight,
        mirror.excluded ? null : problem);
  }
}
