package byway.cache;

import byway.store.Ids;
import byway.store.Projection;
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

/**
 * What a commit does to an index. In doubt it touches the graph, and a scan decides.
 *
 * <p>Neo4j lists a commit's labels and properties once, before any listener runs. An earlier
 * listener, such as a trigger, may have written more, and only {@link OwnChanges} shows that.
 */
enum Effect {
  SPARES,
  TOUCHES_GRAPH,
  REWRITES_INDEX;

  static Effect of(TransactionData data, OwnChanges changes, Watch watch) {
    Effect effect = SPARES;
    try {
      effect = onProperties(data.assignedNodeProperties(), data, watch, effect);
      effect = onProperties(data.removedNodeProperties(), data, watch, effect);
      boolean touches =
          effect == SPARES
              && (changes.relabels(watch.manifest.projection())
                  || movesNodes(data, watch)
                  || changesEdges(data, changes, watch.manifest.projection()));
      return touches ? TOUCHES_GRAPH : effect;
    } catch (RuntimeException | LinkageError unreadable) {
      // Another transaction may have deleted what this one names. The user's commit must go on.
      return TOUCHES_GRAPH;
    }
  }

  private static Effect onProperties(
      Iterable<PropertyEntry<Node>> entries, TransactionData data, Watch watch, Effect sofar) {
    Effect effect = sofar;
    for (PropertyEntry<Node> entry : entries) {
      long id = Ids.of(entry.entity());
      String key = entry.key();
      if (key.startsWith(watch.manifest.columnPrefix()) && !data.isDeleted(entry.entity())
          || (key.equals("data") || key.equals("id")) && watch.chunkIds.contains(id)) {
        return REWRITES_INDEX;
      }
      if (effect == SPARES
          && (id == watch.manifest.nodeId()
              || key.equals(watch.manifest.projection().ordinalProperty()))) {
        effect = TOUCHES_GRAPH;
      }
    }
    return effect;
  }

  private static boolean movesNodes(TransactionData data, Watch watch) {
    Projection projection = watch.manifest.projection();
    for (Node node : data.deletedNodes()) {
      if (watch.mayCover(node)) {
        return true;
      }
    }
    Set<Node> relabelled = new HashSet<>();
    for (Iterable<LabelEntry> entries : List.of(data.assignedLabels(), data.removedLabels())) {
      for (LabelEntry entry : entries) {
        if (Ids.of(entry.node()) == watch.manifest.nodeId()) {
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
      TransactionData data, OwnChanges changes, Projection projection) {
    if (anyInside(data.createdRelationships(), data, projection)
        || anyInside(data.deletedRelationships(), data, projection)) {
      return true;
    }
    String weight = projection.weightProperty();
    Map<Relationship, Object> unchanged = new HashMap<>();
    for (PropertyEntry<Relationship> entry : data.assignedRelationshipProperties()) {
      if (entry.key().equals(weight) && entry.value().equals(entry.previouslyCommittedValue())) {
        unchanged.put(entry.entity(), entry.value());
      }
    }
    return changes.reweighs(
        projection,
        relationship ->
            !(unchanged.containsKey(relationship)
                    && unchanged.get(relationship).equals(relationship.getProperty(weight, null)))
                && isInside(relationship, data, projection));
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
