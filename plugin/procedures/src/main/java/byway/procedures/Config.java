package byway.procedures;

import byway.lookup.BywayException;
import byway.lookup.Spelling;
import byway.projection.PropertyValues;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The configuration map of a call. A key that is null is as if absent. */
record Config(Map<String, Object> map) {
  static final List<String> PLAIN = List.of("allowStale");
  static final List<String> CHANGES =
      with(
          PLAIN,
          "failedRelationships",
          "failedNodes",
          "failedLinks",
          "newWeights",
          "addedRelationships");
  static final List<String> DISTANCE = with(CHANGES, "limit");
  static final List<String> ROUTE = with(DISTANCE, "via");
  static final List<String> AFFECTED = with(CHANGES, "towards");
  static final List<String> REACH = with(AFFECTED, "limit");

  /** Refuses any key but these. */
  static Config of(Map<String, Object> given, List<String> keys) {
    Map<String, Object> map = given == null ? Map.of() : given;
    for (String key : map.keySet()) {
      if (!keys.contains(key)) {
        throw new BywayException(
            ROUTE.contains(key) || REACH.contains(key)
                ? "This call takes no '%s'. Its keys are: %s."
                    .formatted(key, String.join(", ", keys))
                : "There is no configuration key '%s'. %s"
                    .formatted(key, Spelling.suggestion(key, keys)));
      }
    }
    return new Config(map);
  }

  boolean flag(String key) {
    Object value = map.get(key);
    if (value != null && !(value instanceof Boolean)) {
      throw new BywayException(key + " must be true or false, not '" + value + "'.");
    }
    return Boolean.TRUE.equals(value);
  }

  /** Infinite where there is none. */
  double limit() {
    Object value = map.get("limit");
    double limit =
        value == null
            ? Double.POSITIVE_INFINITY
            : value instanceof Number number ? number.doubleValue() : PropertyValues.weight(value);
    if (!(limit >= 0)) {
      throw new BywayException(
          "limit must be a number, zero or more, not " + PropertyValues.shown(value) + ".");
    }
    return limit;
  }

  /** It may hold nulls. */
  List<?> list(String key) {
    Object value = map.get(key);
    if (value != null && !isList(value)) {
      throw new BywayException(key + " must be a list, as in [x], not " + value + ".");
    }
    return PropertyValues.items(value);
  }

  /** A list that was read from a property arrives as an array. */
  static boolean isList(Object value) {
    return value instanceof List<?> || value != null && value.getClass().isArray();
  }

  private static List<String> with(List<String> keys, String... more) {
    return Stream.concat(keys.stream(), Stream.of(more)).sorted().toList();
  }
}
