package byway.lookup;

/** What went wrong, for programs to test. `byway.errors.Code` in Python is the twin. */
public enum Code {
  INVALID_ARGUMENT("InvalidArgument"),
  UNKNOWN_NODE("UnknownNode"),
  UNKNOWN_LINK("UnknownLink"),
  BAD_WEIGHT("BadWeight"),
  BAD_PROJECTION("BadProjection"),
  NO_SUCH_INDEX("NoSuchIndex"),
  INDEX_EXISTS("IndexExists"),
  STALE_INDEX("StaleIndex"),
  DAMAGED_INDEX("DamagedIndex"),
  UNSUPPORTED("Unsupported"),
  TOO_MANY_FAILURES("TooManyFailures"),
  TOO_LARGE("TooLarge"),
  DATABASE_ERROR("DatabaseError");

  private final String text;

  Code(String name) {
    text = "Byway." + name;
  }

  @Override
  public String toString() {
    return text;
  }
}
