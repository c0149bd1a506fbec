package byway.store;

import byway.lookup.Cancellation;
import byway.projection.Ids;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.graphdb.Transaction;

/**
 * Removes all that a snapshot of either format stored under a name, as {@code drop} does in Python.
 *
 * <p>It commits in batches of its own, so its caller must hold no lock on what it removes. Like a
 * sync, it first takes over the {@code (:BywaySync)} node, which stops any other writer.
 */
public final class Removal {
  private static final Label MIGRATION = Label.label("BywayMigration");

  private final GraphDatabaseService database;
  private final String name;
  private final Cancellation cancellation;
  private final Writer writer;
  private boolean found;

  private Removal(GraphDatabaseService database, String name, Cancellation cancellation) {
    this.database = database;
    this.name = name;
    this.cancellation = cancellation;
    writer = new Writer(database, name, UUID.randomUUID().toString(), cancellation);
  }

  /**
   * False if nothing was stored. With `keepDefinition` the {@code (:BywayIndex)} node stays, for a
   * live index that has taken a snapshot's place.
   */
  public static boolean remove(
      GraphDatabaseService database,
      String name,
      boolean keepDefinition,
      Cancellation cancellation) {
    return new Removal(database, name, cancellation).run(keepDefinition);
  }

  private boolean run(boolean keepDefinition) {
    List<String> keys = claim();
    if (!keepDefinition) {
      delete(Manifest.LABEL, "name");
    }
    delete(Manifest.CHUNK, "index");
    Pattern onEdges = Pattern.compile(prefix() + "edge[A-Z].*|(?s:.*):edge/[^:]+");
    var byKind = keys.stream().collect(Collectors.partitioningBy(onEdges.asMatchPredicate()));
    removeProperties(byKind.get(false), Transaction::getAllNodes, Ids::node);
    removeProperties(byKind.get(true), Transaction::getAllRelationships, Ids::relationship);
    writer.write(
        transaction -> {
          all(transaction, Writer.SYNC, "name").forEach(Removal::detachAndDelete);
          if (all(transaction, Manifest.LABEL, null).isEmpty()
              && all(transaction, Writer.SYNC, null).isEmpty()) {
            all(transaction, MIGRATION, null).forEach(Removal::detachAndDelete);
          }
        });
    return found;
  }

  /** Returns every property key of this index that the database has ever seen. */
  private List<String> claim() {
    String format1 = Pattern.quote("_byway:" + name) + ":[01](:(node|edge)/[^:]+)?";
    Pattern own = Pattern.compile(prefix() + "[A-Za-z0-9]+|" + format1);
    try (Transaction transaction = database.beginTx()) {
      Manifest.checkFormat(transaction, name);
      List<Node> fences = all(transaction, Writer.SYNC, "name");
      found = !fences.isEmpty();
      Node fence = found ? fences.get(0) : transaction.createNode(Writer.SYNC);
      fence.setProperty("name", name);
      fence.setProperty("owner", writer.owner());
      List<String> keys =
          StreamSupport.stream(transaction.getAllPropertyKeys().spliterator(), false)
              .filter(own.asMatchPredicate())
              .toList();
      transaction.commit();
      return keys;
    }
  }

  private void delete(Label label, String nameProperty) {
    List<Node> nodes;
    try (Transaction transaction = database.beginTx()) {
      nodes = all(transaction, label, nameProperty);
    }
    for (Node node : nodes) {
      inBatch(List.of(Ids.of(node)), Ids::node, Removal::detachAndDelete);
    }
  }

  private <E extends Entity> void removeProperties(
      List<String> keys,
      Function<Transaction, ResourceIterable<E>> everything,
      BiFunction<Transaction, Long, E> byId) {
    if (keys.isEmpty()) {
      return;
    }
    String[] names = keys.toArray(new String[0]);
    Consumer<E> removal = entity -> keys.forEach(entity::removeProperty);
    List<Long> batch = new ArrayList<>();
    long bytes = 0;
    try (Transaction reading = database.beginTx();
        ResourceIterable<E> entities = everything.apply(reading)) {
      for (E entity : entities) {
        cancellation.check();
        long size = sizeOf(entity, names);
        if (size > 0) {
          batch.add(Ids.of(entity));
          bytes += size;
        }
        if (bytes >= Writer.BATCH_BYTES) {
          inBatch(batch, byId, removal);
          batch.clear();
          bytes = 0;
        }
      }
    }
    if (!batch.isEmpty()) {
      inBatch(batch, byId, removal);
    }
  }

  private static long sizeOf(Entity entity, String[] names) {
    try {
      long size = 0;
      for (Object value : entity.getProperties(names).values()) {
        size += Writer.ROW_BYTES;
        size += value instanceof String text ? text.length() : 0;
        size += value instanceof byte[] data ? data.length : 0;
      }
      return size;
    } catch (NotFoundException deleted) {
      return 0;
    }
  }

  private <E> void inBatch(
      List<Long> ids, BiFunction<Transaction, Long, E> byId, Consumer<E> change) {
    found = true;
    writer.write(
        transaction -> {
          for (long id : ids) {
            try {
              change.accept(byId.apply(transaction, id));
            } catch (NotFoundException deleted) {
              continue;
            }
          }
        });
  }

  /** The nodes with this label that hold the index's name in `property`, or all for null. */
  private List<Node> all(Transaction transaction, Label label, String property) {
    try (var nodes =
        property == null
            ? transaction.findNodes(label)
            : transaction.findNodes(label, property, name)) {
      return nodes.stream().toList();
    }
  }

  private static void detachAndDelete(Node node) {
    node.getRelationships().forEach(Relationship::delete);
    node.delete();
  }

  /** The twin of {@code prefix} in {@code bridge/store/names.py}. */
  private String prefix() {
    String words =
        Arrays.stream(name.split("[^A-Za-z0-9]+"))
            .filter(word -> !word.isEmpty())
            .collect(Collectors.joining("_"));
    if (words.equals(name)) {
      return "_byway_" + name + "_";
    }
    try {
      byte[] digest =
          MessageDigest.getInstance("SHA-256").digest(name.getBytes(StandardCharsets.UTF_8));
      return "_byway_" + words + "__" + HexFormat.of().formatHex(digest, 0, 6) + "_";
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
