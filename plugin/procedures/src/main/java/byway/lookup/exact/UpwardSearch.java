package byway.lookup.exact;

import java.util.Arrays;

/** Finds the labels of a node's ancestors, one supernode at a time. It takes ordinals. */
final class UpwardSearch {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Hierarchy hierarchy;
  private final Shape shape;
  private final Workspace workspace;
  private final Repair repair;

  /** The labels of one supernode's row, by offset. */
  private final double[] rowLabels;

  private final double[] rowWeights;

  UpwardSearch(Hierarchy hierarchy, Workspace workspace, Repair repair) {
    this.hierarchy = hierarchy;
    this.workspace = workspace;
    this.repair = repair;
    shape = hierarchy.shape;
    rowLabels = new double[shape.height];
    rowWeights = new double[shape.height];
  }

  /** Lower bounds, from the stored weights. No change alters them. */
  Labels stored(int ordinal, int side) {
    return search(ordinal, side, false);
  }

  /** The true labels, for which each marked row on the way is repaired in full. */
  Labels repaired(int ordinal, int side) {
    return search(ordinal, side, true);
  }

  private Labels search(int ordinal, int side, boolean eager) {
    if (ordinal >= shape.nodeCount()) {
      return Labels.NONE;
    }
    int start = shape.rankOf[ordinal];
    Labels found = new Labels(new int[shape.depth[start] + 1], new double[shape.depth[start] + 1]);
    double[] labels = found.distances();
    Arrays.fill(labels, 0, labels.length - 1, INFINITY);
    for (int node = start; node >= 0; node = shape.parent(shape.supernodeEnd[node])) {
      int row = shape.first[node];
      int size = shape.size(node);
      for (int offset = 0; offset < size; offset++) {
        rowLabels[offset] = labels[shape.depth[shape.heads[row + offset]]];
      }
      int depth = shape.depth[node];
      rowLabels[size] = labels[depth];
      for (int lower = node; lower <= shape.supernodeEnd[node]; lower++, size--, depth--) {
        found.ancestors()[depth] = lower;
        labels[depth] = eager && workspace.isFailed(lower) ? INFINITY : rowLabels[size];
        if (labels[depth] < INFINITY && (!hierarchy.terminal[lower] || lower == start)) {
          loadRow(lower, side, size, eager);
          relax(labels[depth], size);
        }
      }
      for (int offset = 0; offset <= size; offset++) {
        labels[shape.depth[shape.heads[row + offset]]] = rowLabels[offset];
      }
    }
    return found;
  }

  /** The compiler uses vector instructions only if both arrays are read at the same index. */
  private void loadRow(int node, int side, int size, boolean eager) {
    if (eager && workspace.isMarked(node)) {
      if (!workspace.isComplete(node, side)) {
        repair.completeRow(node, side);
      }
      System.arraycopy(workspace.values, workspace.slot(node, 0, side), rowWeights, 0, size);
    } else {
      System.arraycopy(hierarchy.weights[side], shape.first[node], rowWeights, 0, size);
    }
  }

  private void relax(double label, int size) {
    for (int offset = 0; offset < size; offset++) {
      rowLabels[offset] = Math.min(rowLabels[offset], label + rowWeights[offset]);
    }
  }
}
