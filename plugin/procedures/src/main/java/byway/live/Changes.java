package byway.live;

import java.util.List;

/**
 * What one transaction did to the rows of a projection. Each change states new values, and never a
 * difference, so that it does no harm to a scan that has seen it already.
 */
record Changes(List<Change> nodes, List<Change> relationships) {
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

  int size() {
    return nodes.size() + relationships.size();
  }
}
