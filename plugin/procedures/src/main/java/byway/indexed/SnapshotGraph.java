package byway.indexed;

import byway.cache.Caller;
import byway.cache.OpenIndex;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.LabelDecoder;
import byway.lookup.Lookup;
import byway.lookup.Methods;
import byway.projection.Between;
import byway.projection.Ids;
import byway.projection.Projection;
import byway.projection.PropertyValues;
import byway.projection.Scan;
import byway.store.NodeMap;
import byway.store.StaleIndexException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/**
 * A snapshot, whose links are read from the graph. That is sound while it is fresh. With
 * allowStale, whatever a call names is first compared with what was synced.
 */
public final class SnapshotGraph implements IndexedGraph {
  private final OpenIndex index;
  private final Caller caller;
  private final Projection projection;
  private final NodeMap nodes;
  private final boolean hasIds;
  private final Map<Long, List<Link>> walked = new HashMap<>();
  private Walk walk;

  public SnapshotGraph(OpenIndex index, Caller caller) {
    this.index = index;
    this.caller = caller;
    projection = index.manifest().projection();
    nodes = index.nodes();
    hasIds =
        projection.linkIdProperty() != null
            && index.manifest().parts().keySet().stream()
                .anyMatch(part -> part.startsWith("array/link_ids"));
  }

  @Override
  public String name() {
    return index.manifest().name();
  }

  @Override
  public Projection projection() {
    return projection;
  }

  @Override
  public boolean exact() {
    return Objects.equals(index.manifest().stretch(), 1.0);
  }

  @Override
  public int nodeCount() {
    return index.manifest().nodeCount();
  }

  @Override
  public int ordinal(Node node) {
    int ordinal = nodes.ordinal(node);
    if (ordinal == NodeMap.ABSENT && projection.contains(node)) {
      throw stale("node " + node.getElementId() + " is new, or has lost its ordinal");
    }
    if (!nodes.isComplete()) {
      if (ordinal == NodeMap.ABSENT) {
        throw stale("node " + node.getElementId() + " may have left its projection");
      }
      requireUnmerged(node);
    }
    return ordinal;
  }

  @Override
  public long nodeId(int ordinal) {
    return Ids.of(answered(ordinal));
  }

  @Override
  public Object key(int ordinal) {
    Node node = answered(ordinal);
    return projection.keyProperty() == null
        ? node.getElementId()
        : PropertyValues.identifier(node.getProperty(projection.keyProperty(), null));
  }

  @Override
  public Link link(Relationship given) {
    // This throws for a deleted one, which the index would take for an equal one that lives.
    Relationship relationship = Ids.relationship(caller.transaction(), Ids.of(given));
    if (!projection.hasTypeOf(relationship)) {
      return null;
    }
    int start = nodes.ordinal(relationship.getStartNode());
    int end = nodes.ordinal(relationship.getEndNode());
    if (start == NodeMap.ABSENT || end == NodeMap.ABSENT) {
      if (!nodes.isComplete()
          || index.staleness() != null
              && projection.contains(relationship.getStartNode())
              && projection.contains(relationship.getEndNode())) {
        throw changed(relationship);
      }
      return null;
    }
    if (!projection.pairMirrors()) {
      return link(Walk.read(relationship, projection), start, end);
    }
    return between(start, end).stream()
        .filter(link -> link.relationship() == Ids.of(given))
        .findFirst()
        .orElseThrow(() -> changed(relationship));
  }

  @Override
  public List<Link> between(int one, int other) {
    long pair = (long) Math.min(one, other) << 32 | Math.max(one, other);
    return walked.computeIfAbsent(pair, unknown -> walkBetween(one, other));
  }

  @Override
  public List<Link> withId(Object id) {
    return linkIds()
        .candidates(id)
        .mapToObj(relationship -> link(Ids.relationship(caller.transaction(), relationship)))
        .filter(link -> link != null && id.equals(link.id()))
        .toList();
  }

  @Override
  public boolean allNamed() {
    return linkIds().isComplete();
  }

  @Override
  public Lookup lookup(Collection<Link> changed) {
    if (index.staleness() != null) {
      for (Link link : changed) {
        if (hasIds || !isAsSynced(link)) {
          throw stale(
              "it cannot tell that relationship %s is as it was synced: that or a parallel one is new or has changed, or its %s in doubt"
                  .formatted(
                      Ids.relationship(caller.transaction(), link.relationship()).getElementId(),
                      hasIds ? "link id is" : "weight class is"));
        }
      }
    }
    if (!hasLabels()) {
      return index.lookup();
    }
    String method = index.manifest().method();
    LabelDecoder decoder = Methods.decoder(method).orElseThrow(() -> Methods.unknown(method));
    return new LabelLookup(decoder, index, caller.transaction(), List.copyOf(changed));
  }

  /** Even with allowStale, ignoring such a failure could route over the link that is down. */
  private BywayException changed(Relationship relationship) {
    return stale("relationship " + relationship.getElementId() + " is new or has changed");
  }

  private boolean hasLabels() {
    return index.manifest().parts().containsKey("edge/" + LabelDecoder.COLUMN);
  }

  /**
   * An index knows an edge only by its ends and weight, so a stale one could take a relationship
   * for a parallel twin. It cannot while all between these nodes are as they were synced.
   */
  private boolean isAsSynced(Link link) {
    if (hasLabels()) {
      return LabelLookup.fitsLabel(index, caller.transaction(), link);
    }
    int start = link.start();
    int end = link.end();
    List<Edge> edges =
        between(start, end).stream()
            .flatMap(one -> one.edges(projection.directed()).stream())
            .toList();
    boolean mayLeadBack =
        projection.oneWayProperty() != null
            || projection.reverseWeightProperty() != null
            || projection.pairMirrors();
    return recognises(Edge.of(start, end, 0, projection.directed()), edges)
        && (!mayLeadBack || recognises(new Edge(end, start, 0), edges));
  }

  private boolean recognises(Edge pair, List<Edge> edges) {
    double[] weights =
        edges.stream()
            .filter(edge -> edge.source() == pair.source())
            .mapToDouble(Edge::weight)
            .sorted()
            .toArray();
    return index.lookup().recognises(pair.source(), pair.target(), weights);
  }

  /**
   * Merging two nodes deletes one, and may copy its ordinal to the other. That one then has
   * relationships which its ordinal never had.
   */
  private void requireUnmerged(Node node) {
    for (Between found : walk().from(node, other -> nodes.ordinal(other) != NodeMap.ABSENT)) {
      int start = nodes.ordinal(Ids.node(caller.transaction(), found.start()));
      int end = nodes.ordinal(Ids.node(caller.transaction(), found.end()));
      if (!isAsSynced(link(found, start, end))) {
        throw stale(
            "node %s may have been merged with one that is gone".formatted(node.getElementId()));
      }
    }
  }

  /** A node that an answer names. */
  private Node answered(int ordinal) {
    Node node = node(ordinal);
    if (!nodes.isComplete()) {
      requireUnmerged(node);
    }
    return node;
  }

  private Node node(int ordinal) {
    Node node = nodes.node(caller.transaction(), ordinal);
    if (node == null) {
      throw stale("the answer holds a node that has been deleted, or has lost its ordinal");
    }
    return node;
  }

  private List<Link> walkBetween(int one, int other) {
    Node from = node(one);
    Node to = node(other);
    return projection.paired(walk().between(from, to)).stream()
        .map(
            found ->
                found.start() == Ids.of(from) ? link(found, one, other) : link(found, other, one))
        .toList();
  }

  private Link link(Between found, int start, int end) {
    if (found.ways().problem() != null) {
      throw changed(Ids.relationship(caller.transaction(), found.id()));
    }
    return new Link(
        found.id(),
        start,
        end,
        found.ways().forward(),
        found.ways().backward(),
        hasIds ? found.ways().linkId() : null,
        found.mirror());
  }

  private LinkIds linkIds() {
    if (!hasIds && !index.manifest().method().equals("exact")) {
      throw new BywayException(
          Code.UNSUPPORTED,
          "This index's method keeps no link ids. Name relationships, or sync one with method 'exact'.");
    }
    if (index.staleness() != null) {
      throw stale("it cannot tell that its links have the ids that they were synced with");
    }
    return LinkIds.of(new Scan(caller.transaction(), projection, caller.cancellation()), nodes);
  }

  private Walk walk() {
    if (walk == null) {
      walk = new Walk(caller, projection);
    }
    return walk;
  }

  private BywayException stale(String reason) {
    return StaleIndexException.beyondUse(name(), reason);
  }
}
