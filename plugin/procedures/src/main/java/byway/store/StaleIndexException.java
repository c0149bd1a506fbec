package byway.store;

import byway.lookup.BywayException;
import byway.lookup.Code;

/** The graph has changed since the index was built. */
public final class StaleIndexException extends BywayException {
  private static final long serialVersionUID = 1L;

  public StaleIndexException(String index, String reason) {
    this(index, reason, ", or pass allowStale: true");
  }

  private StaleIndexException(String index, String reason, String alternative) {
    super(
        Code.STALE_INDEX,
        "The index '%s' is stale: %s. Run `%s`%s."
            .formatted(index, reason, Commands.sync(index), alternative));
  }

  /** For a question that the old index cannot answer at all, so that allowStale does not help. */
  public static StaleIndexException beyondUse(String index, String reason) {
    return new StaleIndexException(index, reason, "");
  }
}
