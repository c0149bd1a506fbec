package byway.cache;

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

/** Tells each watch which commits spared it. It writes nothing, and never fails a commit. */
final class CommitListener implements TransactionEventListener<CommitListener.Commit> {
  /** A scan is always right, so waiting for a commit's report is worth no more than this. */
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  final List<Watch> watches = new CopyOnWriteArrayList<>();
  final LongAdder commits = new LongAdder();
  final LongAdder nanos = new LongAdder();

  private final Set<Commit> underWay = ConcurrentHashMap.newKeySet();

  /**
   * A commit that is under way. Its changes can be read only before it happens, and its id after.
   */
  static final class Commit {
    private final Watch[] watches;
    private final Effect[] effects;

    /** How many commits that touched each watch had ended before this one was judged. */
    private final long[] touchesBefore;

    /** Null where they cannot be read, and so nothing is vouched for. */
    private OwnChanges changes;

    private long revision;

    private Commit(Watch[] watches, Transaction transaction) {
      this.watches = watches;
      effects = new Effect[watches.length];
      touchesBefore = new long[watches.length];
      try {
        changes = OwnChanges.of(transaction);
        revision = changes == null ? 0 : changes.revision();
      } catch (RuntimeException | LinkageError unknownRelease) {
        changes = null;
      }
    }

    /**
     * A verdict lapses if a later listener has written more, or if a commit alongside may have
     * moved the ends of a changed relationship into the projection.
     */
    private boolean stillSpares(int at) {
      return changes.revision() == revision && watches[at].touchesBegun.get() == touchesBefore[at];
    }
  }

  @Override
  public Commit beforeCommit(
      TransactionData data, Transaction transaction, GraphDatabaseService database) {
    long start = System.nanoTime();
    Commit commit = new Commit(watches.toArray(new Watch[0]), transaction);
    for (int at = 0; at < commit.watches.length; at++) {
      commit.touchesBefore[at] = commit.watches[at].touchesEnded.get();
      commit.effects[at] =
          commit.changes == null
              ? Effect.TOUCHES_GRAPH
              : Effect.of(data, commit.changes, commit.watches[at]);
      if (commit.effects[at] != Effect.SPARES) {
        commit.watches[at].touchesBegun.incrementAndGet();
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
    for (int at = 0; at < commit.watches.length; at++) {
      Watch watch = commit.watches[at];
      if (commit.effects[at] == Effect.SPARES) {
        if (id >= 0 && commit.stillSpares(at)) {
          watch.spared(id);
        }
        continue;
      }
      if (commit.effects[at] == Effect.REWRITES_INDEX) {
        watch.rewrites.incrementAndGet();
      }
      watch.touchesEnded.incrementAndGet();
    }
    underWay.remove(commit);
  }

  boolean isIdle() {
    return underWay.isEmpty();
  }

  /** Waits until the commits that are under way now have been reported, or until `done` holds. */
  void awaitReports(BooleanSupplier done, Cancellation cancellation) {
    long deadline = System.nanoTime() + PATIENCE_NANOS;
    for (Commit commit : List.copyOf(underWay)) {
      while (underWay.contains(commit)
          && !done.getAsBoolean()
          && System.nanoTime() - deadline < 0) {
        Commits.pause(cancellation);
      }
    }
  }
}
