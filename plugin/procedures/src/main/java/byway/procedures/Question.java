package byway.procedures;

import byway.cache.Caller;
import byway.cache.OpenIndex;
import byway.lookup.Bounds;
import byway.lookup.BywayException;
import byway.lookup.Failures;
import byway.lookup.LabelDecoder;
import byway.lookup.Lookup;
import byway.lookup.Methods;
import byway.lookup.Outage;
import byway.lookup.Route;
import byway.lookup.UnknownEdgeException;
import byway.projection.Projection;
import byway.store.NodeMap;
import byway.store.StaleIndexException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** One call: turns entities into ordinals, asks the lookup, and turns its answer into rows. */
final class Question {
  /** A procedure's memory is outside the server's transaction limits, so it sets its own. */
  private static final long MAX_CELLS = 4_000_000;

  /** Sums of one set of weights in two orders differ by less than this share. */
  private static final double ROUNDING = 1e-12;

  private final Caller caller;
  private final OpenIndex index;
  private final Set<Relationship> failedRelationships = new LinkedHashSet<>();
  private final List<Edge> failedEdges;
  private final int[] failedNodes;
  private final Lookup lookup;

  private Question(Caller caller, OpenIndex index, Config config) {
    this.caller = caller;
    this.index = index;
    for (Object item : config.failedRelationships()) {
      failedRelationships.add(
          Entities.relationship(caller.transaction(), item, "An item of failedRelationships"));
    }
    failedEdges =
        failedRelationships.stream()
            .map(one -> Edge.of(one, index))
            .filter(Objects::nonNull)
            .toList();
    failedNodes =
        config.failedNodes().stream()
            .mapToInt(item -> ordinalIfProjected(node(item, "An item of failedNodes")))
            .filter(ordinal -> ordinal != NodeMap.ABSENT)
            .distinct()
            .toArray();
    String method = index.manifest().method();
    lookup =
        index.manifest().parts().containsKey("edge/" + LabelDecoder.COLUMN)
            ? new LabelLookup(
                Methods.decoder(method).orElseThrow(() -> Methods.unknown(method)),
                index,
                caller.transaction(),
                failedEdges)
            : index.lookup();
    // A label's seal does this check by itself.
    if (index.staleness() != null && !(lookup instanceof LabelLookup)) {
      failedEdges.forEach(edge -> edge.requireAsSynced(lookup, index));
    }
  }

  static <T> T ask(Caller caller, String name, Config config, Function<Question, T> question) {
    return OpenIndex.ask(
        caller,
        name,
        config.allowStale(),
        index -> question.apply(new Question(caller, index, config)));
  }

  Rows.Distance distance(Object source, Object target) {
    int start = ordinal(node(source, "The source"));
    int end = ordinal(node(target, "The target"));
    return new Rows.Distance(under(failedEdges, outage -> outage.bounds(start, end)));
  }

  Rows.Route route(Object source, Object target) {
    Route route = findRoute(source, target);
    return route == null
        ? new Rows.Route(null, null)
        : new Rows.Route(route.distance(), path(route));
  }

  Stream<Rows.Cell> matrix(List<Object> sources, List<Object> targets) {
    List<Node> rows = nodes(sources, "sources");
    List<Node> columns = nodes(targets, "targets");
    if ((long) rows.size() * columns.size() > MAX_CELLS) {
      throw new BywayException(
          "A matrix of %d x %d is above the limit of %d cells. Split the sources over several calls."
              .formatted(rows.size(), columns.size(), MAX_CELLS));
    }
    int[] starts = rows.stream().mapToInt(this::ordinal).toArray();
    int[] ends = columns.stream().mapToInt(this::ordinal).toArray();
    Bounds[] cells = under(failedEdges, outage -> outage.matrix(starts, ends));
    return IntStream.range(0, cells.length)
        .mapToObj(
            at ->
                new Rows.Cell(
                    rows.get(at / ends.length), columns.get(at % ends.length), cells[at]));
  }

  /** Each relationship of the route, by the distance once it fails too. Ties keep their order. */
  List<Rows.Critical> critical(Object source, Object target) {
    if (!Objects.equals(index.manifest().stretch(), 1.0)) {
      throw new BywayException(
          "Ranking links needs exact distances. Sync an index with method 'exact'.");
    }
    Route route = findRoute(source, target);
    if (route == null) {
      return List.of();
    }
    int start = route.nodes()[0];
    int end = route.nodes()[route.weights().length];
    double before = route.distance();
    List<Rows.Critical> rows = new ArrayList<>();
    for (Relationship link : path(route).relationships()) {
      caller.cancellation().check();
      List<Edge> more = new ArrayList<>(failedEdges);
      more.add(Edge.of(link, index));
      Bounds bounds = under(more, outage -> outage.bounds(start, end));
      double after = bounds.distance() <= before * (1 + ROUNDING) ? before : bounds.distance();
      rows.add(
          new Rows.Critical(
              link, Rows.finite(after), Rows.finite(after - before), bounds.reachable()));
    }
    rows.sort(
        Comparator.comparing(
            Rows.Critical::distance, Comparator.nullsFirst(Comparator.reverseOrder())));
    return rows;
  }

  /** A relationship outside the projection is in no backbone. */
  boolean keeps(Object relationship) {
    Edge edge =
        Edge.of(
            Entities.relationship(caller.transaction(), relationship, "The second argument"),
            index);
    return edge != null && lookup.keeps(edge.source(), edge.target(), edge.weight());
  }

  /** Null for a node outside the projection. */
  Map<String, Object> describe(Object node) {
    int ordinal = ordinalIfProjected(node(node, "The second argument"));
    if (ordinal == NodeMap.ABSENT) {
      return null;
    }
    Map<String, Object> description = new HashMap<>(lookup.describe(ordinal));
    description.put("ordinal", (long) ordinal);
    return description;
  }

  private Route findRoute(Object source, Object target) {
    int start = ordinal(node(source, "The source"));
    int end = ordinal(node(target, "The target"));
    return under(failedEdges, outage -> outage.route(start, end));
  }

  private <T> T under(List<Edge> edges, Function<Outage, T> question) {
    Failures failures =
        new Failures(
            new int[edges.size()], new int[edges.size()], new double[edges.size()], failedNodes);
    for (int row = 0; row < edges.size(); row++) {
      failures.sources()[row] = edges.get(row).source();
      failures.targets()[row] = edges.get(row).target();
      failures.weights()[row] = edges.get(row).weight();
    }
    try (Outage outage = new Outage(lookup, failures, caller.cancellation())) {
      return question.apply(outage);
    } catch (UnknownEdgeException unknown) {
      throw Edge.unknown(edges.get(unknown.row()).relationship(), index);
    }
  }

  private StoredPath path(Route route) {
    List<Node> nodes =
        new ArrayList<>(List.of(index.nodes().node(caller.transaction(), route.nodes()[0])));
    List<Relationship> relationships = new ArrayList<>();
    for (int hop = 0; hop < route.weights().length; hop++) {
      caller.cancellation().check();
      relationships.add(survivor(nodes.get(hop), route.nodes()[hop + 1], route.weights()[hop]));
      nodes.add(relationships.get(hop).getOtherNode(nodes.get(hop)));
    }
    return new StoredPath(nodes, relationships);
  }

  /** A stored relationship that is not failed, among those that the index cannot tell apart. */
  private Relationship survivor(Node from, int to, double weight) {
    Projection projection = index.manifest().projection();
    try (var links = projection.leaving(from)) {
      for (Relationship link : links) {
        if (index.nodes().ordinal(link.getOtherNode(from)) == to
            && projection.weight(link) == weight
            && !failedRelationships.contains(link)) {
          return link;
        }
      }
    }
    throw StaleIndexException.beyondUse(
        index.manifest().name(),
        "its route leaves node " + from.getElementId() + " by a relationship that has changed");
  }

  private Node node(Object value, String role) {
    return Entities.node(caller.transaction(), value, role);
  }

  private List<Node> nodes(List<Object> values, String role) {
    if (values == null) {
      throw new BywayException("The list of " + role + " is null.");
    }
    return values.stream().map(value -> node(value, "An item of " + role)).toList();
  }

  private int ordinal(Node node) {
    int ordinal = ordinalIfProjected(node);
    if (ordinal == NodeMap.ABSENT) {
      List<String> labels = index.manifest().projection().labels();
      throw new BywayException(
          "Node %s is not in the index '%s', which covers %s."
              .formatted(
                  node.getElementId(),
                  index.manifest().name(),
                  labels.isEmpty() ? "all nodes but Byway's own" : "the labels " + labels));
    }
    return ordinal;
  }

  private int ordinalIfProjected(Node node) {
    int ordinal = index.nodes().ordinal(node);
    if (ordinal == NodeMap.ABSENT && index.manifest().projection().contains(node)) {
      throw StaleIndexException.beyondUse(
          index.manifest().name(),
          "node " + node.getElementId() + " is new, or has lost its ordinal");
    }
    if (ordinal == NodeMap.ABSENT && !index.nodes().isComplete()) {
      throw StaleIndexException.beyondUse(
          index.manifest().name(), "node " + node.getElementId() + " may have left its projection");
    }
    return ordinal;
  }
}
