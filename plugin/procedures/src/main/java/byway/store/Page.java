package byway.store;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * Nodes or relationships as columns, for {@code bridge/projection/scan.py}. Bolt spends far more on
 * a list of numbers than on their bytes.
 */
public final class Page {
  /**
   * A page as it is sent.
   *
   * @param nodes how many nodes it covers
   * @param ids little-endian longs, row by row
   * @param columns for each property: nothing if no row has it; a type, "i8" or "f8", and the
   *     values as little-endian bytes; or else the values as a list
   */
  public record Packed(long nodes, byte[] ids, List<Map<String, Object>> columns) {}

  private final List<String> properties;
  private final List<List<Object>> columns = new ArrayList<>();
  private long[] ids = new long[1024];
  private int idCount;
  private int size;

  Page(List<String> properties) {
    this.properties = properties;
    properties.forEach(name -> columns.add(new ArrayList<>()));
  }

  int size() {
    return size;
  }

  void add(Function<String, Object> values, long... rowIds) {
    Object[] row = new Object[columns.size()]; // Reading may throw, and must leave the page whole.
    Arrays.setAll(row, at -> values.apply(properties.get(at)));
    if (idCount + rowIds.length > ids.length) {
      ids = Arrays.copyOf(ids, 2 * ids.length);
    }
    System.arraycopy(rowIds, 0, ids, idCount, rowIds.length);
    idCount += rowIds.length;
    for (int at = 0; at < columns.size(); at++) {
      columns.get(at).add(row[at]);
    }
    size++;
  }

  /** Leaves the page empty. */
  Packed take(int nodes) {
    byte[] bytes = new byte[8 * idCount];
    PartCodec.littleEndian(bytes).asLongBuffer().put(ids, 0, idCount);
    Packed packed = new Packed(nodes, bytes, columns.stream().map(Page::packed).toList());
    columns.replaceAll(sent -> new ArrayList<>());
    idCount = size = 0;
    return packed;
  }

  private static Map<String, Object> packed(List<Object> values) {
    if (values.stream().allMatch(Objects::isNull)) {
      return Map.of();
    }
    boolean integers = values.get(0) instanceof Long;
    ByteBuffer bytes = PartCodec.littleEndian(new byte[8 * values.size()]);
    for (Object value : values) {
      if (integers && value instanceof Long number) {
        bytes.putLong(number);
      } else if (!integers && value instanceof Double number) {
        bytes.putDouble(number);
      } else {
        return Map.of("values", values);
      }
    }
    return Map.of("type", integers ? "i8" : "f8", "values", bytes.array());
  }
}
