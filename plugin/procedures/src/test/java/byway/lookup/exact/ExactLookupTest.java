package byway.lookup.exact;

import static byway.lookup.exact.PlainGraph.EXACT_WEIGHTS;
import static byway.lookup.exact.PlainGraph.INFINITY;
import static byway.lookup.exact.PlainGraph.ROUNDED_WEIGHTS;
import static byway.lookup.exact.PlainGraph.additions;
import static byway.lookup.exact.PlainGraph.failures;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.Detour;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Outage;
import byway.lookup.Route;
import byway.lookup.UnknownEdgeException;
import byway.lookup.exact.PlainGraph.Edge;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both engines give Dijkstra's answers on random multigraphs, under changes upon changes. */
class ExactLookupTest {
  private static final int[] NO_NODES = {};
  private static final int GRAPHS = 40;

  /** Changes to a graph, gathered one by one. */
  private record Changes(PlainGraph graph, List<Edge> failed, BitSet down, List<Edge> added) {
    Changes(PlainGraph graph) {
      this(graph, new ArrayList<>(), new BitSet(), new ArrayList<>());
    }

    /** Fails an edge or its source, gives it a new weight, or adds one anywhere. */
    void hit(Edge edge, double[] weights, Random random) {
      double weight = weights[random.nextInt(weights.length)];
      int kind = random.nextInt(8);
      if (kind == 0) {
        down.set(edge.source());
      } else if (kind == 1) {
        int[] ends = random.ints(2, 0, graph.nodeCount()).toArray();
        added.add(graph.edge(ends[0], ends[1], weight));
      } else if (!added.remove(edge)) {
        failed.add(edge);
        if (kind < 5) {
          added.add(new Edge(edge.source(), edge.target(), weight));
        }
      }
    }

    PlainGraph after() {
      return graph.changed(failed, down.stream().toArray(), added);
    }

    ExactLookup commit(ExactLookup lookup) {
      return lookup.changed(failures(failed, down.stream().toArray()), additions(added));
    }

    Outage ask(Lookup lookup) {
      return new Outage(
          lookup, failures(failed, down.stream().toArray()), additions(added), Cancellation.NEVER);
    }
  }

  /** Changes the route between two nodes again and again, and checks every kind of answer. */
  private static void changeTheRoute(
      PlainGraph graph, Lookup lookup, double[] weights, boolean exact, Random random) {
    int source = random.nextInt(graph.nodeCount());
    int target = random.nextInt(graph.nodeCount());
    Changes changes = new Changes(graph);
    for (int round = 0; round < 8; round++) {
      Checker checker = new Checker(changes.ask(lookup), changes.after(), exact, random);
      switch (random.nextInt(5)) {
        case 0 -> checker.matrix();
        case 1 -> checker.affected(graph);
        case 2 -> checker.via();
        default -> checker.reach();
      }
      Route route = checker.pair(source, target);
      if (route == null || source == target) {
        return;
      }
      if (random.nextInt(6) == 0) {
        checker.critical(route);
      }
      changes.hit(
          checker.steps(route).get(random.nextInt(route.weights().length)), weights, random);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "built,false",
    "built,true",
    "random,false",
    "random,true",
    "search,false",
    "search,true"
  })
  void answersUnderQuestionsUponCommits(String engine, boolean directed) {
    Random random = new Random(engine.length());
    for (int trial = 0; trial < GRAPHS; trial++) {
      boolean exact = trial % 3 > 0;
      double[][] choices = exact ? EXACT_WEIGHTS : ROUNDED_WEIGHTS;
      double[] weights = choices[random.nextInt(choices.length)];
      int count = 1 + random.nextInt(50);
      PlainGraph graph =
          PlainGraph.random(count, 1 + random.nextInt(5 * count), directed, weights, random);
      ExactLookup lookup =
          switch (engine) {
            case "built" -> graph.built();
            case "random" -> graph.inRandomOrder(random);
            default -> graph.searched();
          };
      for (int commit = 0; commit < 8; commit++) {
        changeTheRoute(graph, lookup, weights, exact, random);
        graph = withOtherNodes(graph, count, random);
        Changes changes = new Changes(graph);
        int newest = graph.nodeCount() - 1;
        changes.added.add(graph.edge(newest, random.nextInt(newest + 1), weights[0]));
        changes.added.add(graph.edge(random.nextInt(newest + 1), newest, weights[0]));
        for (int left = random.nextInt(5); left > 0; left--) {
          changes.hit(graph.edges().get(random.nextInt(graph.edges().size())), weights, random);
        }
        lookup = changes.commit(lookup.withNodes(graph.nodeCount(), graph.terminals()));
        graph = changes.after();
      }
    }
  }

  /** Often with a further node, and seldom with an old one turned into a terminal or back. */
  private static PlainGraph withOtherNodes(PlainGraph graph, int baseCount, Random random) {
    int count = graph.nodeCount() + random.nextInt(2);
    BitSet terminals = (BitSet) graph.terminals().clone();
    if (random.nextInt(count > baseCount ? 4 : 12) == 0) {
      terminals.flip(count - 1);
    }
    return new PlainGraph(count, graph.edges(), graph.directed(), terminals, graph.down());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void answersAsCommitsPileUpUntilSearchTakesOver(boolean directed) {
    Random random = new Random(6);
    PlainGraph graph = PlainGraph.grid(13, directed, random);
    ExactLookup lookup = graph.built();
    assertFalse(lookup.needsRebuild());
    double[] weights = {1, 4, 12, 40};
    for (int commit = 0; commit < 21; commit++) {
      Changes changes = new Changes(graph);
      for (int left = 3; left > 0; left--) {
        changes.hit(graph.edges().get(random.nextInt(graph.edges().size())), weights, random);
      }
      lookup = changes.commit(lookup);
      graph = changes.after();
      if (commit % 3 == 0) {
        changeTheRoute(graph, lookup, weights, true, random);
      }
    }
    assertTrue(lookup.needsRebuild());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTiedRouteDoesNotDependOnEarlierQuestions(boolean directed) {
    Random random = new Random(7);
    for (int trial = 0; trial < GRAPHS; trial++) {
      PlainGraph graph = PlainGraph.random(25, 90, directed, EXACT_WEIGHTS[trial % 3], random);
      Changes changes = new Changes(graph);
      for (int left = 10; left > 0; left--) {
        Edge edge = graph.edges().get(random.nextInt(graph.edges().size()));
        changes.hit(edge, EXACT_WEIGHTS[1], random);
      }
      Outage used = changes.ask(graph.inRandomOrder(new Random(trial)));
      new Checker(used, changes.after(), true, random).matrix();
      for (int node = 1; node < graph.nodeCount(); node++) {
        Route fresh = changes.ask(graph.inRandomOrder(new Random(trial))).route(node - 1, node);
        Route route = used.route(node - 1, node);
        assertArrayEquals(
            fresh == null ? null : fresh.nodes(), route == null ? null : route.nodes());
      }
    }
  }

  /** With weights that no two sums share, a node is affected just if its route is. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void roundingAffectsNoUntouchedNode(boolean search) {
    Random random = new Random(8);
    for (int trial = 0; trial < GRAPHS; trial++) {
      double[] weights = random.doubles(5000).toArray();
      PlainGraph graph = PlainGraph.random(120, 260, trial % 2 == 0, weights, random);
      Changes changes = new Changes(graph);
      for (int left = 1 + random.nextInt(trial % 4 == 0 ? 150 : 5); left > 0; left--) {
        Edge edge = graph.edges().get(random.nextInt(graph.edges().size()));
        changes.hit(edge, new double[] {0, edge.weight() / 3, edge.weight() * 3}, random);
      }
      int[] sources = {0, 1};
      double[] before = graph.distances(sources, false);
      double[] after = changes.after().distances(sources, false);
      Outage outage = changes.ask(search ? graph.searched() : graph.built());
      assertArrayEquals(
          IntStream.range(0, 120).filter(node -> before[node] != after[node]).toArray(),
          IntStream.of(outage.affected(sources, false).nodes()).sorted().toArray());
    }
  }

  @ParameterizedTest
  @CsvSource({"1e13,1,4,4,7", "5,0.3,0.1,0.2,0", "0,0.3,0.1,0.2,0", "1e17,1,4,400,403"})
  void aDetourIsExact(double stem, double direct, double first, double second, double detour) {
    Edge link = new Edge(1, 2, direct);
    List<Edge> edges =
        List.of(new Edge(0, 1, stem), link, new Edge(1, 3, first), new Edge(2, 3, second));
    Lookup lookup = PlainGraph.of(4, false, edges).built();
    Route route = new Route(new int[] {0, 1, 2}, new double[] {stem, direct});
    List<Detour> detours =
        new Outage(lookup, Failures.NONE, Cancellation.NEVER)
            .critical(route, step -> failures(List.of(edges.get(step))));
    assertEquals(List.of(INFINITY, detour), detours.stream().map(Detour::detour).toList());
    Outage outage = new Outage(lookup, failures(List.of(link)), Cancellation.NEVER);
    assertEquals(
        detour > 0,
        IntStream.of(outage.affected(new int[] {0}, false).nodes()).anyMatch(node -> node == 2));
  }

  @Test
  void moreThreadsThanScratchSpacesShareALookup() {
    double[] weights = EXACT_WEIGHTS[1];
    PlainGraph graph = PlainGraph.random(80, 300, true, weights, new Random(2));
    Lookup lookup = graph.inRandomOrder(new Random(3));
    IntStream.range(0, 24)
        .mapToObj(
            seed ->
                CompletableFuture.runAsync(
                    () ->
                        new Random(seed)
                            .longs(4)
                            .mapToObj(Random::new)
                            .forEach(
                                random -> changeTheRoute(graph, lookup, weights, true, random)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCancelledQuestionLeavesNothingBehind(boolean search) {
    Random random = new Random(4);
    PlainGraph graph = PlainGraph.grid(48, true, random);
    Lookup lookup = search ? graph.searched() : graph.built();
    List<Edge> failed = graph.edges().stream().filter(edge -> random.nextInt(100) == 0).toList();
    int[] ends = IntStream.range(0, 8).map(at -> 300 * at).toArray();
    for (Consumer<Outage> question :
        List.<Consumer<Outage>>of(
            outage -> outage.matrix(ends, ends),
            outage -> outage.reach(ends, INFINITY, false, graph.nodeCount()),
            outage -> outage.affected(ends, true),
            outage -> outage.route(0, 2303, ends, INFINITY))) {
      AtomicInteger checks = new AtomicInteger();
      Cancellation soon =
          () -> {
            if (checks.incrementAndGet() > 2) {
              throw new CancellationException();
            }
          };
      Outage cancelled = new Outage(lookup, failures(failed), soon);
      assertThrows(CancellationException.class, () -> question.accept(cancelled));
      Outage outage = new Outage(lookup, failures(failed), Cancellation.NEVER);
      new Checker(outage, graph.changed(failed, NO_NODES, List.of()), true, random).pair(49, 2254);
    }
  }

  /** In this order, a ring's elimination tree is one long path. */
  private static Lookup ring(int count) {
    List<Edge> ring = new ArrayList<>(List.of(new Edge(0, count - 1, 1)));
    IntStream.range(1, count).forEach(node -> ring.add(new Edge(node - 1, node, 1)));
    return PlainGraph.of(count, false, ring).inOrder(IntStream.range(0, count).toArray());
  }

  private static Outage without(Lookup lookup, int source, int target) {
    return new Outage(lookup, failures(List.of(new Edge(source, target, 1))), Cancellation.NEVER);
  }

  @Test
  void aTreeAsDeepAsTheGraphIsLongNeedsNoDeepStack() {
    assertEquals(99_999, without(ring(100_000), 99_998, 99_999).route(99_998, 99_999).distance());
  }

  @Test
  void aWorkspaceThatGaveBackItsSlotsAnswersAgain() {
    Lookup ring = ring(600_000);
    Outage outage = without(ring, 0, 1);
    for (int target = 599_999; target > 599_997; target--) {
      assertEquals(target - 599_990, outage.bounds(599_990, target).distance());
    }
  }

  @Test
  void badInputIsRefusedWithItsCode() {
    PlainGraph graph = PlainGraph.of(3, false, List.of(new Edge(0, 1, 1), new Edge(1, 2, 1)));
    for (int[] order : new int[][] {{0, 1}, {0, 1, 1}, {0, 1, 3}, {0, 1, -1}}) {
      assertEquals(
          Code.DAMAGED_INDEX,
          assertThrows(BywayException.class, () -> graph.inOrder(order)).code());
    }
    ExactLookup lookup = graph.built();
    Outage outage = new Outage(lookup, Failures.NONE, Cancellation.NEVER);
    for (double bad : new double[] {-1, Double.NaN, INFINITY}) {
      Changes changes = new Changes(graph, List.of(), new BitSet(), List.of(new Edge(0, 2, bad)));
      assertEquals(
          Code.BAD_WEIGHT, assertThrows(BywayException.class, () -> changes.ask(lookup)).code());
      assertThrows(BywayException.class, () -> outage.bounds(0, 1, -Math.abs(bad)));
    }
    Failures unknown = failures(List.of(new Edge(0, 1, 1), new Edge(0, 1, 2)));
    assertEquals(
        1,
        assertThrows(UnknownEdgeException.class, () -> lookup.without(unknown, Cancellation.NEVER))
            .row());
  }
}
