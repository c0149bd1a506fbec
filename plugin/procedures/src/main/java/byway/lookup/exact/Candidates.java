package byway.lookup.exact;

import java.util.Arrays;

/**
 * A stack of the vias that could give an arc, a label or the whole path its value. Each listing
 * comes by ascending node.
 */
final class Candidates {
  /** In place of a node: the least sum of two labels. */
  static final int WHOLE_PATH = -1;

  long[] vias = new long[256];
  int size;

  private final Hierarchy hierarchy;
  private final Shape shape;
  private final Labels[] labels;

  Candidates(Hierarchy hierarchy, Labels[] labels) {
    this.hierarchy = hierarchy;
    this.labels = labels;
    shape = hierarchy.shape;
  }

  /** The side of a candidate's near part. Its far part has the side of the whole. */
  static int nearSide(int node, int offset, int side) {
    return offset == Via.LABEL && node != WHOLE_PATH ? side : 1 - side;
  }

  /** Adds the candidates whose stored sum is finite and within the limit. */
  void list(int node, int offset, int side, double limit) {
    double most = Math.min(limit, Double.MAX_VALUE);
    if (node == WHOLE_PATH) {
      addTops(most);
    } else if (offset == Via.LABEL) {
      addSteps(node, side, most);
    } else {
      addTriangles(node, offset, side, most);
    }
  }

  private void addTriangles(int node, int offset, int side, double limit) {
    int[] runNodes = shape.runNodes;
    int[] runStarts = shape.runStarts;
    double[] near = hierarchy.columns[1 - side];
    double[] far = hierarchy.columns[side];
    int farRun = shape.firstRun[shape.head(node, offset)];
    for (int run = shape.firstRun[node]; run < shape.firstRun[node + 1]; run++) {
      int below = runNodes[run];
      while (runNodes[farRun] < below) { // The run that holds the arc itself ends this.
        farRun++;
      }
      if (runNodes[farRun] == below) {
        int nearStart = runStarts[run];
        int farStart = runStarts[farRun];
        int length = runStarts[run + 1] - nearStart;
        for (int step = 0; step < length; step++) {
          if (near[nearStart + step] + far[farStart + step] <= limit) {
            add(Via.of(below + step, shape.runOffsets[run], shape.runOffsets[farRun]));
          }
        }
      }
    }
  }

  /** A label's last steps, from its end and that end's ancestors. */
  private void addSteps(int node, int side, double limit) {
    double[] weights = hierarchy.weights[side];
    double[] distances = labels[side].distances();
    int end = labels[side].end();
    for (int below = end; below < node; ) {
      int last = Math.min(shape.supernodeEnd[below], node - 1);
      int offset = shape.offsetOf(last, node);
      if (shape.head(last, offset) == node) {
        for (int lower = below, depth = shape.depth[below]; lower <= last; lower++, depth--) {
          if (distances[depth] + weights[shape.first[lower] + offset] <= limit
              && (!hierarchy.terminal[lower] || lower == end)) {
            add(Via.of(lower, Via.LABEL, offset));
          }
        }
      }
      below = shape.parent(last);
    }
  }

  private void addTops(double limit) {
    Labels up = labels[0];
    Labels down = labels[1];
    for (int depth = up.shared(down) - 1; depth >= 0; depth--) {
      if (up.distances()[depth] + down.distances()[depth] <= limit
          && up.mayJoin(down, depth, hierarchy.terminal)) {
        add(Via.of(up.ancestors()[depth], Via.LABEL, Via.LABEL));
      }
    }
  }

  private void add(long via) {
    if (size == vias.length) {
      vias = Arrays.copyOf(vias, 2 * size);
    }
    vias[size++] = via;
  }
}
