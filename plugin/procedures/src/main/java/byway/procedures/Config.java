package byway.procedures;

import byway.lookup.BywayException;
import byway.lookup.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The configuration map of a call. The failure lists hold no nulls. */
record Config(List<?> failedRelationships, List<?> failedNodes, boolean allowStale) {
  private static final List<String> KEYS =
      List.of("allowStale", "failedNodes", "failedRelationships");

  static Config withFailures(Map<String, Object> map) {
    return parse(map, KEYS);
  }

  static Config withoutFailures(Map<String, Object> map) {
    return parse(map, List.of("allowStale"));
  }

  private static Config parse(Map<String, Object> given, List<String> keys) {
    Map<String, Object> map = given == null ? Map.of() : given;
    for (String key : map.keySet()) {
      if (!keys.contains(key)) {
        throw new BywayException(
            "There is no configuration key '%s'. %s"
                .formatted(key, Spelling.suggestion(key, keys)));
      }
    }
    Object allowStale = map.get("allowStale");
    if (allowStale != null && !(allowStale instanceof Boolean)) {
      throw new BywayException("allowStale must be true or false, not '" + allowStale + "'.");
    }
    return new Config(
        list(map, "failedRelationships"),
        list(map, "failedNodes"),
        Boolean.TRUE.equals(allowStale));
  }

  private static List<?> list(Map<String, Object> map, String key) {
    Object value = map.get(key);
    if (value == null) {
      return List.of();
    }
    // A list that was read from a property arrives as an array.
    Object listed = value instanceof Object[] array ? Arrays.asList(array) : value;
    if (!(listed instanceof List<?> items)) {
      throw new BywayException(key + " must be a list, as in [x], not " + value + ".");
    }
    return items.stream().filter(Objects::nonNull).toList();
  }
}
