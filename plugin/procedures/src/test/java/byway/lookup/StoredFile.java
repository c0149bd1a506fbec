package byway.lookup;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A .byway file that Python wrote, opened for tests. */
public final class StoredFile implements Stored {
  public static final Path VECTORS = Path.of("../../tests/vectors");

  private final JsonNode manifest;
  private final Map<String, StoredArray> arrays = new HashMap<>();

  public StoredFile(Path path) throws IOException {
    ByteBuffer file = ByteBuffer.wrap(Files.readAllBytes(path)).order(ByteOrder.LITTLE_ENDIAN);
    byte[] text = new byte[file.getInt(12)];
    file.position(20).get(text);
    JsonNode header = new ObjectMapper().readTree(text);
    manifest = header.get("manifest");
    for (JsonNode entry : header.get("arrays")) {
      String type = entry.get("type").asText();
      int length = entry.get("length").asInt();
      byte[] data = new byte[length * StoredArray.width(type)];
      file.get(data);
      arrays.put(entry.get("name").asText(), new StoredArray(type, length, List.of(data)));
    }
  }

  public String method() {
    return manifest.get("method").asText();
  }

  @Override
  public int nodeCount() {
    return manifest.get("node_count").asInt();
  }

  @Override
  public boolean directed() {
    return manifest.get("directed").asBoolean();
  }

  @Override
  public double stretch() {
    return manifest.get("stretch").asDouble(Double.NaN);
  }

  @Override
  public int faults() {
    return manifest.get("faults").asInt(-1);
  }

  @Override
  public boolean hasArray(String name) {
    return arrays.containsKey("array/" + name);
  }

  @Override
  public StoredArray array(String name) {
    return Objects.requireNonNull(arrays.get("array/" + name), name);
  }

  @Override
  public boolean hasNodeColumn(String name) {
    return arrays.containsKey("node-values/" + name) || arrays.containsKey("node-gaps/" + name);
  }

  @Override
  public Column nodeColumn(String name) {
    return column("node", name);
  }

  /** The runs of a byte column of kind "node" or "edge". */
  public byte[][] runs(String kind, String name) {
    Column column = column(kind, name);
    byte[] values = column.values().bytes();
    int[] offsets = column.offsets();
    byte[][] runs = new byte[offsets.length - 1][];
    Arrays.setAll(runs, row -> Arrays.copyOfRange(values, offsets[row], offsets[row + 1]));
    return runs;
  }

  private Column column(String kind, String name) {
    StoredArray sizes = arrays.get(kind + "-sizes/" + name);
    int[] lengths =
        sizes == null ? arrays.get(kind + "-lengths/" + name).ints() : Coding.ints(sizes, -1);
    int[] offsets = new int[lengths.length + 1];
    for (int row = 0; row < lengths.length; row++) {
      offsets[row + 1] = offsets[row] + lengths[row];
    }
    StoredArray gaps = arrays.get(kind + "-gaps/" + name);
    return new Column(
        offsets, gaps == null ? arrays.get(kind + "-values/" + name) : summed(gaps, lengths));
  }

  private static StoredArray summed(StoredArray code, int[] lengths) {
    Coding gaps = new Coding(code, -1);
    ByteBuffer values = ByteBuffer.allocate(4 * gaps.count()).order(ByteOrder.LITTLE_ENDIAN);
    for (int length : lengths) {
      for (int at = 0, value = 0; at < length; at++) {
        value += (int) Coding.unzigzag(gaps.next());
        values.putInt(value);
      }
    }
    return new StoredArray("i4", gaps.count(), List.of(values.array()));
  }
}
