package byway.live;

import byway.freshness.CommitListener;
import byway.freshness.TransactionIds;
import byway.lookup.Cancellation;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;

/**
 * What the live indexes of one running database share.
 *
 * @param database with the database's own rights, and not those of a caller
 */
public record Host(
    GraphDatabaseService database,
    TransactionIds commits,
    CommitListener listener,
    Heap heap,
    LongAdder scans) {

  /** The part of the heap that indexes may take, over all databases. */
  public interface Heap {
    /** What the other live indexes leave. */
    long availableTo(LiveIndex index);

    /** Evicts snapshots until they fit beside what the live indexes claim, and this much more. */
    void makeRoom(long more);

    /** A sentence that says how to get more. */
    String advice();
  }

  /** The server's limit on a transaction's time is meant for queries, and not for a scan. */
  Transaction begin() {
    return database.beginTx(365, TimeUnit.DAYS);
  }

  /** Waits until the log has every commit up to this one, or will never have them. */
  void awaitRecorded(ChangeLog log, long commit, Cancellation cancellation) {
    if (!log.isSettled(commit)) {
      commits.awaitApplied(commit, cancellation);
      listener.awaitReports(() -> log.isSettled(commit), cancellation);
    }
  }
}
