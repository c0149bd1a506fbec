package byway.lookup.spannersketch;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.clusters.MatchedFailures;
import byway.lookup.clusters.MatchedFailures.Removal;
import byway.lookup.clusters.Tables;
import byway.lookup.search.EdgeTable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * From a cluster and its failures to surviving edges that are checked to span it. A member's place
 * is its number less 1. The sample is the explicit edges inside that are no heavier.
 */
final class SketchedCluster {
  /** The failed explicit edges and nodes, and each slot's failed forgotten edges. */
  record Losses(boolean[] dead, boolean[] down, Map<Integer, List<Removal>> removals) {}

  /** Takes what a recovery yields. */
  interface Findings {
    /** A surviving edge that was read from a sampler. */
    void edge(int node, int other, double weight);

    /** A node that may have further edges. Any two of one cluster are within its hops. */
    void hiding(int node);
  }

  /** An outlier with this many edges usually does without its samplers. */
  private static final int FEW_EDGES = 8;

  private final EdgeTable table;
  private final Tables tables;
  private final Samplers samplers;
  private final int[] slots;
  private final int[] nodes;
  private final double weight;
  private final int hops;

  /** For each edge of the sample: its position in the table, and the places of its ends. */
  private final int[] sample;

  SketchedCluster(EdgeTable table, Tables tables, int cluster, Samplers samplers) {
    this.table = table;
    this.tables = tables;
    this.samplers = samplers;
    slots =
        Arrays.copyOfRange(
            tables.members, tables.firstMember[cluster], tables.firstMember[cluster + 1]);
    nodes = Arrays.stream(slots).map(slot -> tables.nodeOf[slot]).toArray();
    weight = tables.lightest[cluster];
    hops = tables.hops(cluster, Integer.MAX_VALUE);
    IntStream.Builder inside = IntStream.builder();
    for (int place = 0; place < nodes.length; place++) {
      for (int edge = table.first(nodes[place]); edge < table.first(nodes[place] + 1); edge++) {
        int other = Arrays.binarySearch(nodes, table.target(edge));
        if (other > place && table.weight(edge) <= weight) {
          inside.add(edge).add(place).add(other);
        }
      }
    }
    sample = inside.build().toArray();
  }

  /**
   * @throws BywayException if a sampler fails, or shows that a failed edge never existed
   */
  void recover(Losses losses, Findings findings, Cancellation cancellation) {
    int size = nodes.length;
    boolean[] hiding = new boolean[size];
    for (int place = 0; place < size; place++) {
      hiding[place] = !losses.down[nodes[place]] && tables.degreeOf[slots[place]] > 0;
    }
    boolean[] opened = new boolean[size];
    int[] ends = survivingSample(losses);
    Reach reach = new Reach(size, ends);
    int[] far = reach.outliers(hiding, hops);
    for (int most : new int[] {FEW_EDGES, Integer.MAX_VALUE}) {
      IntStream.Builder more = IntStream.builder();
      boolean changed = false;
      for (int place : far) {
        if (!opened[place] && reach.degree(place) < most) {
          cancellation.check();
          opened[place] = changed = true;
          for (int other : open(place, losses, hiding)) {
            more.add(place).add(other);
            findings.edge(nodes[place], nodes[other], weight);
          }
        }
      }
      if (changed) {
        ends = IntStream.concat(Arrays.stream(ends), more.build()).toArray();
        reach = new Reach(size, ends);
        far = reach.outliers(hiding, hops);
      }
      if (reach.allWithin(far, hiding, hops, cancellation)) {
        IntStream.range(0, size).filter(p -> hiding[p]).forEach(p -> findings.hiding(nodes[p]));
        return;
      }
    }
    throw new BywayException(
        Code.UNSUPPORTED,
        ("A sampler failed: the relationships recovered under these failures miss the stretch of"
                + " %s. That is rare unless the failures depend on the seed, as those picked from"
                + " this index's own routes do. Sync it with another seed, or with method"
                + " 'expander'.")
            .formatted(hops));
  }

  long heapBytes() {
    return 4L * sample.length + 8L * nodes.length;
  }

  private int[] survivingSample(Losses losses) {
    int[] ends = new int[sample.length / 3 * 2];
    int count = 0;
    for (int at = 0; at < sample.length; at += 3) {
      int tail = sample[at + 1];
      int head = sample[at + 2];
      if (!(losses.dead[sample[at]] || losses.down[nodes[tail]] || losses.down[nodes[head]])) {
        ends[count++] = tail;
        ends[count++] = head;
      }
    }
    return Arrays.copyOf(ends, count);
  }

  /**
   * The places of surviving neighbours. Clears hiding[place] if there are no others. Failed nodes
   * stay in the samplers, and are dropped from what those yield.
   */
  private int[] open(int place, Losses losses, boolean[] hiding) {
    int[] words = tables.sketch(slots[place]);
    if (words.length == 0) {
      return words;
    }
    List<Removal> removals = losses.removals.getOrDefault(slots[place], List.of());
    int[] named =
        removals.stream().mapToInt(removal -> tables.numberOf[removal.other()]).sorted().toArray();
    Samplers.Opened opened = samplers.open(words, nodes.length, place + 1, named);
    if (opened == null
        || Arrays.stream(opened.numbers())
            .anyMatch(n -> Arrays.binarySearch(named, n) >= 0 || isExplicit(place, n - 1))) {
      throw MatchedFailures.notInGraph(removals.stream().map(Removal::row).toList());
    }
    hiding[place] = !opened.whole();
    return Arrays.stream(opened.numbers())
        .map(number -> number - 1)
        .filter(other -> !losses.down[nodes[other]])
        .toArray();
  }

  private boolean isExplicit(int place, int other) {
    return table.find(nodes[Math.min(place, other)], nodes[Math.max(place, other)], Double.NaN)
        >= 0;
  }
}
