package byway.lookup.search;

import java.util.Arrays;

/** Breadth-first search, for a table whose edges all weigh 1, with none added. */
final class LevelSearcher extends Searcher {
  /** One more than the side that has reached each node, or 0. */
  private byte[] seen;

  /** Of each side's last level: where it starts and stops in visited, and its arcs. */
  private final int[] levelStarts = new int[2];

  private final int[] levelStops = new int[2];
  private final int[] levelArcs = new int[2];

  LevelSearcher(Search graph) {
    super(graph);
  }

  @Override
  void allocate(int capacity) {
    super.allocate(capacity);
    seen = new byte[capacity];
  }

  /** Grows the side that has fewer arcs to scan. */
  @Override
  double meet(int source, int target, double limit) {
    start(0, source);
    start(1, target);
    int hops = 0;
    for (meeting = -1; meeting < 0 && hops < limit && isOpen(0) && isOpen(1); hops++) {
      growLevel(levelArcs[1] < levelArcs[0] ? 1 : 0);
    }
    for (int side = 0; side < 2; side++) {
      for (int place = 0; place < levelStops[side]; place++) {
        seen[visited[side][place]] = 0;
      }
    }
    return meeting < 0 ? Double.POSITIVE_INFINITY : hops;
  }

  @Override
  double[][] rows(int side, int[] starts, int from, int[] ends) {
    int[] batch = Arrays.copyOfRange(starts, from, Math.min(starts.length, from + Long.SIZE));
    return new Batch(side, batch, ends).rows();
  }

  private void start(int side, int node) {
    visited[side][0] = node;
    seen[node] = (byte) (side + 1);
    levelStarts[side] = 0;
    levelStops[side] = 1;
    levelArcs[side] = graph.endArc(side, node) - graph.firstArc(side, node);
  }

  private boolean isOpen(int side) {
    return levelStarts[side] < levelStops[side];
  }

  private void growLevel(int side) {
    int[] first = graph.first;
    int runs = side * graph.backward;
    int[] queue = visited[side];
    int stop = levelStops[side];
    int arcs = 0;
    for (int place = levelStarts[side]; place < levelStops[side] && meeting < 0; place++) {
      tick();
      int run = runs + queue[place];
      for (int arc = first[run]; arc < first[run + 1]; arc++) {
        int head = graph.heads[arc];
        if (seen[head] == side + 1 || nodeFailed[head] || edgeFailed[graph.edges[arc]]) {
          continue;
        }
        parents[side][head] = queue[place];
        if (seen[head] != 0) {
          meeting = head;
          break;
        }
        if (!terminals.get(head)) {
          seen[head] = (byte) (side + 1);
          queue[stop++] = head;
          arcs += first[runs + head + 1] - first[runs + head];
        }
      }
    }
    levelStarts[side] = levelStops[side];
    levelStops[side] = stop;
    levelArcs[side] = arcs;
  }

  /** The searches from up to 64 starts, which advance together as the bits of a word. */
  private final class Batch {
    private final int side;
    private final int[] ends;
    private final double[][] rows;

    /** One more than a column that each node has, or 0. */
    private final int[] columnOf = new int[seen.length];

    private final long[] reached = new long[seen.length];

    /** The searches that got to each node in the last level, and in the next. */
    private final long[][] fresh = new long[2][seen.length];

    private long missing;
    private int count;

    Batch(int side, int[] starts, int[] ends) {
      this.side = side;
      this.ends = ends;
      rows = new double[starts.length][ends.length];
      for (int column = 0; column < ends.length; column++) {
        missing += columnOf[ends[column]] == 0 ? rows.length : 0;
        columnOf[ends[column]] = column + 1;
      }
      for (int row = 0; row < rows.length; row++) {
        Arrays.fill(rows[row], Double.POSITIVE_INFINITY);
        arrive(0, starts[row], 1L << row);
      }
    }

    double[][] rows() {
      for (int hops = 0; count > 0 && missing > 0; hops++) {
        int levelSize = count;
        count = 0;
        for (int place = 0; place < levelSize; place++) {
          scan(hops, visited[hops & 1][place]);
        }
      }
      for (double[] row : rows) {
        Arrays.setAll(row, column -> row[columnOf[ends[column]] - 1]);
      }
      return rows;
    }

    private void scan(int hops, int node) {
      tick();
      long bits = fresh[hops & 1][node];
      fresh[hops & 1][node] = 0;
      for (long left = columnOf[node] > 0 ? bits : 0; left != 0; left &= left - 1, missing--) {
        rows[Long.numberOfTrailingZeros(left)][columnOf[node] - 1] = hops;
      }
      if (hops > 0 && terminals.get(node)) {
        return;
      }
      for (int arc = graph.firstArc(side, node), end = graph.endArc(side, node); arc < end; arc++) {
        int head = graph.heads[arc];
        long news = bits & ~reached[head];
        if (news != 0 && !nodeFailed[head] && !edgeFailed[graph.edges[arc]]) {
          arrive(1 - (hops & 1), head, news);
        }
      }
    }

    private void arrive(int level, int node, long bits) {
      if (fresh[level][node] == 0) {
        visited[level][count++] = node;
      }
      fresh[level][node] |= bits;
      reached[node] |= bits;
    }
  }
}
