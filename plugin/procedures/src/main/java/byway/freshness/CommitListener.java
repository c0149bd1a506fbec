package byway.freshness;

import byway.lookup.Cancellation;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;

/**
 * Tells each snapshot which commits left it as it was. It writes nothing, and never fails a commit.
 */
public final class CommitListener implements TransactionEventListener<CommitListener.Commit> {
  /** A scan is always right, so waiting for a commit's report is worth no more than this. */
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  public final List<Freshness> snapshots = new CopyOnWriteArrayList<>();
  public final LongAdder commits = new LongAdder();
  public final LongAdder nanos = new LongAdder();

  private final Set<Commit> underWay = ConcurrentHashMap.newKeySet();

  /**
   * A commit that is under way. Its changes can be read only before it happens, and its id after.
   */
  public static final class Commit {
    private final Freshness[] snapshots;
    private final CommitEffect[] effects;

    /** How many commits that changed each graph had ended before this one was judged. */
    private final long[] changesBefore;

    /** Null where they cannot be read, and so any graph may have changed. */
    private TransactionChanges changes;

    private long revision;

    private Commit(Freshness[] snapshots, Transaction transaction) {
      this.snapshots = snapshots;
      effects = new CommitEffect[snapshots.length];
      changesBefore = new long[snapshots.length];
      try {
        changes = TransactionChanges.of(transaction);
        revision = changes == null ? 0 : changes.revision();
      } catch (RuntimeException | LinkageError unknownRelease) {
        changes = null;
      }
    }

    /**
     * A verdict lapses if a later listener has written more, or if a commit alongside may have
     * moved the ends of a changed relationship into the projection.
     */
    private boolean stillUnrelated(int at) {
      return changes.revision() == revision
          && snapshots[at].changesBegun.get() == changesBefore[at];
    }
  }

  @Override
  public Commit beforeCommit(
      TransactionData data, Transaction transaction, GraphDatabaseService database) {
    long start = System.nanoTime();
    Commit commit = new Commit(snapshots.toArray(new Freshness[0]), transaction);
    for (int at = 0; at < commit.snapshots.length; at++) {
      commit.changesBefore[at] = commit.snapshots[at].changesEnded.get();
      commit.effects[at] =
          commit.changes == null
              ? CommitEffect.CHANGES_GRAPH
              : CommitEffect.of(data, commit.changes, commit.snapshots[at]);
      if (commit.effects[at] != CommitEffect.NONE) {
        commit.snapshots[at].changesBegun.incrementAndGet();
      }
    }
    underWay.add(commit);
    nanos.add(System.nanoTime() - start);
    return commit;
  }

  @Override
  public void afterCommit(TransactionData data, Commit commit, GraphDatabaseService database) {
    long start = System.nanoTime();
    end(commit, idOf(data));
    commits.increment();
    nanos.add(System.nanoTime() - start);
  }

  @Override
  public void afterRollback(TransactionData data, Commit commit, GraphDatabaseService database) {
    end(commit, -1);
  }

  /** A commit whose changes cancel out writes nothing, and gets no id. */
  private static long idOf(TransactionData data) {
    try {
      return data.getTransactionId();
    } catch (IllegalStateException unassigned) {
      return -1;
    }
  }

  private void end(Commit commit, long id) {
    if (commit == null) {
      return;
    }
    for (int at = 0; at < commit.snapshots.length; at++) {
      Freshness freshness = commit.snapshots[at];
      if (commit.effects[at] == CommitEffect.NONE) {
        if (id >= 0 && commit.stillUnrelated(at)) {
          freshness.unrelated(id);
        }
        continue;
      }
      if (commit.effects[at] == CommitEffect.REWRITES_INDEX) {
        freshness.rewrites.incrementAndGet();
      }
      freshness.changesEnded.incrementAndGet();
    }
    underWay.remove(commit);
  }

  public boolean isIdle() {
    return underWay.isEmpty();
  }

  /** Waits until the commits that are under way now have been reported, or until `done` holds. */
  public void awaitReports(BooleanSupplier done, Cancellation cancellation) {
    long deadline = System.nanoTime() + PATIENCE_NANOS;
    for (Commit commit : List.copyOf(underWay)) {
      while (underWay.contains(commit)
          && !done.getAsBoolean()
          && System.nanoTime() - deadline < 0) {
        TransactionIds.pause(cancellation);
      }
    }
  }
}
