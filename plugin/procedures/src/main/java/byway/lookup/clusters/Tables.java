package byway.lookup.clusters;

import byway.lookup.Stored;
import byway.lookup.search.EdgeTable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** Stored clusters, opened into the arrays that lookups read. A slot is one node in one cluster. */
public final class Tables {
  /** Node v has the slots from firstSlot[v] up to firstSlot[v + 1], by ascending cluster. */
  final int[] firstSlot;

  public final int[] nodeOf;
  final int[] clusterOf;

  /** What stands for a slot's node in its cluster's sketches. */
  public final int[] numberOf;

  public final int[] degreeOf;

  /** Whether a slot is in the second layer of a star. */
  final boolean[] outer;

  /** Cluster c has the slots from members[firstMember[c]] on, in the order of their numbers. */
  public final int[] firstMember;

  public final int[] members;
  public final double[] lightest;
  final double[] heaviest;

  /** -1 for an expander. */
  final int[] roots;

  final int[] tolerances;
  final boolean[] twoHop;

  /** Whether a star also holds the edges that earlier ones have covered. */
  final boolean[] joint;

  private final int[] firstTier;
  private final int[] tierThresholds;
  private final int[] tierHops;
  private final int[] firstWord;
  private final int[] words;

  /** Reads an index that has at least one cluster. */
  Tables(Stored stored) {
    int[] classes = stored.array("cluster_classes").ints();
    int count = classes.length;
    lightest = byClass(stored.array("class_lightest").doubles(), classes);
    heaviest = byClass(stored.array("class_heaviest").doubles(), classes);
    firstTier = EdgeTable.offsetsOf(stored.array("cluster_tiers").ints());
    tierThresholds = stored.array("tier_thresholds").ints();
    tierHops = stored.array("tier_hops").ints();
    boolean stars = stored.hasArray("star_roots");
    roots =
        stars ? stored.array("star_roots").ints() : Arrays.stream(classes).map(c -> -1).toArray();
    tolerances = stars ? stored.array("star_tolerances").ints() : new int[count];
    joint = new boolean[count];
    int[] marks = stored.hasArray("star_joint") ? stored.array("star_joint").ints() : new int[0];
    for (int cluster = 0; cluster < marks.length; cluster++) {
      joint[cluster] = marks[cluster] > 0;
    }

    Stored.Column homes = stored.nodeColumn("clusters");
    firstSlot = homes.offsets();
    clusterOf = homes.values().ints();
    int slots = clusterOf.length;
    degreeOf = column(stored, "degrees", slots);
    words = column(stored, "sketches", 0);
    nodeOf = new int[slots];
    for (int node = 0; node < stored.nodeCount(); node++) {
      Arrays.fill(nodeOf, firstSlot[node], firstSlot[node + 1], node);
    }

    int[] layers = column(stored, "layers", slots);
    int[] capacities = stored.array("cluster_capacities").ints();
    int[] sizes = new int[count];
    numberOf = new int[slots];
    outer = new boolean[slots];
    twoHop = new boolean[count];
    firstWord = new int[slots + 1];
    for (int slot = 0; slot < slots; slot++) {
      int cluster = clusterOf[slot];
      numberOf[slot] = ++sizes[cluster];
      outer[slot] = layers[slot] == 2;
      twoHop[cluster] |= outer[slot];
      boolean sketched = degreeOf[slot] - threshold(cluster) <= stored.faults();
      firstWord[slot + 1] = firstWord[slot] + (sketched ? capacities[cluster] + 1 : 0);
    }
    firstMember = EdgeTable.offsetsOf(sizes);
    members = new int[slots];
    for (int slot = 0; slot < slots; slot++) {
      members[firstMember[clusterOf[slot]] + numberOf[slot] - 1] = slot;
    }
  }

  public int clusterCount() {
    return roots.length;
  }

  int size(int cluster) {
    return firstMember[cluster + 1] - firstMember[cluster];
  }

  /** Whether every cluster that holds both nodes is of this weight's class. */
  boolean shareNoOtherClass(int node, int other, double weight) {
    for (int slot = firstSlot[node]; slot < firstSlot[node + 1]; slot++) {
      int cluster = clusterOf[slot];
      if ((weight < lightest[cluster] || weight > heaviest[cluster])
          && Arrays.binarySearch(clusterOf, firstSlot[other], firstSlot[other + 1], cluster) >= 0) {
        return false;
      }
    }
    return true;
  }

  /** A member that may have no more neighbours left than this is decoded. */
  int threshold(int cluster) {
    return tierThresholds[firstTier[cluster + 1] - 1];
  }

  /** The certified hops of a member that keeps this many neighbours, above the threshold. */
  public int hops(int cluster, int kept) {
    int tier = firstTier[cluster];
    while (kept <= tierThresholds[tier]) {
      tier++;
    }
    return tierHops[tier];
  }

  /** A copy. It is empty for a slot that no failures within the budget bring to the threshold. */
  public int[] sketch(int slot) {
    return Arrays.copyOfRange(words, firstWord[slot], firstWord[slot + 1]);
  }

  Map<String, Object> describe(int slot) {
    int cluster = clusterOf[slot];
    int root = roots[cluster];
    Map<String, Object> described = new LinkedHashMap<>();
    described.put("cluster", (long) cluster);
    described.put("kind", root < 0 ? "expander" : twoHop[cluster] ? "2-hop star" : "1-hop star");
    described.put("size", (long) size(cluster));
    described.put("minWeight", lightest[cluster]);
    described.put("maxWeight", heaviest[cluster]);
    described.put("maxHops", (long) tierHops[firstTier[cluster + 1] - 1]);
    described.put("degree", (long) degreeOf[slot]);
    described.put("decodedAt", (long) threshold(cluster));
    described.put("sketch", Arrays.stream(sketch(slot)).asLongStream().boxed().toList());
    if (root >= 0) {
      described.put("rootOrdinal", (long) root);
      described.put("rootTolerance", (long) tolerances[cluster]);
      if (joint[cluster]) {
        described.put("joint", true);
      }
      described.put("layer", nodeOf[slot] == root ? 0L : outer[slot] ? 2L : 1L);
    }
    return described;
  }

  long heapBytes() {
    return 4L * (firstSlot.length + words.length)
        + 25L * nodeOf.length
        + 34L * clusterCount()
        + 8L * tierHops.length;
  }

  private static double[] byClass(double[] weights, int[] classes) {
    return Arrays.stream(classes).mapToDouble(number -> weights[number]).toArray();
  }

  /** The values of a column, or this many zeros if the index has no use for it. */
  private static int[] column(Stored stored, String name, int zeros) {
    return stored.hasNodeColumn(name) ? stored.nodeColumn(name).values().ints() : new int[zeros];
  }
}
