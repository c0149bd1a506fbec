package byway.live;

import byway.freshness.TransactionChanges;
import byway.live.Changes.Change;
import byway.projection.Ids;
import byway.projection.Projection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.neo4j.collection.diffset.LongDiffSets;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import org.neo4j.storageengine.api.txstate.EntityState;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;
import org.neo4j.values.storable.Value;

/**
 * Reads {@link Changes} from a transaction's state, which unlike a listener's `TransactionData`
 * includes what triggers wrote.
 *
 * <p>The state does not tell the other labels and properties of an older node that gains or loses a
 * label. Those are read from the database, where the transaction's lock on the node holds them
 * still.
 */
final class ChangeReader {
  private final Layout layout;
  private final Projection projection;
  private final TransactionChanges transaction;
  private final ReadableTransactionState state;
  private final long limit;
  private final List<Change> nodes = new ArrayList<>();
  private final List<Change> relationships = new ArrayList<>();
  private long size;

  private ChangeReader(Layout layout, TransactionChanges transaction, long limit) {
    this.limit = limit;
    this.layout = layout;
    this.transaction = transaction;
    projection = layout.projection();
    state = transaction.state();
  }

  /**
   * Of a transaction that is committed and visible, and still holds its locks. It throws rather
   * than read more than `limit` changes.
   */
  static Changes committed(
      Layout layout, TransactionChanges transaction, GraphDatabaseService database, long limit) {
    return new ChangeReader(layout, transaction, limit)
        .read(
            true,
            reading -> {
              try (Transaction separate = database.beginTx()) {
                reading.accept(separate);
              }
            });
  }

  /**
   * Of a caller's own transaction. Changed keys alone change no answer, and finding them takes a
   * pass over every node that it has written to.
   */
  static Changes uncommitted(
      Layout layout, TransactionChanges changes, Transaction own, boolean withKeys) {
    return new ChangeReader(layout, changes, Long.MAX_VALUE)
        .read(withKeys || layout.projection().hasTerminals(), reading -> reading.accept(own));
  }

  private Changes read(boolean withNodeProperties, Consumer<Consumer<Transaction>> inTransaction) {
    if (state.isMultiChunk()) {
      throw new IllegalStateException("A transaction in several chunks shows only its last.");
    }
    int[] keys = transaction.propertyKeys(layout.nodeProperties());
    Set<Long> relabelled = readNodes(keys);
    if (withNodeProperties && keys.length > 0) {
      readNodeProperties(keys);
    }
    if (!relabelled.isEmpty()) {
      inTransaction.accept(reader -> relabelled.forEach(id -> reread(Ids.node(reader, id))));
    }
    readRelationships(transaction.propertyKeys(layout.relationshipProperties()));
    return new Changes(nodes, relationships, size);
  }

  /** Reads the nodes that come and go, and returns the older ones that a label may have moved. */
  private Set<Long> readNodes(int[] keys) {
    Set<Long> relabelled = new HashSet<>();
    for (String label : projection.decidingLabels()) {
      LongDiffSets labelled = transaction.nodesWithLabelChanged(label);
      each(labelled, true, relabelled::add);
      each(labelled, false, relabelled::add);
    }
    LongConsumer create =
        id -> add(nodes, new Change(id, row(state.getNodeState(id), keys, 0, null), false));
    relabelled.removeIf(state::nodeIsDeletedInThisBatch);
    if (projection.labels().isEmpty()) {
      each(
          state.addedAndRemovedNodes(),
          true,
          id -> {
            if (!relabelled.contains(id)) {
              create.accept(id);
            }
          });
    } else {
      relabelled.stream().filter(state::nodeIsAddedInThisBatch).forEach(create::accept);
    }
    relabelled.removeIf(state::nodeIsAddedInThisBatch);
    each(state.addedAndRemovedNodes(), false, id -> add(nodes, Change.removal(id)));
    return relabelled;
  }

  private void readNodeProperties(int[] keys) {
    for (NodeState node : state.modifiedNodes()) {
      if (TransactionChanges.writesAny(node, keys) && !state.nodeIsAddedInThisBatch(node.getId())) {
        add(nodes, new Change(node.getId(), row(node, keys, 0, Changes.UNCHANGED), true));
      }
    }
  }

  private void reread(Node node) {
    String[] names = layout.nodeProperties().toArray(new String[0]);
    add(
        nodes,
        projection.contains(node)
            ? new Change(Ids.of(node), layout.nodeRow(node.getProperties(names)), false)
            : Change.removal(Ids.of(node)));
  }

  private void readRelationships(int[] keys) {
    for (RelationshipState one : state.modifiedRelationships()) {
      long id = one.getId();
      if (TransactionChanges.writesAny(one, keys)
          && !state.relationshipIsAddedInThisBatch(id)
          && transaction.hasType(projection, one)) {
        Object[] row = row(one, keys, Layout.FIRST_PROPERTY, Changes.UNCHANGED);
        add(relationships, new Change(id, row, true));
      }
    }
    for (LongDiffSets typed : transaction.relationshipsComingOrGoing(projection)) {
      each(typed, true, id -> add(relationships, created(state.getRelationshipState(id), keys)));
      each(typed, false, id -> add(relationships, Change.removal(id)));
    }
  }

  private Change created(RelationshipState one, int[] keys) {
    Object[] row = row(one, keys, Layout.FIRST_PROPERTY, null);
    row[Layout.START] = one.getStartNodeId();
    row[Layout.END] = one.getEndNodeId();
    return new Change(one.getId(), row, false);
  }

  private void add(List<Change> changes, Change change) {
    size += change.size();
    requireRoom(0);
    changes.add(change);
  }

  private void requireRoom(long more) {
    if (size + more > limit) {
      throw new IllegalStateException("The transaction has more changes than may be recorded.");
    }
  }

  private static Object[] row(EntityState entity, int[] keys, int offset, Object unwritten) {
    Object[] row = new Object[offset + keys.length];
    Arrays.fill(row, unwritten);
    for (int at = 0; at < keys.length; at++) {
      if (TransactionChanges.writes(entity, keys[at])) {
        Value value = entity.propertyValue(keys[at]);
        row[offset + at] = value == null ? null : value.asObjectCopy();
      }
    }
    return row;
  }

  private void each(LongDiffSets entities, boolean added, LongConsumer action) {
    requireRoom((added ? entities.getAdded() : entities.getRemoved()).size());
    for (long id : (added ? entities.getAdded() : entities.getRemoved()).toArray()) {
      action.accept(id);
    }
  }
}
