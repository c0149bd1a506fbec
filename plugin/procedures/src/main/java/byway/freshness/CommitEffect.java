package byway.freshness;

import byway.projection.Ids;
import byway.projection.Projection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.event.LabelEntry;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.RelationshipState;

/**
 * What a commit does to an index. In doubt it changes the graph, and a scan decides.
 *
 * <p>Neo4j lists a commit's labels and properties once, before any listener runs. An earlier
 * listener, such as a trigger, may have written more, and only {@link TransactionChanges} shows
 * that.
 */
enum CommitEffect {
  NONE,
  CHANGES_GRAPH,
  REWRITES_INDEX;

  private record Written(long relationship, String property) {}

  static CommitEffect of(TransactionData data, TransactionChanges changes, Freshness freshness) {
    CommitEffect effect = NONE;
    try {
      if (!changes.state().hasDataChanges()) {
        return NONE;
      }
      effect = onProperties(data.assignedNodeProperties(), data, freshness, effect);
      effect = onProperties(data.removedNodeProperties(), data, freshness, effect);
      boolean changed =
          effect == NONE
              && (changes.relabels(freshness.manifest.projection())
                  || movesNodes(data, freshness)
                  || changesTerminals(changes, freshness)
                  || changesEdges(data, changes, freshness.manifest.projection()));
      return changed ? CHANGES_GRAPH : effect;
    } catch (RuntimeException | LinkageError unreadable) {
      // Another transaction may have deleted what this one names. The user's commit must go on.
      return CHANGES_GRAPH;
    }
  }

  private static CommitEffect onProperties(
      Iterable<PropertyEntry<Node>> entries,
      TransactionData data,
      Freshness freshness,
      CommitEffect sofar) {
    CommitEffect effect = sofar;
    for (PropertyEntry<Node> entry : entries) {
      long id = Ids.of(entry.entity());
      String key = entry.key();
      if (freshness.manifest.holdsColumn(key) && !data.isDeleted(entry.entity())
          || (key.equals("data") || key.equals("id")) && freshness.chunkIds.contains(id)) {
        return REWRITES_INDEX;
      }
      if (effect == NONE
          && (id == freshness.manifest.nodeId() || freshness.manifest.holdsOrdinal(key))) {
        effect = CHANGES_GRAPH;
      }
    }
    return effect;
  }

  private static boolean movesNodes(TransactionData data, Freshness freshness) {
    Projection projection = freshness.manifest.projection();
    for (Node node : data.deletedNodes()) {
      if (freshness.mayCover(node)) {
        return true;
      }
    }
    Set<Node> relabelled = new HashSet<>();
    for (Iterable<LabelEntry> entries : List.of(data.assignedLabels(), data.removedLabels())) {
      for (LabelEntry entry : entries) {
        if (Ids.of(entry.node()) == freshness.manifest.nodeId()) {
          return true;
        }
        if (projection.decidedBy(entry.label().name())) {
          relabelled.add(entry.node());
        }
      }
    }
    if (projection.labels().isEmpty()) {
      // Here the deciding labels are Byway's own, and a node that comes or goes with one is
      // outside.
      for (Iterable<Node> nodes : List.of(data.createdNodes(), data.deletedNodes())) {
        for (Node node : nodes) {
          if (!relabelled.remove(node)) {
            return true;
          }
        }
      }
    }
    return !relabelled.isEmpty();
  }

  private static boolean changesEdges(
      TransactionData data, TransactionChanges changes, Projection projection) {
    if (anyInside(data.createdRelationships(), data, projection)
        || anyInside(data.deletedRelationships(), data, projection)) {
      return true;
    }
    List<String> names = projection.relationshipProperties();
    Map<Written, Object> asBefore = new HashMap<>();
    for (PropertyEntry<Relationship> entry : data.assignedRelationshipProperties()) {
      if (names.contains(entry.key()) && entry.value().equals(entry.previouslyCommittedValue())) {
        asBefore.put(new Written(Ids.of(entry.entity()), entry.key()), entry.value());
      }
    }
    int[] keys = changes.propertyKeys(names);
    for (RelationshipState one : changes.state().modifiedRelationships()) {
      for (int at = 0; at < keys.length; at++) {
        if (TransactionChanges.writes(one, keys[at]) && changes.hasType(projection, one)) {
          Relationship relationship = Ids.relationship(changes.transaction(), one.getId());
          Object before = asBefore.get(new Written(one.getId(), names.get(at)));
          if ((before == null || !before.equals(relationship.getProperty(names.get(at), null)))
              && isInside(relationship, data, projection)) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** A snapshot reads keys afresh, so they matter to it only where they say what is a terminal. */
  private static boolean changesTerminals(TransactionChanges changes, Freshness freshness) {
    Projection projection = freshness.manifest.projection();
    if (projection.hasTerminals()) {
      int[] keys = changes.propertyKeys(projection.nodeProperties());
      for (NodeState node : changes.state().modifiedNodes()) {
        if (TransactionChanges.writesAny(node, keys)
            && freshness.mayCover(changes.transaction().newNodeEntity(node.getId()))) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean anyInside(
      Iterable<Relationship> all, TransactionData data, Projection projection) {
    for (Relationship relationship : all) {
      if (isInside(relationship, data, projection)) {
        return true;
      }
    }
    return false;
  }

  /** An end that this commit deletes or relabels has been judged as a node. */
  private static boolean isInside(
      Relationship relationship, TransactionData data, Projection projection) {
    if (!projection.hasTypeOf(relationship)) {
      return false;
    }
    Node start = relationship.getStartNode();
    Node end = relationship.getEndNode();
    return !data.isDeleted(start)
        && !data.isDeleted(end)
        && projection.contains(start)
        && projection.contains(end);
  }
}
