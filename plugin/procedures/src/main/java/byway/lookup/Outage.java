package byway.lookup;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The questions about one set of changes, with the rules that all methods share: A to A is 0, and a
 * failed end is cut off. A limit is inclusive, and infinite where there is none.
 */
public final class Outage implements AutoCloseable {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Lookup unchanged;
  private final Cancellation cancellation;
  private final int[] down;

  /** The view is of this lookup without these failures. */
  private final Lookup lookup;

  private final Failures failures;
  private final View view;

  public Outage(Lookup lookup, Failures failures, Cancellation cancellation) {
    this(lookup, failures, Additions.NONE, cancellation);
  }

  /** The failures name edges of the lookup, and never one of the additions. */
  public Outage(Lookup lookup, Failures failures, Additions additions, Cancellation cancellation) {
    unchanged = lookup;
    this.cancellation = cancellation;
    down = failures.nodes().clone();
    Arrays.sort(down);
    this.lookup = additions.isEmpty() ? lookup : lookup.changed(failures, additions);
    this.failures = additions.isEmpty() ? failures : Failures.NONE;
    view = this.lookup.without(this.failures, cancellation);
  }

  public Bounds bounds(int source, int target) {
    return bounds(source, target, INFINITY);
  }

  /**
   * Unreachable beyond the limit.
   *
   * @throws UndecidedException if the limit lies between the bounds
   */
  public Bounds bounds(int source, int target, double limit) {
    requireLimit(limit);
    if (!alive(source) || !alive(target)) {
      return Bounds.UNREACHABLE;
    }
    Bounds bounds = source == target ? Bounds.ZERO : view.boundsWithin(source, target, limit);
    return within(target, bounds, limit) ? bounds : Bounds.UNREACHABLE;
  }

  /** Null for unreachable. Which of several tied routes it is depends on no earlier question. */
  public Route route(int source, int target) {
    if (!alive(source) || !alive(target)) {
      return null;
    }
    return source == target
        ? new Route(new int[] {source}, new double[0])
        : view.route(source, target);
  }

  /**
   * The best route that visits the via nodes in order, even those that are terminals. Null if there
   * is none within the limit.
   */
  public Route route(int source, int target, int[] via, double limit) {
    requireLimit(limit);
    Route route = route(source, source);
    Bounds total = Bounds.ZERO;
    for (int leg = 0; leg <= via.length && route != null; leg++) {
      int from = leg == 0 ? source : via[leg - 1];
      int to = leg == via.length ? target : via[leg];
      if (limit < INFINITY && from != to && alive(to)) {
        total = total.plus(view.boundsWithin(from, to, limit));
      }
      Route next = total.lowerBound() > limit ? null : route(from, to);
      route = next == null ? null : route.then(next);
    }
    return route != null && within(target, total, limit) ? route : null;
  }

  /** The bounds of all pairs, row by row. */
  public Bounds[] matrix(int[] sources, int[] targets) {
    int[] rows = Arrays.stream(sources).filter(this::alive).toArray();
    int[] columns = Arrays.stream(targets).filter(this::alive).toArray();
    Bounds[] live =
        rows.length == 0 || columns.length == 0 ? new Bounds[0] : view.matrix(rows, columns);
    Bounds[] cells = new Bounds[sources.length * targets.length];
    int cell = 0;
    int next = 0;
    for (int source : sources) {
      for (int target : targets) {
        if (alive(source) && alive(target)) {
          cells[cell++] = source == target ? Bounds.ZERO : live[next];
          next++;
        } else {
          cells[cell++] = Bounds.UNREACHABLE;
        }
      }
    }
    return cells;
  }

  /**
   * The nodes within the limit of a source, nearest first and then by node.
   *
   * @param towards whether distances lead to the sources
   * @param nodeCount of the graph, for a method that must be asked about each node
   * @throws UndecidedException if the limit lies between a node's bounds
   */
  public Reach reach(int[] sources, double limit, boolean towards, int nodeCount) {
    requireLimit(limit);
    int[] positions = firstLive(sources);
    int[] live = Sorting.pick(sources, positions);
    Reach reach =
        view instanceof ExactView exact
            ? exact.reach(live, limit, towards)
            : reachByBounds(live, limit, towards, nodeCount);
    return new Reach(reach.nodes(), reach.distances(), Sorting.pick(positions, reach.nearest()))
        .nearestFirst(cancellation);
  }

  /** The nodes whose distance from the nearest source, or to it, differs in this outage. */
  public Affected affected(int[] sources, boolean towards) {
    try (View intact = unchanged.without(Failures.NONE, cancellation)) {
      if (!(intact instanceof ExactView before && view instanceof ExactView after)) {
        throw BywayException.unsupported("the nodes that an outage affects", "exact");
      }
      int[] all =
          Arrays.stream(sources).filter(node -> !unchanged.isFailed(node)).distinct().toArray();
      int[] live = Arrays.stream(all).filter(this::alive).toArray();
      return Affected.between(
          before.reach(all, INFINITY, towards),
          after.reach(live, INFINITY, towards),
          lookup == unchanged
              ? lookup.resolution()
              : Math.min(lookup.resolution(), unchanged.resolution()),
          cancellation);
    }
  }

  /**
   * Each step of a route of this outage by its detour, largest first. Ties keep their order.
   *
   * @param linkAt the edges that fail with the link of a step, at their weights in this outage
   */
  public List<Detour> critical(Route route, IntFunction<Failures> linkAt) {
    int steps = route.weights().length;
    List<Detour> detours = new ArrayList<>();
    for (int step = 0; step < steps; step++) {
      cancellation.check();
      try (View worse = lookup.without(failures.and(linkAt.apply(step)), cancellation)) {
        detours.add(Detour.of(step, route, worse.route(route.nodes()[0], route.nodes()[steps])));
      }
    }
    detours.sort(Comparator.comparingDouble(Detour::detour).reversed());
    return detours;
  }

  @Override
  public void close() {
    view.close();
  }

  /** The position at which each live node is first listed. */
  private int[] firstLive(int[] nodes) {
    Set<Integer> seen = new HashSet<>();
    return IntStream.range(0, nodes.length)
        .filter(position -> alive(nodes[position]) && seen.add(nodes[position]))
        .toArray();
  }

  private Reach reachByBounds(int[] sources, double limit, boolean towards, int nodeCount) {
    int[] nodes = new int[nodeCount];
    Arrays.setAll(nodes, node -> node);
    int[] nearest = new int[nodeCount];
    double[] distances = new double[nodeCount];
    Arrays.fill(distances, INFINITY);
    double[] lowerBounds = distances.clone();
    for (int position = 0; position < sources.length; position++) {
      cancellation.check();
      int[] one = {sources[position]};
      Bounds[] cells = towards ? matrix(nodes, one) : matrix(one, nodes);
      for (int node : nodes) {
        lowerBounds[node] = Math.min(lowerBounds[node], cells[node].lowerBound());
        if (cells[node].distance() < distances[node]) {
          distances[node] = cells[node].distance();
          nearest[node] = position;
        }
      }
    }
    for (int node : nodes) {
      if (!within(node, new Bounds(lowerBounds[node], distances[node]), limit)) {
        distances[node] = INFINITY;
      }
    }
    return Reach.of(distances, nearest);
  }

  private static boolean within(int node, Bounds bounds, double limit) {
    if (bounds.lowerBound() <= limit && bounds.distance() > limit) {
      throw new UndecidedException(node, bounds, limit);
    }
    return bounds.distance() <= limit;
  }

  private static void requireLimit(double limit) {
    if (!(limit >= 0)) {
      throw new BywayException("The limit is %s, but must be zero or more.".formatted(limit));
    }
  }

  private boolean alive(int node) {
    return Arrays.binarySearch(down, node) < 0 && !unchanged.isFailed(node);
  }
}
