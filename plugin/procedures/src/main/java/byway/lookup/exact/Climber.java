package byway.lookup.exact;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.Route;
import java.util.Arrays;

/** One thread's questions to a hierarchy. They name live nodes by their ordinals. */
final class Climber {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Hierarchy hierarchy;
  private final Shape shape;
  private final Memo memo;
  private final Repair repair;

  /** The labels of one segment's row, by offset. */
  private final double[] bag;

  private final double[] copy;

  private Cancellation cancellation = Cancellation.NEVER;

  Climber(Hierarchy hierarchy) {
    this.hierarchy = hierarchy;
    shape = hierarchy.shape;
    memo = new Memo(hierarchy);
    repair = new Repair(hierarchy, memo);
    bag = new double[shape.height];
    copy = new double[shape.height];
  }

  void begin(int[] failedEdges, int[] failedNodes, Cancellation cancellation) {
    heed(cancellation);
    memo.strike(failedEdges, failedNodes);
  }

  void end() {
    heed(Cancellation.NEVER);
    memo.rest();
  }

  double distance(int source, int target) {
    return meet(shape.rankOf[source], shape.rankOf[target], false);
  }

  /** Null for unreachable. */
  Route route(int source, int target) {
    return meet(shape.rankOf[source], shape.rankOf[target], true) == INFINITY
        ? null
        : new Unpacking(hierarchy, memo).route(shape.rankOf[source]);
  }

  /** Keeps the labels of the shorter list, and joins those of each node of the other with them. */
  Bounds[] matrix(int[] sources, int[] targets) {
    int side = sources.length < targets.length ? 1 : 0;
    int[] starts = side == 0 ? sources : targets;
    int[] ends = side == 0 ? targets : sources;
    int[][] lines = new int[ends.length][];
    double[][] labels = new double[ends.length][];
    for (int end = 0; end < ends.length; end++) {
      lines[end] = trueLabels(ends[end], 1 - side);
      labels[end] = Arrays.copyOf(memo.labels[1 - side], lines[end].length);
    }
    Bounds[] cells = new Bounds[sources.length * targets.length];
    for (int start = 0; start < starts.length; start++) {
      int[] line = trueLabels(starts[start], side);
      for (int end = 0; end < ends.length; end++) {
        int fork = Arrays.mismatch(line, lines[end]);
        cells[side == 0 ? start * ends.length + end : end * starts.length + start] =
            Bounds.exactly(leastSum(memo.labels[side], labels[end], fork < 0 ? line.length : fork));
      }
    }
    return cells;
  }

  private void heed(Cancellation cancellation) {
    this.cancellation = cancellation;
    repair.heed(cancellation);
  }

  /** Writes a node's true labels, and returns the ancestors that they belong to. */
  private int[] trueLabels(int ordinal, int side) {
    cancellation.check();
    climb(shape.rankOf[ordinal], side, true);
    return shape.ancestors(shape.rankOf[ordinal]);
  }

  /** The distance between two ranks. If traced, the memo is left with a choice for every label. */
  private double meet(int source, int target, boolean traced) {
    int meeting = shape.meeting(source, target);
    if (meeting < 0) {
      return INFINITY;
    }
    boolean doubted = false;
    for (int side = 0; side < 2; side++) {
      int end = side == 0 ? source : target;
      int trueFrom = climb(end, side, false);
      doubted |= trueFrom > 0;
      int border = memo.labelSlot(side, traced ? shape.depth[end] : trueFrom);
      Arrays.fill(memo.states, memo.labelSlot(side, 0), border, Memo.UNKNOWN);
      Arrays.fill(memo.states, border, memo.labelSlot(side, shape.depth[end] + 1), Memo.STANDS);
    }
    double bound = leastSum(memo.labels[0], memo.labels[1], shape.depth[meeting] + 1);
    return (doubted || traced) && bound < INFINITY
        ? repair.path(source, target, meeting, bound)
        : bound;
  }

  /**
   * Writes the labels of a node's ancestors, and returns a depth from which down they are true. If
   * thorough, it completes each marked row on the way, so that all are true.
   */
  private int climb(int start, int side, boolean thorough) {
    double[] labels = memo.labels[side];
    int level = shape.depth[start];
    Arrays.fill(labels, 0, level, INFINITY);
    labels[level] = 0;
    int trueFrom = 0;
    for (int node = start; level >= 0; node = shape.parent(shape.top[node])) {
      int row = shape.first[node];
      int size = shape.size(node);
      for (int offset = 0; offset < size; offset++) {
        bag[offset] = labels[shape.depth[shape.heads[row + offset]]];
      }
      bag[size] = labels[level];
      for (int lower = node; lower <= shape.top[node]; lower++, size--, level--) {
        labels[level] = memo.rows[lower] == Memo.DOWN ? INFINITY : bag[size];
        if (labels[level] == INFINITY) {
          continue;
        }
        boolean complete = (memo.rows[lower] >> (side & hierarchy.flip) & 1) != 0;
        if (memo.slots[lower] != 0 && !complete) {
          if (thorough) {
            repair.completeRow(lower, side);
            complete = true;
          } else {
            trueFrom = Math.max(trueFrom, level);
          }
        }
        if (complete) {
          relax(labels[level], memo.values, memo.slot(lower, 0, side), size);
        } else {
          relax(labels[level], hierarchy.weights[side], shape.first[lower], size);
        }
      }
      for (int offset = 0; offset <= size; offset++) {
        labels[shape.depth[shape.heads[row + offset]]] = bag[offset];
      }
    }
    return trueFrom;
  }

  /** The compiler uses vector instructions only if both arrays are read at the same index. */
  private void relax(double label, double[] weights, int row, int size) {
    System.arraycopy(weights, row, copy, 0, size);
    for (int offset = 0; offset < size; offset++) {
      bag[offset] = Math.min(bag[offset], label + copy[offset]);
    }
  }

  private static double leastSum(double[] one, double[] other, int count) {
    double least = INFINITY;
    for (int depth = 0; depth < count; depth++) {
      if (one[depth] + other[depth] < least) {
        least = one[depth] + other[depth];
      }
    }
    return least;
  }
}
