package byway.lookup.spanner;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Failures;
import byway.lookup.StoredFile;
import byway.lookup.UnknownEdgeException;
import byway.lookup.View;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/**
 * How failures are counted. Both indexes tolerate one failure of a graph with the edges 0-1 (1, 1
 * and 2), 0-2 (5), 1-2 (5) and the loop 2-2 (1). An edge is {source, target, weight}.
 */
class SpannerLookupTest {
  private static final int[] LIGHT = {0, 1, 1};
  private static final int[] HEAVY = {0, 1, 2};
  private static final int[] NO_NODES = {};

  private static SpannerLookup open(String model) throws IOException {
    return new SpannerLookup(
        new StoredFile(StoredFile.VECTORS.resolve("spanner-twins-" + model + ".byway")));
  }

  private static double distance(String model, int[] nodes, int[]... edges) throws IOException {
    Failures failures =
        new Failures(
            Arrays.stream(edges).mapToInt(edge -> edge[0]).toArray(),
            Arrays.stream(edges).mapToInt(edge -> edge[1]).toArray(),
            Arrays.stream(edges).mapToDouble(edge -> edge[2]).toArray(),
            nodes);
    try (View view = open(model).without(failures, Cancellation.NEVER)) {
      return view.bounds(0, 1).distance();
    }
  }

  private static void assertRefused(String reason, String model, int[] nodes, int[]... edges) {
    String message =
        assertThrows(BywayException.class, () -> distance(model, nodes, edges)).getMessage();
    assertTrue(message.contains(reason) && message.contains("'exact'"), message);
  }

  @Test
  void aDroppedEdgeCountsAsAFailure() throws IOException {
    assertFalse(open("edge").keeps(0, 1, 2));
    assertEquals(1, distance("edge", NO_NODES, HEAVY));
    assertRefused("Too many failures: 2", "edge", NO_NODES, HEAVY, LIGHT);
  }

  @Test
  void aWholePairCountsOnceUnderTheNodeModelAlone() throws IOException {
    assertEquals(10, distance("node", NO_NODES, LIGHT, HEAVY, LIGHT));
    assertRefused("Too many failures: 2", "node", NO_NODES, LIGHT, LIGHT);
    assertRefused("Too many failures: 3", "edge", NO_NODES, LIGHT, HEAVY, LIGHT);
  }

  @Test
  void loopsAndTheEdgesOfFailedNodesCountForNothing() throws IOException {
    assertEquals(1, distance("edge", NO_NODES, LIGHT, new int[] {2, 2, 1}));
    assertEquals(1, distance("node", new int[] {2}, new int[] {0, 2, 5}, new int[] {1, 2, 5}));
    assertRefused("Too many failures: 2", "node", new int[] {2}, LIGHT);
  }

  @Test
  void theEdgeModelRefusesAFailedNode() {
    assertRefused("fault_model 'node'", "edge", new int[] {2});
  }

  @Test
  void anUnknownEdgeIsAnError() {
    assertThrows(UnknownEdgeException.class, () -> distance("node", NO_NODES, new int[] {0, 1, 3}));
  }
}
