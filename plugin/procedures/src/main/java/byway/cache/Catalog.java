package byway.cache;

import byway.freshness.CommitListener;
import byway.freshness.TransactionIds;
import byway.lookup.BywayException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.GraphDatabaseService;

/** The cached indexes of one running database. All databases share one memory limit. */
public final class Catalog {
  private static final String LIMIT_PROPERTY = "byway.cache.bytes";
  private static final long LIMIT =
      Long.getLong(LIMIT_PROPERTY, Runtime.getRuntime().maxMemory() / 5 * 3);

  private static final Map<String, Catalog> CATALOGS = new ConcurrentHashMap<>();

  /** Empty where Neo4j did not load the extension. Every commit then costs a scan. */
  private static final Map<String, DatabaseManagementService> SERVICES = new ConcurrentHashMap<>();

  final TransactionIds commits;
  final CommitListener listener = new CommitListener();
  final LongAdder scans = new LongAdder();
  final LongAdder loads = new LongAdder();

  private final String database;
  private final DatabaseManagementService service;
  private final Map<String, CachedIndex> indexes = new ConcurrentHashMap<>();

  /** Counters for operators, since the database started. */
  public record Status(
      boolean listening,
      long cachedIndexes,
      long cacheBytes,
      long cacheLimit,
      long scans,
      long loads,
      long listenerCommits,
      long listenerNanos) {}

  /** Listening starts with the first lookup, since Neo4j does extra work for any listener. */
  private Catalog(String database, TransactionIds commits) {
    this.database = database;
    this.commits = commits;
    service = SERVICES.get(database);
    if (service != null) {
      service.registerTransactionEventListener(database, listener);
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
          stopListening(old);
          return new Catalog(name, commits);
        });
  }

  static void databaseStarted(String name, DatabaseManagementService service) {
    SERVICES.put(name, service);
  }

  static void databaseStopped(String name) {
    SERVICES.remove(name);
    stopListening(CATALOGS.remove(name));
  }

  private static void stopListening(Catalog catalog) {
    if (catalog != null && catalog.service != null) {
      catalog.service.unregisterTransactionEventListener(catalog.database, catalog.listener);
    }
  }

  public Status status() {
    return new Status(
        service != null,
        indexes.values().stream().filter(CachedIndex::isLoaded).count(),
        everyIndex().stream().mapToLong(CachedIndex::heapBytes).sum(),
        LIMIT,
        scans.sum(),
        loads.sum(),
        listener.commits.sum(),
        listener.nanos.sum());
  }

  CachedIndex index(String name) {
    CachedIndex known = indexes.get(name);
    return known != null ? known : indexes.computeIfAbsent(name, key -> new CachedIndex(this, key));
  }

  /** Forgets an index that is gone or evicted. Lookups that hold it finish undisturbed. */
  void forget(CachedIndex index) {
    indexes.remove(index.name, index);
    index.retire();
  }

  /** Evicts the indexes used least recently, until this one fits at this size. */
  static synchronized void makeRoom(CachedIndex needy, long bytes) {
    if (bytes > LIMIT) {
      throw new BywayException(
          ("The index '%s' needs %d bytes of heap, and the cache is limited to %d. Raise the server's"
                  + " heap, or set server.jvm.additional=-D%s=BYTES.")
              .formatted(needy.name, bytes, LIMIT, LIMIT_PROPERTY));
    }
    record Use(CachedIndex index, long time) {}
    List<Use> others =
        everyIndex().stream()
            .filter(index -> index != needy)
            .map(index -> new Use(index, index.lastUsed))
            .sorted(Comparator.comparingLong(Use::time).reversed())
            .toList();
    long used = bytes;
    for (Use other : others) {
      long size = other.index().heapBytes();
      used += size;
      if (used > LIMIT && size > 0) {
        other.index().catalog.forget(other.index());
      }
    }
  }

  private static List<CachedIndex> everyIndex() {
    return CATALOGS.values().stream()
        .flatMap(catalog -> catalog.indexes.values().stream())
        .toList();
  }
}
