package byway.lookup.exact;

import java.util.Arrays;

/** A stack of the vias that could give an arc, a label or the whole path its value. */
final class Candidates {
  long[] vias = new long[256];
  int size;

  private final Hierarchy hierarchy;
  private final Shape shape;
  private final double[][] labels;

  Candidates(Hierarchy hierarchy, double[][] labels) {
    this.hierarchy = hierarchy;
    this.labels = labels;
    shape = hierarchy.shape;
  }

  /** The lower triangles of an arc whose stored sum is below the limit. */
  void addTriangles(int node, int offset, int side, double limit) {
    int[] runNodes = hierarchy.runNodes;
    int[] runStarts = hierarchy.runStarts;
    double[] near = hierarchy.columns[1 - side];
    double[] far = hierarchy.columns[side];
    int farRun = hierarchy.firstRun[shape.head(node, offset)];
    for (int run = hierarchy.firstRun[node]; run < hierarchy.firstRun[node + 1]; run++) {
      int below = runNodes[run];
      while (runNodes[farRun] < below) { // The run that holds the arc itself ends this.
        farRun++;
      }
      if (runNodes[farRun] == below) {
        int nearStart = runStarts[run];
        int farStart = runStarts[farRun];
        int length = runStarts[run + 1] - nearStart;
        for (int step = 0; step < length; step++) {
          if (near[nearStart + step] + far[farStart + step] < limit) {
            add(Via.of(below + step, hierarchy.runOffsets[run], hierarchy.runOffsets[farRun]));
          }
        }
      }
    }
  }

  /** A label's last steps, from an end and its ancestors, whose stored sum is within the limit. */
  void addSteps(int end, int node, int side, double limit) {
    double[] weights = hierarchy.weights[side];
    for (int below = end; below < node; ) {
      int last = Math.min(shape.top[below], node - 1);
      int offset = shape.offsetOf(last, node);
      if (shape.head(last, offset) == node) {
        for (int lower = below, depth = shape.depth[below]; lower <= last; lower++, depth--) {
          if (labels[side][depth] + weights[shape.first[lower] + offset] <= limit) {
            add(Via.of(lower, Via.LABEL, offset));
          }
        }
      }
      below = shape.parent(last);
    }
  }

  /** Those of a node and its ancestors whose labels' stored sum is within the limit. */
  void addTops(int lowest, double limit) {
    for (int node = lowest, depth = shape.depth[node]; depth >= 0; depth--) {
      if (labels[0][depth] + labels[1][depth] <= limit) {
        add(Via.of(node, Via.LABEL, Via.LABEL));
      }
      node = shape.parent(node);
    }
  }

  private void add(long via) {
    if (size == vias.length) {
      vias = Arrays.copyOf(vias, 2 * size);
    }
    vias[size++] = via;
  }
}
