package byway.lookup.clusters;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.View;
import byway.lookup.search.MinHeap;
import byway.lookup.search.RoundingMargin;
import byway.lookup.search.Search;
import java.util.Arrays;

/**
 * Shortest paths over explicit edges, decoded edges and a hub for each cluster. For an upper bound
 * a hub costs the certified hops at the cluster's heaviest weight, and for a lower bound one edge
 * of the lightest. Vertex n + c is the hub of cluster c.
 */
final class ClusterView implements View {
  private final Search explicit;
  private final Tables tables;
  private final RoundingMargin margin;
  private final Residual residual;
  private final boolean[] dead;
  private final boolean[] down;
  private final Cancellation cancellation;

  ClusterView(
      Search explicit,
      Tables tables,
      RoundingMargin margin,
      MatchedFailures matched,
      boolean[] down,
      Cancellation cancellation) {
    this.explicit = explicit;
    this.tables = tables;
    this.margin = margin;
    this.down = down;
    this.cancellation = cancellation;
    residual = new Residual(tables, matched.removals, down, cancellation);
    dead = new boolean[explicit.table().size()];
    for (int edge : matched.explicitEdges) {
      dead[edge] = true;
    }
  }

  @Override
  public Bounds bounds(int source, int target) {
    double distance = meet(source, target, true).length;
    if (distance == Double.POSITIVE_INFINITY) {
      return Bounds.UNREACHABLE;
    }
    Best lower = meet(source, target, false);
    return between(lower.length, lower.estimated, distance);
  }

  @Override
  public Bounds[] matrix(int[] sources, int[] targets) {
    boolean byRow = sources.length <= targets.length;
    int[] starts = byRow ? sources : targets;
    int[] ends = byRow ? targets : sources;
    Bounds[] cells = new Bounds[sources.length * targets.length];
    for (int start = 0; start < starts.length; start++) {
      Front lower = exhaust(starts[start], false);
      Front upper = exhaust(starts[start], true);
      for (int end = 0; end < ends.length; end++) {
        int cell = byRow ? start * ends.length + end : end * starts.length + start;
        int node = ends[end];
        cells[cell] = between(lower.distances[node], lower.estimated[node], upper.distances[node]);
      }
    }
    return cells;
  }

  /** A path of real edges that no estimate undercuts is a shortest one, however it was summed. */
  private Bounds between(double lowerBound, boolean estimated, double distance) {
    return margin.between(estimated ? lowerBound : distance, distance);
  }

  private Best meet(int source, int target, boolean upper) {
    Best best = new Best();
    Front near = new Front(source, upper, best);
    Front far = new Front(target, upper, best);
    while (near.heap.leastKey() + far.heap.leastKey() < best.length) {
      if (far.heap.leastKey() <= near.heap.leastKey()) {
        Front swapped = near;
        near = far;
        far = swapped;
      }
      near.advance(far);
    }
    return best;
  }

  private Front exhaust(int source, boolean upper) {
    Front front = new Front(source, upper, new Best());
    while (!front.heap.isEmpty()) {
      front.advance(null);
    }
    return front;
  }

  /** The best path between two fronts so far. */
  private static final class Best {
    double length = Double.POSITIVE_INFINITY;
    boolean estimated;
  }

  /** Dijkstra's search from one end. */
  private final class Front {
    final MinHeap heap = new MinHeap();
    final double[] distances = new double[down.length + tables.clusterCount()];

    /** Whether a distance is an estimate rather than the sum of real edges. */
    final boolean[] estimated = new boolean[distances.length];

    private final boolean upper;
    private final double[] weights;
    private final Best best;
    private Front opposite;
    private int steps;

    Front(int start, boolean upper, Best best) {
      this.best = best;
      this.upper = upper;
      weights = upper ? tables.heaviest : tables.lightest;
      Arrays.fill(distances, Double.POSITIVE_INFINITY);
      distances[start] = 0;
      heap.push(0, start);
    }

    /** Settles one vertex. The opposite front is null in a search from one end alone. */
    void advance(Front opposite) {
      if (steps++ % 1024 == 0) {
        cancellation.check();
      }
      this.opposite = opposite;
      double distance = heap.leastKey();
      int vertex = heap.pop();
      if (distance > distances[vertex]) {
        return;
      }
      if (vertex < down.length) {
        leaveNode(vertex, distance);
      } else {
        int cluster = vertex - down.length;
        for (int at = tables.firstMember[cluster]; at < tables.firstMember[cluster + 1]; at++) {
          cross(tables.members[at], tables.nodeOf[tables.members[at]], distance);
        }
      }
    }

    private void leaveNode(int node, double distance) {
      for (int slot = tables.firstSlot[node]; slot < tables.firstSlot[node + 1]; slot++) {
        cross(slot, down.length + tables.clusterOf[slot], distance);
      }
      for (int arc = explicit.firstArc(node); arc < explicit.firstArc(node + 1); arc++) {
        int edge = explicit.edge(arc);
        if (!dead[edge] && !down[explicit.head(arc)]) {
          reach(explicit.head(arc), distance + explicit.table().weight(edge), estimated[node]);
        }
      }
      for (Residual.Arc arc : residual.decodedArcs(node)) {
        boolean vague = tables.lightest[arc.cluster()] < tables.heaviest[arc.cluster()];
        reach(arc.head(), distance + weights[arc.cluster()], vague || estimated[node]);
      }
    }

    /** Steps between a slot's node and its hub. */
    private void cross(int slot, int vertex, double distance) {
      if (residual.hops[slot] >= 0) {
        int hops = upper ? residual.hops[slot] : 1;
        reach(vertex, distance + hops * 0.5 * weights[tables.clusterOf[slot]], true);
      }
    }

    private void reach(int vertex, double distance, boolean estimate) {
      if (distance < distances[vertex]) {
        distances[vertex] = distance;
        estimated[vertex] = estimate;
        if (opposite != null && distance + opposite.distances[vertex] < best.length) {
          best.length = distance + opposite.distances[vertex];
          best.estimated = estimate || opposite.estimated[vertex];
        }
        if (opposite == null || distance + opposite.heap.leastKey() < best.length) {
          heap.push(distance, vertex);
        }
      }
    }
  }
}
