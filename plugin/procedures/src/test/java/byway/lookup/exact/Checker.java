package byway.lookup.exact;

import static byway.lookup.exact.PlainGraph.INFINITY;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import byway.lookup.Affected;
import byway.lookup.Bounds;
import byway.lookup.Detour;
import byway.lookup.Outage;
import byway.lookup.Reach;
import byway.lookup.Route;
import byway.lookup.exact.PlainGraph.Edge;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Holds each kind of answer of an outage to the plain graph after it.
 *
 * @param exact whether sums are, so that limits, ties and orders can be checked too
 */
record Checker(Outage outage, PlainGraph graph, boolean exact, Random random) {
  List<Edge> steps(Route route) {
    return IntStream.range(0, route.weights().length)
        .mapToObj(at -> graph.edge(route.nodes()[at], route.nodes()[at + 1], route.weights()[at]))
        .toList();
  }

  /** Returns the route, or null. */
  Route pair(int source, int target) {
    double truth = graph.distances(source, false)[target];
    double distance = outage.bounds(source, target).distance();
    assertDistance(truth, distance);
    if (truth < INFINITY) {
      assertEquals(distance, outage.bounds(source, target, distance).distance());
      assertTrue(
          distance == 0 || !outage.bounds(source, target, Math.nextDown(distance)).reachable());
    }
    Route route = outage.route(source, target);
    assertEquals(truth == INFINITY, route == null);
    if (route != null) {
      assertRoute(route, truth, source, target);
      int[] nodes = route.nodes();
      assertEquals(nodes.length, Arrays.stream(nodes).distinct().count());
      assertFalse(
          IntStream.range(1, nodes.length - 1).anyMatch(at -> graph.terminals().get(nodes[at])));
    }
    return route;
  }

  void via() {
    int[] stops = nodes(4);
    double truth = 0;
    for (int leg = 1; leg < stops.length; leg++) {
      truth += graph.distances(stops[leg - 1], false)[stops[leg]];
    }
    double limit = limit();
    Route route = outage.route(stops[0], stops[3], Arrays.copyOfRange(stops, 1, 3), limit);
    assertEquals(truth == INFINITY || truth > limit, route == null);
    if (route != null) {
      assertRoute(route, truth, stops[0], stops[3]);
      int passed = 0;
      for (int node : route.nodes()) {
        while (passed < stops.length && stops[passed] == node) {
          passed++;
        }
      }
      assertEquals(stops.length, passed);
    }
  }

  void matrix() {
    int[] sources = nodes(1 + random.nextInt(12));
    int[] targets = nodes(1 + random.nextInt(20));
    Bounds[] cells = outage.matrix(sources, targets);
    int cell = 0;
    for (int source : sources) {
      double[] truth = graph.distances(source, false);
      for (int target : targets) {
        assertDistance(truth[target], cells[cell++].distance());
      }
    }
  }

  void reach() {
    int[] sources = nodes(random.nextInt(5));
    boolean towards = random.nextBoolean();
    double limit = limit();
    double[] truth = graph.distances(sources, towards);
    List<double[]> each =
        Arrays.stream(sources).mapToObj(s -> graph.distances(s, towards)).toList();
    Reach reach = outage.reach(sources, limit, towards, graph.nodeCount());
    assertNodes(
        all().filter(node -> truth[node] <= limit && truth[node] < INFINITY),
        Comparator.comparingDouble(node -> truth[node]),
        reach.nodes());
    for (int row = 0; row < reach.nodes().length; row++) {
      int node = reach.nodes()[row];
      assertDistance(truth[node], reach.distances()[row]);
      assertDistance(truth[node], each.get(reach.nearest()[row])[node]);
      for (int earlier = 0; exact && earlier < reach.nearest()[row]; earlier++) {
        assertTrue(each.get(earlier)[node] > truth[node]);
      }
    }
  }

  void affected(PlainGraph unchanged) {
    int[] sources = nodes(1 + random.nextInt(3));
    boolean towards = random.nextBoolean();
    double[] before = unchanged.distances(sources, towards);
    double[] after = graph.distances(sources, towards);
    Affected affected = outage.affected(sources, towards);
    for (int row = 0; row < affected.nodes().length; row++) {
      assertDistance(before[affected.nodes()[row]], affected.before()[row]);
      assertDistance(after[affected.nodes()[row]], affected.after()[row]);
    }
    if (exact) {
      assertNodes(
          all().filter(node -> before[node] != after[node]),
          Comparator.<Integer, Boolean>comparing(node -> after[node] < INFINITY)
              .thenComparingDouble(node -> -Math.abs(after[node] - before[node])),
          affected.nodes());
    }
  }

  void critical(Route route) {
    List<Edge> steps = steps(route);
    List<Detour> detours =
        outage.critical(route, at -> PlainGraph.failures(List.of(steps.get(at))));
    assertEquals(steps.size(), detours.stream().map(Detour::step).distinct().count());
    double previous = INFINITY;
    for (Detour detour : detours) {
      PlainGraph worse = graph.changed(List.of(steps.get(detour.step())), new int[0], List.of());
      double truth = worse.distances(route.nodes()[0], false)[route.nodes()[steps.size()]];
      assertDistance(truth, detour.distance());
      assertTrue(!exact || detour.detour() == truth - route.distance());
      assertTrue(0 <= detour.detour() && detour.detour() <= previous);
      previous = detour.detour();
    }
  }

  private void assertRoute(Route route, double truth, int source, int target) {
    assertDistance(truth, route.distance());
    assertTrue(graph.edges().containsAll(steps(route)));
    assertFalse(Arrays.stream(route.nodes()).anyMatch(graph.down()::get));
    assertEquals(source, route.nodes()[0]);
    assertEquals(target, route.nodes()[route.weights().length]);
  }

  private void assertNodes(IntStream expected, Comparator<Integer> order, int[] actual) {
    Comparator<Integer> checked = exact ? order : Comparator.naturalOrder();
    List<Integer> nodes = Arrays.stream(actual).boxed().toList();
    assertEquals(
        expected.boxed().sorted(checked).toList(),
        exact ? nodes : nodes.stream().sorted().toList());
  }

  private void assertDistance(double truth, double actual) {
    assertEquals(truth, actual, exact || truth == INFINITY ? 0 : truth * 1e-12);
  }

  private IntStream all() {
    return IntStream.range(0, graph.nodeCount());
  }

  private int[] nodes(int count) {
    return random.ints(count, 0, graph.nodeCount()).toArray();
  }

  private double limit() {
    return exact && random.nextBoolean() ? random.nextInt(1 << random.nextInt(7)) : INFINITY;
  }
}
