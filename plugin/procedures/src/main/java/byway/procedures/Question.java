package byway.procedures;

import byway.cache.Caller;
import byway.cache.Indexes;
import byway.indexed.Edge;
import byway.indexed.IndexedGraph;
import byway.indexed.Link;
import byway.lookup.Affected;
import byway.lookup.Bounds;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.Detour;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Outage;
import byway.lookup.Reach;
import byway.lookup.Route;
import byway.lookup.UndecidedException;
import byway.lookup.UnknownEdgeException;
import byway.store.StaleIndexException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * One call's changes, and the questions that can be asked under them, in ordinals and links. {@link
 * Lookups} puts the answers in rows, and {@link ClientCalls} in the Python client's terms.
 */
final class Question {
  /** A procedure's memory is outside the server's transaction limits, so it sets its own. */
  private static final long MAX_CELLS = 4_000_000;

  /** A step of a route. The link is null for one that the call added. */
  record Hop(int from, int to, double weight, Link link) {
    Object linkId() {
      return link == null ? null : link.id();
    }
  }

  /** A route with its links. */
  record Itinerary(double distance, int[] nodes, List<Hop> hops) {}

  /** A step of a route, and what it costs to lose its whole link. */
  record Critical(Hop hop, Detour detour) {}

  final IndexedGraph graph;
  final Entities entities;

  /** Cypher has no way to pass these on. The Python client does. */
  final List<String> warnings = new ArrayList<>();

  private final Caller caller;
  private final Config config;
  private final LinkFinder finder;
  private final Changes changes;
  private final Lookup lookup;

  Question(Caller caller, IndexedGraph graph, Config config) {
    this.caller = caller;
    this.graph = graph;
    this.config = config;
    entities = new Entities(caller.transaction(), graph);
    finder = new LinkFinder(graph, entities, warnings::add);
    changes = new Changes(config, finder);
    lookup = graph.lookup(changes.links());
  }

  /** The function may run more than once, and must read all that it needs before it returns. */
  static <T> T ask(Caller caller, String name, Config config, Function<Question, T> question) {
    return Indexes.ask(
        caller,
        name,
        config.flag("allowStale"),
        graph -> question.apply(new Question(caller, graph, config)));
  }

  Bounds distance(Object source, Object target) {
    int start = entities.ordinal(source, "The source");
    int end = entities.ordinal(target, "The target");
    double limit = config.limit();
    return inOutage(outage -> outage.bounds(start, end, limit));
  }

  /** From each source to the target in the same place. */
  double[] distances(int[] sources, int[] targets) {
    return inOutage(
        outage -> {
          double[] distances = new double[sources.length];
          for (int pair = 0; pair < distances.length; pair++) {
            caller.cancellation().check();
            distances[pair] = outage.bounds(sources[pair], targets[pair]).distance();
          }
          return distances;
        });
  }

  /** Null where there is no route. */
  Itinerary route(Object source, Object target) {
    int start = entities.ordinal(source, "The source");
    int end = entities.ordinal(target, "The target");
    int[] via = entities.ordinals(config.list("via"), "via");
    double limit = config.limit();
    Route route = inOutage(outage -> outage.route(start, end, via, limit));
    return route == null ? null : new Itinerary(route.distance(), route.nodes(), hops(route));
  }

  /** Row by row. */
  Bounds[] matrix(int[] sources, int[] targets) {
    if ((long) sources.length * targets.length > MAX_CELLS) {
      throw new BywayException(
          Code.TOO_LARGE,
          "A matrix of %d x %d is above the limit of %d cells. Split the sources over several calls."
              .formatted(sources.length, targets.length, MAX_CELLS));
    }
    return inOutage(outage -> outage.matrix(sources, targets));
  }

  /** Each step of the route that {@link #route} gives, worst first. */
  List<Critical> critical(Object source, Object target) {
    requireExact("Ranking links");
    int start = entities.ordinal(source, "The source");
    int end = entities.ordinal(target, "The target");
    return inOutage(
        outage -> {
          Route route = outage.route(start, end);
          if (route == null) {
            return List.of();
          }
          List<Hop> hops = hops(route);
          return outage.critical(route, step -> failing(hops.get(step))).stream()
              .map(detour -> new Critical(hops.get(detour.step()), detour))
              .toList();
        });
  }

  Reach reach(int[] sources) {
    double limit = config.limit();
    boolean towards = config.flag("towards");
    return inOutage(outage -> outage.reach(sources, limit, towards, graph.nodeCount()));
  }

  Affected affected(int[] sources) {
    requireExact("byway.affected");
    boolean towards = config.flag("towards");
    return inOutage(outage -> outage.affected(sources, towards));
  }

  /** A relationship that is outside the projection, or left out, is in no backbone. */
  boolean keeps(Object relationship) {
    return finder.ofRelationshipOrEnds(relationship, "The second argument").stream()
        .flatMap(link -> link.edges(graph.projection().directed()).stream())
        .anyMatch(edge -> lookup.keeps(edge.source(), edge.target(), edge.weight()));
  }

  Map<String, Object> describe(int ordinal) {
    Map<String, Object> description = new HashMap<>(lookup.describe(ordinal));
    description.put("ordinal", (long) ordinal);
    return description;
  }

  /** These nodes, for work on each that a cancelled query should stop. */
  IntStream each(int[] ordinals) {
    return Arrays.stream(ordinals).peek(ordinal -> caller.cancellation().check());
  }

  private void requireExact(String subject) {
    if (!graph.exact()) {
      throw new BywayException(
          Code.UNSUPPORTED, subject + " needs exact distances. Sync an index with method 'exact'.");
    }
  }

  private Failures failing(Hop hop) {
    return changes.failing(hop.link(), edge(hop));
  }

  private Edge edge(Hop hop) {
    return Edge.of(hop.from(), hop.to(), hop.weight(), graph.projection().directed());
  }

  private List<Hop> hops(Route route) {
    List<Hop> hops = new ArrayList<>();
    for (int step = 0; step < route.weights().length; step++) {
      int from = route.nodes()[step];
      int to = route.nodes()[step + 1];
      double weight = route.weights()[step];
      Hop hop = new Hop(from, to, weight, changes.linkOn(from, to, weight));
      if (hop.link() == null && !changes.adds(edge(hop))) {
        throw StaleIndexException.beyondUse(
            graph.name(),
            "its route leaves node %s by a relationship that has changed"
                .formatted(entities.shown(from)));
      }
      hops.add(hop);
    }
    return hops;
  }

  private <T> T inOutage(Function<Outage, T> question) {
    try (Outage outage =
        new Outage(lookup, changes.failures(), changes.additions(), caller.cancellation())) {
      return question.apply(outage);
    } catch (UndecidedException undecided) {
      throw undecided.naming("node " + entities.shown(undecided.node()));
    } catch (UnknownEdgeException unknown) {
      long id = changes.linkOfRow(unknown.row()).relationship();
      String shown = entities.relationshipWithId(id).getElementId();
      throw StaleIndexException.beyondUse(
          graph.name(), "relationship " + shown + " is new or has changed");
    }
  }
}
