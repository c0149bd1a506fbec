package byway.freshness;

import byway.lookup.Cancellation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.storageengine.api.TransactionIdStore;

/** A running database's transaction counters, which Neo4j offers only through an internal API. */
public record TransactionIds(TransactionIdStore store) {
  /** Neo4j 5 and later releases name this counter differently. */
  private static final List<String> APPLIED_NAMES =
      List.of("getLastClosedTransactionId", "getHighestGapFreeClosedTransactionId");

  private static final Method APPLIED =
      Arrays.stream(TransactionIdStore.class.getMethods())
          .filter(method -> APPLIED_NAMES.contains(method.getName()))
          .findFirst()
          .orElseThrow(() -> new IllegalStateException("Byway does not support this Neo4j."));

  public static TransactionIds of(GraphDatabaseService database) {
    var resolver = ((GraphDatabaseAPI) database).getDependencyResolver();
    return new TransactionIds(resolver.resolveDependency(TransactionIdStore.class));
  }

  /** No client has been told of a later commit than this. Its changes may not be visible yet. */
  public long last() {
    return store.getLastCommittedTransactionId();
  }

  /** Waits until every commit up to this one is visible, and returns how far that then holds. */
  public long awaitApplied(long id, Cancellation cancellation) {
    try {
      long start = System.nanoTime();
      long applied;
      while ((applied = (Long) APPLIED.invoke(store)) < id) {
        pause(System.nanoTime() - start, cancellation);
      }
      return applied;
    } catch (ReflectiveOperationException broken) {
      throw new IllegalStateException(broken);
    }
  }

  /** Most waits are over in microseconds, so the pauses grow with the wait, up to 2 ms. */
  static void pause(long waitedNanos, Cancellation cancellation) {
    cancellation.check();
    LockSupport.parkNanos(Math.min(20_000 + waitedNanos / 8, 2_000_000));
  }
}
