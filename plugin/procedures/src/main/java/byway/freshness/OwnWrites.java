package byway.freshness;

import byway.projection.Ids;
import byway.projection.Projection;
import byway.store.NodeMap;
import java.util.Arrays;
import org.neo4j.collection.diffset.LongDiffSets;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.RelationshipState;

/** Whether a caller's uncommitted writes may have changed the graph of a snapshot. */
public final class OwnWrites {
  private final GraphDatabaseService database;
  private final TransactionChanges changes;
  private final Projection projection;
  private final Freshness.Result committed;

  private OwnWrites(
      GraphDatabaseService database,
      TransactionChanges changes,
      Projection projection,
      Freshness.Result committed) {
    this.database = database;
    this.changes = changes;
    this.projection = projection;
    this.committed = committed;
  }

  /** False only where they are known to have left it as it was `committed`. */
  public static boolean mayChange(
      GraphDatabaseService database,
      CommitListener listener,
      Transaction transaction,
      Projection projection,
      Freshness.Result committed) {
    try {
      TransactionChanges changes = listener.changesOf(transaction);
      if (changes == null) {
        return false;
      }
      OwnWrites writes = new OwnWrites(database, changes, projection, committed);
      return writes.moveNodes() || writes.changeTerminals() || writes.changeLinks();
    } catch (ClassCastException | LinkageError unknownRelease) {
      return true;
    }
  }

  private boolean moveNodes() {
    LongDiffSets nodes = changes.state().addedAndRemovedNodes();
    if (projection.labels().isEmpty()) {
      return !nodes.isEmpty();
    }
    return changes.relabels(projection)
        || Arrays.stream(nodes.getRemoved().toArray()).anyMatch(this::mayBeInside);
  }

  private boolean changeTerminals() {
    if (projection.hasTerminals()) {
      int[] keys = changes.propertyKeys(projection.nodeProperties());
      for (NodeState node : changes.state().modifiedNodes()) {
        if (TransactionChanges.writesAny(node, keys) && mayBeInside(node.getId())) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean changeLinks() {
    for (LongDiffSets typed : changes.relationshipsComingOrGoing(projection)) {
      for (long id : typed.getAdded().toArray()) {
        if (mayBeInside(changes.state().getRelationshipState(id))) {
          return true;
        }
      }
      if (!typed.getRemoved().isEmpty() && anyWasInside(typed.getRemoved().toArray())) {
        return true;
      }
    }
    int[] keys = changes.propertyKeys(projection.relationshipProperties());
    for (RelationshipState one : changes.state().modifiedRelationships()) {
      if (TransactionChanges.writesAny(one, keys)
          && changes.hasType(projection, one)
          && mayBeInside(one)) {
        return true;
      }
    }
    return false;
  }

  /** A transaction forgets the ends of what it has deleted, but others still see them. */
  private boolean anyWasInside(long[] deleted) {
    try (Transaction separate = database.beginTx()) {
      return Arrays.stream(deleted)
          .mapToObj(id -> Ids.relationship(separate, id))
          .anyMatch(
              one ->
                  mayBeInside(Ids.of(one.getStartNode())) && mayBeInside(Ids.of(one.getEndNode())));
    } catch (NotFoundException gone) {
      return true;
    }
  }

  private boolean mayBeInside(RelationshipState relationship) {
    return mayBeInside(relationship.getStartNodeId()) && mayBeInside(relationship.getEndNodeId());
  }

  /** The ordinals of a stale snapshot do not cover all that is inside. */
  private boolean mayBeInside(long node) {
    return node < 0
        || committed.staleness() != null
        || committed.nodes().ordinal(changes.transaction().newNodeEntity(node)) != NodeMap.ABSENT;
  }
}
