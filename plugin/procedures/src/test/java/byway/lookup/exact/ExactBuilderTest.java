package byway.lookup.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.Failures;
import byway.lookup.Outage;
import byway.lookup.exact.PlainGraph.Edge;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A build picks its engine, keeps what serves of the last one, and is right either way. */
class ExactBuilderTest {
  private final Random random = new Random(1);
  private final PlainGraph grid = PlainGraph.grid(30, false, random);
  private final ExactBuilder builder = withBudget(Long.MAX_VALUE);

  private static ExactBuilder withBudget(long bytes) {
    return new ExactBuilder(bytes, Cancellation.NEVER, share -> {});
  }

  private ExactLookup checked(PlainGraph graph, ExactLookup lookup) {
    Outage outage = new Outage(lookup, Failures.NONE, Cancellation.NEVER);
    Checker checker = new Checker(outage, graph, true, random);
    checker.reach();
    checker.pair(0, graph.nodeCount() - 1);
    return lookup;
  }

  private ExactLookup rebuilt(PlainGraph graph, ExactLookup earlier, int[] newOrdinals) {
    return checked(graph, builder.rebuild(graph.network(), earlier, newOrdinals));
  }

  private PlainGraph withFarEdges(PlainGraph graph, int count) {
    List<Edge> far =
        PlainGraph.random(graph.nodeCount(), count, false, new double[] {1}, random).edges();
    return graph.changed(List.of(), new int[0], far);
  }

  /** On a k by k grid, nested dissection needs about 10 k^3 triangles, and a band k^4 / 2. */
  @Test
  void aGridIsDissected() {
    OrderQuality quality = PlainGraph.grid(100, false, random).built().base.quality;
    assertTrue(quality.triangles() < 10e6 && quality.height() < 350, quality.toString());
  }

  @Test
  void newWeightsAndLostEdgesKeepTheArcs() {
    ExactLookup first = grid.built();
    PlainGraph changed =
        PlainGraph.grid(30, false, random)
            .changed(grid.edges().subList(50, 90), new int[0], List.of());
    changed.terminals().set(31);
    assertSame(first.base.hierarchy.shape, rebuilt(changed, first, null).base.hierarchy.shape);
  }

  @Test
  void theOrderIsKeptWhileItsTrianglesStayFew() {
    ExactLookup first = grid.built();
    int[] moved = IntStream.range(0, 900).map(node -> node == 5 ? -1 : 899 - node).toArray();
    List<Edge> edges = new ArrayList<>(List.of(new Edge(0, 900, 1), new Edge(2, 900, 1)));
    for (Edge edge : grid.edges()) {
      if (edge.source() != 5 && edge.target() != 5) {
        edges.add(grid.edge(moved[edge.source()], moved[edge.target()], edge.weight()));
      }
    }
    PlainGraph grown = PlainGraph.of(901, false, edges);
    ExactLookup second = rebuilt(grown, first, moved);
    assertSame(first.base.quality, second.base.quality);
    assertNotSame(first.base.quality, rebuilt(withFarEdges(grown, 200), second, null).base.quality);
  }

  @Test
  void aGraphWithoutSmallSeparatorsIsSearchedUntilItHasSome() {
    PlainGraph tangle = withFarEdges(PlainGraph.of(900, false, List.of()), 8000);
    ExactLookup first = checked(tangle, tangle.built());
    assertEquals("search", first.engine());
    assertSame(first.base.quality, rebuilt(withFarEdges(tangle, 10), first, null).base.quality);
    assertEquals("hierarchy", rebuilt(grid, first, null).engine());
  }

  @Test
  void anEmptyGraphGrows() {
    ExactLookup lookup = PlainGraph.of(0, false, List.of()).built();
    Outage outage = new Outage(lookup, Failures.NONE, Cancellation.NEVER);
    assertEquals(0, outage.reach(new int[0], 1, false, 0).nodes().length);
    PlainGraph pair = PlainGraph.of(2, false, List.of(new Edge(0, 1, 3)));
    checked(
        pair,
        lookup
            .withNodes(2, pair.terminals())
            .changed(Failures.NONE, PlainGraph.additions(pair.edges())));
    for (PlainGraph graph : List.of(PlainGraph.of(1, false, List.of()), pair, grid)) {
      lookup = rebuilt(graph, lookup, null);
    }
  }

  @Test
  void aBuildStaysWithinItsBudgetOrIsRefused() {
    List<String> outcomes = new ArrayList<>();
    for (long budget = 1 << 26; outcomes.isEmpty() || !outcomes.contains("refused"); budget /= 2) {
      try {
        ExactLookup lookup = checked(grid, withBudget(budget).build(grid.network()));
        assertTrue(lookup.heapBytes() <= budget);
        outcomes.add(lookup.engine());
      } catch (BywayException refusal) {
        assertEquals(Code.TOO_LARGE, refusal.code());
        outcomes.add("refused");
      }
    }
    assertEquals(List.of("hierarchy", "search", "refused"), outcomes.stream().distinct().toList());
  }

  @Test
  void aBuildReportsProgressAndCanBeCancelled() {
    List<Double> shares = new ArrayList<>();
    new ExactBuilder(Long.MAX_VALUE, Cancellation.NEVER, shares::add).build(grid.network());
    assertEquals(shares.stream().sorted().toList(), shares);
    assertEquals(1, shares.get(shares.size() - 1));
    shares.clear();
    Cancellation onceBegun =
        () -> {
          if (!shares.isEmpty()) {
            throw new CancellationException();
          }
        };
    assertThrows(
        CancellationException.class,
        () -> new ExactBuilder(Long.MAX_VALUE, onceBegun, shares::add).build(grid.network()));
    assertEquals(1, shares.size());
  }
}
