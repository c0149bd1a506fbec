package byway.cache;

import byway.freshness.Freshness;
import byway.freshness.OwnWrites;
import byway.lookup.BywayException;
import byway.lookup.Lookup;
import byway.store.Manifest;
import byway.store.NodeMap;
import byway.store.SnapshotScan;
import byway.store.StaleIndexException;
import java.util.Objects;
import java.util.function.Function;
import org.neo4j.graphdb.NotFoundException;

/** A snapshot for the length of one call, checked against the graph as that caller sees it. */
public final class OpenIndex {
  private static final int ATTEMPTS = 4;

  private final Caller caller;
  private final CachedIndex index;
  private final CachedIndex.Checked committed;
  private final Freshness.Result seen;

  /** How many commits that changed this generation's graph had ended before the check began. */
  private final long changesBefore;

  private OpenIndex(Caller caller, Catalog catalog, String name) {
    this.caller = caller;
    index = catalog.snapshot(name);
    Freshness before = index.freshness();
    long ended = before == null ? 0 : before.changesEnded.get();
    committed = index.check(catalog.commits.last(), caller);
    changesBefore = committed.freshness() == before ? ended : 0;
    Manifest manifest = manifest();
    if (OwnWrites.mayChange(
        catalog.database,
        catalog.listener,
        caller.transaction(),
        manifest.projection(),
        committed.result())) {
      SnapshotScan own = SnapshotScan.of(caller.transaction(), manifest, caller.cancellation());
      catalog.scans.increment();
      seen = new Freshness.Result(own.nodes(), own.difference(manifest));
    } else {
      seen = committed.result();
    }
  }

  /**
   * Runs a question, which must read all that it needs before it returns. It runs again if a commit
   * may have changed the graph meanwhile, since Neo4j gives a reader no snapshot.
   */
  static <T> T ask(
      Caller caller,
      Catalog catalog,
      String name,
      boolean allowStale,
      Function<OpenIndex, T> question) {
    for (int attempt = 1; ; attempt++) {
      long commit = catalog.commits.last();
      boolean last = attempt == ATTEMPTS;
      OpenIndex open = null;
      try {
        open = new OpenIndex(caller, catalog, name);
        if (open.staleness() != null && !allowStale) {
          throw new StaleIndexException(name, open.staleness());
        }
        T answer = question.apply(open);
        if (allowStale || !open.disturbed() && !open.changedUnheard()) {
          return answer;
        }
      } catch (BywayException error) {
        boolean disturbed = open != null && open.disturbed() && !allowStale;
        if (catalog.commits.last() == commit && !disturbed || last && !disturbed) {
          throw error;
        }
      } catch (NotFoundException deleted) {
        if (catalog.commits.last() == commit) {
          throw new BywayException(
              "A node or relationship that the lookup needs has been deleted.");
        }
      }
      if (last) {
        throw new StaleIndexException(name, "the graph kept changing during the lookup");
      }
      catalog.listener.awaitReports(() -> false, caller.cancellation());
    }
  }

  public Manifest manifest() {
    return committed.freshness().manifest;
  }

  public NodeMap nodes() {
    return seen.nodes();
  }

  /** Why the index does not match the graph, or null if it does. */
  public String staleness() {
    return seen.staleness();
  }

  /** Loads the index on first use. */
  public Lookup lookup() {
    return index.lookup(committed.freshness(), committed.result().nodes(), caller);
  }

  /** A commit that still waits for a lock has begun, but has changed nothing yet. */
  private boolean disturbed() {
    return committed.freshness().changesBegun.get() != changesBefore && !stillCurrent();
  }

  /** Whether a commit that the listener will not report has changed the graph since the check. */
  private boolean changedUnheard() {
    if (stillCurrent() || !index.catalog.listener.isIdle()) {
      return false;
    }
    CachedIndex.Checked now = index.check(index.catalog.commits.last(), caller);
    return now.freshness() != committed.freshness()
        || !Objects.equals(now.result().staleness(), committed.result().staleness());
  }

  private boolean stillCurrent() {
    return committed.freshness().through(index.catalog.commits.last()) == committed.result();
  }
}
