package byway.lookup.spanner;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.RoundingMargin;
import byway.lookup.search.Search;
import byway.lookup.search.SpannerView;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Searches the kept edges of a fault-tolerant spanner. A pair that is recorded c times keeps its c
 * lightest edges. Of equal copies, the kept ones fail first.
 */
public final class SpannerLookup implements Lookup {
  private final double stretch;
  private final int faults;
  private final boolean nodeFaults;
  private final int[] firstRecorded;
  private final int[] recorded;
  private final EdgeTable whole;

  /** The position in the whole table of each edge of the backbone, ascending. */
  private final int[] kept;

  private final Search backbone;
  private final double lightestDropped;
  private final RoundingMargin margin;

  public SpannerLookup(Stored stored) {
    stretch = stored.stretch();
    faults = stored.faults();
    nodeFaults = stored.array("node_faults").ints()[0] != 0;
    Stored.Column column = stored.nodeColumn("recorded");
    firstRecorded = column.offsets();
    recorded = column.values().ints();
    whole = EdgeTable.stored(stored, "edge");

    BitSet keeps = new BitSet(whole.size());
    int[] degrees = new int[whole.nodeCount()];
    for (int node = 0; node < degrees.length; node++) {
      int edge = -1;
      for (int at = firstRecorded[node]; at < firstRecorded[node + 1]; at++) {
        int source = Math.min(node, recorded[at]);
        boolean again = edge >= 0 && recorded[at - 1] == recorded[at];
        edge = again ? edge + 1 : whole.find(source, Math.max(node, recorded[at]), Double.NaN);
        keeps.set(edge);
        degrees[source]++;
      }
    }
    kept = keeps.stream().toArray();
    int[] targets = Arrays.stream(kept).map(whole::target).toArray();
    double[] weights =
        whole.weighted() ? Arrays.stream(kept).mapToDouble(whole::weight).toArray() : null;
    backbone = new Search(new EdgeTable(EdgeTable.offsetsOf(degrees), targets, weights, false));

    double lightest = Double.POSITIVE_INFINITY;
    for (int node = 0; node < degrees.length; node++) {
      for (int edge = whole.first(node); edge < whole.first(node + 1); edge++) {
        if (!keeps.get(edge) && whole.target(edge) != node) {
          lightest = Math.min(lightest, whole.weight(edge));
        }
      }
    }
    lightestDropped = lightest;
    margin = RoundingMargin.of(whole);
  }

  @Override
  public View without(Failures failures, Cancellation cancellation) {
    int[] failed = whole.failed(failures);
    int[] nodes = failures.nodes();
    if (nodes.length > 0 && !nodeFaults) {
      throw new BywayException(
          Code.UNSUPPORTED,
          "This spanner was built for failed relationships only. "
              + "Sync one with fault_model 'node', or with method 'exact'.");
    }
    int count = count(failed, nodes);
    if (count > faults) {
      throw new BywayException(
          Code.TOO_MANY_FAILURES,
          "Too many failures: %s, where this spanner tolerates %s. ".formatted(count, faults)
              + "Sync one with faults %s, or with method 'exact'.".formatted(count));
    }
    int[] places =
        Arrays.stream(failed)
            .map(edge -> Arrays.binarySearch(kept, edge))
            .filter(place -> place >= 0)
            .toArray();
    return new SpannerView(
        backbone.without(places, nodes, cancellation), stretch, lightestDropped, margin);
  }

  /**
   * How many of an edge's detours these could break. Loops and the edges of failed nodes add none.
   * Detours that share no node share no pair, so there a pair with no edge left counts once.
   */
  private int count(int[] failed, int[] nodes) {
    Set<Integer> down = Arrays.stream(nodes).boxed().collect(Collectors.toSet());
    int[] edges = failed.clone();
    Arrays.sort(edges);
    int count = nodes.length;
    for (int start = 0, stop; start < edges.length; start = stop) {
      int source = whole.source(edges[start]);
      int target = whole.target(edges[start]);
      int lightest = whole.find(source, target, Double.NaN);
      int end = lightest;
      while (end < whole.first(source + 1) && whole.target(end) == target) {
        end++;
      }
      stop = start;
      while (stop < edges.length && edges[stop] < end) {
        stop++;
      }
      if (source != target && !down.contains(source) && !down.contains(target)) {
        count += nodeFaults && stop - start == end - lightest ? 1 : stop - start;
      }
    }
    return count;
  }

  @Override
  public boolean keeps(int source, int target, double weight) {
    return backbone.table().find(source, target, weight) >= 0;
  }

  @Override
  public Map<String, Object> describe(int node) {
    List<Long> run =
        Arrays.stream(recorded, firstRecorded[node], firstRecorded[node + 1])
            .asLongStream()
            .boxed()
            .toList();
    return Map.of("recorded", run);
  }

  @Override
  public boolean recognises(int source, int target, double[] weights) {
    return Arrays.equals(weights, whole.weights(source, target));
  }

  @Override
  public long heapBytes() {
    return whole.heapBytes() + backbone.heapBytes() + 4L * firstRecorded.length + 8L * kept.length;
  }
}
