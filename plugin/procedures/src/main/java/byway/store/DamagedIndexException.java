package byway.store;

import byway.lookup.BywayException;

/** A stored index fails its checks. The Python client knows this class by name. */
public final class DamagedIndexException extends BywayException {
  private static final long serialVersionUID = 1L;

  public DamagedIndexException(String index, String reason) {
    super("The index '%s' is damaged: %s. Run `byway sync %s`.".formatted(index, reason, index));
  }
}
