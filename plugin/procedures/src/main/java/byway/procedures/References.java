package byway.procedures;

import byway.indexed.IndexedGraph;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.projection.PropertyValues;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;

/**
 * Turns the Python client's arguments into those of Cypher. Anywhere in them, {key: k} is the node
 * with that key. {node: id} and {relationship: id} are entities by element id, or null if gone.
 */
final class References {
  private final Transaction transaction;
  private final IndexedGraph graph;
  private final Map<Object, List<Node>> nodesByKey = new HashMap<>();

  /** `keyed` has [key, node] for every node with one of the keys that the call names. */
  References(Transaction transaction, IndexedGraph graph, List<List<Object>> keyed) {
    this.transaction = transaction;
    this.graph = graph;
    for (List<Object> pair : keyed) {
      nodesByKey
          .computeIfAbsent(PropertyValues.canonical(pair.get(0)), key -> new ArrayList<>(1))
          .add((Node) pair.get(1));
    }
  }

  List<?> resolved(List<?> items) {
    return items.stream().map(this::resolve).toList();
  }

  Map<String, Object> resolved(Map<String, Object> config) {
    Map<String, Object> resolved = new HashMap<>();
    config.forEach((key, value) -> resolved.put(key, resolve(value)));
    return resolved;
  }

  private Object resolve(Object value) {
    if (!(value instanceof Map<?, ?> reference)) {
      return value instanceof List<?> items ? resolved(items) : value;
    }
    if (reference.containsKey("key")) {
      return withKey(reference.get("key"));
    }
    try {
      return reference.get("node") instanceof String id
          ? transaction.getNodeByElementId(id)
          : transaction.getRelationshipByElementId((String) reference.get("relationship"));
    } catch (NotFoundException deleted) {
      return null;
    }
  }

  private Object withKey(Object key) {
    List<Node> nodes = graph.withKey(key, nodesByKey.getOrDefault(key, List.of()));
    if (nodes.isEmpty()) {
      throw new BywayException(
          Code.UNKNOWN_NODE, "The graph has no node %s.".formatted(PropertyValues.shown(key)));
    }
    if (nodes.size() > 1) {
      throw new BywayException(
          Code.BAD_PROJECTION,
          "%d nodes have the key %s, but a key must be unique."
              .formatted(nodes.size(), PropertyValues.shown(key)));
    }
    return nodes.get(0);
  }
}
