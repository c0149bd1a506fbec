package byway.live;

import byway.projection.Between;
import byway.projection.PropertyValues;
import byway.projection.Scan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A projection in the heap, immutable: its nodes, and every relationship of its types, whatever the
 * labels of the ends. A node's row is its ordinal.
 */
final class Tables {
  private static final int ROWS_PER_REPORT = 16_384;

  /** Told how far a scan has come. It may end the scan by throwing. */
  interface Growth {
    void reached(long rows, long heapBytes);
  }

  /** Takes a relationship between two nodes of the projection, and their ordinals. */
  interface LinkVisitor {
    void visit(Between link, int start, int end);
  }

  final Layout layout;
  final Table nodes;
  final Table relationships;
  final Incidence incidence;

  private volatile long[] byLinkId;

  private Tables(Layout layout, Table nodes, Table relationships, Incidence incidence) {
    this.layout = layout;
    this.nodes = nodes;
    this.relationships = relationships;
    this.incidence = incidence == null ? new Incidence(nodes, relationships) : incidence;
  }

  static Tables scanned(Scan scan, Layout layout, Growth growth) {
    Table.Builder nodes = new Table.Builder(layout.nodeProperties().size());
    Table.Builder relationships = new Table.Builder(layout.relationshipWidth());
    Runnable report =
        () -> {
          long rows = (long) nodes.size() + relationships.size();
          if (rows % ROWS_PER_REPORT == 0) {
            growth.reached(rows, nodes.heapBytes() + relationships.heapBytes());
          }
        };
    scan.nodes(
        layout.nodeProperties(),
        node -> {
          nodes.add(node.id(), layout.nodeRow(node.properties()));
          report.run();
        });
    scan.relationships(
        one -> {
          relationships.add(
              one.id(), layout.relationshipRow(one.start(), one.end(), one.properties()));
          report.run();
        });
    return new Tables(layout, nodes.build(), relationships.build(), null);
  }

  /** `sameEnds` says that no node and no relationship has come or gone. */
  Tables merged(
      Map<Long, Object[]> changedNodes, Map<Long, Object[]> changedLinks, boolean sameEnds) {
    return new Tables(
        layout,
        nodes.merged(changedNodes),
        relationships.merged(changedLinks),
        sameEnds ? incidence : null);
  }

  boolean isInside(int row) {
    return incidence.start(row) < nodes.size() && incidence.end(row) < nodes.size();
  }

  void eachLink(LinkVisitor visitor) {
    BitSet paired = new BitSet();
    for (int row = 0; row < relationships.size(); row++) {
      if (!isInside(row) || paired.get(row)) {
        continue;
      }
      if (!layout.projection().pairMirrors()) {
        visitor.visit(link(row), incidence.start(row), incidence.end(row));
        continue;
      }
      int[] rows = incidence.between(incidence.start(row), incidence.end(row));
      List<Between> links = new ArrayList<>(rows.length);
      for (int one : rows) {
        links.add(link(one));
        paired.set(one);
      }
      links = layout.projection().paired(links);
      for (int at = 0; at < rows.length; at++) {
        visitor.visit(links.get(at), incidence.start(rows[at]), incidence.end(rows[at]));
      }
    }
  }

  boolean wasAskedByLinkId() {
    return byLinkId != null;
  }

  /** For each row with a link id, the id's hash above the row, ascending. Made on first use. */
  long[] byLinkId() {
    if (byLinkId == null) {
      Column ids = relationships.column(layout.columnOf(layout.projection().linkIdProperty()));
      byLinkId =
          IntStream.range(0, relationships.size())
              .filter(row -> PropertyValues.identifier(ids.get(row)) != null)
              .mapToLong(row -> hashOf(PropertyValues.identifier(ids.get(row))) | row)
              .sorted()
              .toArray();
    }
    return byLinkId;
  }

  /** The rows that have this link id, among a few that merely share its hash. */
  IntStream mayHaveLinkId(Object id) {
    long[] sorted = byLinkId();
    int found = Arrays.binarySearch(sorted, hashOf(id));
    return Arrays.stream(sorted, found < 0 ? ~found : found, sorted.length)
        .takeWhile(entry -> entry >> 32 == id.hashCode())
        .mapToInt(entry -> (int) entry);
  }

  long heapBytes() {
    long forLinkIds = layout.projection().linkIdProperty() == null ? 0 : 8L * relationships.size();
    return nodes.heapBytes() + relationships.heapBytes() + incidence.heapBytes() + forLinkIds;
  }

  private Between link(int row) {
    return layout.link(relationships.id(row), relationships.values(row));
  }

  private static long hashOf(Object id) {
    return (long) id.hashCode() << 32;
  }
}
