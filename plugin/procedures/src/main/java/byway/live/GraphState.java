package byway.live;

import static byway.indexed.IndexedGraph.ABSENT;

import byway.live.Changes.Change;
import byway.projection.Between;
import byway.projection.PropertyValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One state of a projection, immutable once it is made: tables, and the rows that have changed
 * since. Nodes and relationships go by Neo4j's ids. A node that is newer than the tables takes the
 * next ordinal, and one that leaves keeps its ordinal unused.
 */
final class GraphState {
  /** Relationships that were created at a node, some of which may be gone again. */
  private record Created(long relationship, Created earlier, int count) {}

  final Tables tables;
  final Layout layout;

  private final Map<Long, Object[]> nodes;
  private final Map<Long, Object[]> relationships;
  private final Map<Long, Created> created;
  private final Map<Long, Integer> newOrdinals;
  private final List<Long> newNodes;
  private final boolean sameEnds;

  GraphState(Tables tables) {
    this.tables = tables;
    layout = tables.layout;
    nodes = Map.of();
    relationships = Map.of();
    created = Map.of();
    newOrdinals = Map.of();
    newNodes = List.of();
    sameEnds = true;
  }

  /** After these transactions. It copies only the maps that they may change. */
  GraphState(GraphState before, List<Changes> transactions) {
    tables = before.tables;
    layout = before.layout;
    List<Change> ofNodes = transactions.stream().flatMap(one -> one.nodes().stream()).toList();
    List<Change> ofLinks =
        transactions.stream().flatMap(one -> one.relationships().stream()).toList();
    boolean creates = ofLinks.stream().anyMatch(change -> !change.update());
    nodes = ofNodes.isEmpty() ? before.nodes : new HashMap<>(before.nodes);
    newOrdinals = ofNodes.isEmpty() ? before.newOrdinals : new HashMap<>(before.newOrdinals);
    newNodes = ofNodes.isEmpty() ? before.newNodes : new ArrayList<>(before.newNodes);
    relationships = ofLinks.isEmpty() ? before.relationships : new HashMap<>(before.relationships);
    created = creates ? new HashMap<>(before.created) : before.created;
    boolean moved = false;
    for (Change change : ofNodes) {
      moved |= applyToNode(change);
    }
    ofLinks.forEach(this::applyToRelationship);
    sameEnds = before.sameEnds && !moved && !creates;
  }

  /** Returns whether the node came or went. */
  private boolean applyToNode(Change change) {
    long id = change.id();
    Object[] before = node(id);
    Object[] after = change.applied(before);
    if (!Arrays.deepEquals(before, after)) {
      nodes.put(id, after == null ? Table.REMOVED : after);
    }
    if (after != null && tables.nodes.row(id) < 0 && !newOrdinals.containsKey(id)) {
      newOrdinals.put(id, ordinalCount());
      newNodes.add(id);
    }
    return before == null != (after == null);
  }

  private void applyToRelationship(Change change) {
    long id = change.id();
    Object[] before = relationship(id);
    Object[] after = change.applied(before);
    if (Arrays.deepEquals(before, after)) {
      return;
    }
    relationships.put(id, after == null ? Table.REMOVED : after);
    for (int end = Layout.START; end <= Layout.END && after != null && !change.update(); end++) {
      created.compute((Long) after[end], (node, list) -> new Created(id, list, countOf(list) + 1));
    }
  }

  boolean hasChanges() {
    return !nodes.isEmpty() || !relationships.isEmpty();
  }

  /** Tables that hold this state, in which the ordinals may differ. */
  Tables folded() {
    return hasChanges() ? tables.merged(nodes, relationships, sameEnds) : tables;
  }

  /** Null for a node outside the projection. */
  Object[] node(long id) {
    return row(nodes, tables.nodes, id);
  }

  /** Null for a relationship that is deleted, or of another type. */
  Object[] relationship(long id) {
    return row(relationships, tables.relationships, id);
  }

  int ordinalCount() {
    return tables.nodes.size() + newNodes.size();
  }

  int ordinal(long node) {
    return nodes.get(node) == Table.REMOVED ? ABSENT : ordinalEvenIfGone(node);
  }

  int ordinalEvenIfGone(long node) {
    int row = tables.nodes.row(node);
    return row >= 0 ? row : newOrdinals.getOrDefault(node, ABSENT);
  }

  long nodeId(int ordinal) {
    int older = tables.nodes.size();
    return ordinal < older ? tables.nodes.id(ordinal) : newNodes.get(ordinal - older);
  }

  /** Null unless the relationship and both its ends are in the projection. */
  Between link(long id) {
    Object[] row = relationship(id);
    if (row == null || !joinsMembers((Long) row[Layout.START], (Long) row[Layout.END])) {
      return null;
    }
    if (!layout.projection().pairMirrors()) {
      return layout.link(id, row);
    }
    List<Between> parallel = between((Long) row[Layout.START], (Long) row[Layout.END]);
    return parallel.stream().filter(link -> link.id() == id).findAny().orElseThrow();
  }

  /** The links between two nodes, whichever way they are stored. */
  List<Between> between(long one, long other) {
    if (!joinsMembers(one, other)) {
      return List.of();
    }
    boolean fewer = countOf(created.get(one)) <= countOf(created.get(other));
    int[] rows = tables.incidence.between(number(one), number(other));
    List<Between> links = new ArrayList<>();
    for (long id : ids(rows, created.get(fewer ? one : other))) {
      Object[] row = relationship(id);
      if (row != null && (joins(row, one, other) || joins(row, other, one))) {
        links.add(layout.link(id, row));
      }
    }
    return layout.projection().paired(links);
  }

  /** Every relationship at a node, inside the projection or not, and some that were there once. */
  Set<Long> around(long node) {
    return ids(tables.incidence.at(number(node)), created.get(node));
  }

  List<Between> withLinkId(Object id) {
    Stream<Long> older = tables.mayHaveLinkId(id).mapToObj(tables.relationships::id);
    int column = layout.columnOf(layout.projection().linkIdProperty());
    Stream<Long> newer =
        relationships.entrySet().stream()
            .filter(entry -> entry.getValue() != Table.REMOVED)
            .filter(entry -> id.equals(PropertyValues.identifier(entry.getValue()[column])))
            .map(Map.Entry::getKey);
    return Stream.concat(older, newer)
        .distinct()
        .map(this::link)
        .filter(Objects::nonNull)
        .filter(link -> id.equals(link.ways().linkId()))
        .toList();
  }

  private boolean joinsMembers(long one, long other) {
    return ordinal(one) != ABSENT && ordinal(other) != ABSENT;
  }

  private int number(long node) {
    return tables.incidence.number(tables.nodes, node);
  }

  private Set<Long> ids(int[] rows, Created newest) {
    Set<Long> ids = new LinkedHashSet<>();
    for (int row : rows) {
      ids.add(tables.relationships.id(row));
    }
    for (Created next = newest; next != null; next = next.earlier()) {
      ids.add(next.relationship());
    }
    return ids;
  }

  private static boolean joins(Object[] row, long start, long end) {
    return (Long) row[Layout.START] == start && (Long) row[Layout.END] == end;
  }

  private static int countOf(Created list) {
    return list == null ? 0 : list.count();
  }

  private static Object[] row(Map<Long, Object[]> changed, Table table, long id) {
    Object[] row = changed.get(id);
    if (row != null) {
      return row == Table.REMOVED ? null : row;
    }
    int found = table.row(id);
    return found < 0 ? null : table.values(found);
  }
}
