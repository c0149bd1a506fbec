package byway.lookup.spannersketch;

import byway.lookup.Cancellation;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.clusters.ClusterLookup;
import byway.lookup.clusters.Strikes;
import byway.lookup.clusters.Strikes.Hit;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.Search;
import java.util.ArrayList;
import java.util.Arrays;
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
  protected View view(Strikes strikes, boolean[] down, Cancellation cancellation) {
    boolean[] dead = new boolean[explicit.table().size()];
    for (int edge : strikes.explicitEdges) {
      dead[edge] = true;
    }
    var losses = new SketchedCluster.Losses(dead, down, forgottenHits(strikes));
    Recovered recovered = new Recovered();
    for (SketchedCluster cluster : clusters) {
      cancellation.check();
      cluster.recover(losses, recovered, cancellation);
    }
    int[] nodes = IntStream.range(0, down.length).filter(node -> down[node]).toArray();
    View spanner =
        recovered.edges.isEmpty()
            ? explicit.without(strikes.explicitEdges, nodes, cancellation)
            : new Search(merged(dead, recovered.edges)).without(new int[0], nodes, cancellation);
    return new RecoveredView(
        spanner, recovered.hiding.stream().toArray(), tables.lightest[0], stretch);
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
  private Map<Integer, List<Hit>> forgottenHits(Strikes strikes) {
    Map<Integer, List<Hit>> hits = new HashMap<>();
    for (Hit hit : strikes.hits) {
      int source = tables.nodeOf[hit.slot()];
      if (explicit.table().find(source, tables.nodeOf[hit.other()], Double.NaN) < 0) {
        for (Hit end : List.of(hit, new Hit(hit.row(), hit.other(), hit.slot()))) {
          hits.computeIfAbsent(end.slot(), slot -> new ArrayList<>()).add(end);
        }
      }
    }
    return hits;
  }

  /** The explicit edges that are not dead, and the recovered ones among them in their order. */
  private EdgeTable merged(boolean[] dead, SortedMap<Long, Double> recovered) {
    EdgeTable table = explicit.table();
    long[] pairs = recovered.keySet().stream().mapToLong(pair -> pair).toArray();
    int[] first = new int[table.nodeCount() + 1];
    int[] targets = new int[table.size() + pairs.length];
    double[] weights = new double[targets.length];
    int count = 0;
    for (int source = 0, next = 0; source < table.nodeCount(); source++) {
      for (int edge = table.first(source); edge <= table.first(source + 1); edge++) {
        boolean past = edge == table.first(source + 1);
        long bound = pair(source, past ? table.nodeCount() : table.target(edge));
        for (; next < pairs.length && pairs[next] < bound; next++) {
          targets[count] = (int) pairs[next];
          weights[count++] = recovered.get(pairs[next]);
        }
        if (!past && !dead[edge]) {
          targets[count] = table.target(edge);
          weights[count++] = table.weight(edge);
        }
      }
      first[source + 1] = count;
    }
    weights = Arrays.copyOf(weights, count);
    boolean weighted = Arrays.stream(weights).anyMatch(weight -> weight != 1);
    return new EdgeTable(first, Arrays.copyOf(targets, count), weighted ? weights : null, false);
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
