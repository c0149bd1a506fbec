package byway.live;

/**
 * The newest version of one index that anyone has asked for, and the log of the commits since. The
 * monitor is held to make a version, and never to use one.
 */
final class Versions {
  /** The graph as it was after this commit. */
  record Current(Version version, long commit) {}

  final ChangeLog log;

  private volatile Current current;

  Versions(ChangeLog log) {
    this.log = log;
  }

  /** Null before the first build. */
  Current current() {
    return current;
  }

  /** A version no older than this commit, or null if the log does not lead to one. */
  Current through(long commit) {
    Current known = current;
    if (known == null || known.commit < commit) {
      known = advanced();
    }
    return known == null || known.commit < commit ? null : known;
  }

  /** As far as the log leads. Null before the first build. */
  synchronized Current advanced() {
    ChangeLog.Tail tail = current == null ? null : log.after(current.commit);
    if (tail != null && tail.through() > current.commit) {
      current = new Current(current.version.with(tail.changes()), tail.through());
    }
    return current;
  }

  /**
   * Puts a new base in place. It may be older than what it replaces, which no caller can tell: each
   * asks for the last commit, and the log still has all that came after this one.
   */
  synchronized void publish(Version version, long commit) {
    current = new Current(version, commit);
    log.discardThrough(commit);
  }

  synchronized void clear() {
    log.stop();
    current = null;
  }
}
