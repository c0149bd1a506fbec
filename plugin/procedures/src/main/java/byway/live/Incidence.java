package byway.live;

import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * The relationships at each node, by their rows. Nodes are numbered by their rows too, and after
 * those come the ends that are outside the projection, which a new label may yet bring in.
 */
final class Incidence {
  private final int[] starts;
  private final int[] ends;
  private final long[] outsiders;
  private final int[] first;
  private final int[] rows;

  Incidence(Table nodes, Table relationships) {
    int count = relationships.size();
    starts = new int[count];
    ends = new int[count];
    LongStream.Builder outside = LongStream.builder();
    find(nodes, relationships.column(Layout.START), starts, outside);
    find(nodes, relationships.column(Layout.END), ends, outside);
    outsiders = outside.build().sorted().distinct().toArray();
    first = new int[nodes.size() + outsiders.length + 1];
    for (int row = 0; row < count; row++) {
      if (starts[row] < 0 || ends[row] < 0) {
        starts[row] = number(nodes, relationships.column(Layout.START).integer(row));
        ends[row] = number(nodes, relationships.column(Layout.END).integer(row));
      }
      first[starts[row]]++;
      first[ends[row]] += starts[row] == ends[row] ? 0 : 1;
    }
    for (int node = 1; node < first.length; node++) {
      first[node] += first[node - 1];
    }
    rows = new int[first[first.length - 1]];
    for (int row = count - 1; row >= 0; row--) {
      rows[--first[starts[row]]] = row;
      if (starts[row] != ends[row]) {
        rows[--first[ends[row]]] = row;
      }
    }
  }

  private static void find(Table nodes, Column ids, int[] found, LongStream.Builder outside) {
    for (int row = 0; row < found.length; row++) {
      found[row] = nodes.row(ids.integer(row));
      if (found[row] < 0) {
        outside.add(ids.integer(row));
      }
    }
  }

  /** Negative for a node that is outside and has no relationship. */
  int number(Table nodes, long id) {
    int row = nodes.row(id);
    if (row >= 0) {
      return row;
    }
    int outsider = Arrays.binarySearch(outsiders, id);
    return outsider < 0 ? -1 : nodes.size() + outsider;
  }

  int start(int row) {
    return starts[row];
  }

  int end(int row) {
    return ends[row];
  }

  int[] at(int node) {
    return node < 0 ? new int[0] : Arrays.copyOfRange(rows, first[node], first[node + 1]);
  }

  int[] between(int one, int other) {
    if (one < 0 || other < 0) {
      return new int[0];
    }
    boolean fewer = first[one + 1] - first[one] <= first[other + 1] - first[other];
    int[] found = at(fewer ? one : other);
    int count = 0;
    for (int row : found) {
      if (starts[row] == one ? ends[row] == other : starts[row] == other && ends[row] == one) {
        found[count++] = row;
      }
    }
    return Arrays.copyOf(found, count);
  }

  long heapBytes() {
    return 4L * (2L * starts.length + first.length + rows.length) + 8L * outsiders.length;
  }
}
