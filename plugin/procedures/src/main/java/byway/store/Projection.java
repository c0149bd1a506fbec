package byway.store;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterable;

/**
 * The part of the database that an index covers. No labels, or no types, stands for all.
 *
 * @param weightProperty null where every relationship weighs 1
 * @param defaultWeight NaN where there is none
 */
public record Projection(
    List<String> labels,
    List<String> types,
    String weightProperty,
    double defaultWeight,
    boolean directed,
    String ordinalProperty) {

  private static final List<String> OWN_LABELS =
      List.of("BywayIndex", "BywayChunk", "BywaySync", "BywayLock", "BywayMigration");

  /** From properties named as on a manifest node. */
  public static Projection of(Map<String, Object> properties) {
    return new Projection(
        strings(properties.get("nodeLabels")),
        strings(properties.get("relationshipTypes")),
        (String) properties.get("weightProperty"),
        properties.get("defaultWeight") instanceof Double weight ? weight : Double.NaN,
        (Boolean) properties.get("directed"),
        (String) properties.get("ordinalProperty"));
  }

  static List<String> strings(Object list) {
    List<?> items = list instanceof Object[] array ? Arrays.asList(array) : (List<?>) list;
    return items == null ? List.of() : items.stream().map(String.class::cast).toList();
  }

  public boolean contains(Node node) {
    for (Label label : node.getLabels()) {
      if (decidedBy(label.name())) {
        return !labels.isEmpty();
      }
    }
    return labels.isEmpty();
  }

  /** Whether gaining or losing this label can move a node in or out. */
  public boolean decidedBy(String label) {
    return (labels.isEmpty() ? OWN_LABELS : labels).contains(label);
  }

  public boolean hasTypeOf(Relationship relationship) {
    return types.isEmpty() || types.contains(relationship.getType().name());
  }

  public ResourceIterable<Relationship> relationships(Node node, Direction direction) {
    if (types.isEmpty()) {
      return node.getRelationships(direction);
    }
    RelationshipType[] named = new RelationshipType[types.size()];
    Arrays.setAll(named, at -> RelationshipType.withName(types.get(at)));
    return node.getRelationships(direction, named);
  }

  /** The relationships that a route may take from this node. */
  public ResourceIterable<Relationship> leaving(Node node) {
    return relationships(node, directed ? Direction.OUTGOING : Direction.BOTH);
  }

  /** NaN where the weight is missing or no number, which no indexed edge matches. */
  public double weight(Relationship relationship) {
    if (weightProperty == null) {
      return 1;
    }
    Object value = relationship.getProperty(weightProperty, null);
    if (value == null) {
      return defaultWeight;
    }
    // The sum turns -0.0 into 0.0.
    return value instanceof Number number ? number.doubleValue() + 0.0 : Double.NaN;
  }

  /** Both ends in one number, the smaller first where direction does not count. */
  public long pair(int source, int target) {
    return directed || source <= target
        ? (long) source << 32 | target
        : (long) target << 32 | source;
  }
}
