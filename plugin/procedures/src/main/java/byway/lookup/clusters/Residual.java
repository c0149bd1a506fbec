package byway.lookup.clusters;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.UnknownEdgeException;
import byway.lookup.clusters.MatchedFailures.Removal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What is left of the clusters: how far each member is from its hub, or else its decoded edges. */
final class Residual {
  /** A surviving edge that was read from a sketch. */
  record Arc(int head, int cluster) {}

  private static final byte OFF_THE_HUB = -1;

  /** Two slots of a cluster whose hops are not negative are within the mean of those. */
  final byte[] hops;

  private final Tables tables;
  private final boolean[] down;
  private final Map<Integer, List<Arc>> decoded = new HashMap<>();
  private final Map<Integer, List<Removal>> removalsAt = new HashMap<>();
  private final int[] left;
  private final boolean[] cutFromRoot;

  /**
   * @throws BywayException if a sketch shows that a failed edge never existed
   */
  Residual(Tables tables, List<Removal> removals, boolean[] down, Cancellation cancellation) {
    this.tables = tables;
    this.down = down;
    left = tables.degreeOf.clone();
    cutFromRoot = new boolean[left.length];
    hops = new byte[left.length];
    for (Removal removal : removals) {
      take(removal);
      take(new Removal(removal.row(), removal.other(), removal.slot()));
    }
    for (int cluster = 0; cluster < tables.clusterCount(); cluster++) {
      grade(cluster, cancellation);
    }
  }

  List<Arc> decodedArcs(int node) {
    return decoded.isEmpty() ? List.of() : decoded.getOrDefault(node, List.of());
  }

  private void take(Removal removal) {
    int slot = removal.slot();
    left[slot]--;
    cutFromRoot[slot] |= tables.nodeOf[removal.other()] == tables.roots[tables.clusterOf[slot]];
    removalsAt.computeIfAbsent(slot, key -> new ArrayList<>()).add(removal);
  }

  private void grade(int cluster, Cancellation cancellation) {
    int root = tables.roots[cluster];
    int gone = 0;
    int lost = 0;
    for (int at = tables.firstMember[cluster]; at < tables.firstMember[cluster + 1]; at++) {
      int slot = tables.members[at];
      boolean failed = down[tables.nodeOf[slot]];
      gone += failed && tables.degreeOf[slot] > 0 ? 1 : 0;
      lost += cutFromRoot[slot] || (failed && !tables.outer[slot]) ? 1 : 0;
    }
    boolean standing = root < 0 || !(down[root] || lost > tables.tolerances[cluster]);
    for (int at = tables.firstMember[cluster]; at < tables.firstMember[cluster + 1]; at++) {
      int slot = tables.members[at];
      int kept = left[slot] - gone; // No fewer neighbours than this are left.
      if (!standing || down[tables.nodeOf[slot]]) {
        hops[slot] = OFF_THE_HUB;
      } else if (root >= 0 && !(cutFromRoot[slot] || tables.outer[slot])) {
        hops[slot] = (byte) (tables.nodeOf[slot] == root ? 0 : 2);
      } else if (kept <= tables.threshold(cluster)) {
        hops[slot] = OFF_THE_HUB;
        cancellation.check();
        decode(slot);
      } else if (root < 0) {
        hops[slot] = (byte) tables.hops(cluster, kept);
      } else if (tables.outer[slot]) {
        hops[slot] = (byte) (kept > lost ? 4 : 8);
      } else {
        hops[slot] = (byte) (kept >= lost && !tables.twoHop[cluster] ? 4 : 6);
      }
    }
  }

  /** Failed nodes stay in a sketch, and are dropped from what it yields. */
  private void decode(int slot) {
    int node = tables.nodeOf[slot];
    int cluster = tables.clusterOf[slot];
    int size = tables.size(cluster);
    int[] sketch = tables.sketch(slot);
    if (left[slot] >= sketch.length) {
      throw new BywayException(
          Code.TOO_MANY_FAILURES,
          "These failed nodes are more than the index's sketches have room for.");
    }
    List<Removal> removals = removalsAt.getOrDefault(slot, List.of());
    for (Removal removal : removals) {
      PowerSums.add(sketch, tables.numberOf[removal.other()], -1, PowerSums.primeFor(size));
    }
    int[] numbers = left[slot] < 0 ? null : PowerSums.recover(sketch, left[slot], size);
    if (numbers == null) {
      throw notInGraph(slot, removals, sketch);
    }
    for (int number : numbers) {
      int other = tables.members[tables.firstMember[cluster] + number - 1];
      if (other == slot || removals.stream().anyMatch(removal -> removal.other() == other)) {
        throw notInGraph(slot, removals, sketch);
      }
      int head = tables.nodeOf[other];
      if (!down[head]) {
        decoded.computeIfAbsent(node, key -> new ArrayList<>()).add(new Arc(head, cluster));
        decoded.computeIfAbsent(head, key -> new ArrayList<>()).add(new Arc(node, cluster));
      }
    }
  }

  /** If one row alone is wrong, the sketch decodes once that row is put back. */
  private RuntimeException notInGraph(int slot, List<Removal> removals, int[] sketch) {
    int size = tables.size(tables.clusterOf[slot]);
    int count = left[slot] + 1;
    List<Integer> named =
        removals.stream().map(removal -> tables.numberOf[removal.other()]).toList();
    for (int at = 0; at < removals.size() && 0 <= count && count < sketch.length; at++) {
      int[] trial = sketch.clone();
      PowerSums.add(trial, named.get(at), 1, PowerSums.primeFor(size));
      int[] numbers = PowerSums.recover(trial, count, size);
      if (numbers != null && Arrays.stream(numbers).noneMatch(named::contains)) {
        return new UnknownEdgeException(removals.get(at).row());
      }
    }
    return MatchedFailures.notInGraph(removals.stream().map(Removal::row).toList());
  }
}
