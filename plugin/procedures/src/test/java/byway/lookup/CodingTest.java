package byway.lookup;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import byway.lookup.search.EdgeTable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Damaged codes are refused. The vectors show that intact ones are read as Python wrote them. */
class CodingTest {
  /** A code with a right checksum, whatever it holds. */
  private static byte[] sealed(int count, int... planes) {
    byte[] raw = new byte[planes.length];
    for (int at = 0; at < raw.length; at++) {
      raw[at] = (byte) planes[at];
    }
    Deflater deflater = new Deflater(6, true);
    deflater.setInput(raw);
    deflater.finish();
    ByteBuffer code = ByteBuffer.allocate(raw.length + 64).order(ByteOrder.LITTLE_ENDIAN);
    deflater.deflate(code.putInt(0).putInt(count));
    deflater.end();
    CRC32 checksum = new CRC32();
    checksum.update(code.array(), 4, code.position() - 4);
    return Arrays.copyOf(code.putInt(0, (int) checksum.getValue()).array(), code.position());
  }

  private static StoredArray array(byte[] code) {
    return new StoredArray("u1", code.length, List.of(code));
  }

  private static void assertDamaged(String reason, Executable reading) {
    BywayException refusal = assertThrows(BywayException.class, reading);
    assertEquals(Code.DAMAGED_INDEX, refusal.code());
    assertTrue(refusal.getMessage().contains(reason), refusal.getMessage());
  }

  @Test
  void readsThePlanesOfTheManual() {
    byte[] code = sealed(3, 1, 128 | 44, 128, 2, 128, 1);
    assertArrayEquals(new int[] {1, 300, 1 << 14}, Coding.ints(array(code), 3));
    assertArrayEquals(new int[0], Coding.ints(array(sealed(0)), 0));
  }

  @Test
  void refusesEveryFlippedBitAndEveryCut() {
    byte[] code = sealed(3, 1, 128 | 44, 128, 2, 128, 1);
    for (int bit = 0; bit < 8 * code.length; bit++) {
      byte[] flipped = code.clone();
      flipped[bit / 8] ^= (byte) (1 << bit % 8);
      byte[] cut = Arrays.copyOf(code, bit / 8);
      assertDamaged("checksum", () -> Coding.ints(array(flipped), -1));
      assertDamaged("checksum", () -> Coding.ints(array(cut), -1));
    }
  }

  @Test
  void refusesACodeThatMisstatesItsNumbers() {
    for (byte[] code :
        List.of(
            sealed(Integer.MAX_VALUE, 1, 2, 3),
            sealed(-1, 1),
            sealed(2, 1, 2, 3),
            sealed(1, 128),
            sealed(1, 128, 128, 128, 128, 128, 128, 128, 128, 128, 1))) {
      assertDamaged("does not hold", () -> Coding.ints(array(code), -1));
    }
    assertDamaged("too large", () -> Coding.ints(array(sealed(1, 128, 128, 128, 128, 8)), 1));
  }

  @Test
  void refusesIntactCodesThatMakeNoGraph() {
    assertEquals(2, table(sealed(3, 2, 0, 0), sealed(2, 1, 1)).target(1));
    assertDamaged("leads to no node", () -> table(sealed(3, 2, 0, 0), sealed(2, 1, 2)));
    assertDamaged("where 2 belong", () -> table(sealed(3, 2, 0, 0), sealed(1, 1)));
    assertDamaged("where 3 belong", () -> table(sealed(2, 2, 0), sealed(2, 1, 1)));
  }

  private static EdgeTable table(byte[] lengths, byte[] gaps) {
    Map<String, byte[]> codes = Map.of("edge_lengths", lengths, "edge_gaps", gaps);
    return EdgeTable.stored(new ThreeNodes(codes), "edge");
  }

  private record ThreeNodes(Map<String, byte[]> codes) implements Stored {
    @Override
    public int nodeCount() {
      return 3;
    }

    @Override
    public boolean directed() {
      return false;
    }

    @Override
    public double stretch() {
      return 1;
    }

    @Override
    public int faults() {
      return -1;
    }

    @Override
    public boolean hasArray(String name) {
      return codes.containsKey(name);
    }

    @Override
    public StoredArray array(String name) {
      return CodingTest.array(codes.get(name));
    }

    @Override
    public boolean hasNodeColumn(String name) {
      return false;
    }

    @Override
    public Column nodeColumn(String name) {
      throw new UnsupportedOperationException(name);
    }
  }
}
