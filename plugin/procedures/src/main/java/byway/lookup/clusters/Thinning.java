package byway.lookup.clusters;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.Coding;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.EdgeTables;
import byway.lookup.search.RoundingMargin;
import byway.lookup.search.Search;
import byway.lookup.search.SpannerView;
import java.util.Arrays;

/**
 * How the stored edges of an index without clusters stand for the graph. Here they are the graph;
 * the subclasses are for a spanner and for rounded weights, as in {@code _clusters.thinning}.
 */
class Thinning {
  final Search kept;

  Thinning(Search kept) {
    this.kept = kept;
  }

  static Thinning of(Stored stored, Search kept, int[] forgottenDegrees) {
    if (stored.hasArray("lightest_dropped")) {
      return new Spanned(stored, kept, forgottenDegrees);
    }
    return stored.hasArray("rounded_lightest") ? new Rounded(stored, kept) : new Thinning(kept);
  }

  /** The weight under which an edge of the graph is stored. */
  double asStored(int source, int target, double weight) {
    return weight;
  }

  /** Whether the graph may have had this edge, although no stored edge joins its ends. */
  boolean couldBeDropped(int source, int target, double weight) {
    return false;
  }

  View without(int[] failedEdges, int[] failedNodes, Cancellation cancellation) {
    return kept.without(failedEdges, failedNodes, cancellation);
  }

  /** Beside the stored edges. */
  long heapBytes() {
    return 0;
  }

  private static final class Spanned extends Thinning {
    private final double lightest;
    private final double stretch;
    private final int[] droppedDegrees;
    private final RoundingMargin margin;

    Spanned(Stored stored, Search kept, int[] droppedDegrees) {
      super(kept);
      this.droppedDegrees = droppedDegrees;
      lightest = stored.array("lightest_dropped").doubles()[0];
      stretch = stored.stretch();
      margin = RoundingMargin.of(kept.table(), lightest);
    }

    @Override
    boolean couldBeDropped(int source, int target, double weight) {
      return droppedDegrees[source] > 0 && droppedDegrees[target] > 0 && !(weight < lightest);
    }

    @Override
    View without(int[] failedEdges, int[] failedNodes, Cancellation cancellation) {
      View spanner = super.without(failedEdges, failedNodes, cancellation);
      return new SpannerView(spanner, stretch, lightest, margin);
    }
  }

  private static final class Rounded extends Thinning {
    private final double[] lightest;
    private final double[] heaviest;
    private final Search lighter;
    private final RoundingMargin margin;

    Rounded(Stored stored, Search kept) {
      super(kept);
      lightest = stored.array("rounded_lightest").doubles();
      heaviest = stored.array("rounded_heaviest").doubles();
      lighter = new Search(EdgeTables.reweighed(kept.table(), this::lighterWeight));
      margin = RoundingMargin.of(lighter.table());
    }

    @Override
    double asStored(int source, int target, double weight) {
      int found = Arrays.binarySearch(heaviest, weight);
      int place = found < 0 ? ~found : found;
      boolean inside = place < heaviest.length && lightest[place] <= weight;
      return inside && isLone(source, target) ? heaviest[place] : weight;
    }

    @Override
    View without(int[] failedEdges, int[] failedNodes, Cancellation cancellation) {
      View lower = lighter.without(failedEdges, failedNodes, cancellation);
      View upper = super.without(failedEdges, failedNodes, cancellation);
      return new View() {
        @Override
        public Bounds bounds(int source, int target) {
          return between(lower.bounds(source, target), upper.bounds(source, target));
        }

        @Override
        public Bounds[] matrix(int[] sources, int[] targets) {
          Bounds[] below = lower.matrix(sources, targets);
          Bounds[] cells = upper.matrix(sources, targets);
          Arrays.setAll(cells, cell -> between(below[cell], cells[cell]));
          return cells;
        }
      };
    }

    @Override
    long heapBytes() {
      return lighter.heapBytes() + 16L * heaviest.length;
    }

    private Bounds between(Bounds below, Bounds above) {
      return margin.between(below.distance(), above.distance());
    }

    private double lighterWeight(int edge) {
      EdgeTable table = kept.table();
      if (!isLone(table.source(edge), table.target(edge))) {
        return table.weight(edge);
      }
      int place = Arrays.binarySearch(heaviest, table.weight(edge));
      if (place < 0 || lightest.length != heaviest.length) {
        throw Coding.damaged("its weights do not fit their classes");
      }
      return lightest[place];
    }

    /** Loops and parallel edges keep their weights. */
    private boolean isLone(int source, int target) {
      return source != target && !MatchedFailures.hasTwins(kept.table(), source, target);
    }
  }
}
