package byway.lookup.clusters;

import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.Failures;
import byway.lookup.UnknownEdgeException;
import byway.lookup.search.EdgeTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Which explicit edges and which clusters a list of failures touches. */
public final class MatchedFailures {
  /** A failed edge in a cluster: its row of the failures, and the slots of its ends. */
  public record Removal(int row, int slot, int other) {}

  /** Positions in the table of explicit edges. */
  public final int[] explicitEdges;

  /** The edges of failed nodes are left out. */
  public final List<Removal> removals = new ArrayList<>();

  /** The different failed edges that touch no failed node. */
  int cost;

  private final Tables tables;
  private final int faults;

  /**
   * @param tables null for an index without clusters
   * @throws BywayException for a row that is seen to name no edge
   */
  MatchedFailures(Thinning thinning, Tables tables, int faults, Failures failures, boolean[] down) {
    EdgeTable table = thinning.kept.table();
    this.tables = tables;
    this.faults = faults;
    explicitEdges = table.match(failures, row -> {});
    cost =
        (int)
            Arrays.stream(explicitEdges)
                .filter(edge -> !down[table.source(edge)] && !down[table.target(edge)])
                .count();
    Map<Long, Integer> firstRows = new HashMap<>();
    for (int row = 0; row < failures.sources().length; row++) {
      int source = failures.sources()[row];
      int target = failures.targets()[row];
      double weight = failures.weights()[row];
      boolean explicit = table.find(source, target, Double.NaN) >= 0;
      if (explicit ? table.find(source, target, weight) < 0 : source == target) {
        throw new UnknownEdgeException(row);
      }
      if (source == target || hasTwins(table, source, target)) {
        continue;
      }
      Integer earlier = firstRows.putIfAbsent((long) source * table.nodeCount() + target, row);
      if (earlier != null) {
        if (failures.weights()[earlier] != weight) {
          throw notInGraph(List.of(earlier, row));
        }
        continue;
      }
      int before = removals.size();
      // An explicit edge can lie in stars that were too few to cover it.
      boolean forgotten =
          tables == null
              ? thinning.couldBeDropped(source, target, weight)
              : locate(row, source, target, weight);
      if (!forgotten && !explicit) {
        throw new UnknownEdgeException(row);
      }
      if (down[source] || down[target]) {
        removals.subList(before, removals.size()).clear();
      } else if (!explicit) {
        cost++;
      }
    }
  }

  static boolean hasTwins(EdgeTable table, int source, int target) {
    int edge = table.find(source, target, Double.NaN);
    return edge >= 0 && edge + 1 < table.first(source + 1) && table.target(edge + 1) == target;
  }

  /** The error for rows that cannot all be right. */
  public static BywayException notInGraph(List<Integer> rows) {
    List<Integer> numbers = rows.stream().sorted().limit(20).map(row -> row + 1).toList();
    return new BywayException(
        Code.UNKNOWN_LINK,
        "At least one of the failed relationships number %s%s is not in the indexed graph."
            .formatted(numbers, rows.size() > 20 ? " and " + (rows.size() - 20) + " more" : ""));
  }

  /**
   * Retraces the build: an edge joins each cluster of its weight class that fits, until it is
   * covered, and a joint star even then. Returns whether it is.
   */
  private boolean locate(int row, int source, int target, double weight) {
    int start = removals.size();
    long credit = 0;
    int other = tables.firstSlot[target];
    int end = tables.firstSlot[target + 1];
    for (int slot = tables.firstSlot[source]; slot < tables.firstSlot[source + 1]; slot++) {
      int cluster = tables.clusterOf[slot];
      while (other < end && tables.clusterOf[other] < cluster) {
        other++;
      }
      if (other == end || tables.clusterOf[other] != cluster || !fits(slot, other, weight)) {
        continue;
      }
      if (credit > faults && !tables.joint[cluster]) {
        continue;
      }
      // A star falls once its root loses more than it tolerates, and two roots share one edge.
      credit += Math.max(tables.tolerances[cluster] + 1 - (removals.size() - start), 0);
      removals.add(new Removal(row, slot, other));
      if (tables.roots[cluster] < 0) {
        return true;
      }
    }
    return credit > faults;
  }

  private boolean fits(int slot, int other, double weight) {
    int cluster = tables.clusterOf[slot];
    if (weight < tables.lightest[cluster] || weight > tables.heaviest[cluster]) {
      return false;
    }
    int root = tables.roots[cluster];
    boolean atRoot = tables.nodeOf[slot] == root || tables.nodeOf[other] == root;
    int outerEnds = (tables.outer[slot] ? 1 : 0) + (tables.outer[other] ? 1 : 0);
    return !tables.twoHop[cluster] || outerEnds == (atRoot ? 0 : 1);
  }
}
