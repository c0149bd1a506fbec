package byway.live;

import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;

/** One property of many entities, with numbers unboxed. It is written only while it is made. */
final class Column {
  private static final byte MISSING = 0;
  private static final byte INTEGER = 1;
  private static final byte FLOAT = 2;
  private static final byte OBJECT = 3;

  private static final int SAMPLE = 1024;

  private final byte[] kinds;
  private long[] bits;
  private Object[] objects;

  Column(int size) {
    kinds = new byte[size];
  }

  Object get(int row) {
    return switch (kinds[row]) {
      case MISSING -> null;
      case INTEGER -> Long.valueOf(bits[row]);
      case FLOAT -> Double.valueOf(Double.longBitsToDouble(bits[row]));
      default -> objects[row];
    };
  }

  /** For a row that is known to hold an integer. */
  long integer(int row) {
    return bits[row];
  }

  void set(int row, Object value) {
    if (value instanceof Number number) {
      boolean isFloat = number instanceof Double || number instanceof Float;
      kinds[row] = isFloat ? FLOAT : INTEGER;
      bits()[row] = isFloat ? Double.doubleToRawLongBits(number.doubleValue()) : number.longValue();
    } else if (value != null) {
      kinds[row] = OBJECT;
      objects()[row] = value;
    }
  }

  void copy(Column from, int start, int to, int length) {
    System.arraycopy(from.kinds, start, kinds, to, length);
    if (from.bits != null) {
      System.arraycopy(from.bits, start, bits(), to, length);
    }
    if (from.objects != null) {
      System.arraycopy(from.objects, start, objects(), to, length);
    }
  }

  /** The objects' share is estimated from a sample, in which one that recurs counts once. */
  long heapBytes() {
    long bytes = kinds.length * (1L + (bits == null ? 0 : 8) + (objects == null ? 0 : 4));
    int stride = kinds.length / SAMPLE + 1;
    Map<Object, Integer> copies = new IdentityHashMap<>();
    for (int row = 0; objects != null && row < kinds.length; row += stride) {
      if (objects[row] != null) {
        copies.merge(objects[row], stride, (one, other) -> 1);
      }
    }
    for (Map.Entry<Object, Integer> sampled : copies.entrySet()) {
      bytes += sampled.getValue() * sizeOf(sampled.getKey());
    }
    return bytes;
  }

  static long sizeOf(Object value) {
    if (value instanceof Object[] items) {
      return 16 + Arrays.stream(items).mapToLong(Column::sizeOf).sum();
    }
    if (value.getClass().isArray()) {
      return 16 + 8L * Array.getLength(value);
    }
    return 48 + (value instanceof String text ? text.length() : 0);
  }

  private long[] bits() {
    if (bits == null) {
      bits = new long[kinds.length];
    }
    return bits;
  }

  private Object[] objects() {
    if (objects == null) {
      objects = new Object[kinds.length];
    }
    return objects;
  }
}
