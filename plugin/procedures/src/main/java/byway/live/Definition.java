package byway.live;

import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.projection.Ids;
import byway.projection.Projection;
import byway.projection.PropertyValues;
import byway.projection.StoredProjection;
import byway.store.Manifest;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;

/**
 * All that a live index stores: one {@code (:BywayIndex {live: true})} node. Its checksum covers
 * the projection, since one that had lost a property would give plausible wrong answers.
 */
public record Definition(String name, Projection projection, long checksum) {
  private static final long FORMAT_VERSION = 2;

  public Definition(String name, Projection projection) {
    this(name, projection, checksum(StoredProjection.properties(projection)));
  }

  /** The nodes of the index with this name, of either kind. Only an import makes more than one. */
  public static List<Node> nodes(Transaction transaction, String name) {
    try (var found = transaction.findNodes(Manifest.LABEL, "name", name)) {
      return found.stream().toList();
    }
  }

  public static boolean isLive(Node node) {
    return Boolean.TRUE.equals(node.getProperty("live", null));
  }

  /** Throws for one that is damaged, or too new. */
  public static Definition read(Node node) {
    Map<String, Object> properties = node.getAllProperties();
    String name = String.valueOf(properties.get("name"));
    if (properties.get("formatVersion") instanceof Number format
        && format.longValue() > FORMAT_VERSION) {
      throw new BywayException(
          Code.UNSUPPORTED,
          "The index '%s' has format %s, and this plugin reads formats up to %d. Upgrade the plugin."
              .formatted(name, format, FORMAT_VERSION));
    }
    try {
      Projection projection = StoredProjection.read(properties);
      properties.keySet().retainAll(StoredProjection.properties(projection).keySet());
      long checksum = checksum(properties);
      if (hasChecksum(node, checksum)) {
        return new Definition(name, projection, checksum);
      }
    } catch (ClassCastException
        | NullPointerException
        | IndexOutOfBoundsException
        | NumberFormatException malformed) {
      // It is reported below, as any other damage is.
    }
    throw new BywayException(
        Code.DAMAGED_INDEX,
        "The live index '%s' is damaged: its BywayIndex node fails its checksum. Create it again."
            .formatted(name));
  }

  /** Returns the id of the new node. */
  public long write(Transaction transaction) {
    Node node = transaction.createNode(Manifest.LABEL);
    node.setProperty("name", name);
    node.setProperty("live", true);
    node.setProperty("formatVersion", FORMAT_VERSION);
    node.setProperty("checksum", checksum);
    StoredProjection.properties(projection).forEach(node::setProperty);
    return Ids.of(node);
  }

  /** Quick enough for every lookup, since it takes the node's checksum on trust. */
  boolean isAt(Transaction transaction, long nodeId) {
    try {
      Node node = nodeId < 0 ? null : Ids.node(transaction, nodeId);
      return node != null
          && hasChecksum(node, checksum)
          && name.equals(node.getProperty("name", null))
          && node.hasLabel(Manifest.LABEL);
    } catch (NotFoundException deleted) {
      return false;
    }
  }

  /** The id of a node that holds just this definition, the `likely` one first, or else -1. */
  long storedAt(Transaction transaction, long likely) {
    try {
      List<Node> nodes =
          isAt(transaction, likely)
              ? List.of(Ids.node(transaction, likely))
              : nodes(transaction, name);
      return nodes.stream()
          .filter(node -> isLive(node) && equals(read(node)))
          .mapToLong(Ids::of)
          .findFirst()
          .orElse(-1);
    } catch (NotFoundException | BywayException gone) {
      return -1;
    }
  }

  private static boolean hasChecksum(Node node, long checksum) {
    return node.getProperty("checksum", null) instanceof Number stored
        && stored.longValue() == checksum;
  }

  /** The CRC-32 of each name and its values in turn, each with a zero byte after it. */
  private static long checksum(Map<String, Object> projection) {
    StringBuilder text = new StringBuilder();
    new TreeMap<>(projection)
        .forEach(
            (name, value) -> {
              text.append(name).append('\0');
              for (Object item : PropertyValues.items(value)) {
                Object spelled =
                    item instanceof Number number
                        ? Double.doubleToLongBits(number.doubleValue())
                        : item;
                text.append(spelled).append('\0');
              }
            });
    CRC32 checksum = new CRC32();
    checksum.update(text.toString().getBytes(StandardCharsets.UTF_8));
    return checksum.getValue();
  }
}
