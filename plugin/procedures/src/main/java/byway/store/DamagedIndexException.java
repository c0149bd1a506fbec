package byway.store;

import byway.lookup.BywayException;
import byway.lookup.Code;

/** A stored index fails its checks. */
public final class DamagedIndexException extends BywayException {
  private static final long serialVersionUID = 1L;

  public DamagedIndexException(String index, String reason) {
    super(
        Code.DAMAGED_INDEX,
        "The index '%s' is damaged: %s. Run `%s`.".formatted(index, reason, Commands.sync(index)));
  }
}
