package byway.lookup.exact;

import byway.lookup.Sorting;
import byway.lookup.search.ChangedGraph;
import byway.lookup.search.PairWeights;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A matrix whose paths may use edges that the hierarchy lacks. Their ends join the rows and the
 * columns, and are then the pivots of Floyd and Warshall's algorithm.
 */
final class OverlayMatrix {
  private final PairWeights ways;
  private final int[] pivots;

  /** The ways are those of the lowered edges. */
  OverlayMatrix(ChangedGraph graph, PairWeights ways) {
    this.ways = ways;
    pivots =
        IntStream.range(0, ways.size())
            .flatMap(row -> IntStream.of(ways.source(row), ways.target(row)))
            .filter(graph::isPassable)
            .distinct()
            .toArray();
  }

  /** The additions that the pivots take. */
  double steps(int sourceCount, int targetCount) {
    return (double) pivots.length * (sourceCount + pivots.length) * (targetCount + pivots.length);
  }

  double[][] between(Query query, int[] sources, int[] targets) {
    int[] rows = withPivots(sources);
    int[] columns = withPivots(targets);
    double[][] cells = query.matrix(rows, columns);
    for (int way = 0; way < ways.size(); way++) {
      int row = Arrays.binarySearch(rows, ways.source(way));
      int column = Arrays.binarySearch(columns, ways.target(way));
      if (row >= 0 && column >= 0) {
        cells[row][column] = Math.min(cells[row][column], ways.weights()[way]);
      }
    }
    for (int pivot : pivots) {
      query.cancellation.check();
      passThrough(cells, Arrays.binarySearch(rows, pivot), Arrays.binarySearch(columns, pivot));
    }
    int[] wanted = Arrays.stream(targets).map(node -> Arrays.binarySearch(columns, node)).toArray();
    return Arrays.stream(sources)
        .mapToObj(node -> Sorting.pick(cells[Arrays.binarySearch(rows, node)], wanted))
        .toArray(double[][]::new);
  }

  private static void passThrough(double[][] cells, int pivotRow, int pivotColumn) {
    double[] onward = cells[pivotRow];
    for (double[] row : cells) {
      double before = row[pivotColumn];
      for (int column = 0; column < row.length; column++) {
        row[column] = Math.min(row[column], before + onward[column]);
      }
    }
  }

  private int[] withPivots(int[] nodes) {
    return IntStream.concat(Arrays.stream(nodes), Arrays.stream(pivots))
        .sorted()
        .distinct()
        .toArray();
  }
}
