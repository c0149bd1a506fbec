package byway.store;

import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.StoredArray;
import byway.projection.Ids;
import byway.projection.Projection;
import byway.projection.PropertyValues;
import byway.projection.StoredProjection;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.zip.CRC32;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * A snapshot's {@code (:BywayIndex)} node, whose format and checksum hold.
 *
 * @param stretch null where none is promised
 * @param faults null for any number
 * @param stagingSuffix null in format 1; see {@link #sources}
 * @param columnScope of the checksums in its columns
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
    String stagingSuffix,
    String columnScope,
    Map<String, Part> parts) {

  public static final Label LABEL = Label.label("BywayIndex");
  static final Label CHUNK = Label.label("BywayChunk");

  private static final long FORMAT_VERSION = 2;
  private static final int CHUNK_BYTES = 1 << 20;
  private static final int FIELDS_OF_FORMAT_1 = 20;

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
          "details",
          "linkIdProperty",
          "oneWayProperty",
          "reverseWeightProperty",
          "pairMirrors",
          "excludeProperties",
          "excludeValues",
          "keptProperties",
          "terminalProperty",
          "terminalKeys",
          "stagingSuffix",
          "columnScope",
          "defaultedCount");

  /**
   * An array or a column: the type of its elements, and how many there are.
   *
   * @param checksum of a whole column; null for an array, and in format 1
   * @param property that holds a column; null for an array
   */
  public record Part(String type, int length, Long checksum, String property) {}

  /** The names of all indexes, in order. */
  public static List<String> names(Transaction transaction) {
    try (var nodes = transaction.findNodes(LABEL)) {
      return nodes.stream()
          .map(node -> String.valueOf(node.getProperty("name", "")))
          .sorted()
          .toList();
    }
  }

  /** Null if the name is unknown, or that of a live index. */
  public static Manifest find(Transaction transaction, String name) {
    Node node = transaction.findNode(LABEL, "name", name);
    Map<String, Object> properties = node == null ? null : node.getAllProperties();
    if (node == null || properties.containsKey("live") && !properties.containsKey("generation")) {
      return null;
    }
    Object format = properties.get("formatVersion");
    if (!(PropertyValues.canonical(format) instanceof Long version) || version < 1) {
      throw new DamagedIndexException(
          name, "its format version is " + PropertyValues.shown(format));
    }
    checkFormat(name, version);
    if (!Long.valueOf(checksum(properties, version)).equals(integer(properties, "checksum"))) {
      throw new DamagedIndexException(name, "its BywayIndex node fails its checksum");
    }
    String generation = (String) properties.get("generation");
    return new Manifest(
        Ids.of(node),
        name,
        generation,
        (String) properties.get("method"),
        StoredProjection.read(properties),
        Math.toIntExact(integer(properties, "nodeCount")),
        integer(properties, "relationshipCount"),
        integer(properties, "fingerprint"),
        integer(properties, "sizeInBytes"),
        (Double) properties.get("stretch"),
        integer(properties, "faults"),
        (String) properties.get("ordinalProperty"),
        version == 1 ? null : (String) properties.get("stagingSuffix"),
        version == 1 ? generation : (String) properties.get("columnScope"),
        parts(properties));
  }

  /** Refuses an index that a later release stored. */
  static void checkFormat(Transaction transaction, String name) {
    Node node = transaction.findNode(LABEL, "name", name);
    if (node != null && node.getProperty("formatVersion", null) instanceof Number version) {
      checkFormat(name, version.longValue());
    }
  }

  boolean isPublished(Transaction transaction) {
    Node node = transaction.findNode(LABEL, "name", name);
    return node != null && generation.equals(node.getProperty("generation", null));
  }

  /**
   * Where a property's value is: in the first of these that the entity has. {@code
   * bridge/store/names.py} explains staging.
   */
  public List<String> sources(String property) {
    return stagingSuffix == null ? List.of(property) : List.of(property + stagingSuffix, property);
  }

  /** Whether a write to this property can change a node's ordinal. */
  public boolean holdsOrdinal(String key) {
    return isSource(key, ordinalProperty);
  }

  /** Whether a write to this property can change a column. */
  public boolean holdsColumn(String key) {
    return key.startsWith("_byway")
        && parts.values().stream()
            .anyMatch(part -> part.property != null && isSource(key, part.property));
  }

  /** The id of a chunk that is not there, or null. It reads no chunk's data. */
  public String missingChunk(Transaction transaction) {
    return parts.keySet().stream()
        .filter(part -> parts.get(part).property == null)
        .flatMap(part -> chunkIds(part).stream())
        .filter(id -> transaction.findNode(CHUNK, "id", id) == null)
        .findFirst()
        .orElse(null);
  }

  List<String> chunkIds(String array) {
    long size = (long) part(array).length * StoredArray.width(part(array).type);
    return LongStream.range(0, (size + CHUNK_BYTES - 1) / CHUNK_BYTES)
        .mapToObj(number -> generation + "/" + array + "/" + number)
        .toList();
  }

  Part part(String part) {
    if (!parts.containsKey(part)) {
      throw new DamagedIndexException(name, "it has no part " + part);
    }
    return parts.get(part);
  }

  private boolean isSource(String key, String property) {
    return key.startsWith(property) && sources(property).contains(key);
  }

  private static void checkFormat(String name, long version) {
    if (version > FORMAT_VERSION) {
      throw new BywayException(
          Code.UNSUPPORTED,
          "The index '%s' has format %d, and this plugin reads formats up to %d. Upgrade the plugin."
              .formatted(name, version, FORMAT_VERSION));
    }
  }

  /** An import may have stored a small integer in a narrower type. */
  private static Long integer(Map<String, Object> properties, String field) {
    return PropertyValues.canonical(properties.get(field)) instanceof Long number ? number : null;
  }

  private static Map<String, Part> parts(Map<String, Object> properties) {
    Map<String, Part> parts = new LinkedHashMap<>();
    for (String entry : StoredProjection.strings(properties.get("parts"))) {
      String[] words = entry.split(" ");
      String inFormat1 =
          words[0].startsWith("array/") ? null : properties.get("columnPrefix") + words[0];
      boolean named = words.length > 3;
      parts.put(
          words[0],
          new Part(
              words[1],
              Integer.parseInt(words[2]),
              named ? Long.valueOf(words[3]) : null,
              named ? words[4] : inFormat1));
    }
    return parts;
  }

  private static long checksum(Map<String, Object> properties, long version) {
    StringBuilder text = new StringBuilder();
    FIELDS
        .subList(0, version == 1 ? FIELDS_OF_FORMAT_1 : FIELDS.size())
        .forEach(field -> spell(properties.get(field), text));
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
