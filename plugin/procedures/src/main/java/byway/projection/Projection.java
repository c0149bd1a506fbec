package byway.projection;

import static byway.projection.Ways.CLOSED;

import byway.lookup.Code;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterable;

/**
 * The part of the database that an index covers, and what its properties mean. No labels, or no
 * types, stands for all. The name of a property is null where its option was not given. {@link
 * ProjectionOptions} reads one from a user's map, and {@link StoredProjection} from a node.
 *
 * @param defaultWeight NaN where there is none
 * @param directedOption as given; see {@link #directed}
 * @param exclude values as {@link PropertyValues#canonical} gives them, as are the terminal keys
 */
public record Projection(
    List<String> labels,
    List<String> types,
    String keyProperty,
    String weightProperty,
    double defaultWeight,
    boolean directedOption,
    String linkIdProperty,
    String oneWayProperty,
    String reverseWeightProperty,
    Map<String, Set<Object>> exclude,
    boolean pairMirrors,
    List<String> keep,
    String terminalProperty,
    Set<Object> terminalKeys) {

  static final List<String> OWN_LABELS =
      List.of("BywayIndex", "BywayChunk", "BywaySync", "BywayLock", "BywayMigration");

  private enum Leads {
    FORWARD,
    BACKWARD,
    BOTH
  }

  /** Whether the index's edges have a direction. */
  public boolean directed() {
    return directedOption || oneWayProperty != null || reverseWeightProperty != null || pairMirrors;
  }

  public boolean contains(Node node) {
    for (Label label : node.getLabels()) {
      if (decidedBy(label.name())) {
        return !labels.isEmpty();
      }
    }
    return labels.isEmpty();
  }

  /** The labels whose gain or loss can move a node in or out. */
  public List<String> decidingLabels() {
    return labels.isEmpty() ? OWN_LABELS : labels;
  }

  public boolean decidedBy(String label) {
    return decidingLabels().contains(label);
  }

  public boolean hasTypeOf(Relationship relationship) {
    return types.isEmpty() || types.contains(relationship.getType().name());
  }

  /** Every property of a node that matters, each once. */
  public List<String> nodeProperties() {
    return Stream.of(keyProperty, terminalProperty).filter(Objects::nonNull).distinct().toList();
  }

  /** Every property of a relationship that matters, each once. */
  public List<String> relationshipProperties() {
    return Stream.of(
            Stream.of(weightProperty, reverseWeightProperty, oneWayProperty, linkIdProperty),
            exclude.keySet().stream().sorted(),
            keep.stream())
        .flatMap(names -> names)
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }

  public boolean hasTerminals() {
    return terminalProperty != null || !terminalKeys.isEmpty();
  }

  /** `properties` gives a node's value for a name, or null. */
  public boolean isTerminal(Function<String, Object> properties) {
    if (terminalProperty != null) {
      return Boolean.TRUE.equals(properties.apply(terminalProperty));
    }
    Object key = terminalKeys.isEmpty() ? null : properties.apply(keyProperty);
    return key != null && terminalKeys.contains(PropertyValues.canonical(key));
  }

  public Ways ways(Relationship relationship) {
    return ways(name -> relationship.getProperty(name, null));
  }

  /**
   * A relationship's ways before {@link #paired}, where `properties` gives its value for a name, or
   * null. The weight of a way that cannot be taken is not looked at.
   */
  public Ways ways(Function<String, Object> properties) {
    Object givenId = read(properties, linkIdProperty);
    Object givenOneWay = read(properties, oneWayProperty);
    Object givenWeight = read(properties, weightProperty);
    Object givenReverse = read(properties, reverseWeightProperty);
    Object id = PropertyValues.identifier(givenId);
    Leads leads = leads(givenOneWay);
    double weight =
        weightProperty == null
            ? 1
            : givenWeight == null ? defaultWeight : PropertyValues.weight(givenWeight);
    double forward = leads == Leads.BACKWARD ? CLOSED : weight;
    double backward =
        leads == Leads.FORWARD
            ? CLOSED
            : givenReverse == null ? weight : PropertyValues.weight(givenReverse);
    boolean turned = leads == Leads.BACKWARD;
    double own = turned ? backward : forward;
    if (isExcluded(properties)) {
      return new Ways(CLOSED, CLOSED, id, true, turned, own, null);
    }
    Ways.Problem problem = null;
    if (leads == null) {
      String rule = "it must be true, 1 or 'yes'; -1 or 'reverse'; or false, 0 or 'no'";
      problem = bad(Code.BAD_WEIGHT, oneWayProperty, givenOneWay, rule);
    } else if (Double.isNaN(backward) && givenReverse != null) {
      problem = badWeight(reverseWeightProperty, givenReverse);
    } else if (Double.isNaN(forward) || Double.isNaN(backward)) {
      problem = badWeight(weightProperty, givenWeight);
    } else if (id == null && givenId != null) {
      problem = bad(Code.BAD_PROJECTION, linkIdProperty, givenId, "an id is text or an integer");
    }
    return problem == null
        ? new Ways(forward, backward, id, false, turned, own, null)
        : new Ways(CLOSED, CLOSED, id, false, turned, own, problem);
  }

  /** All the relationships between two nodes, in the same order, with any mirrors paired. */
  public List<Between> paired(List<Between> all) {
    return pairMirrors && all.size() > 1 ? Between.paired(all) : all;
  }

  /** Unlike a {@link Scan}, this walk can be disturbed by any commit that touches the node. */
  public ResourceIterable<Relationship> relationships(Node node, Direction direction) {
    if (types.isEmpty()) {
      return node.getRelationships(direction);
    }
    RelationshipType[] named = new RelationshipType[types.size()];
    Arrays.setAll(named, at -> RelationshipType.withName(types.get(at)));
    return node.getRelationships(direction, named);
  }

  /** Both ends in one number, the smaller first where direction does not count. */
  public long pair(int source, int target) {
    return directed() || source <= target
        ? (long) source << 32 | target
        : (long) target << 32 | source;
  }

  private static Object read(Function<String, Object> properties, String name) {
    return name == null ? null : properties.apply(name);
  }

  /** Null for a value that says no direction. */
  private Leads leads(Object oneWay) {
    if (oneWay == null) {
      boolean perLink = oneWayProperty != null || reverseWeightProperty != null;
      return perLink || pairMirrors && !directedOption ? Leads.BOTH : Leads.FORWARD;
    }
    return switch (PropertyValues.canonical(oneWay).toString().toLowerCase(Locale.ROOT)) {
      case "true", "1", "yes" -> Leads.FORWARD;
      case "-1", "reverse" -> Leads.BACKWARD;
      case "false", "0", "no" -> Leads.BOTH;
      default -> null;
    };
  }

  private boolean isExcluded(Function<String, Object> properties) {
    if (exclude.isEmpty()) {
      return false;
    }
    for (Map.Entry<String, Set<Object>> rule : exclude.entrySet()) {
      Object value = properties.apply(rule.getKey());
      if (value != null && rule.getValue().contains(PropertyValues.canonical(value))) {
        return true;
      }
    }
    return false;
  }

  private static Ways.Problem badWeight(String property, Object value) {
    return value == null
        ? new Ways.Problem(
            Code.BAD_WEIGHT,
            "has no weight in `%s`. Set one, or give the index a default weight"
                .formatted(property))
        : bad(Code.BAD_WEIGHT, property, value, PropertyValues.WEIGHT_RULE);
  }

  private static Ways.Problem bad(Code code, String property, Object value, String rule) {
    return new Ways.Problem(
        code, "has `%s` = %s, but %s".formatted(property, PropertyValues.shown(value), rule));
  }
}
