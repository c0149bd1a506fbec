package byway.live;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.exact.ExactBuilder;
import byway.projection.Projection;
import byway.projection.Scan;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.DoubleConsumer;
import org.neo4j.graphdb.Transaction;

/** Makes the bases of one live index, on that index's thread, within the heap that is left. */
final class Builder {
  /** How often a scan is repeated beside commits that the listener does not hear. */
  private static final int ATTEMPTS = 3;

  /**
   * Each scan that the log overflows beside allows the next one a longer log, up to this factor.
   */
  private static final int MOST_STRETCH = 4;

  /** A new base is built while the old one answers, so an index needs room for two. */
  private static final int COPIES = 2;

  /** For each node or relationship, what a search needs beside the tables, and a road hierarchy. */
  private static final int SEARCH_BYTES = 32;

  private static final int HIERARCHY_BYTES = 256;

  /** What it is doing, and how much of that is done: rows of a scan, or a share of a build. */
  record Activity(String state, long scanned, double progress) {}

  /** Builds that may take much of the free heap run in turn, so that no two count on the same. */
  private static final Lock LARGE_BUILD = new ReentrantLock();

  final LongAdder folds = new LongAdder();

  volatile Activity activity = new Activity("scanning", 0, 0);
  volatile long heapBytes;
  volatile long claimedBytes;

  private final LiveIndex index;
  private final Host host;
  private final Versions versions;
  private final Cancellation cancellation;

  Builder(LiveIndex index, Host host, Versions versions, Cancellation cancellation) {
    this.index = index;
    this.host = host;
    this.versions = versions;
    this.cancellation = cancellation;
  }

  /**
   * Starts from the database. A scan beside writers finds a mixture of states, but every part that
   * is mixed was written by a commit in the log. Replaying those ends on a committed state.
   */
  void rescan() {
    ChangeLog log = versions.log;
    int unheard = 0;
    for (int attempt = 1; unheard < ATTEMPTS; attempt++) {
      long start = log.restart(host.commits()::last, Math.min(attempt, MOST_STRETCH));
      host.commits().awaitApplied(start, cancellation);
      Tables tables = scan();
      long end = host.commits().last();
      host.awaitRecorded(log, end, cancellation);
      ChangeLog.Tail tail = log.after(start);
      if (tail != null && tail.through() >= end) {
        build(new GraphState(new GraphState(tables), tail.changes()), tail.through(), "building");
        return;
      }
      unheard += tail == null ? 0 : 1;
    }
    throw new BywayException(
        Code.STALE_INDEX,
        ("The live index '%s' cannot catch up: the graph is written during each scan, and this"
                + " server's commit listener does not hear of it. See `listening` in byway.status().")
            .formatted(index.definition.name()));
  }

  /** Starts from the newest version, without reading the database. */
  void fold() {
    Versions.Current current = versions.advanced();
    if (current.version().graph().hasChanges()) {
      build(current.version().graph(), current.commit(), "folding");
      folds.increment();
    } else {
      versions.publish(current.version(), current.commit());
    }
  }

  void release() {
    versions.clear();
    heapBytes = 0;
    claimedBytes = 0;
  }

  private Tables scan() {
    Projection projection = index.layout.projection();
    activity = new Activity("scanning", 0, 0);
    host.scans().increment();
    try (Transaction transaction = host.begin()) {
      return Tables.scanned(
          new Scan(transaction, projection, cancellation),
          index.layout,
          (rows, bytes) -> {
            activity = new Activity("scanning", rows, 0);
            claim(bytes + rows * SEARCH_BYTES, 0);
          });
    }
  }

  private void build(GraphState graph, long commit, String state) {
    Tables tables = graph.folded();
    long rows = (long) tables.nodes.size() + tables.relationships.size();
    long needed = tables.heapBytes() + rows * SEARCH_BYTES;
    long growth = heapBytes > needed ? 0 : rows * HIERARCHY_BYTES;
    activity = new Activity(state, rows, 0);
    boolean large = 4 * growth > host.heap().availableTo(index) / COPIES;
    while (large && !LARGE_BUILD.tryLock()) {
      cancellation.check();
      LockSupport.parkNanos(20_000_000);
    }
    try {
      long budget = claim(needed, growth) - tables.heapBytes();
      Version version = built(tables, budget, share -> activity = new Activity(state, rows, share));
      cancellation.check();
      heapBytes = version.heapBytes();
      claimedBytes = COPIES * heapBytes;
      host.heap().makeRoom(0);
      activity = new Activity("ready", rows, 1);
      versions.publish(version, commit);
    } finally {
      if (large) {
        LARGE_BUILD.unlock();
      }
    }
  }

  private Version built(Tables tables, long budget, DoubleConsumer progress) {
    Versions.Current earlier = versions.current();
    try {
      return Version.built(
          tables,
          earlier == null ? null : earlier.version(),
          new ExactBuilder(budget, cancellation, progress));
    } catch (BywayException refused) {
      throw refused.code() == Code.TOO_LARGE ? tooLarge(tables.heapBytes() + budget) : refused;
    }
  }

  /**
   * Claims what a base needs, and returns the most that it may take. Snapshots also make way for
   * its likely `growth` beyond that, but other live indexes do not, since it is a guess.
   */
  private long claim(long needed, long growth) {
    long available = host.heap().availableTo(index) / COPIES;
    if (needed > available) {
      throw tooLarge(needed);
    }
    claimedBytes = COPIES * Math.max(needed, heapBytes);
    host.heap().makeRoom(Math.min(growth, available - needed));
    return available;
  }

  BywayException tooLarge(long needed) {
    return new BywayException(
        Code.TOO_LARGE,
        "The live index '%s' needs more than %d bytes of heap, and %d are available to it. %s"
            .formatted(
                index.definition.name(),
                COPIES * needed,
                Math.max(0, host.heap().availableTo(index)),
                host.heap().advice()));
  }
}
