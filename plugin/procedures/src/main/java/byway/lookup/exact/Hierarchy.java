package byway.lookup.exact;

import byway.lookup.Cancellation;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.PairWeights;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The arcs with their weights while nothing has changed. Arrays by side hold one line twice if the
 * graph is undirected.
 */
final class Hierarchy {
  final EdgeTable table;
  final Shape shape;

  /** By rank. */
  final boolean[] terminal;

  /** 1 for a directed graph, else 0: side & flip is the line that serves a side. */
  final int flip;

  final double[][] weights = new double[2][];

  /** What gives each arc its weight: its edge if that can, and else the lowest triangle. */
  final long[][] vias = new long[2][];

  /** The weights again, in the order of the shape's runs. A terminal's are infinite here. */
  final double[][] columns = new double[2][];

  /** The shape must cover the table. */
  Hierarchy(Shape shape, EdgeTable table, BitSet terminals, Cancellation cancellation) {
    this.table = table;
    this.shape = shape;
    terminal = new boolean[shape.nodeCount()];
    terminals.stream().forEach(node -> terminal[shape.rankOf[node]] = true);
    flip = table.directed() ? 1 : 0;
    int arcCount = shape.heads.length;
    for (int side = 0; side < 2; side++) {
      cancellation.check();
      weights[side] = side > flip ? weights[0] : new double[arcCount];
      vias[side] = side > flip ? vias[0] : new long[arcCount];
      columns[side] = side > flip ? columns[0] : new double[arcCount];
      Arrays.fill(weights[side], Double.POSITIVE_INFINITY);
    }
    weighEdges();
    weighTriangles(cancellation);
  }

  /** With its shape, and without its table. There are never more runs than arcs. */
  static long heapBytes(long nodes, long arcs, long runs, boolean directed) {
    return 33 * nodes + (directed ? 52 : 28) * arcs + 10 * runs;
  }

  /** The ordinals that one side of an arc joins, as the table pairs them. */
  long pair(int node, int offset, int side) {
    int low = shape.nodeOf[node];
    int high = shape.nodeOf[shape.head(node, offset)];
    boolean upward = table.directed() ? side == 0 : low < high;
    return upward ? PairWeights.pair(low, high) : PairWeights.pair(high, low);
  }

  private void weighEdges() {
    for (int source = 0; source < shape.nodeCount(); source++) {
      for (int edge = table.first(source); edge < table.first(source + 1); edge++) {
        int tail = shape.rankOf[source];
        int head = shape.rankOf[table.target(edge)];
        if (tail != head) {
          int low = Math.min(tail, head);
          int arc = shape.first[low] + shape.offsetOf(low, Math.max(tail, head));
          int side = tail < head ? 0 : 1;
          weights[side][arc] = Math.min(weights[side][arc], table.weight(edge));
          vias[side][arc] = Via.EDGE;
        }
      }
    }
  }

  private void weighTriangles(Cancellation cancellation) {
    int[] arcTo = new int[shape.nodeCount()];
    for (int node = 0; node < arcTo.length; node++) {
      if ((node & 255) == 0 || shape.size(node) > 255) {
        cancellation.check();
      }
      for (int arc = shape.first[node]; arc < shape.first[node + 1]; arc++) {
        arcTo[shape.heads[arc]] = arc;
      }
      for (int run = shape.firstRun[node]; run < shape.firstRun[node + 1]; run++) {
        for (int side = 0; side <= flip; side++) {
          weighRun(run, side, arcTo);
        }
      }
    }
  }

  private void weighRun(int run, int side, int[] arcTo) {
    int offset = shape.runOffsets[run];
    int below = shape.runNodes[run];
    for (int column = shape.runStarts[run]; column < shape.runStarts[run + 1]; column++, below++) {
      if (terminal[below]) {
        columns[side][column] = Double.POSITIVE_INFINITY;
      } else {
        columns[side][column] = weights[side][shape.first[below] + offset];
        lowerThrough(below, offset, side, arcTo);
      }
    }
  }

  /** Offers the triangles at a node to the arcs of the head at one offset of its row. */
  private void lowerThrough(int below, int near, int side, int[] arcTo) {
    int row = shape.first[below];
    double[] line = weights[side];
    double nearWeight = weights[1 - side][row + near];
    for (int far = 0; far < near; far++) {
      int arc = arcTo[shape.heads[row + far]];
      double weight = nearWeight + line[row + far];
      if (weight < line[arc]) {
        line[arc] = weight;
        vias[side][arc] = vias[side][arc] & Via.HAS_EDGE | Via.of(below, near, far);
      }
    }
  }
}
