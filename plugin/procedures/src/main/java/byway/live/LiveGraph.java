package byway.live;

import byway.indexed.IndexedGraph;
import byway.indexed.Link;
import byway.lookup.BywayException;
import byway.lookup.Lookup;
import byway.projection.Between;
import byway.projection.Ids;
import byway.projection.Projection;
import byway.projection.PropertyValues;
import byway.projection.Ways;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** A live index for the length of one call. It answers from one version, and reads no data. */
public final class LiveGraph implements IndexedGraph {
  final Version version;
  final GraphState graph;
  final InternalTransaction transaction;

  private final String name;

  LiveGraph(String name, Version version, InternalTransaction transaction) {
    this.name = name;
    this.version = version;
    this.transaction = transaction;
    graph = version.graph();
  }

  /** Unlike {@link #nodeCount}, these leave out the ordinals of nodes that have gone. */
  public Counts counts() {
    return version.counts();
  }

  public long heapBytes() {
    return version.heapBytes();
  }

  /** The error for a relationship that cannot be indexed as it stands, or null if all can. */
  public BywayException problem() {
    if (version.problems().isEmpty()) {
      return null;
    }
    Between link = graph.link(version.problems().first());
    int others = version.problems().size() - 1;
    return link.ways()
        .problem()
        .of(
            "In the index '%s', the relationship %s from %s to %s%s"
                .formatted(
                    name,
                    transaction.newRelationshipEntity(link.id()).getElementId(),
                    nameOf(link.start()),
                    nameOf(link.end()),
                    others == 0 ? "" : ", like " + others + " more,"));
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Projection projection() {
    return graph.layout.projection();
  }

  @Override
  public boolean exact() {
    return true;
  }

  @Override
  public int nodeCount() {
    return graph.ordinalCount();
  }

  /** A node may be written before its key is, so it goes by its element id until it has one. */
  @Override
  public Object key(int ordinal) {
    Object[] node = graph.node(nodeId(ordinal));
    Object key = node == null ? null : PropertyValues.identifier(graph.layout.key(node));
    return key == null ? elementId(nodeId(ordinal)) : key;
  }

  /**
   * The nodes are searched only if a commit has come between, or the key is unknown or repeated.
   */
  @Override
  public List<Node> withKey(Object key, List<Node> found) {
    if (found.size() == 1 && hasKey(Ids.of(found.get(0)), key)) {
      return found;
    }
    return IntStream.range(0, nodeCount())
        .mapToLong(this::nodeId)
        .filter(node -> hasKey(node, key))
        .mapToObj(transaction::newNodeEntity)
        .toList();
  }

  @Override
  public boolean allNamed() {
    return counts().unnamed() == 0;
  }

  @Override
  public int ordinal(Node node) {
    return graph.ordinal(Ids.of(node));
  }

  @Override
  public long nodeId(int ordinal) {
    return graph.nodeId(ordinal);
  }

  @Override
  public Link link(Relationship relationship) {
    Between link = graph.link(Ids.of(relationship));
    return link == null ? null : overOrdinals(link);
  }

  @Override
  public List<Link> between(int one, int other) {
    return graph.between(nodeId(one), nodeId(other)).stream().map(this::overOrdinals).toList();
  }

  @Override
  public List<Link> withId(Object id) {
    return projection().linkIdProperty() == null
        ? List.of()
        : graph.withLinkId(id).stream().map(this::overOrdinals).toList();
  }

  @Override
  public Lookup lookup(Collection<Link> changed) {
    BywayException problem = problem();
    if (problem != null) {
      throw problem;
    }
    return version.lookup();
  }

  String elementId(long node) {
    return transaction.newNodeEntity(node).getElementId();
  }

  private boolean hasKey(long node, Object key) {
    Object[] row = graph.node(node);
    return row != null && key.equals(PropertyValues.identifier(graph.layout.key(row)));
  }

  private String nameOf(long node) {
    return PropertyValues.shown(key(graph.ordinal(node)));
  }

  private Link overOrdinals(Between link) {
    Ways ways = link.ways();
    return new Link(
        link.id(),
        graph.ordinal(link.start()),
        graph.ordinal(link.end()),
        ways.forward(),
        ways.backward(),
        ways.linkId(),
        link.mirror());
  }
}
