package byway.lookup.labels;

import byway.lookup.BywayException;
import byway.lookup.Code;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32;

/** A label that has passed the checks which all versions share. */
record Envelope(int version, int flags, long identity, byte[] body) {
  private static final int LATEST_VERSION = 2;
  private static final int HEAD_BYTES = 10;
  private static final int CHECKSUM_BYTES = 4;
  private static final int EDGE_FLAG = 1;

  static Envelope open(byte[] label, boolean ofEdge) {
    if (label == null || label.length < HEAD_BYTES + CHECKSUM_BYTES) {
      throw damaged();
    }
    int end = label.length - CHECKSUM_BYTES;
    ByteBuffer bytes = ByteBuffer.wrap(label).order(ByteOrder.LITTLE_ENDIAN);
    CRC32 checksum = new CRC32();
    checksum.update(label, 0, end);
    if ((int) checksum.getValue() != bytes.getInt(end)) {
      throw damaged();
    }
    int version = Byte.toUnsignedInt(label[0]);
    if (version < 1 || version > LATEST_VERSION) {
      throw new BywayException(
          Code.UNSUPPORTED,
          ("A label has format %d, and this plugin reads up to %d. "
                  + "Upgrade it with `byway plugin install`.")
              .formatted(version, LATEST_VERSION));
    }
    if (((label[1] & EDGE_FLAG) != 0) != ofEdge) {
      throw new BywayException(
          Code.DAMAGED_INDEX,
          ofEdge
              ? "A node's label was given where a failed relationship's belongs."
              : "A relationship's label was given where a node's belongs.");
    }
    return new Envelope(
        version, label[1], bytes.getLong(2), Arrays.copyOfRange(label, HEAD_BYTES, end));
  }

  static BywayException damaged() {
    return new BywayException(
        Code.DAMAGED_INDEX,
        "A label is damaged, or is no Byway label. Run `byway sync` to write the labels again.");
  }
}
