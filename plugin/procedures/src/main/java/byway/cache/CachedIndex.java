package byway.cache;

import byway.freshness.Freshness;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.Lookup;
import byway.lookup.Methods;
import byway.lookup.Spelling;
import byway.store.Manifest;
import byway.store.NodeMap;
import byway.store.SnapshotScan;
import byway.store.StoredInDatabase;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.neo4j.graphdb.Transaction;

/**
 * One snapshot's name in one database. One thread at a time scans or loads for it, and all gain.
 */
final class CachedIndex {
  /** A generation, and what is known about it through some commit. */
  record Checked(Freshness freshness, Freshness.Result result) {}

  private record Loaded(Freshness freshness, long rewrites, Lookup lookup) {}

  final Catalog catalog;
  final String name;
  volatile long lastUsed;

  private final ReentrantLock turn = new ReentrantLock();
  private volatile Freshness freshness;
  private volatile Loaded loaded;
  private boolean retired;

  CachedIndex(Catalog catalog, String name) {
    this.catalog = catalog;
    this.name = name;
  }

  /** Null until the first scan. */
  Freshness freshness() {
    return freshness;
  }

  /**
   * The published generation, and whether it matches the graph with every commit up to this one.
   */
  Checked check(long commit, Caller caller) {
    lastUsed = System.nanoTime();
    Checked known = known(commit);
    if (known == null) {
      catalog.listener.awaitReports(() -> known(commit) != null, caller.cancellation());
      known = known(commit);
    }
    return known != null ? known : inTurn(caller, () -> scan(commit, caller));
  }

  Lookup lookup(Freshness generation, NodeMap nodes, Caller caller) {
    Lookup ready = ready(generation);
    return ready != null ? ready : inTurn(caller, () -> load(generation, nodes, caller));
  }

  boolean isLoaded() {
    return loaded != null;
  }

  long heapBytes() {
    Freshness tracked = freshness;
    Loaded held = loaded;
    return (tracked == null ? 0 : tracked.heapBytes())
        + (held == null ? 0 : held.lookup().heapBytes());
  }

  synchronized void retire() {
    retired = true;
    catalog.listener.snapshots.remove(freshness);
  }

  private Checked known(long commit) {
    Freshness tracked = freshness;
    Freshness.Result result = tracked == null ? null : tracked.through(commit);
    return result == null ? null : new Checked(tracked, result);
  }

  private Lookup ready(Freshness generation) {
    Loaded held = loaded;
    boolean fits =
        held != null
            && held.freshness() == generation
            && held.rewrites() == generation.rewrites.get();
    return fits ? held.lookup() : null;
  }

  private Checked scan(long commit, Caller caller) {
    Checked known = known(commit);
    if (known != null) {
      return known;
    }
    while (true) {
      long applied = catalog.commits.awaitApplied(commit, caller.cancellation());
      try (Transaction transaction = catalog.database.beginTx()) {
        Manifest manifest = readManifest(transaction, caller);
        if (freshness == null || !freshness.manifest.equals(manifest)) {
          // Commits are reported only from now on, so the scan must start from a later id.
          follow(new Freshness(manifest));
          continue;
        }
        SnapshotScan scan = SnapshotScan.of(transaction, manifest, caller.cancellation());
        catalog.scans.increment();
        Freshness.Result result = new Freshness.Result(scan.nodes(), scan.difference(manifest));
        freshness.scanned(applied, result);
        HeapLimit.SHARED.makeRoom(this, heapBytes());
        return new Checked(freshness, result);
      }
    }
  }

  private Manifest readManifest(Transaction transaction, Caller caller) {
    Manifest manifest = Manifest.find(transaction, name);
    if (manifest == null) {
      catalog.forget(this);
      throw noSuchIndex(caller.transaction(), name);
    }
    return manifest;
  }

  static BywayException noSuchIndex(Transaction transaction, String name) {
    return new BywayException(
        Code.NO_SUCH_INDEX,
        "There is no index '%s'. %s `byway sync` builds one, and so does byway.create."
            .formatted(name, Spelling.suggestion(name, Manifest.names(transaction))));
  }

  private synchronized void follow(Freshness generation) {
    catalog.listener.snapshots.remove(freshness);
    loaded = null;
    freshness = generation;
    if (!retired) {
      catalog.listener.snapshots.add(generation);
    }
  }

  private Lookup load(Freshness generation, NodeMap nodes, Caller caller) {
    Lookup ready = ready(generation);
    if (ready != null) {
      return ready;
    }
    Manifest manifest = generation.manifest;
    long rewrites = generation.rewrites.get();
    if (generation == freshness) {
      loaded = null;
    }
    HeapLimit.SHARED.makeRoom(this, manifest.sizeInBytes() + nodes.heapBytes());
    try (Transaction transaction = catalog.database.beginTx()) {
      StoredInDatabase stored =
          new StoredInDatabase(transaction, manifest, nodes, caller.cancellation());
      Lookup lookup = Methods.open(manifest.method(), stored);
      catalog.loads.increment();
      HeapLimit.SHARED.makeRoom(this, lookup.heapBytes() + nodes.heapBytes());
      generation.chunkIds = stored.chunkIds();
      if (generation == freshness) {
        loaded = new Loaded(generation, rewrites, lookup);
      }
      return lookup;
    } catch (OutOfMemoryError exhausted) {
      throw new BywayException(
          Code.TOO_LARGE, "The server's heap is too small to load the index '" + name + "'.");
    }
  }

  private <T> T inTurn(Caller caller, Supplier<T> work) {
    try {
      while (!turn.tryLock(20, TimeUnit.MILLISECONDS)) {
        caller.cancellation().check();
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new BywayException(Code.DATABASE_ERROR, "The lookup was interrupted.");
    }
    try {
      return work.get();
    } finally {
      turn.unlock();
    }
  }
}
