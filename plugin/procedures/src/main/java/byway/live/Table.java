package byway.live;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Nodes or relationships, immutable: a row of values for each, by ascending Neo4j id. */
final class Table {
  /** Among changed rows, one that is gone. It is told by its identity. */
  static final Object[] REMOVED = new Object[0];

  private final long[] ids;
  private final Column[] columns;

  private Table(long[] ids, int width) {
    this.ids = ids;
    columns = new Column[width];
    Arrays.setAll(columns, at -> new Column(ids.length));
  }

  int size() {
    return ids.length;
  }

  long id(int row) {
    return ids[row];
  }

  /** Negative if there is none. */
  int row(long id) {
    return Arrays.binarySearch(ids, id);
  }

  Column column(int at) {
    return columns[at];
  }

  Object[] values(int row) {
    Object[] values = new Object[columns.length];
    for (int at = 0; at < values.length; at++) {
      values[at] = columns[at].get(row);
    }
    return values;
  }

  boolean hasIdsOf(Table other) {
    return Arrays.equals(ids, other.ids);
  }

  long heapBytes() {
    return 8L * ids.length + Arrays.stream(columns).mapToLong(Column::heapBytes).sum();
  }

  /** With these rows added, replaced or {@link #REMOVED}. */
  Table merged(Map<Long, Object[]> changed) {
    if (changed.isEmpty()) {
      return this;
    }
    long[] keys = changed.keySet().stream().mapToLong(Long::longValue).sorted().toArray();
    int size = ids.length;
    for (long id : keys) {
      size += (changed.get(id) == REMOVED ? 0 : 1) - (row(id) < 0 ? 0 : 1);
    }
    Table merged = new Table(new long[size], columns.length);
    int read = 0;
    int written = 0;
    for (long id : keys) {
      int found = row(id);
      int before = found < 0 ? ~found : found;
      merged.copy(this, read, written, before - read);
      written += before - read;
      read = found < 0 ? before : before + 1;
      if (changed.get(id) != REMOVED) {
        merged.set(written++, id, changed.get(id));
      }
    }
    merged.copy(this, read, written, ids.length - read);
    return merged;
  }

  private void set(int row, long id, Object[] values) {
    ids[row] = id;
    for (int at = 0; at < columns.length; at++) {
      columns[at].set(row, values[at]);
    }
  }

  private void copy(Table from, int start, int to, int length) {
    System.arraycopy(from.ids, start, ids, to, length);
    for (int at = 0; at < columns.length; at++) {
      columns[at].copy(from.columns[at], start, to, length);
    }
  }

  /** Takes rows in any order. Of two with one id, the later counts. */
  static final class Builder {
    /** Texts such as a status recur on most rows, so the first few are shared. */
    private static final int SHARED_TEXTS = 256;

    private final Map<String, String> texts = new HashMap<>();
    private Table rows;
    private int size;
    private boolean ascending = true;

    Builder(int width) {
      rows = new Table(new long[64], width);
    }

    void add(long id, Object[] values) {
      if (size == rows.size()) {
        rows = resized(size + size / 2);
      }
      for (int at = 0; at < values.length; at++) {
        if (values[at] instanceof String text) {
          values[at] =
              texts.size() < SHARED_TEXTS
                  ? texts.computeIfAbsent(text, same -> same)
                  : texts.getOrDefault(text, text);
        }
      }
      ascending &= size == 0 || rows.ids[size - 1] < id;
      rows.set(size++, id, values);
    }

    int size() {
      return size;
    }

    long heapBytes() {
      return rows.heapBytes();
    }

    Table build() {
      if (ascending) {
        return resized(size);
      }
      long[] ids = Arrays.copyOf(rows.ids, size);
      Arrays.sort(ids);
      int distinct = 0;
      for (long id : ids) {
        if (distinct == 0 || ids[distinct - 1] != id) {
          ids[distinct++] = id;
        }
      }
      Table sorted = new Table(Arrays.copyOf(ids, distinct), rows.columns.length);
      for (int row = 0; row < size; row++) {
        sorted.copy(rows, row, sorted.row(rows.ids[row]), 1);
      }
      return sorted;
    }

    private Table resized(int capacity) {
      Table resized = new Table(new long[capacity], rows.columns.length);
      resized.copy(rows, 0, 0, size);
      return resized;
    }
  }
}
