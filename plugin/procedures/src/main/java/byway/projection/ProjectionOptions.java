package byway.projection;

import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.Spelling;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A projection as the map that a user writes in Cypher. */
public final class ProjectionOptions {
  private static final List<String> KEYS =
      List.of(
          "nodeLabel",
          "relationshipType",
          "key",
          "weight",
          "defaultWeight",
          "directed",
          "linkId",
          "oneWay",
          "reverseWeight",
          "exclude",
          "pairMirrors",
          "keep",
          "terminals");

  /** What users of Graph Data Science would write. */
  private static final Map<String, String> SYNONYMS =
      Map.of("relationshipWeightProperty", "weight", "orientation", "directed");

  private final Map<String, Object> given;

  /** `others` are the keys that the map may hold beside those of a projection. */
  public ProjectionOptions(Map<String, Object> given, String... others) {
    this.given = given == null ? Map.of() : given;
    List<String> known = Stream.concat(KEYS.stream(), Stream.of(others)).toList();
    for (String key : this.given.keySet()) {
      if (!known.contains(key)) {
        throw bad(
            "There is no option '%s'. %s",
            key, Spelling.suggestion(SYNONYMS.getOrDefault(key, key), known));
      }
    }
  }

  public Projection projection() {
    List<String> labels = names("nodeLabel");
    for (String label : labels) {
      if (Projection.OWN_LABELS.contains(label)) {
        throw bad("%s is a label of Byway's own.", label);
      }
    }
    if (given.get("reverseWeight") != null && given.get("weight") == null) {
      throw bad("reverseWeight needs weight, the property for the forward way.");
    }
    boolean byProperty = given.get("terminals") instanceof String;
    return new Projection(
        labels,
        names("relationshipType"),
        name("key"),
        name("weight"),
        defaultWeight(),
        flag("directed"),
        name("linkId"),
        name("oneWay"),
        name("reverseWeight"),
        exclude(),
        flag("pairMirrors"),
        PropertyValues.items(given.get("keep")).isEmpty() ? List.of() : names("keep"),
        byProperty ? name("terminals") : null,
        byProperty ? Set.of() : terminalKeys());
  }

  /** The map that gives this projection, without the options that are at their defaults. */
  public static Map<String, Object> of(Projection projection) {
    Map<String, Object> exclude = new TreeMap<>();
    projection.exclude().forEach((name, values) -> exclude.put(name, sorted(values)));
    Map<String, Object> options = new LinkedHashMap<>();
    options.put("nodeLabel", projection.labels());
    options.put("relationshipType", projection.types());
    options.put("key", projection.keyProperty());
    options.put("weight", projection.weightProperty());
    if (!Double.isNaN(projection.defaultWeight())) {
      options.put("defaultWeight", projection.defaultWeight());
    }
    options.put("directed", projection.directedOption());
    options.put("linkId", projection.linkIdProperty());
    options.put("oneWay", projection.oneWayProperty());
    options.put("reverseWeight", projection.reverseWeightProperty());
    options.put("exclude", exclude.isEmpty() ? null : exclude);
    options.put("pairMirrors", projection.pairMirrors() ? true : null);
    options.put("keep", projection.keep());
    String property = projection.terminalProperty();
    options.put("terminals", property == null ? sorted(projection.terminalKeys()) : property);
    options.values().removeIf(value -> PropertyValues.items(value).isEmpty());
    return options;
  }

  public boolean flag(String option) {
    Object value = given.get(option);
    if (value != null && !(value instanceof Boolean)) {
      throw bad("%s must be true or false, not %s.", option, PropertyValues.shown(value));
    }
    return Boolean.TRUE.equals(value);
  }

  private String name(String option) {
    return given.get(option) == null ? null : name(option, given.get(option));
  }

  private static String name(String option, Object value) {
    if (!(value instanceof String name) || name.isEmpty() || name.indexOf('\0') >= 0) {
      throw bad("%s must be a name, not %s.", option, PropertyValues.shown(value));
    }
    return name;
  }

  private List<String> names(String option) {
    List<?> items = PropertyValues.items(given.get(option));
    if (items.isEmpty() && given.get(option) != null) {
      throw bad("An empty list in %s matches nothing. Leave the option out to cover all.", option);
    }
    return items.stream().map(item -> name(option, item)).distinct().sorted().toList();
  }

  private double defaultWeight() {
    Object value = given.get("defaultWeight");
    double weight = PropertyValues.weight(value);
    if (value != null && Double.isNaN(weight)) {
      throw bad(
          "defaultWeight is %s, but %s.", PropertyValues.shown(value), PropertyValues.WEIGHT_RULE);
    }
    if (value != null && given.get("weight") == null) {
      throw bad("defaultWeight needs weight, the property that it stands in for.");
    }
    return weight;
  }

  private Map<String, Set<Object>> exclude() {
    Object value = given.get("exclude");
    if (value != null && !(value instanceof Map)) {
      throw bad(
          "exclude must be a map such as {closed: true}, not %s.", PropertyValues.shown(value));
    }
    Map<String, Set<Object>> exclude = new TreeMap<>();
    Map<?, ?> rules = value == null ? Map.of() : (Map<?, ?>) value;
    for (Map.Entry<?, ?> rule : rules.entrySet()) {
      Set<Object> values = new HashSet<>();
      PropertyValues.items(rule.getValue())
          .forEach(item -> values.add(PropertyValues.canonical(item)));
      if (values.isEmpty() || !values.stream().allMatch(ProjectionOptions::isScalar)) {
        throw bad(
            "exclude takes text, a finite number, true or false, or a list of them, but has %s for %s.",
            PropertyValues.shown(rule.getValue()), rule.getKey());
      }
      exclude.put(name("exclude", rule.getKey()), values);
    }
    return exclude;
  }

  private Set<Object> terminalKeys() {
    Set<Object> keys = new HashSet<>();
    for (Object item : PropertyValues.items(given.get("terminals"))) {
      if (PropertyValues.identifier(item) == null) {
        throw bad(
            "terminals must be the name of a property, or a list of keys, but has %s.",
            PropertyValues.shown(item));
      }
      keys.add(PropertyValues.identifier(item));
    }
    if (!keys.isEmpty() && given.get("key") == null) {
      throw bad("A list of terminals needs key, the property that holds them.");
    }
    return keys;
  }

  private static boolean isScalar(Object value) {
    return value instanceof String
        || value instanceof Boolean
        || value instanceof Number number && Double.isFinite(number.doubleValue());
  }

  private static List<Object> sorted(Collection<Object> values) {
    return values.stream().sorted(Comparator.comparing(PropertyValues::tagged)).toList();
  }

  private static BywayException bad(String format, Object... arguments) {
    return new BywayException(Code.BAD_PROJECTION, format.formatted(arguments));
  }
}
