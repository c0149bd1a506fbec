package byway.procedures;

import byway.indexed.IndexedGraph;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.projection.PropertyValues;
import java.util.List;
import java.util.function.Function;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/**
 * Between a call's entities and an index's ordinals. An argument is an entity or its element id,
 * and `role` names it in an error.
 */
record Entities(Transaction transaction, IndexedGraph graph) {
  Node node(Object value, String role) {
    return resolve(value, Node.class, transaction::getNodeByElementId, role);
  }

  Relationship relationship(Object value, String role) {
    return resolve(value, Relationship.class, transaction::getRelationshipByElementId, role);
  }

  /** Refuses a node outside the projection. */
  int ordinal(Object value, String role) {
    Node node = node(value, role);
    int ordinal = graph.ordinal(node);
    if (ordinal == IndexedGraph.ABSENT) {
      List<String> labels = graph.projection().labels();
      throw new BywayException(
          Code.UNKNOWN_NODE,
          "Node %s is not in the index '%s', which covers %s."
              .formatted(
                  node.getElementId(),
                  graph.name(),
                  labels.isEmpty() ? "all nodes but Byway's own" : "the labels " + labels));
    }
    return ordinal;
  }

  int[] ordinals(List<?> values, String role) {
    if (values == null) {
      throw new BywayException("The list of " + role + " is null.");
    }
    String item = "An item of " + role;
    return values.stream().mapToInt(value -> ordinal(value, item)).toArray();
  }

  /** A node as an error names it. */
  String shown(int ordinal) {
    return PropertyValues.shown(graph.key(ordinal));
  }

  /**
   * The public API would refuse an entity that has just been deleted. An answer holds for one state
   * of the graph, and a later commit must not undo it.
   */
  Node nodeWithId(long id) {
    return ((InternalTransaction) transaction).newNodeEntity(id);
  }

  /** Unchecked, like {@link #nodeWithId}. */
  Relationship relationshipWithId(long id) {
    return ((InternalTransaction) transaction).newRelationshipEntity(id);
  }

  private static <T extends Entity> T resolve(
      Object value, Class<T> type, Function<String, T> byId, String role) {
    if (type.isInstance(value)) {
      return type.cast(value);
    }
    String kind = type == Node.class ? "node" : "relationship";
    if (!(value instanceof String id)) {
      throw new BywayException(
          "%s must be a %s or its element id, not %s.".formatted(role, kind, value));
    }
    try {
      return byId.apply(id);
    } catch (NotFoundException | IllegalArgumentException unknown) {
      throw new BywayException(
          type == Node.class ? Code.UNKNOWN_NODE : Code.UNKNOWN_LINK,
          "%s is '%s', but no %s has that element id.".formatted(role, id, kind));
    }
  }
}
