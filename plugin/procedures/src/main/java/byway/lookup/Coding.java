package byway.lookup;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/**
 * Reads coded whole numbers, one after the other. {@code byway.methods.coding} in Python writes
 * them, and explains the code.
 */
public final class Coding {
  private static final int HEADER = 8;
  private static final int MOST_PLANES = 9;

  private final byte[][] planes = new byte[MOST_PLANES][];
  private final int[] cursors = new int[MOST_PLANES];

  /**
   * Memory is taken only for bytes that the stream really yields, whatever count it states.
   *
   * @param count how many numbers the code must have, or -1 for any
   * @throws BywayException unless the code is intact
   */
  public Coding(StoredArray code, long count) {
    byte[] data = code.type().equals("u1") ? code.bytes() : new byte[0];
    ByteBuffer header = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
    if (data.length < HEADER || header.getInt(0) != checksum(data)) {
      throw damaged("a coded array fails its checksum");
    }
    int stated = header.getInt(4);
    if (count >= 0 && stated != count) {
      throw damaged("a coded array has " + stated + " numbers where " + count + " belong");
    }
    if (stated < 0 || !inflate(data, stated)) {
      throw damaged("a coded array does not hold the numbers that it states");
    }
  }

  /** All the numbers of a code, each of which must fit an int. */
  public static int[] ints(StoredArray code, long count) {
    Coding coding = new Coding(code, count);
    int[] numbers = new int[coding.count()];
    for (int at = 0; at < numbers.length; at++) {
      long number = coding.next();
      if (number > Integer.MAX_VALUE) {
        throw damaged("a coded number is too large");
      }
      numbers[at] = (int) number;
    }
    return numbers;
  }

  public int count() {
    return planes[0].length;
  }

  public long next() {
    long number = 0;
    for (int plane = 0; ; plane++) {
      byte group = planes[plane][cursors[plane]++];
      number |= (group & 127L) << 7 * plane;
      if (group >= 0) {
        return number;
      }
    }
  }

  /** 0, 1, 2, 3 and so on become 0, -1, 1, -2. */
  public static long unzigzag(long number) {
    return number >>> 1 ^ -(number & 1);
  }

  public static BywayException damaged(String reason) {
    return new BywayException(
        Code.DAMAGED_INDEX, "The index is damaged: " + reason + ". Sync it again.");
  }

  private static int checksum(byte[] data) {
    CRC32 checksum = new CRC32();
    checksum.update(data, 4, data.length - 4);
    return (int) checksum.getValue();
  }

  /** Whether the stream holds just the planes of this many numbers. */
  private boolean inflate(byte[] data, int count) {
    Inflater inflater = new Inflater(true);
    InputStream packed = new ByteArrayInputStream(data, HEADER, data.length - HEADER);
    Arrays.fill(planes, new byte[0]);
    try (InputStream stream = new InflaterInputStream(packed, inflater, 1 << 16)) {
      for (int plane = 0; plane < MOST_PLANES && count > 0; plane++) {
        planes[plane] = stream.readNBytes(count);
        if (planes[plane].length < count) {
          return false;
        }
        count = 0;
        for (byte group : planes[plane]) {
          count += group >>> 31;
        }
      }
      return count == 0 && stream.read() < 0 && inflater.getBytesRead() == data.length - HEADER;
    } catch (IOException broken) {
      return false;
    } finally {
      inflater.end();
    }
  }
}
