package byway.lookup.clusters;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Failures;
import byway.lookup.Methods;
import byway.lookup.StoredFile;
import byway.lookup.UnknownEdgeException;
import byway.lookup.View;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Failures that are refused. The index tolerates 70, and has clusters of the nodes 0 to 59, 60 to
 * 109 and 110 to 149, and the explicit edge 151-152. An edge is {source, target, weight}.
 */
class ClusterLookupTest {
  private static View without(int[]... edges) throws IOException {
    Failures failures =
        new Failures(
            Arrays.stream(edges).mapToInt(edge -> edge[0]).toArray(),
            Arrays.stream(edges).mapToInt(edge -> edge[1]).toArray(),
            Arrays.stream(edges).mapToDouble(edge -> edge[2]).toArray(),
            new int[0]);
    StoredFile file = new StoredFile(StoredFile.VECTORS.resolve("expander-towns.byway"));
    return Methods.open("expander", file).without(failures, Cancellation.NEVER);
  }

  private static void assertRefused(String reason, int[]... edges) {
    String message = assertThrows(BywayException.class, () -> without(edges)).getMessage();
    assertTrue(message.contains(reason), message);
  }

  @Test
  void refusesAnEdgeThatNoClusterCouldHold() {
    int[] real = {151, 152, 1};
    for (int[] edge : new int[][] {{0, 140, 1}, {5, 5, 1}, {151, 152, 2}, {4, 5, 2}}) {
      assertEquals(1, assertThrows(UnknownEdgeException.class, () -> without(real, edge)).row());
    }
  }

  @Test
  void refusesMoreEdgesThanANodeHas() {
    int[][] all = IntStream.range(1, 60).mapToObj(n -> new int[] {0, n, 1}).toArray(int[][]::new);
    assertRefused("not in the indexed graph", all);
  }

  @Test
  void refusesTwoWeightsForOneEdge() {
    assertRefused("number [1, 2]", new int[] {4, 5, 1}, new int[] {4, 5, 2});
  }

  @Test
  void countsAnEdgeOnceHoweverOftenItIsNamed() throws IOException {
    int[][] edges = new int[200][];
    Arrays.setAll(edges, row -> row % 2 == 0 ? new int[] {151, 152, 1} : new int[] {4, 5, 1});
    assertEquals(Double.POSITIVE_INFINITY, without(edges).bounds(4, 152).distance());
  }
}
