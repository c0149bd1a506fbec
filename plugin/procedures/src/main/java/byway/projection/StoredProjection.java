package byway.projection;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A projection as the properties of a {@code (:BywayIndex)} node, of either kind of index. */
public final class StoredProjection {
  private StoredProjection() {}

  public static Projection read(Map<String, Object> properties) {
    Map<String, Set<Object>> exclude = new TreeMap<>();
    List<String> names = strings(properties.get("excludeProperties"));
    List<String> values = strings(properties.get("excludeValues"));
    for (int at = 0; at < names.size(); at++) {
      exclude
          .computeIfAbsent(names.get(at), name -> new HashSet<>())
          .add(PropertyValues.untagged(values.get(at)));
    }
    return new Projection(
        strings(properties.get("nodeLabels")),
        strings(properties.get("relationshipTypes")),
        (String) properties.get("keyProperty"),
        (String) properties.get("weightProperty"),
        properties.get("defaultWeight") instanceof Number weight
            ? weight.doubleValue()
            : Double.NaN,
        (Boolean) properties.get("directed"),
        (String) properties.get("linkIdProperty"),
        (String) properties.get("oneWayProperty"),
        (String) properties.get("reverseWeightProperty"),
        exclude,
        Boolean.TRUE.equals(properties.get("pairMirrors")),
        strings(properties.get("keptProperties")),
        (String) properties.get("terminalProperty"),
        strings(properties.get("terminalKeys")).stream()
            .map(PropertyValues::untagged)
            .collect(Collectors.toSet()));
  }

  /** An option that was not given has no property. */
  public static Map<String, Object> properties(Projection projection) {
    List<String> names = new ArrayList<>();
    List<String> values = new ArrayList<>();
    new TreeMap<>(projection.exclude())
        .forEach(
            (name, excluded) -> {
              values.addAll(tagged(excluded));
              excluded.forEach(value -> names.add(name));
            });
    Map<String, Object> properties = new HashMap<>();
    properties.put("nodeLabels", unlessEmpty(projection.labels()));
    properties.put("relationshipTypes", unlessEmpty(projection.types()));
    properties.put("keyProperty", projection.keyProperty());
    properties.put("weightProperty", projection.weightProperty());
    if (!Double.isNaN(projection.defaultWeight())) {
      properties.put("defaultWeight", projection.defaultWeight());
    }
    properties.put("directed", projection.directedOption());
    properties.put("linkIdProperty", projection.linkIdProperty());
    properties.put("oneWayProperty", projection.oneWayProperty());
    properties.put("reverseWeightProperty", projection.reverseWeightProperty());
    properties.put("excludeProperties", unlessEmpty(names));
    properties.put("excludeValues", unlessEmpty(values));
    properties.put("pairMirrors", projection.pairMirrors());
    properties.put("keptProperties", unlessEmpty(projection.keep()));
    properties.put("terminalProperty", projection.terminalProperty());
    properties.put("terminalKeys", unlessEmpty(tagged(projection.terminalKeys())));
    properties.values().removeIf(value -> value == null);
    return properties;
  }

  public static List<String> strings(Object list) {
    return PropertyValues.items(list).stream().map(String.class::cast).toList();
  }

  private static List<String> tagged(Set<Object> values) {
    return values.stream().map(PropertyValues::tagged).sorted().toList();
  }

  private static String[] unlessEmpty(List<String> items) {
    return items.isEmpty() ? null : items.toArray(new String[0]);
  }
}
