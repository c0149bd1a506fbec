package byway.lookup.search;

import java.util.Arrays;

/** Breadth-first search, for edges that all weigh 1. */
final class LevelSearcher extends Searcher {
  /** One more than the side that has reached each node, or 0. */
  private byte[] seen;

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
    int[] first = graph.first;
    int[] starts = {0, 0};
    int[] stops = {1, 1};
    int[] costs = new int[2];
    for (int side = 0; side < 2; side++) {
      int end = side == 0 ? source : target;
      visited[side][0] = end;
      seen[end] = (byte) (side + 1);
      costs[side] = first[side * graph.backward + end + 1] - first[side * graph.backward + end];
    }
    int hops = 0;
    for (meeting = -1;
        meeting < 0 && hops < limit && starts[0] < stops[0] && starts[1] < stops[1];
        hops++) {
      int side = costs[1] < costs[0] ? 1 : 0;
      int runs = side * graph.backward;
      int[] queue = visited[side];
      int levelEnd = stops[side];
      int stop = levelEnd;
      int cost = 0;
      for (int place = starts[side]; place < levelEnd && meeting < 0; place++) {
        tick();
        int run = runs + queue[place];
        for (int arc = first[run]; arc < first[run + 1]; arc++) {
          int head = graph.heads[arc];
          if (seen[head] == side + 1 || nodeFailed[head] || edgeFailed[graph.edges[arc]]) {
            continue;
          }
          if (seen[head] == 0 && terminals.get(head)) {
            continue;
          }
          parents[side][head] = queue[place];
          if (seen[head] != 0) {
            meeting = head;
            break;
          }
          seen[head] = (byte) (side + 1);
          queue[stop++] = head;
          cost += first[runs + head + 1] - first[runs + head];
        }
      }
      starts[side] = levelEnd;
      stops[side] = stop;
      costs[side] = cost;
    }
    for (int side = 0; side < 2; side++) {
      for (int place = 0; place < stops[side]; place++) {
        seen[visited[side][place]] = 0;
      }
    }
    return meeting < 0 ? Double.POSITIVE_INFINITY : hops;
  }

  /** The searches from up to 64 starts advance together, as the bits of a word. */
  @Override
  double[][] rows(int side, int[] starts, int from, int[] ends) {
    double[][] rows = new double[Math.min(Long.SIZE, starts.length - from)][ends.length];
    int[] columnOf = new int[seen.length];
    long missing = 0;
    for (int column = 0; column < ends.length; column++) {
      missing += columnOf[ends[column]] == 0 ? rows.length : 0;
      columnOf[ends[column]] = column + 1;
    }
    long[] reached = new long[seen.length];
    long[][] fresh = new long[2][seen.length];
    int count = 0;
    for (int row = 0; row < rows.length; row++) {
      Arrays.fill(rows[row], Double.POSITIVE_INFINITY);
      int start = starts[from + row];
      if (reached[start] == 0) {
        visited[0][count++] = start;
      }
      fresh[0][start] = reached[start] |= 1L << row;
    }
    for (int hops = 0; count > 0 && missing > 0; hops++) {
      int now = hops & 1;
      long[] next = fresh[1 - now];
      int nextCount = 0;
      for (int place = 0; place < count; place++) {
        tick();
        int node = visited[now][place];
        long bits = fresh[now][node];
        fresh[now][node] = 0;
        for (long left = columnOf[node] > 0 ? bits : 0; left != 0; left &= left - 1, missing--) {
          rows[Long.numberOfTrailingZeros(left)][columnOf[node] - 1] = hops;
        }
        if (hops > 0 && terminals.get(node)) {
          continue;
        }
        int run = side * graph.backward + node;
        for (int arc = graph.first[run]; arc < graph.first[run + 1]; arc++) {
          int head = graph.heads[arc];
          long news = bits & ~reached[head];
          if (news != 0 && !nodeFailed[head] && !edgeFailed[graph.edges[arc]]) {
            if (next[head] == 0) {
              visited[1 - now][nextCount++] = head;
            }
            next[head] |= news;
            reached[head] |= news;
          }
        }
      }
      count = nextCount;
    }
    for (double[] row : rows) {
      Arrays.setAll(row, column -> row[columnOf[ends[column]] - 1]);
    }
    return rows;
  }
}
