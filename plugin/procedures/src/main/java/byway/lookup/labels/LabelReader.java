package byway.lookup.labels;

import byway.lookup.BywayException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** Checks a label of format 1, and reads its numbers in order. */
final class LabelReader {
  private static final int VERSION = 1;
  private static final int HEAD_BYTES = 10;
  private static final int CHECKSUM_BYTES = 4;
  private static final int EDGE = 1;
  private static final int DEFLATED = 2;

  final Build build;
  private final byte[] body;
  private int cursor;

  LabelReader(byte[] label, boolean ofEdge) {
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
    if (label[0] != VERSION) {
      throw new BywayException(
          "A label has format %d, and this plugin reads %d. Upgrade it with `byway plugin install`."
              .formatted(Byte.toUnsignedInt(label[0]), VERSION));
    }
    if (((label[1] & EDGE) != 0) != ofEdge) {
      throw new BywayException(
          ofEdge
              ? "A node's label was given where a failed relationship's belongs."
              : "A relationship's label was given where a node's belongs.");
    }
    byte[] stored = Arrays.copyOfRange(label, HEAD_BYTES, end);
    body = (label[1] & DEFLATED) == 0 ? stored : inflate(stored);
    build = new Build(bytes.getLong(2), word(), word(), word(), word());
  }

  static BywayException damaged() {
    return new BywayException(
        "A label is damaged, or is no Byway label. Run `byway sync` to write the labels again.");
  }

  /** The row count of the next table. Tables that a label leaves off are empty. */
  int rows() {
    long rows = cursor == body.length ? 0 : word();
    if (rows < 0 || rows > body.length - cursor) {
      throw damaged();
    }
    return (int) rows;
  }

  int number() {
    return (int) word();
  }

  int[] numbers(int rows) {
    int[] column = new int[rows];
    Arrays.setAll(column, row -> number());
    return column;
  }

  long[] weights(int rows) {
    long[] column = new long[rows];
    Arrays.setAll(column, row -> word());
    return column;
  }

  /** A column that is stored as the zigzag-coded step from each row to the next. */
  int[] steps(int rows) {
    int[] column = new int[rows];
    long value = 0;
    for (int row = 0; row < rows; row++) {
      long word = word();
      value += (word >>> 1) ^ -(word & 1);
      column[row] = (int) value;
    }
    return column;
  }

  double[] lengths(int rows) {
    double[] column = new double[rows];
    for (int row = 0; row < rows; row++) {
      long word = word();
      column[row] = (word & 1) == 0 ? word >>> 1 : Double.longBitsToDouble(word >>> 1);
    }
    return column;
  }

  void finish() {
    if (cursor != body.length) {
      throw damaged();
    }
  }

  private long word() {
    long word = 0;
    for (int shift = 0; cursor < body.length; shift += 7) {
      byte next = body[cursor++];
      word |= (long) (next & 127) << shift;
      if (next >= 0) {
        return word;
      }
    }
    throw damaged();
  }

  private static byte[] inflate(byte[] deflated) {
    Inflater inflater = new Inflater(true);
    try {
      inflater.setInput(deflated);
      ByteArrayOutputStream body = new ByteArrayOutputStream();
      byte[] piece = new byte[4 * Math.min(deflated.length, 1 << 14) + 64];
      while (!inflater.finished()) {
        int size = inflater.inflate(piece);
        if (size == 0 && !inflater.finished()) {
          throw damaged();
        }
        body.write(piece, 0, size);
      }
      return body.toByteArray();
    } catch (DataFormatException malformed) {
      throw damaged();
    } finally {
      inflater.end();
    }
  }
}
