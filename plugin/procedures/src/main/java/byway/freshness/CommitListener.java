package byway.freshness;

import byway.lookup.Cancellation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.kernel.internal.event.InternalTransactionEventListener;
import org.neo4j.token.TokenHolders;

/**
 * Reports each commit of one database to its indexes. It writes nothing, and never fails a commit.
 *
 * <p>It is an internal listener because a public one is not told of commits that create a label, a
 * type, a property key or a schema index, and each of those would look like a write that it missed.
 */
public final class CommitListener
    implements InternalTransactionEventListener<CommitListener.Commit> {
  /** A scan is always right, so waiting for a commit's report is worth no more than this. */
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  /** After this long, another plugin's listener is taken to be holding a report up. */
  private static final long PROMPT_NANOS = 1_000_000;

  public final List<Freshness> snapshots = new CopyOnWriteArrayList<>();
  public final List<CommitObserver> observers = new CopyOnWriteArrayList<>();
  public final LongAdder commits = new LongAdder();
  public final LongAdder nanos = new LongAdder();

  private final TokenHolders tokens;
  private final Set<Commit> underWay = ConcurrentHashMap.newKeySet();

  /** A commit that is under way. Its state can be had only before it happens, and its id after. */
  public static final class Commit {
    private final Thread thread = Thread.currentThread();
    private final TransactionData data;
    private final TransactionChanges changes;
    private final List<Verdict> verdicts = new ArrayList<>();

    private Commit(TransactionData data, TransactionChanges changes) {
      this.data = data;
      this.changes = changes;
    }

    /** Not positive before the commit, nor for one whose changes cancel out. */
    private long id() {
      try {
        return data.getTransactionId();
      } catch (IllegalStateException unassigned) {
        return -1;
      }
    }
  }

  public CommitListener(TokenHolders tokens) {
    this.tokens = tokens;
  }

  /** What a transaction has done so far, or null if it has changed nothing. */
  public TransactionChanges changesOf(Transaction transaction) {
    return TransactionChanges.of(((InternalTransaction) transaction).kernelTransaction(), tokens);
  }

  @Override
  public Commit beforeCommit(
      TransactionData data, Transaction transaction, GraphDatabaseService database) {
    return beforeCommit(data, ((InternalTransaction) transaction).kernelTransaction(), database);
  }

  @Override
  public Commit beforeCommit(
      TransactionData data, KernelTransaction transaction, GraphDatabaseService database) {
    long start = System.nanoTime();
    TransactionChanges changes;
    try {
      changes = TransactionChanges.of(transaction, tokens);
    } catch (RuntimeException | LinkageError unknownRelease) {
      changes = null;
    }
    Commit commit = new Commit(data, changes);
    for (Freshness snapshot : snapshots) {
      commit.verdicts.add(Verdict.of(snapshot, data, changes));
    }
    underWay.add(commit);
    nanos.add(System.nanoTime() - start);
    return commit;
  }

  @Override
  public void afterCommit(TransactionData data, Commit commit, GraphDatabaseService database) {
    long start = System.nanoTime();
    end(commit, true);
    commits.increment();
    nanos.add(System.nanoTime() - start);
  }

  @Override
  public void afterRollback(TransactionData data, Commit commit, GraphDatabaseService database) {
    end(commit, false);
  }

  public boolean isIdle() {
    return underWay.isEmpty();
  }

  /**
   * Waits until the commits that are under way now have been reported, or until `done` holds.
   *
   * <p>Listeners run one after another, and an earlier one may be slow, or be the very caller. So a
   * commit that has happened is reported from here, if its own thread does not get to it.
   */
  public void awaitReports(BooleanSupplier done, Cancellation cancellation) {
    long start = System.nanoTime();
    List<Commit> awaited = new ArrayList<>(underWay);
    while (!awaited.isEmpty() && !done.getAsBoolean()) {
      long waited = System.nanoTime() - start;
      for (Commit commit : awaited) {
        if (waited > PROMPT_NANOS || commit.thread == Thread.currentThread()) {
          endIfCommitted(commit);
        }
      }
      if (waited > PATIENCE_NANOS) {
        return;
      }
      if (!awaited.retainAll(underWay)) {
        TransactionIds.pause(waited, cancellation);
      }
    }
  }

  /** Holding the monitor keeps the committing thread from ending, and reusing, its transaction. */
  private void endIfCommitted(Commit commit) {
    synchronized (commit) {
      if (underWay.contains(commit) && commit.id() > 0) {
        end(commit, true);
      }
    }
  }

  private void end(Commit commit, boolean committed) {
    if (commit == null) {
      return;
    }
    synchronized (commit) {
      if (!underWay.contains(commit)) {
        return;
      }
      try {
        long id = committed ? commit.id() : -1;
        commit.verdicts.forEach(verdict -> verdict.end(id));
        if (id > 0) {
          observers.forEach(observer -> observer.committed(id, commit.changes));
        }
      } finally {
        underWay.remove(commit);
      }
    }
  }
}
