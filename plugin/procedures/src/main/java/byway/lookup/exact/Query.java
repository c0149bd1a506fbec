package byway.lookup.exact;

import byway.lookup.Cancellation;
import byway.lookup.search.PairWeights;
import java.util.Arrays;

/**
 * One thread's questions to a hierarchy with raised edges and failed nodes, by ordinal. It keeps
 * its repairs from one question to the next.
 */
final class Query {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  final Hierarchy hierarchy;
  final Workspace workspace;
  final Repair repair;
  final UpwardSearch upward;
  Cancellation cancellation = Cancellation.NEVER;

  private double[] distances;
  private int[] positions;

  Query(Hierarchy hierarchy) {
    this.hierarchy = hierarchy;
    workspace = new Workspace(hierarchy);
    repair = new Repair(hierarchy, workspace);
    upward = new UpwardSearch(hierarchy, workspace, repair);
  }

  /** The most that a query holds between questions. */
  static long heapBytes(long nodes, long arcSides, long height) {
    return Workspace.heapBytes(nodes, arcSides, height) + 12 * nodes + 20 * height;
  }

  void begin(PairWeights raised, int[] failedNodes, Cancellation cancellation) {
    this.cancellation = cancellation;
    repair.setCancellation(cancellation);
    workspace.applyChanges(raised, failedNodes);
  }

  void end() {
    cancellation = Cancellation.NEVER;
    repair.setCancellation(cancellation);
    workspace.shrink();
  }

  /** The distance between two ends from their stored labels, or some bound above the limit. */
  double distance(Labels from, Labels to, double limit) {
    double bound = from.join(to, hierarchy.terminal);
    if (bound > limit || bound == INFINITY) {
      return bound;
    }
    boolean doubted = workspace.useLabels(0, from) | workspace.useLabels(1, to);
    return doubted ? repair.path(bound) : bound;
  }

  Unpacking unpackFrom(int source) {
    return new Unpacking(hierarchy.shape, repair, workspace.labels, hierarchy.shape.rank(source));
  }

  /** Keeps the labels of the shorter list, and joins those of each node of the other with them. */
  double[][] matrix(int[] sources, int[] targets) {
    int side = sources.length < targets.length ? 1 : 0;
    int[] starts = side == 0 ? sources : targets;
    int[] ends = side == 0 ? targets : sources;
    Labels[] kept = new Labels[ends.length];
    Arrays.setAll(kept, end -> trueLabels(ends[end], 1 - side));
    double[][] cells = new double[sources.length][targets.length];
    for (int start = 0; start < starts.length; start++) {
      Labels labels = trueLabels(starts[start], side);
      for (int end = 0; end < ends.length; end++) {
        cells[side == 0 ? start : end][side == 0 ? end : start] =
            starts[start] == ends[end] ? 0 : labels.join(kept[end], hierarchy.terminal);
      }
    }
    return cells;
  }

  /** Room for a distance at each rank, with whatever its last user left there. */
  double[] distances() {
    if (distances == null) {
      distances = new double[hierarchy.shape.nodeCount()];
    }
    return distances;
  }

  /** Likewise for the position of a source. */
  int[] positions() {
    if (positions == null) {
      positions = new int[hierarchy.shape.nodeCount()];
    }
    return positions;
  }

  private Labels trueLabels(int ordinal, int side) {
    cancellation.check();
    return upward.repaired(ordinal, side);
  }
}
