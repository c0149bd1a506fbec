package byway.store;

import byway.lookup.BywayException;
import byway.projection.Ids;
import byway.projection.Projection;
import byway.projection.StoredProjection;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * A {@code (:BywayIndex)} node whose format and checksum hold.
 *
 * @param stretch null where none is promised
 * @param faults null for any number
 * @param parts the arrays and columns, by kind and name, as in "array/head" or "node/sketch"
 */
public record Manifest(
    long nodeId,
    String name,
    String generation,
    String method,
    Projection projection,
    int nodeCount,
    long relationshipCount,
    long fingerprint,
    long sizeInBytes,
    Double stretch,
    Long faults,
    String ordinalProperty,
    String columnPrefix,
    Map<String, Part> parts) {

  public static final Label LABEL = Label.label("BywayIndex");

  private static final long FORMAT_VERSION = 2;

  /** The properties that the checksum covers, in its order. */
  private static final List<String> FIELDS =
      List.of(
          "name",
          "generation",
          "method",
          "nodeLabels",
          "relationshipTypes",
          "keyProperty",
          "weightProperty",
          "defaultWeight",
          "directed",
          "streaming",
          "ordinalProperty",
          "columnPrefix",
          "nodeCount",
          "relationshipCount",
          "fingerprint",
          "sizeInBytes",
          "stretch",
          "faults",
          "parts",
          "details");

  /** An array or a column: the type of its elements, and how many there are. */
  public record Part(String type, int length) {}

  /** The names of all indexes, in order. */
  public static List<String> names(Transaction transaction) {
    try (var nodes = transaction.findNodes(LABEL)) {
      return nodes.stream()
          .map(node -> String.valueOf(node.getProperty("name", "")))
          .sorted()
          .toList();
    }
  }

  /** Null if there is no such index. */
  public static Manifest find(Transaction transaction, String name) {
    Node node = transaction.findNode(LABEL, "name", name);
    if (node == null) {
      return null;
    }
    Map<String, Object> properties = node.getAllProperties();
    Object format = properties.get("formatVersion");
    if (!(format instanceof Long version) || version < 1) {
      throw new DamagedIndexException(name, "its format version is " + format);
    }
    if (version > FORMAT_VERSION) {
      throw new BywayException(
          "The index '%s' has format %d, and this plugin reads formats up to %d. Upgrade the plugin."
              .formatted(name, version, FORMAT_VERSION));
    }
    if (!Long.valueOf(checksum(properties)).equals(properties.get("checksum"))) {
      throw new DamagedIndexException(name, "its BywayIndex node fails its checksum");
    }
    return new Manifest(
        Ids.of(node),
        name,
        (String) properties.get("generation"),
        (String) properties.get("method"),
        StoredProjection.read(properties),
        Math.toIntExact((Long) properties.get("nodeCount")),
        (Long) properties.get("relationshipCount"),
        (Long) properties.get("fingerprint"),
        (Long) properties.get("sizeInBytes"),
        (Double) properties.get("stretch"),
        (Long) properties.get("faults"),
        (String) properties.get("ordinalProperty"),
        (String) properties.get("columnPrefix"),
        parts(StoredProjection.strings(properties.get("parts"))));
  }

  /** The property that holds a column, given as "node/sketch" or "edge/label". */
  public String property(String column) {
    return columnPrefix + column;
  }

  private static Map<String, Part> parts(List<String> entries) {
    Map<String, Part> parts = new LinkedHashMap<>();
    for (String entry : entries) {
      String[] words = entry.split(" ");
      parts.put(words[0], new Part(words[1], Integer.parseInt(words[2])));
    }
    return parts;
  }

  private static long checksum(Map<String, Object> properties) {
    StringBuilder text = new StringBuilder();
    FIELDS.forEach(field -> spell(properties.get(field), text));
    CRC32 checksum = new CRC32();
    checksum.update(text.toString().getBytes(StandardCharsets.UTF_8));
    return checksum.getValue();
  }

  private static void spell(Object value, StringBuilder text) {
    if (value instanceof Object[] items) {
      text.append('[');
      for (Object item : items) {
        spell(item, text);
      }
    } else if (value instanceof Double number) {
      text.append('f').append(Double.doubleToLongBits(number));
    } else if (value != null) {
      text.append(value instanceof String ? 's' : value instanceof Boolean ? 'b' : 'i')
          .append(value);
    }
    text.append('\0');
  }
}
