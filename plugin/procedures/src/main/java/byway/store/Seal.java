package byway.store;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/**
 * Stored bytes end in a checksum that also covers their generation, their part and their place, so
 * that bytes which were altered, moved or left over are all refused.
 */
public record Seal(Manifest manifest, String part) {
  private static final int BYTES = 4;

  public byte[] ofNode(Node node, int ordinal) {
    return open(node, manifest.property(part), ordinal, 0, null);
  }

  public byte[] ofEdge(Relationship relationship, long pair, double weight) {
    return open(relationship, manifest.property(part), pair, Double.doubleToLongBits(weight), null);
  }

  byte[] ofChunk(Node chunk, int number, String id) {
    return open(chunk, "data", number, 0, "the chunk " + id);
  }

  private byte[] open(Entity entity, String property, long place, long detail, String title) {
    Object value = entity.getProperty(property, null);
    if (value instanceof byte[] sealed && sealed.length >= BYTES) {
      int length = sealed.length - BYTES;
      CRC32 checksum = new CRC32();
      checksum.update((manifest.generation() + "/" + part).getBytes(StandardCharsets.UTF_8));
      checksum.update(littleEndian(new byte[16]).putLong(place).putLong(detail).flip());
      checksum.update(sealed, 0, length);
      if ((int) checksum.getValue() == littleEndian(sealed).getInt(length)) {
        return Arrays.copyOf(sealed, length);
      }
    }
    String kind = entity instanceof Node ? "node " : "relationship ";
    throw new DamagedIndexException(
        manifest.name(),
        "the property `%s` of %s %s"
            .formatted(
                property,
                title == null ? kind + entity.getElementId() : title,
                value == null ? "was erased" : "fails its checksum"));
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
