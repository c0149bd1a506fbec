package byway.lookup.clusters;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.Coding;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.EdgeTables;
import byway.lookup.search.RoundingMargin;
import byway.lookup.search.Search;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Distances from explicit edges and any number of overlapping clusters. */
public class ClusterLookup implements Lookup {
  private final int faults;
  protected final Search explicit;

  /** Null for an index without clusters. */
  protected final Tables tables;

  protected final RoundingMargin margin;
  private final Thinning thinning;

  /** Shortcuts are searched with the explicit edges, but count as forgotten. */
  private final int[] explicitDegrees;

  private final int[] forgottenDegrees;

  protected ClusterLookup(Stored stored) {
    faults = stored.faults();
    tables = stored.hasNodeColumn("clusters") ? new Tables(stored) : null;
    EdgeTable table = EdgeTable.stored(stored, "edge");
    explicitDegrees = degrees(table);
    forgottenDegrees = forgottenDegrees(stored, tables);
    if (stored.hasArray("shortcut_gaps")) {
      table = EdgeTables.joined(table, edge -> true, EdgeTable.stored(stored, "shortcut"));
    }
    explicit = new Search(table);
    thinning = Thinning.of(stored, explicit, forgottenDegrees);
    margin = RoundingMargin.of(table, tables == null ? new double[0] : tables.lightest);
  }

  @Override
  public View without(Failures failures, Cancellation cancellation) {
    boolean[] down = new boolean[forgottenDegrees.length];
    long cost = 0;
    for (int node : failures.nodes()) {
      down[node] = true;
      cost += degree(node);
    }
    MatchedFailures matched =
        new MatchedFailures(thinning, tables, faults, asStored(failures), down);
    cost += matched.cost;
    if (cost > faults) {
      String counting = failures.nodes().length > 0 ? ", counting a failed node as its degree" : "";
      throw new BywayException(
          Code.TOO_MANY_FAILURES,
          ("Too many failures: this index tolerates %s failed relationships, and these are %s%s."
                  + " Sync it with faults %s or more, or with method 'exact'.")
              .formatted(faults, cost, counting, cost));
    }
    return tables == null
        ? thinning.without(matched.explicitEdges, failures.nodes(), cancellation)
        : view(matched, down, cancellation);
  }

  /** For an index with clusters, under failures that are within its budget. */
  protected View view(MatchedFailures matched, boolean[] down, Cancellation cancellation) {
    return new ClusterView(explicit, tables, margin, matched, down, cancellation);
  }

  @Override
  public Map<String, Object> describe(int node) {
    List<Map<String, Object>> clusters = new ArrayList<>();
    if (tables != null) {
      for (int slot = tables.firstSlot[node]; slot < tables.firstSlot[node + 1]; slot++) {
        clusters.add(tables.describe(slot));
      }
    }
    return Map.of(
        "degree",
        degree(node),
        "explicitEdges",
        (long) explicitDegrees[node],
        "clusters",
        clusters);
  }

  /** A forgotten edge has no twin, and only its weight tells in which class's clusters it lies. */
  @Override
  public boolean recognises(int source, int target, double[] weights) {
    double[] stored = explicit.table().weights(source, target);
    if (stored.length > 0 || weights.length != 1) {
      return Arrays.equals(
          stored, Arrays.stream(weights).map(w -> thinning.asStored(source, target, w)).toArray());
    }
    return tables == null
        ? source != target && thinning.couldBeDropped(source, target, weights[0])
        : tables.shareNoOtherClass(source, target, weights[0]);
  }

  @Override
  public long heapBytes() {
    return explicit.heapBytes()
        + thinning.heapBytes()
        + 8L * forgottenDegrees.length
        + (tables == null ? 0 : tables.heapBytes());
  }

  private long degree(int node) {
    return (long) explicitDegrees[node] + forgottenDegrees[node];
  }

  private Failures asStored(Failures failures) {
    int[] sources = failures.sources();
    int[] targets = failures.targets();
    double[] weights = failures.weights().clone();
    Arrays.setAll(weights, row -> thinning.asStored(sources[row], targets[row], weights[row]));
    return new Failures(sources, targets, weights, failures.nodes());
  }

  private static int[] degrees(EdgeTable table) {
    int[] degrees = new int[table.nodeCount()];
    for (int node = 0; node < degrees.length; node++) {
      for (int edge = table.first(node); edge < table.first(node + 1); edge++) {
        if (table.target(edge) != node) {
          degrees[node]++;
          degrees[table.target(edge)]++;
        }
      }
    }
    return degrees;
  }

  private static int[] forgottenDegrees(Stored stored, Tables tables) {
    if (stored.hasArray("forgotten_counts")) {
      return Coding.ints(stored.array("forgotten_counts"), stored.nodeCount());
    }
    if (stored.hasArray("forgotten_degrees")) { // Format 1.
      return stored.array("forgotten_degrees").ints();
    }
    int[] degrees = new int[stored.nodeCount()];
    for (int slot = 0; tables != null && slot < tables.nodeOf.length; slot++) {
      degrees[tables.nodeOf[slot]] += tables.degreeOf[slot];
    }
    return degrees;
  }
}
