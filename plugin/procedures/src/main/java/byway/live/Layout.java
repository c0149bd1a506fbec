package byway.live;

import byway.projection.Between;
import byway.projection.Projection;
import java.util.List;
import java.util.Map;

/**
 * Where a row holds what. A node's row is its properties, and a relationship's has its ends first.
 * Rows hold properties as they were written, and not what they mean, since a commit tells only the
 * properties that it changed.
 */
record Layout(
    Projection projection, List<String> nodeProperties, List<String> relationshipProperties) {
  static final int START = 0;
  static final int END = 1;
  static final int FIRST_PROPERTY = 2;

  Layout(Projection projection) {
    this(projection, projection.nodeProperties(), projection.relationshipProperties());
  }

  int relationshipWidth() {
    return FIRST_PROPERTY + relationshipProperties.size();
  }

  Object[] nodeRow(Map<String, Object> properties) {
    Object[] row = new Object[nodeProperties.size()];
    for (int at = 0; at < row.length; at++) {
      row[at] = properties.get(nodeProperties.get(at));
    }
    return row;
  }

  Object[] relationshipRow(long start, long end, Map<String, Object> properties) {
    Object[] row = new Object[relationshipWidth()];
    row[START] = start;
    row[END] = end;
    for (int at = FIRST_PROPERTY; at < row.length; at++) {
      row[at] = properties.get(relationshipProperties.get(at - FIRST_PROPERTY));
    }
    return row;
  }

  /** Null where the node or the projection has none. */
  Object key(Object[] node) {
    String property = projection.keyProperty();
    return property == null ? null : node[nodeProperties.indexOf(property)];
  }

  boolean isTerminal(Object[] node) {
    return projection.isTerminal(name -> node[nodeProperties.indexOf(name)]);
  }

  int columnOf(String relationshipProperty) {
    return FIRST_PROPERTY + relationshipProperties.indexOf(relationshipProperty);
  }

  /** Before any mirrors are paired. */
  Between link(long id, Object[] row) {
    return new Between(
        id, (Long) row[START], (Long) row[END], projection.ways(name -> row[columnOf(name)]));
  }
}
