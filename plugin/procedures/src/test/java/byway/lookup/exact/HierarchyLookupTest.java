package byway.lookup.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import byway.lookup.Bounds;
import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Outage;
import byway.lookup.Route;
import byway.lookup.search.EdgeTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A hierarchy in any order gives Bellman and Ford's distances on random multigraphs. */
class HierarchyLookupTest {
  private static final double[][] WEIGHTS = {
    {1}, {0, 1, 1, 2, 2.5, 7}, {0, 0, 0, 1}, {0.1, 0.2, 0.3, 1e-17, 1.0 / 3}, {0, 1e-300, 1, 1e290}
  };

  private record Edge(int source, int target, double weight) {}

  /** A graph whose edges are in the order of an edge table. */
  private record Network(int nodeCount, List<Edge> edges, boolean directed) {
    static Network random(int nodeCount, int edgeCount, boolean directed, Random random) {
      double[] weights = WEIGHTS[random.nextInt(WEIGHTS.length)];
      List<Edge> edges = new ArrayList<>();
      while (edges.size() < edgeCount) {
        int[] ends = random.ints(2, 0, nodeCount).toArray();
        if (!directed) {
          Arrays.sort(ends);
        }
        do {
          edges.add(new Edge(ends[0], ends[1], weights[random.nextInt(weights.length)]));
        } while (random.nextInt(6) == 0);
      }
      edges.sort(
          Comparator.comparing(Edge::source)
              .thenComparing(Edge::target)
              .thenComparing(Edge::weight));
      return new Network(nodeCount, edges, directed);
    }

    EdgeTable table() {
      int[] degrees = new int[nodeCount];
      edges.forEach(edge -> degrees[edge.source]++);
      Failures all = failures(edges, List.of());
      return new EdgeTable(EdgeTable.offsetsOf(degrees), all.targets(), all.weights(), directed);
    }

    Lookup open(Random random) {
      List<Integer> order = new ArrayList<>(IntStream.range(0, nodeCount).boxed().toList());
      Collections.shuffle(order, random);
      return new HierarchyLookup(
          new Hierarchy(table(), order.stream().mapToInt(node -> node).toArray()));
    }

    /** Every way to travel a surviving edge. */
    List<Edge> arcs(List<Edge> failed, List<Integer> down) {
      List<Edge> alive = new ArrayList<>(edges);
      failed.forEach(alive::remove);
      alive.removeIf(edge -> down.contains(edge.source) || down.contains(edge.target));
      Stream<Edge> back =
          alive.stream().map(edge -> new Edge(edge.target, edge.source, edge.weight));
      return directed ? alive : Stream.concat(alive.stream(), back).toList();
    }

    double[] distances(int source, List<Edge> arcs) {
      double[] distances = new double[nodeCount];
      Arrays.fill(distances, Double.POSITIVE_INFINITY);
      distances[source] = 0;
      for (boolean changed = true; changed; ) {
        changed = false;
        for (Edge arc : arcs) {
          if (distances[arc.source] + arc.weight < distances[arc.target]) {
            distances[arc.target] = distances[arc.source] + arc.weight;
            changed = true;
          }
        }
      }
      return distances;
    }
  }

  private static Failures failures(List<Edge> edges, List<Integer> nodes) {
    return new Failures(
        edges.stream().mapToInt(Edge::source).toArray(),
        edges.stream().mapToInt(Edge::target).toArray(),
        edges.stream().mapToDouble(Edge::weight).toArray(),
        nodes.stream().mapToInt(node -> node).toArray());
  }

  private static void assertDistance(double truth, double actual) {
    assertEquals(truth, actual, Double.isFinite(truth) ? truth * 1e-12 : 0);
  }

  private static List<Edge> steps(Route route) {
    return IntStream.range(0, route.weights().length)
        .mapToObj(at -> new Edge(route.nodes()[at], route.nodes()[at + 1], route.weights()[at]))
        .toList();
  }

  /** Strikes the route between two nodes again and again, and checks every kind of answer. */
  private static void attack(Network network, Lookup lookup, Random random) {
    int source = random.nextInt(network.nodeCount);
    int target = random.nextInt(network.nodeCount);
    List<Edge> failed = new ArrayList<>();
    List<Integer> down = new ArrayList<>();
    for (int round = 0; round < 10; round++) {
      List<Edge> arcs = network.arcs(failed, down);
      Outage outage = new Outage(lookup, failures(failed, down), Cancellation.NEVER);
      if (random.nextInt(3) == 0) {
        checkMatrix(network, outage, arcs, down, random);
      }
      double truth = network.distances(source, arcs)[target];
      assertDistance(truth, outage.bounds(source, target).distance());
      Route route = outage.route(source, target);
      assertEquals(truth == Double.POSITIVE_INFINITY, route == null);
      if (route == null || source == target) {
        return;
      }
      List<Edge> steps = steps(route);
      assertDistance(truth, route.distance());
      assertTrue(arcs.containsAll(steps));
      assertEquals(List.of(source, target), List.of(route.nodes()[0], route.nodes()[steps.size()]));
      assertEquals(route.nodes().length, Arrays.stream(route.nodes()).distinct().count());
      Edge step = steps.get(random.nextInt(steps.size()));
      if (step.source != source && random.nextInt(4) == 0) {
        down.add(step.source);
      } else {
        boolean stored = network.directed || step.source < step.target;
        failed.add(stored ? step : new Edge(step.target, step.source, step.weight));
      }
    }
  }

  private static void checkMatrix(
      Network network, Outage outage, List<Edge> arcs, List<Integer> down, Random random) {
    int[] sources = random.ints(1 + random.nextInt(12), 0, network.nodeCount).toArray();
    int[] targets = random.ints(1 + random.nextInt(20), 0, network.nodeCount).toArray();
    Bounds[] cells = outage.matrix(sources, targets);
    int cell = 0;
    for (int source : sources) {
      double[] truth = network.distances(source, arcs);
      for (int target : targets) {
        assertDistance(
            down.contains(source) ? Double.POSITIVE_INFINITY : truth[target],
            cells[cell++].distance());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void answersUnderFailuresOnTheRoute(boolean directed) {
    Random random = new Random(1);
    for (int graph = 0; graph < 150; graph++) {
      int nodeCount = 1 + random.nextInt(50);
      Network network = Network.random(nodeCount, random.nextInt(5 * nodeCount), directed, random);
      Lookup lookup = network.open(random);
      for (int pair = 0; pair < 5; pair++) {
        attack(network, lookup, random);
      }
    }
  }

  @Test
  void moreThreadsThanScratchSpacesShareALookup() {
    Network network = Network.random(80, 300, true, new Random(2));
    Lookup lookup = network.open(new Random(3));
    IntStream.range(0, 24)
        .mapToObj(
            seed ->
                CompletableFuture.runAsync(
                    () ->
                        new Random(seed)
                            .longs(8)
                            .forEach(next -> attack(network, lookup, new Random(next))),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  /** The failures mark nearly all of more arcs than a memo keeps slots for. */
  @Test
  void aCancelledOrAVastRepairLeavesNothingBehind() {
    Random random = new Random(4);
    Network network = Network.random(800, 8000, true, random);
    Lookup lookup = network.open(random);
    List<Edge> failed = network.edges.stream().filter(edge -> random.nextInt(50) == 0).toList();
    Failures failures = failures(failed, List.of());
    AtomicInteger checks = new AtomicInteger();
    Cancellation soon =
        () -> {
          if (checks.incrementAndGet() > 2) {
            throw new CancellationException();
          }
        };
    int[] ends = IntStream.range(0, 10).toArray();
    assertThrows(
        CancellationException.class, () -> new Outage(lookup, failures, soon).matrix(ends, ends));
    double[] truth = network.distances(0, network.arcs(failed, List.of()));
    Outage outage = new Outage(lookup, failures, Cancellation.NEVER);
    for (int end : ends) {
      assertDistance(truth[end], outage.bounds(0, end).distance());
    }
    attack(network, lookup, random);
  }

  @Test
  void aTreeAsDeepAsTheGraphIsLongNeedsNoDeepStack() {
    int count = 100_000;
    List<Edge> ring = new ArrayList<>(List.of(new Edge(0, 1, 1), new Edge(0, count - 1, 1)));
    IntStream.range(2, count).forEach(node -> ring.add(new Edge(node - 1, node, 1)));
    Hierarchy hierarchy =
        new Hierarchy(new Network(count, ring, false).table(), IntStream.range(0, count).toArray());
    Outage outage =
        new Outage(
            new HierarchyLookup(hierarchy),
            failures(List.of(ring.get(count - 1)), List.of()),
            Cancellation.NEVER);
    assertEquals(count - 1, outage.route(count - 2, count - 1).distance());
  }

  @Test
  void anOrderThatMissesANodeIsRefused() {
    EdgeTable table = Network.random(3, 4, false, new Random(5)).table();
    for (int[] order : new int[][] {{0, 1}, {0, 1, 1}, {0, 1, 3}, {0, 1, -1}}) {
      assertThrows(BywayException.class, () -> new Hierarchy(table, order));
    }
  }
}
