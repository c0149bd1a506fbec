package byway.live;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What one transaction did to the rows of a projection. Each change states new values, and never a
 * difference, so that it does no harm to a scan that has seen it already.
 *
 * @param size the sum of the changes' sizes
 */
record Changes(List<Change> nodes, List<Change> relationships, long size) {
  private static final int BYTES_EACH = 128;

  /** In an update, a value that stays as it was. */
  static final Object UNCHANGED = new Object();

  /**
   * @param values a whole row or {@link Table#REMOVED}, unless this is an update
   * @param update whether it changes some values of a row, and does nothing where there is none
   */
  record Change(long id, Object[] values, boolean update) {
    static Change removal(long id) {
      return new Change(id, Table.REMOVED, false);
    }

    /** One, and more if it holds long texts or lists. */
    long size() {
      long more = 0;
      for (Object value : values) {
        more += value == null || value instanceof Number ? 0 : Column.sizeOf(value) / BYTES_EACH;
      }
      return 1 + more;
    }

    private Change followedBy(Change later) {
      if (!later.update) {
        return later;
      }
      return values == Table.REMOVED ? this : new Change(id, later.applied(values), update);
    }

    /** The row afterwards. Null stands for no row. */
    Object[] applied(Object[] before) {
      if (!update) {
        return values == Table.REMOVED ? null : values;
      }
      if (before == null) {
        return null;
      }
      Object[] after = before.clone();
      for (int at = 0; at < after.length; at++) {
        if (values[at] != UNCHANGED) {
          after[at] = values[at];
        }
      }
      return after;
    }
  }

  /** These transactions as one, with one change for each entity. */
  static Changes merged(List<Changes> transactions) {
    List<Change> nodes = merged(transactions, Changes::nodes);
    List<Change> relationships = merged(transactions, Changes::relationships);
    long size = Stream.concat(nodes.stream(), relationships.stream()).mapToLong(Change::size).sum();
    return new Changes(nodes, relationships, size);
  }

  private static List<Change> merged(
      List<Changes> transactions, Function<Changes, List<Change>> kind) {
    Map<Long, Change> byId = new LinkedHashMap<>();
    for (Changes transaction : transactions) {
      kind.apply(transaction).forEach(change -> byId.merge(change.id, change, Change::followedBy));
    }
    return List.copyOf(byId.values());
  }
}
