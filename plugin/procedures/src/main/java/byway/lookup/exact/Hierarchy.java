package byway.lookup.exact;

import byway.lookup.search.EdgeTable;
import java.util.Arrays;

/**
 * The arcs with their weights while nothing has failed. Arrays by side hold one line twice if the
 * graph is undirected.
 */
final class Hierarchy {
  final EdgeTable table;
  final Shape shape;

  /** 1 for a directed graph, else 0: side & flip is the line that serves a side. */
  final int flip;

  final double[][] weights;

  /** What gives each arc its weight. */
  final long[][] vias;

  /**
   * The weights again, by upper node. Those of node v come in the runs firstRun[v] up to firstRun[v
   * + 1], one for each segment that has arcs to v.
   */
  final double[][] columns;

  final int[] firstRun;

  /** Of each run: the lowest node, the offset of v in the rows, and the start in columns. */
  final int[] runNodes;

  final char[] runOffsets;
  final int[] runStarts;

  Hierarchy(EdgeTable table, int[] order) {
    this.table = table;
    shape = new Shape(table, order);
    flip = table.directed() ? 1 : 0;
    int arcCount = shape.heads.length;
    weights = new double[2][];
    vias = new long[2][];
    columns = new double[2][];
    for (int side = 0; side < 2; side++) {
      weights[side] = side > flip ? weights[0] : new double[arcCount];
      vias[side] = side > flip ? vias[0] : new long[arcCount];
      columns[side] = side > flip ? columns[0] : new double[arcCount];
      Arrays.fill(weights[side], Double.POSITIVE_INFINITY);
    }
    int[] runCounts = new int[shape.nodeCount()];
    eachRun((node, offset, head) -> runCounts[head]++);
    firstRun = EdgeTable.offsetsOf(runCounts);
    runNodes = new int[firstRun[runCounts.length]];
    runOffsets = new char[runNodes.length];
    int[] lengths = new int[runNodes.length];
    eachRun(
        (node, offset, head) -> {
          int run = firstRun[head + 1] - runCounts[head]--;
          runNodes[run] = node;
          runOffsets[run] = (char) offset;
          lengths[run] = Math.min(shape.top[node] + 1, head) - node;
        });
    runStarts = EdgeTable.offsetsOf(lengths);
    weighEdges();
    weighTriangles();
  }

  long heapBytes() {
    return table.heapBytes()
        + shape.heapBytes()
        + 24L * (1 + flip) * shape.heads.length
        + 4L * firstRun.length
        + 10L * runNodes.length;
  }

  private interface RunConsumer {
    void accept(int node, int offset, int head);
  }

  private void eachRun(RunConsumer consumer) {
    for (int node = 0; node < shape.nodeCount(); node = shape.top[node] + 1) {
      for (int offset = 0; offset < shape.size(node); offset++) {
        consumer.accept(node, offset, shape.head(node, offset));
      }
    }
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

  private void weighTriangles() {
    int[] arcTo = new int[shape.nodeCount()];
    for (int node = 0; node < arcTo.length; node++) {
      for (int arc = shape.first[node]; arc < shape.first[node + 1]; arc++) {
        arcTo[shape.heads[arc]] = arc;
      }
      for (int run = firstRun[node]; run < firstRun[node + 1]; run++) {
        for (int column = runStarts[run]; column < runStarts[run + 1]; column++) {
          int below = runNodes[run] + column - runStarts[run];
          for (int side = 0; side <= flip; side++) {
            columns[side][column] = weights[side][shape.first[below] + runOffsets[run]];
            lowerThrough(below, runOffsets[run], side, arcTo);
          }
        }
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
