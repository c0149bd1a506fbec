package byway.lookup.spannersketch;

import byway.lookup.Cancellation;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.clusters.ClusterLookup;
import byway.lookup.clusters.MatchedFailures;
import byway.lookup.clusters.MatchedFailures.Removal;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.EdgeTables;
import byway.lookup.search.Search;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The method "spanner-sketch": searches the explicit edges and those that samplers yield. It is the
 * twin of {@code byway.methods.spanner_sketch}. See docs/methods/streams.md.
 */
public final class SpannerSketchLookup extends ClusterLookup {
  private static final Set<String> SHOWN = Set.of("cluster", "size", "maxHops", "degree", "sketch");

  private final List<SketchedCluster> clusters = new ArrayList<>();
  private final double stretch;

  public SpannerSketchLookup(Stored stored) {
    super(stored);
    stretch = stored.stretch();
    if (tables != null) {
      int[] lowest = stored.array("sampler_lowest").ints();
      int[] levels = stored.array("sampler_levels").ints();
      int[] capacities = stored.array("sampler_capacities").ints();
      int[] seeds = stored.array("sampler_seeds").ints();
      for (int c = 0; c < tables.clusterCount(); c++) {
        Samplers samplers = new Samplers(lowest[c], levels[c], capacities[c], seeds[c]);
        clusters.add(new SketchedCluster(explicit.table(), tables, c, samplers));
      }
    }
  }

  @Override
  protected View view(MatchedFailures matched, boolean[] down, Cancellation cancellation) {
    boolean[] dead = new boolean[explicit.table().size()];
    for (int edge : matched.explicitEdges) {
      dead[edge] = true;
    }
    var losses = new SketchedCluster.Losses(dead, down, forgottenRemovals(matched));
    Recovered recovered = new Recovered();
    for (SketchedCluster cluster : clusters) {
      cancellation.check();
      cluster.recover(losses, recovered, cancellation);
    }
    int[] nodes = IntStream.range(0, down.length).filter(node -> down[node]).toArray();
    View spanner =
        recovered.edges.isEmpty()
            ? explicit.without(matched.explicitEdges, nodes, cancellation)
            : new Search(merged(dead, recovered.edges)).without(new int[0], nodes, cancellation);
    return new RecoveredView(
        spanner, stretch, tables.lightest[0], margin, recovered.hiding.stream().toArray());
  }

  @Override
  public Map<String, Object> describe(int node) {
    Map<String, Object> described = new HashMap<>(super.describe(node));
    List<Map<?, ?>> memberships = new ArrayList<>();
    for (Object membership : (List<?>) described.get("clusters")) {
      Map<?, ?> shown = new LinkedHashMap<>((Map<?, ?>) membership);
      shown.keySet().retainAll(SHOWN);
      memberships.add(shown);
    }
    described.put("clusters", memberships);
    return described;
  }

  @Override
  public long heapBytes() {
    return super.heapBytes() + clusters.stream().mapToLong(SketchedCluster::heapBytes).sum();
  }

  /** By slot, each from both its ends. An explicit edge is in no sampler. */
  private Map<Integer, List<Removal>> forgottenRemovals(MatchedFailures matched) {
    Map<Integer, List<Removal>> removals = new HashMap<>();
    for (Removal removal : matched.removals) {
      int source = tables.nodeOf[removal.slot()];
      if (explicit.table().find(source, tables.nodeOf[removal.other()], Double.NaN) < 0) {
        for (Removal end :
            List.of(removal, new Removal(removal.row(), removal.other(), removal.slot()))) {
          removals.computeIfAbsent(end.slot(), slot -> new ArrayList<>()).add(end);
        }
      }
    }
    return removals;
  }

  /** The explicit edges that are not dead, and the recovered ones among them in their order. */
  private EdgeTable merged(boolean[] dead, SortedMap<Long, Double> recovered) {
    int[] lengths = new int[explicit.table().nodeCount()];
    recovered.keySet().forEach(pair -> lengths[(int) (pair >>> 32)]++);
    EdgeTable more =
        new EdgeTable(
            EdgeTable.offsetsOf(lengths),
            recovered.keySet().stream().mapToInt(Long::intValue).toArray(),
            recovered.values().stream().mapToDouble(Double::doubleValue).toArray(),
            false);
    return EdgeTables.joined(explicit.table(), edge -> !dead[edge], more);
  }

  private static long pair(int source, int target) {
    return (long) source << 32 | target;
  }

  private static final class Recovered implements SketchedCluster.Findings {
    final SortedMap<Long, Double> edges = new TreeMap<>();
    final BitSet hiding = new BitSet();

    @Override
    public void edge(int node, int other, double weight) {
      edges.put(pair(Math.min(node, other), Math.max(node, other)), weight);
    }

    @Override
    public void hiding(int node) {
      hiding.set(node);
    }
  }
}
