package byway.store;

/**
 * The commands in hints, as a POSIX shell takes them. {@code bridge/store/errors.py} is the twin.
 */
public final class Commands {
  private Commands() {}

  public static String sync(String index) {
    String word =
        index.matches("[\\w@%+=:,./-]+") ? index : "'" + index.replace("'", "'\"'\"'") + "'";
    return "byway sync " + (index.startsWith("-") ? "-- " : "") + word;
  }
}
