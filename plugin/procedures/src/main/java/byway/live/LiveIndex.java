package byway.live;

import byway.freshness.CommitObserver;
import byway.freshness.TransactionChanges;
import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import java.lang.ref.WeakReference;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** One live index in the heap, from its first scan until its definition is gone. */
public final class LiveIndex {
  /** The changes that may wait for a fold, at about 128 bytes each: 1/32 of the heap. */
  private static final long PENDING_LIMIT =
      Long.getLong("byway.live.changes", Runtime.getRuntime().maxMemory() / 4096);

  private static final int FEW_CHANGES = 50_000;

  /** The index was dropped or replaced during a call, which should look for it again. */
  public static final class Closed extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  /** The last version that was made for a transaction with writes of its own. */
  private record Own(WeakReference<Object> state, long revision, Version base, Version version) {}

  public final Definition definition;

  final Layout layout;

  /** The id of the definition's node, or -1 while that is yet to be written. */
  volatile long nodeId = -1;

  private final Host host;
  private final Consumer<LiveIndex> onClose;
  private final Versions versions = new Versions(new ChangeLog(PENDING_LIMIT));
  private final Maintainer maintainer;
  private final CommitObserver observer = this::record;

  /** Transactions that may have written the definition, which others cannot see until they end. */
  private final Set<InternalTransaction> definers = ConcurrentHashMap.newKeySet();

  private volatile Own own;
  private long checkedCommit = -1;

  LiveIndex(Definition definition, Host host, Consumer<LiveIndex> onClose) {
    this.definition = definition;
    this.host = host;
    this.onClose = onClose;
    layout = new Layout(definition.projection());
    maintainer = new Maintainer(this, host, versions);
  }

  void start() {
    host.listener().observers.add(observer);
    maintainer.start();
  }

  void keepWhileOpen(Transaction definer) {
    definers.add((InternalTransaction) definer);
  }

  /** The graph as of the last commit, and with what this transaction has written. */
  public LiveGraph open(Transaction transaction, Cancellation cancellation) {
    Version version = committed(cancellation);
    maintainer.lookedUp(version);
    TransactionChanges changes = host.listener().changesOf(transaction);
    return new LiveGraph(
        definition.name(),
        changes == null ? version : withOwn(version, changes, transaction),
        (InternalTransaction) transaction);
  }

  /** As {@link #open}, and also with the keys that this transaction has changed. */
  LiveGraph openWithKeys(Transaction transaction, Cancellation cancellation) {
    Version version = committed(cancellation);
    TransactionChanges changes = host.listener().changesOf(transaction);
    if (changes != null) {
      version = version.with(List.of(ChangeReader.uncommitted(layout, changes, transaction, true)));
    }
    return new LiveGraph(definition.name(), version, (InternalTransaction) transaction);
  }

  public long heapBytes() {
    return maintainer.builder.heapBytes;
  }

  /** What it holds, and what it will need to build its next base. */
  public long claimedBytes() {
    return maintainer.builder.claimedBytes;
  }

  public long pendingChanges() {
    return versions.log.size();
  }

  /** An item of `liveIndexes` in byway.status. It never waits. */
  public Map<String, Object> status() {
    Builder.Activity activity = maintainer.builder.activity;
    BywayException failure = maintainer.failure;
    Versions.Current current = versions.current();
    Map<String, Object> status = new LinkedHashMap<>();
    status.put("name", definition.name());
    status.put("state", failure == null ? activity.state() : "failed");
    status.put("scanned", activity.scanned());
    status.put("progress", activity.progress());
    status.put("pendingChanges", pendingChanges());
    status.put("heapBytes", heapBytes());
    status.put("engine", current == null ? null : current.version().lookup().engine());
    status.put("folds", maintainer.builder.folds.sum());
    status.put("problem", failure == null ? null : failure.reason());
    return status;
  }

  /** Lookups that hold a version finish undisturbed. */
  void close() {
    onClose.accept(this);
    host.listener().observers.remove(observer);
    maintainer.stop();
    own = null;
  }

  /** Catches what the listener does not: a rollback, an edit, and a drop that it did not hear. */
  void closeIfUndefined(Cancellation cancellation) {
    own = null;
    if (definers.removeIf(definer -> !definer.isOpen())) {
      checkedCommit = -1;
    }
    long commit = host.commits().last();
    if (definers.isEmpty() && commit != checkedCommit) {
      long node = nodeId;
      host.commits().awaitApplied(commit, cancellation);
      try (Transaction transaction = host.begin()) {
        long stored = definition.storedAt(transaction, node);
        if (definers.isEmpty() && node == nodeId) {
          nodeId = stored;
          if (stored < 0) {
            close();
          }
        }
        checkedCommit = commit;
      } catch (RuntimeException unavailable) {
        // The database is stopping, or has too many transactions. The next check will tell.
      }
    }
  }

  /**
   * Waits for the last commit, even if it is not acknowledged yet: the caller may have read it, and
   * may pass a node that it created.
   */
  private Version committed(Cancellation cancellation) {
    long commit = host.commits().last();
    while (true) {
      CompletableFuture<Void> scan = maintainer.lastScan();
      boolean scanning = !scan.isDone();
      host.awaitRecorded(versions.log, commit, cancellation);
      Versions.Current current = versions.through(commit);
      if (current != null) {
        return current.version();
      }
      maintainer.await(scanning ? scan : maintainer.scanAfter(scan), cancellation);
    }
  }

  private Version withOwn(Version base, TransactionChanges changes, Transaction transaction) {
    Own known = own;
    if (known == null
        || known.state.get() != changes.state()
        || known.revision != changes.revision()
        || known.base != base) {
      Changes written = ChangeReader.uncommitted(layout, changes, transaction, false);
      Version version = written.size() == 0 ? base : base.with(List.of(written));
      known = new Own(new WeakReference<>(changes.state()), changes.revision(), base, version);
      own = known;
    }
    return known.version;
  }

  /** Whatever goes wrong here costs a scan, and never the user's commit. */
  private void record(long commit, TransactionChanges changes) {
    ChangeLog log = versions.log;
    try {
      if (nodeId >= 0 && changes.state().nodeIsDeletedInThisBatch(nodeId)) {
        close();
      } else if (log.isRecording()) {
        log.add(commit, ChangeReader.committed(layout, changes, host.database(), mostToRecord()));
      }
    } catch (RuntimeException | Error unreadable) {
      log.stop();
    }
  }

  /** Once a transaction changes a quarter of a large graph, a scan is the quicker way to follow. */
  private long mostToRecord() {
    Versions.Current current = versions.current();
    long size = current == null ? Long.MAX_VALUE : current.version().counts().relationshipCount();
    return Math.min(versions.log.limit(), Math.max(FEW_CHANGES, size / 4));
  }
}
