package byway.lookup;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.ObjIntConsumer;

/**
 * Little-endian numbers in pieces, each a whole number of elements. They are decoded piece by
 * piece, so that loading needs little more heap than the result.
 *
 * @param type i, u or f, then the bytes of an element, as in "u2"
 */
public record StoredArray(String type, int length, Iterable<byte[]> pieces) {
  public static int width(String type) {
    return type.charAt(1) - '0';
  }

  /** The elements of a one-byte type. */
  public byte[] bytes() {
    require(width(type) == 1, "bytes");
    byte[] out = new byte[length];
    read((piece, at) -> piece.get(out, at, piece.remaining()));
    return out;
  }

  /** The elements of a two-byte type, taken as unsigned. */
  public char[] chars() {
    require(width(type) == 2, "chars");
    char[] out = new char[length];
    read((piece, at) -> piece.asCharBuffer().get(out, at, piece.remaining() / 2));
    return out;
  }

  /** Any integer type, widened. A u4 keeps its bits, and an eight-byte value must fit. */
  public int[] ints() {
    int[] out = new int[length];
    if (type.equals("i4") || type.equals("u4")) {
      read((piece, at) -> piece.asIntBuffer().get(out, at, piece.remaining() / 4));
    } else {
      each((piece, at) -> out[at] = Math.toIntExact(nextInteger(piece)));
    }
    return out;
  }

  /** Any integer type, widened. A u8 keeps its bits. */
  public long[] longs() {
    long[] out = new long[length];
    each((piece, at) -> out[at] = nextInteger(piece));
    return out;
  }

  public float[] floats() {
    require(type.equals("f4"), "floats");
    float[] out = new float[length];
    read((piece, at) -> piece.asFloatBuffer().get(out, at, piece.remaining() / 4));
    return out;
  }

  /** Any type, widened. */
  public double[] doubles() {
    double[] out = new double[length];
    switch (type) {
      case "f8" -> read((piece, at) -> piece.asDoubleBuffer().get(out, at, piece.remaining() / 8));
      case "f4" -> each((piece, at) -> out[at] = piece.getFloat());
      default -> each((piece, at) -> out[at] = nextInteger(piece));
    }
    return out;
  }

  private long nextInteger(ByteBuffer piece) {
    return switch (type) {
      case "i1" -> piece.get();
      case "u1" -> Byte.toUnsignedLong(piece.get());
      case "i2" -> piece.getShort();
      case "u2" -> piece.getChar();
      case "i4" -> piece.getInt();
      case "u4" -> Integer.toUnsignedLong(piece.getInt());
      case "i8", "u8" -> piece.getLong();
      default -> throw mismatch("integers");
    };
  }

  private void each(ObjIntConsumer<ByteBuffer> element) {
    read(
        (piece, start) -> {
          for (int at = start; piece.hasRemaining(); at++) {
            element.accept(piece, at);
          }
        });
  }

  private void read(ObjIntConsumer<ByteBuffer> decoder) {
    int at = 0;
    for (byte[] piece : pieces) {
      decoder.accept(ByteBuffer.wrap(piece).order(ByteOrder.LITTLE_ENDIAN), at);
      at += piece.length / width(type);
    }
    if (at != length) {
      throw new BywayException("A stored array has " + at + " of its " + length + " elements.");
    }
  }

  private void require(boolean fits, String wanted) {
    if (!fits) {
      throw mismatch(wanted);
    }
  }

  private BywayException mismatch(String wanted) {
    return new BywayException("A stored array has type " + type + " where " + wanted + " belong.");
  }
}
