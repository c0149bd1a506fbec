package byway.lookup.exact;

import java.util.Arrays;

/** What an upward search from one end found: that node's ancestors and their labels, by depth. */
record Labels(int[] ancestors, double[] distances) {
  /** Of a node that is not in the hierarchy. */
  static final Labels NONE = new Labels(new int[0], new double[0]);

  int end() {
    return ancestors[ancestors.length - 1];
  }

  /** The number of ancestors that both have. */
  int shared(Labels other) {
    int fork = Arrays.mismatch(ancestors, other.ancestors);
    return fork < 0 ? ancestors.length : fork;
  }

  /** Whether a path between the two ends may have its top at this shared depth. */
  boolean mayJoin(Labels other, int depth, boolean[] terminal) {
    return !terminal[ancestors[depth]]
        || depth == ancestors.length - 1
        || depth == other.ancestors.length - 1;
  }

  /** The least sum of two labels of one node. */
  double join(Labels other, boolean[] terminal) {
    double least = Double.POSITIVE_INFINITY;
    for (int depth = shared(other) - 1; depth >= 0; depth--) {
      double sum = distances[depth] + other.distances[depth];
      if (sum < least && mayJoin(other, depth, terminal)) {
        least = sum;
      }
    }
    return least;
  }
}
