package byway.lookup.clusters;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.search.EdgeTable;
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

  private final int[] forgottenDegrees;

  protected ClusterLookup(Stored stored) {
    faults = stored.faults();
    explicit = new Search(EdgeTable.stored(stored, "edge"));
    tables = stored.hasNodeColumn("clusters") ? new Tables(stored) : null;
    if (stored.hasArray("forgotten_degrees")) {
      forgottenDegrees = stored.array("forgotten_degrees").ints();
    } else {
      forgottenDegrees = new int[stored.nodeCount()];
      for (int slot = 0; tables != null && slot < tables.nodeOf.length; slot++) {
        forgottenDegrees[tables.nodeOf[slot]] += tables.degreeOf[slot];
      }
    }
  }

  @Override
  public View without(Failures failures, Cancellation cancellation) {
    boolean[] down = new boolean[forgottenDegrees.length];
    long cost = 0;
    for (int node : failures.nodes()) {
      down[node] = true;
      cost += degree(node);
    }
    Strikes strikes = new Strikes(explicit.table(), tables, faults, failures, down);
    cost += strikes.cost;
    if (cost > faults) {
      String counting = failures.nodes().length > 0 ? ", counting a failed node as its degree" : "";
      throw new BywayException(
          ("Too many failures: this index tolerates %s failed relationships, and these are %s%s."
                  + " Sync it with faults %s or more, or with method 'exact'.")
              .formatted(faults, cost, counting, cost));
    }
    return tables == null
        ? explicit.without(strikes.explicitEdges, failures.nodes(), cancellation)
        : view(strikes, down, cancellation);
  }

  /** For an index with clusters, under failures that are within its budget. */
  protected View view(Strikes strikes, boolean[] down, Cancellation cancellation) {
    return new ClusterView(explicit, tables, strikes, down, cancellation);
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
        "degree", degree(node), "explicitEdges", explicitDegree(node), "clusters", clusters);
  }

  /** A forgotten edge has no twin, and only its weight tells in which class's clusters it lies. */
  @Override
  public boolean recognises(int source, int target, double[] weights) {
    double[] stored = explicit.table().weights(source, target);
    return stored.length > 0 || tables == null
        ? Arrays.equals(weights, stored)
        : weights.length == 1 && tables.shareNoOtherClass(source, target, weights[0]);
  }

  @Override
  public long heapBytes() {
    return explicit.heapBytes()
        + 4L * forgottenDegrees.length
        + (tables == null ? 0 : tables.heapBytes());
  }

  private long degree(int node) {
    return explicitDegree(node) + forgottenDegrees[node];
  }

  private long explicitDegree(int node) {
    return explicit.firstArc(node + 1) - explicit.firstArc(node);
  }
}
