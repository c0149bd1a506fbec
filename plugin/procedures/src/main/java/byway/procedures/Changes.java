package byway.procedures;

import byway.indexed.Edge;
import byway.indexed.IndexedGraph;
import byway.indexed.Link;
import byway.lookup.Additions;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.Failures;
import byway.projection.Between;
import byway.projection.PropertyValues;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * What a call's configuration changes, as whole links. `byway.index.resolving` in Python is the
 * twin. A link that has failed has no new weight.
 */
final class Changes {
  private final IndexedGraph graph;
  private final Entities entities;
  private final LinkFinder finder;
  private final boolean directed;
  private final Set<Link> failed = new LinkedHashSet<>();
  private final Map<Link, Double> newWeights = new LinkedHashMap<>();
  private final List<Edge> added = new ArrayList<>();
  private final int[] failedNodes;

  Changes(Config config, LinkFinder finder) {
    this.finder = finder;
    graph = finder.graph();
    entities = finder.entities();
    directed = graph.projection().directed();
    config.list("failedLinks").forEach(this::failLink);
    // Relationships go first, so that a link named by its weight is one that they have left.
    List<?> relationships = config.list("failedRelationships");
    String role = "An item of failedRelationships";
    List<Link> named = new ArrayList<>();
    for (Object item : relationships) {
      if (item != null && !Config.isList(item)) {
        named.addAll(finder.ofRelationship(item, role));
      }
    }
    failed.addAll(finder.together(named));
    for (Object item : relationships) {
      if (Config.isList(item)) {
        failed.addAll(finder.together(finder.ofEnds(PropertyValues.items(item), role, failed)));
      }
    }
    // Only the Python client can pass these. An area fails no link that is left out.
    for (Object item : config.list("touchedRelationships")) {
      List<Link> touched = item == null ? List.of() : finder.ofRelationship(item, role);
      failed.addAll(finder.together(touched.stream().filter(Link::isOpen).toList()));
    }
    failedNodes =
        config.list("failedNodes").stream()
            .filter(Objects::nonNull)
            .mapToInt(item -> graph.ordinal(entities.node(item, "An item of failedNodes")))
            .filter(ordinal -> ordinal != IndexedGraph.ABSENT)
            .distinct()
            .toArray();
    config.list("newWeights").forEach(this::reweigh);
    newWeights.keySet().removeIf(failed::contains);
    config.list("addedRelationships").forEach(this::add);
  }

  static double weight(Object value, String owner) {
    double weight = PropertyValues.weight(value);
    if (Double.isNaN(weight)) {
      throw new BywayException(
          Code.BAD_WEIGHT,
          "%s has the weight %s, but %s."
              .formatted(owner, PropertyValues.shown(value), PropertyValues.WEIGHT_RULE));
    }
    return weight;
  }

  /** The links that lose their edges: those that fail, and those with a new weight. */
  List<Link> links() {
    List<Link> links = new ArrayList<>(failed);
    links.addAll(newWeights.keySet());
    return links;
  }

  Failures failures() {
    List<Edge> edges = new ArrayList<>();
    links().forEach(link -> edges.addAll(link.edges(directed)));
    return failures(edges, failedNodes);
  }

  /** The link of a row of {@link #failures()}. */
  Link linkOfRow(int row) {
    return links().stream()
        .flatMap(link -> link.edges(directed).stream().map(edge -> link))
        .toList()
        .get(row);
  }

  Additions additions() {
    if (newWeights.isEmpty() && added.isEmpty()) {
      return Additions.NONE;
    }
    List<Edge> edges = edgesNow(newWeights.keySet());
    edges.addAll(added);
    Failures columns = failures(edges, failedNodes);
    return new Additions(columns.sources(), columns.targets(), columns.weights());
  }

  /** The link that a route takes on this hop. Null if there is none, as for an added one. */
  Link linkOn(int from, int to, double weight) {
    return graph.between(from, to).stream()
        .filter(link -> link.weightFrom(from, directed) != Link.CLOSED && !failed.contains(link))
        .filter(link -> newWeights.getOrDefault(link, link.weightFrom(from, directed)) == weight)
        .min(
            Comparator.comparingDouble((Link link) -> link.weightFrom(from, directed))
                .thenComparing(Link::id, Between.ID_ORDER)
                .thenComparingLong(Link::relationship))
        .orElse(null);
  }

  boolean adds(Edge edge) {
    return added.contains(edge);
  }

  /** The edges that fail with a link, or else with an added edge, at their weights in this call. */
  Failures failing(Link link, Edge edge) {
    List<Edge> edges = link == null ? List.of(edge) : edgesNow(finder.together(List.of(link)));
    return failures(edges, new int[0]);
  }

  private List<Edge> edgesNow(Collection<Link> links) {
    List<Edge> edges = new ArrayList<>();
    for (Link link : links) {
      for (Edge edge : link.edges(directed)) {
        edges.add(edge.weighing(newWeights.getOrDefault(link, edge.weight())));
      }
    }
    return edges;
  }

  /** A null is passed over, unless it may have come from a route over a link without an id. */
  private void failLink(Object id) {
    if (id != null) {
      failed.addAll(finder.together(finder.ofId(id)));
    } else if (graph.projection().linkIdProperty() == null || !graph.allNamed()) {
      throw new BywayException(
          Code.UNKNOWN_LINK,
          "A link id is null, and may stand for one of the links that have none. Name that link by its relationship or its ends.");
    }
  }

  private void reweigh(Object item) {
    if (item == null) {
      return;
    }
    List<?> pair = parts(item, 2, "newWeights is [relationship or link id, weight]");
    Object named = pair.get(0);
    if (named == null) {
      return;
    }
    String shown = "The link " + PropertyValues.shown(named);
    double weight = weight(pair.get(1), shown);
    Set<Link> links = finder.together(finder.ofAnyName(named, "A link in newWeights"));
    if (!links.isEmpty() && links.stream().noneMatch(Link::isOpen)) {
      finder.warnings().accept(shown + " is closed, and a new weight does not open it.");
    }
    for (Link link : links) {
      Double earlier = newWeights.put(link, weight);
      if (earlier != null && earlier != weight) {
        throw new BywayException(
            "%s is given both %s and %s. A new weight holds for the whole link, in each way that it leads."
                .formatted(shown, earlier, weight));
      }
    }
  }

  private void add(Object item) {
    if (item == null) {
      return;
    }
    boolean bare = PropertyValues.items(item).size() == 2;
    List<?> parts = parts(item, bare ? 2 : 3, "addedRelationships is [a, b, weight]");
    int from = entities.ordinal(parts.get(0), "A node in addedRelationships");
    int to = entities.ordinal(parts.get(1), "A node in addedRelationships");
    String shown =
        "The added link from %s to %s".formatted(entities.shown(from), entities.shown(to));
    if (bare && graph.projection().weightProperty() != null) {
      throw new BywayException(Code.BAD_WEIGHT, shown + " needs a weight, as its third item.");
    }
    added.add(Edge.of(from, to, bare ? 1 : weight(parts.get(2), shown), directed));
  }

  private static List<?> parts(Object item, int count, String form) {
    List<?> parts = PropertyValues.items(item);
    if (parts.size() != count) {
      throw new BywayException(
          "An item of %s, not %s.".formatted(form, PropertyValues.shown(item)));
    }
    return parts;
  }

  private static Failures failures(List<Edge> edges, int[] nodes) {
    int count = edges.size();
    Failures failures = new Failures(new int[count], new int[count], new double[count], nodes);
    for (int row = 0; row < count; row++) {
      failures.sources()[row] = edges.get(row).source();
      failures.targets()[row] = edges.get(row).target();
      failures.weights()[row] = edges.get(row).weight();
    }
    return failures;
  }
}
