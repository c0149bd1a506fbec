package byway.store;

import byway.lookup.StoredArray;
import byway.projection.PropertyValues;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.zip.CRC32;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/**
 * Reads a chunk, or a row of a column, from its property, and refuses one that was altered or
 * moved. {@code bridge/store/codec.py} writes them, and explains the encoding.
 */
public final class PartCodec {
  private static final String PLAIN_PART = "node/clusters";
  private static final int CHECKSUM_BYTES = 4;

  private final Manifest manifest;
  private final Manifest.Part part;
  private final byte[] scope;
  private final boolean plain;
  private final List<String> sources;
  private int sum;

  public PartCodec(Manifest manifest, String name) {
    this.manifest = manifest;
    part = manifest.part(name);
    boolean array = part.property() == null;
    scope =
        ((array ? manifest.generation() : manifest.columnScope()) + "/" + name)
            .getBytes(StandardCharsets.UTF_8);
    plain = name.equals(PLAIN_PART) && part.checksum() != null;
    sources = array ? List.of("data") : manifest.sources(part.property());
  }

  public byte[] ofNode(Node node, int ordinal) {
    return read(node, ordinal, 0, null);
  }

  public byte[] ofEdge(Relationship relationship, long pair, double weight) {
    return read(relationship, pair, Double.doubleToLongBits(weight), null);
  }

  byte[] ofChunk(Node chunk, int number, String id) {
    return read(chunk, number, 0, "the chunk " + id);
  }

  /** Call it after reading each row of a column once. */
  void checkColumn() {
    if (part.checksum() != null && part.checksum() != Integer.toUnsignedLong(sum)) {
      throw new DamagedIndexException(
          manifest.name(),
          "the property `%s` was erased or altered on some node".formatted(part.property()));
    }
  }

  private byte[] read(Entity entity, long place, long detail, String title) {
    Object value = null;
    for (int at = 0; value == null && at < sources.size(); at++) {
      value = entity.getProperty(sources.get(at), null);
    }
    byte[] stored = plain ? packed(PropertyValues.items(value)) : decoded(value);
    int length = stored == null ? -1 : stored.length - (plain ? 0 : CHECKSUM_BYTES);
    if (length >= 0) {
      CRC32 checksum = new CRC32();
      checksum.update(scope);
      checksum.update(littleEndian(new byte[16]).putLong(place).putLong(detail).flip());
      checksum.update(stored, 0, length);
      if (plain || (int) checksum.getValue() == littleEndian(stored).getInt(length)) {
        sum += (int) checksum.getValue();
        return Arrays.copyOf(stored, length);
      }
    }
    String kind = entity instanceof Node ? "node " : "relationship ";
    throw new DamagedIndexException(
        manifest.name(),
        "the property `%s` of %s %s"
            .formatted(
                sources.get(sources.size() - 1),
                title == null ? kind + entity.getElementId() : title,
                value == null ? "was erased" : "fails its checksum"));
  }

  private static byte[] decoded(Object value) {
    try {
      return value instanceof String text
          ? Base64.getDecoder().decode(text)
          : value instanceof byte[] bytes ? bytes : null;
    } catch (IllegalArgumentException noBase64) {
      return null;
    }
  }

  /** A list of integers in the part's own type. Null if it is no such list. */
  private byte[] packed(List<?> items) {
    int width = StoredArray.width(part.type());
    byte[] bytes = new byte[items.size() * width];
    for (int at = 0; at < items.size(); at++) {
      if (!(PropertyValues.canonical(items.get(at)) instanceof Long number)) {
        return null;
      }
      for (int place = 0; place < width; place++) {
        bytes[at * width + place] = (byte) (number >> 8 * place);
      }
    }
    return bytes;
  }

  static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
