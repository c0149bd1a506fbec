package byway.store;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.projection.Ids;
import java.nio.LongBuffer;
import java.util.List;
import java.util.function.Consumer;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * Writes under an index's name, in transactions of its own. Each first locks the {@code
 * (:BywaySync)} node and checks that it still names this owner, as in {@code
 * bridge/store/writer.py}.
 */
public record Writer(
    GraphDatabaseService database, String name, String owner, Cancellation cancellation) {
  static final Label SYNC = Label.label("BywaySync");
  static final int BATCH_BYTES = 4 << 20;
  static final int ROW_BYTES = 200;

  /** Gives each node its ordinal. Both are little-endian longs. */
  public void number(String property, byte[] ids, byte[] ordinals) {
    LongBuffer nodes = PartCodec.littleEndian(ids).asLongBuffer();
    LongBuffer values = PartCodec.littleEndian(ordinals).asLongBuffer();
    while (nodes.hasRemaining()) {
      write(
          transaction -> {
            for (int row = 0; row < BATCH_BYTES / ROW_BYTES && nodes.hasRemaining(); row++) {
              Ids.node(transaction, nodes.get()).setProperty(property, values.get());
            }
          });
    }
  }

  void write(Consumer<Transaction> work) {
    cancellation.check();
    try (Transaction transaction = database.beginTx()) {
      List<Node> fences;
      try (var found = transaction.findNodes(SYNC, "name", name)) {
        fences = found.stream().toList();
      }
      fences.forEach(transaction::acquireWriteLock);
      if (fences.stream().noneMatch(fence -> owner.equals(fence.getProperty("owner", null)))) {
        throw new BywayException(
            Code.DATABASE_ERROR,
            "Another sync or drop of '%s' has taken over, so this one stopped.".formatted(name));
      }
      work.accept(transaction);
      transaction.commit();
    }
  }
}
