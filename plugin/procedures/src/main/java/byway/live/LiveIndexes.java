package byway.live;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.projection.Ids;
import byway.store.Manifest;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;

/**
 * The live indexes that one database has in the heap. The stored definitions say which exist, as
 * each transaction sees them: while one replaces an index, there are two here under its name.
 */
public final class LiveIndexes {
  private final Host host;
  private final List<LiveIndex> running = new CopyOnWriteArrayList<>();
  private boolean closed;

  public LiveIndexes(Host host) {
    this.host = host;
  }

  /** Whether the database defines any. */
  public static boolean areDefined(GraphDatabaseService database) {
    try (Transaction transaction = database.beginTx();
        var nodes = transaction.findNodes(Manifest.LABEL)) {
      return nodes.stream().anyMatch(Definition::isLive);
    }
  }

  public List<LiveIndex> all() {
    return List.copyOf(running);
  }

  /** Null unless it is in the heap already. */
  public LiveIndex running(Transaction transaction, String name) {
    for (LiveIndex index : running) {
      if (index.definition.name().equals(name)
          && index.definition.isAt(transaction, index.nodeId)) {
        return index;
      }
    }
    return null;
  }

  /** Starts the index if it is not running. Null if no live index has this name. */
  public LiveIndex find(Transaction transaction, String name) {
    for (Node node : Definition.nodes(transaction, name)) {
      try {
        if (Definition.isLive(node)) {
          LiveIndex index = start(Definition.read(node), transaction);
          index.nodeId = Ids.of(node);
          return index;
        }
      } catch (NotFoundException dropped) {
        continue;
      }
    }
    return null;
  }

  /**
   * Builds an index, and if it is fit, has `store` write the definition and tell its node's id. A
   * build that fails or is cancelled leaves nothing behind.
   */
  public LiveGraph create(
      Definition definition,
      Transaction transaction,
      Cancellation cancellation,
      LongSupplier store) {
    while (true) {
      LiveIndex index = start(definition, transaction);
      try {
        LiveGraph graph = index.openWithKeys(transaction, cancellation);
        new Review(graph).requireFit();
        index.nodeId = store.getAsLong();
        return graph;
      } catch (LiveIndex.Closed droppedMeanwhile) {
        cancellation.check();
      } catch (RuntimeException refused) {
        if (index.nodeId < 0) {
          index.close();
        }
        throw refused;
      }
    }
  }

  /** Starts every index that is defined, as after a restart. */
  public void startAll() {
    try (Transaction transaction = host.begin()) {
      for (String name : Manifest.names(transaction)) {
        try {
          find(transaction, name);
        } catch (BywayException damaged) {
          // byway.list and its lookups say so.
        }
      }
    }
  }

  public synchronized void close() {
    closed = true;
    running.forEach(LiveIndex::close);
  }

  /** It runs for as long as `definer` is open, and afterwards if its definition is stored. */
  private synchronized LiveIndex start(Definition definition, Transaction definer) {
    if (closed) {
      throw new BywayException(Code.DATABASE_ERROR, "The database is stopping.");
    }
    for (LiveIndex index : running) {
      if (index.definition.equals(definition)) {
        index.keepWhileOpen(definer);
        return index;
      }
    }
    LiveIndex index = new LiveIndex(definition, host, running::remove);
    index.keepWhileOpen(definer);
    running.add(index);
    index.start();
    return index;
  }
}
