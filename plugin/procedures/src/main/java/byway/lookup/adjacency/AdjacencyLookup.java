package byway.lookup.adjacency;

import byway.lookup.Lookup;
import byway.lookup.Stored;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Keeps an edge unless the clusters guarantee a detour, on the deepest level that both ends have.
 *
 * <p>They do if the ends share a cluster. In a spanner they also do if a recorded edge of that
 * level links one end, or for stretch 5 its cluster, to the other end's cluster.
 */
public final class AdjacencyLookup implements Lookup {
  private final Runs clusters;
  private final Runs runs;
  private final boolean betweenClusters;
  private final PairSet recorded = new PairSet();
  private final List<PairSet> links;

  public AdjacencyLookup(Stored stored) {
    clusters = new Runs(stored.nodeColumn("clusters"));
    runs = new Runs(stored.nodeColumn("recorded"));
    betweenClusters = stored.stretch() == 5;
    boolean spanner = !Double.isNaN(stored.stretch());
    int levels = IntStream.range(0, stored.nodeCount()).map(clusters::length).max().orElse(0);
    links = Stream.generate(PairSet::new).limit(levels).toList();
    for (int node = 0; node < stored.nodeCount(); node++) {
      for (int place = 0; place < runs.length(node); place++) {
        int other = runs.get(node, place);
        recorded.add(Math.min(node, other), Math.max(node, other));
        int level = level(node, other);
        if (spanner && level >= 0) {
          links.get(level).add(owner(node, level), clusters.get(other, level));
          links.get(level).add(owner(other, level), clusters.get(node, level));
        }
      }
    }
  }

  @Override
  public boolean keeps(int source, int target, double weight) {
    if (source == target || !(weight == 1 || Double.isNaN(weight))) {
      return false;
    }
    int level = level(source, target);
    if (level < 0 || recorded.contains(source, target)) {
      return true;
    }
    int near = clusters.get(source, level);
    int far = clusters.get(target, level);
    return near != far
        && !links.get(level).contains(owner(source, level), far)
        && !links.get(level).contains(owner(target, level), near);
  }

  @Override
  public Map<String, Object> describe(int node) {
    return Map.of("clusters", clusters.list(node), "recorded", runs.list(node));
  }

  @Override
  public long heapBytes() {
    long sets = recorded.heapBytes() + links.stream().mapToLong(PairSet::heapBytes).sum();
    return clusters.heapBytes() + runs.heapBytes() + sets;
  }

  private int level(int one, int other) {
    return Math.min(clusters.length(one), clusters.length(other)) - 1;
  }

  private int owner(int node, int level) {
    return betweenClusters ? clusters.get(node, level) : node;
  }

  private record Runs(int[] offsets, int[] values) {
    Runs(Stored.Column column) {
      this(column.offsets(), column.values().ints());
    }

    int length(int node) {
      return offsets[node + 1] - offsets[node];
    }

    int get(int node, int place) {
      return values[offsets[node] + place];
    }

    List<Long> list(int node) {
      return Arrays.stream(values, offsets[node], offsets[node + 1])
          .asLongStream()
          .boxed()
          .toList();
    }

    long heapBytes() {
      return 4L * (offsets.length + values.length);
    }
  }
}
