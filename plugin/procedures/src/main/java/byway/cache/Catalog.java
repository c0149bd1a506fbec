package byway.cache;

import byway.freshness.CommitListener;
import byway.freshness.Freshness;
import byway.freshness.TransactionChanges;
import byway.freshness.TransactionIds;
import byway.live.Host;
import byway.live.LiveIndex;
import byway.live.LiveIndexes;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.token.TokenHolders;

/** The indexes that one running database has in the heap. */
public final class Catalog {
  private static final Map<String, Catalog> CATALOGS = new ConcurrentHashMap<>();

  /** Empty where Neo4j did not load the extension. Every commit then costs a scan. */
  private static final Map<String, DatabaseManagementService> SERVICES = new ConcurrentHashMap<>();

  /** It has the database's rights, so what is cached does not depend on who asked first. */
  final GraphDatabaseService database;

  final TransactionIds commits;
  final CommitListener listener;
  final LiveIndexes live;
  final LongAdder scans = new LongAdder();
  final LongAdder loads = new LongAdder();

  private final String name;
  private final DatabaseManagementService service;
  private final Map<String, CachedIndex> snapshots = new ConcurrentHashMap<>();

  /** Counters for operators, since the database started. */
  public record Status(
      boolean listening,
      long cachedIndexes,
      long cacheBytes,
      long cacheLimit,
      long scans,
      long loads,
      long listenerCommits,
      long listenerNanos,
      long pendingChanges,
      List<Map<String, Object>> liveIndexes) {}

  /** Listening starts with the first index in use, since Neo4j does extra work for any listener. */
  private Catalog(GraphDatabaseService callers, TransactionIds commits) {
    var resolver = ((GraphDatabaseAPI) callers).getDependencyResolver();
    this.commits = commits;
    name = callers.databaseName();
    database = resolver.resolveDependency(GraphDatabaseAPI.class);
    listener = new CommitListener(resolver.resolveDependency(TokenHolders.class));
    listener.observers.add(this::forgetDropped);
    live = new LiveIndexes(new Host(database, commits, listener, HeapLimit.SHARED, scans));
    service = SERVICES.get(name);
    if (service != null) {
      service.registerTransactionEventListener(name, listener);
    }
  }

  /** A restarted or replaced database has other counters, and so gets a new catalog. */
  public static Catalog of(GraphDatabaseService database) {
    TransactionIds commits = TransactionIds.of(database);
    Catalog known = CATALOGS.get(database.databaseName());
    if (known != null && known.commits.store() == commits.store()) {
      return known;
    }
    return CATALOGS.compute(
        database.databaseName(),
        (name, old) -> {
          if (old != null && old.commits.store() == commits.store()) {
            return old;
          }
          close(old);
          return new Catalog(database, commits);
        });
  }

  static Stream<Catalog> all() {
    return CATALOGS.values().stream();
  }

  static void databaseStarted(String name, DatabaseManagementService service) {
    SERVICES.put(name, service);
  }

  static void databaseStopped(String name) {
    SERVICES.remove(name);
    close(CATALOGS.remove(name));
  }

  private static void close(Catalog catalog) {
    if (catalog == null) {
      return;
    }
    catalog.live.close();
    if (catalog.service != null) {
      catalog.service.unregisterTransactionEventListener(catalog.name, catalog.listener);
    }
  }

  public Status status() {
    List<LiveIndex> running = live.all();
    return new Status(
        service != null,
        snapshots().filter(CachedIndex::isLoaded).count()
            + running.stream().filter(index -> index.heapBytes() > 0).count(),
        HeapLimit.SHARED.used(),
        HeapLimit.BYTES,
        scans.sum(),
        loads.sum(),
        listener.commits.sum(),
        listener.nanos.sum(),
        running.stream().mapToLong(LiveIndex::pendingChanges).sum(),
        running.stream().map(LiveIndex::status).toList());
  }

  Stream<CachedIndex> snapshots() {
    return snapshots.values().stream();
  }

  boolean hasSnapshot(String name) {
    return snapshots.containsKey(name);
  }

  CachedIndex snapshot(String name) {
    CachedIndex known = snapshots.get(name);
    return known != null
        ? known
        : snapshots.computeIfAbsent(name, key -> new CachedIndex(this, key));
  }

  /** Forgets a snapshot that is gone or evicted. Lookups that hold it finish undisturbed. */
  void forget(CachedIndex index) {
    snapshots.remove(index.name, index);
    index.retire();
  }

  private void forgetDropped(long commit, TransactionChanges changes) {
    for (CachedIndex index : snapshots.values()) {
      Freshness freshness = index.freshness();
      if (freshness != null
          && changes != null
          && changes.state().nodeIsDeletedInThisBatch(freshness.manifest.nodeId())) {
        forget(index);
      }
    }
  }
}
