package byway.lookup.labels;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import byway.lookup.Bounds;
import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.LabelDecoder;
import byway.lookup.StoredFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the decoder refuses. VectorsTest holds its answers against Python's. */
class LabelsDecoderTest {
  private final byte[][] nodes = labels("labels2-two-stage", "node");
  private final byte[][] edges = labels("labels2-two-stage", "edge");

  LabelsDecoderTest() throws IOException {}

  @Test
  void refusesEveryChangedByteAndEveryTruncation() {
    for (int at = 0; at < edges[0].length; at++) {
      byte[] changed = edges[0].clone();
      changed[at] ^= 16;
      byte[] cut = Arrays.copyOf(edges[0], at);
      refuses("damaged", () -> decode(nodes[0], nodes[1], changed));
      refuses("damaged", () -> decode(nodes[0], nodes[1], cut));
    }
    refuses("damaged", () -> decode(null, nodes[1]));
  }

  @ParameterizedTest
  @ValueSource(strings = {"labels-jumps", "labels2-floats", "labels2-one-stage"})
  void refusesATruncationUnderAValidChecksum(String vector) throws IOException {
    byte[][] ends = labels(vector, "node");
    byte[] longest =
        Arrays.stream(labels(vector, "edge")).max((a, b) -> a.length - b.length).orElseThrow();
    for (int size = 14; size < longest.length; size++) {
      byte[] cut = sealed(Arrays.copyOf(longest, size));
      refuses("[Byway.DamagedIndex]", () -> decode(ends[0], ends[1], cut));
    }
  }

  @Test
  void takesNoiseUnderAValidChecksumAsALabelOrRefusesIt() {
    int refused = 0;
    for (int bit = 80; bit < 8 * (edges[0].length - 4); bit++) {
      byte[] noisy = edges[0].clone();
      noisy[bit / 8] ^= (byte) (1 << bit % 8);
      try {
        decode(nodes[0], nodes[9], sealed(noisy), edges[1]);
      } catch (BywayException refusal) {
        refused++;
      }
    }
    assertTrue(refused > 0);
  }

  @Test
  void refusesALaterFormat() {
    byte[] later = nodes[0].clone();
    later[0] = 3;
    refuses("format 3", () -> decode(sealed(later), nodes[1]));
  }

  @Test
  void refusesLabelsOfTheWrongKind() {
    refuses("A node's label", () -> decode(nodes[0], nodes[1], nodes[2]));
    refuses("A relationship's label", () -> decode(edges[0], nodes[1]));
  }

  @Test
  void refusesLabelsOfDifferentBuilds() throws IOException {
    byte[] node = labels("labels2-multigraph", "node")[0];
    byte[] edge = labels("labels2-multigraph", "edge")[0];
    refuses("different builds", () -> decode(nodes[0], node));
    refuses("different builds", () -> decode(nodes[0], nodes[1], edge));
    refuses("different builds", () -> decode(nodes[0], nodes[1], edges[0], edge));
    byte[] released = labels("labels-jumps", "node")[1];
    refuses("different builds", () -> decode(nodes[0], released));
  }

  @Test
  void refusesTooManyFailuresAndCountsARepeatOnce() {
    refuses("faults 3", () -> decode(nodes[0], nodes[1], edges[0], edges[1], edges[2]));
    assertEquals(
        decode(nodes[0], nodes[1], edges[0], edges[1]),
        decode(nodes[0], nodes[1], edges[0], edges[1], edges[0].clone()));
  }

  @Test
  void stopsWhenCancelled() {
    Cancellation cancelled =
        () -> {
          throw new CancellationException();
        };
    assertThrows(
        CancellationException.class,
        () -> new LabelsDecoder().without(List.of(edges[0]), cancelled));
  }

  private static Bounds decode(byte[] source, byte[] target, byte[]... failed) {
    return new LabelsDecoder().without(List.of(failed), Cancellation.NEVER).bounds(source, target);
  }

  private static void refuses(String cause, Executable question) {
    String message = assertThrows(BywayException.class, question).getMessage();
    assertTrue(message.contains(cause), message);
  }

  /** Overwrites the checksum with that of the bytes before it. */
  private static byte[] sealed(byte[] label) {
    CRC32 checksum = new CRC32();
    checksum.update(label, 0, label.length - 4);
    ByteBuffer.wrap(label)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(label.length - 4, (int) checksum.getValue());
    return label;
  }

  private static byte[][] labels(String vector, String kind) throws IOException {
    return new StoredFile(StoredFile.VECTORS.resolve(vector + ".byway"))
        .runs(kind, LabelDecoder.COLUMN);
  }
}
