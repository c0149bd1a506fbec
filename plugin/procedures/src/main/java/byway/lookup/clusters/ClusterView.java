package byway.lookup.clusters;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.View;
import byway.lookup.search.MinHeap;
import byway.lookup.search.Search;
import java.util.Arrays;

/**
 * Shortest paths over explicit edges, decoded edges and a hub for each cluster. For an upper bound
 * a hub costs the certified hops at the cluster's heaviest weight, and for a lower bound one edge
 * of the lightest. Vertex n + c is the hub of cluster c.
 */
final class ClusterView implements View {
  /** Sums of one set of weights in two orders differ by less than this share. */
  private static final double ROUNDING = 1e-12;

  private final Search explicit;
  private final Tables tables;
  private final Damage damage;
  private final boolean[] dead;
  private final boolean[] down;
  private final Cancellation cancellation;

  ClusterView(
      Search explicit, Tables tables, Strikes strikes, boolean[] down, Cancellation cancellation) {
    this.explicit = explicit;
    this.tables = tables;
    this.down = down;
    this.cancellation = cancellation;
    damage = new Damage(tables, strikes.hits, down, cancellation);
    dead = new boolean[explicit.table().size()];
    for (int edge : strikes.explicitEdges) {
      dead[edge] = true;
    }
  }

  @Override
  public Bounds bounds(int source, int target) {
    double distance = meet(source, target, true);
    return distance == Double.POSITIVE_INFINITY
        ? Bounds.UNREACHABLE
        : between(meet(source, target, false), distance);
  }

  @Override
  public Bounds[] matrix(int[] sources, int[] targets) {
    boolean byRow = sources.length <= targets.length;
    int[] starts = byRow ? sources : targets;
    int[] ends = byRow ? targets : sources;
    Bounds[] cells = new Bounds[sources.length * targets.length];
    for (int start = 0; start < starts.length; start++) {
      double[] lower = exhaust(starts[start], false);
      double[] upper = exhaust(starts[start], true);
      for (int end = 0; end < ends.length; end++) {
        int cell = byRow ? start * ends.length + end : end * starts.length + start;
        cells[cell] = between(lower[ends[end]], upper[ends[end]]);
      }
    }
    return cells;
  }

  private static Bounds between(double lowerBound, double distance) {
    return new Bounds(lowerBound >= distance * (1 - ROUNDING) ? distance : lowerBound, distance);
  }

  private double meet(int source, int target, boolean upper) {
    Front near = new Front(source, upper);
    Front far = new Front(target, upper);
    double best = Double.POSITIVE_INFINITY;
    while (near.heap.leastKey() + far.heap.leastKey() < best) {
      if (far.heap.leastKey() <= near.heap.leastKey()) {
        Front swapped = near;
        near = far;
        far = swapped;
      }
      best = near.advance(far, best);
    }
    return best;
  }

  private double[] exhaust(int source, boolean upper) {
    Front front = new Front(source, upper);
    while (!front.heap.isEmpty()) {
      front.advance(null, Double.POSITIVE_INFINITY);
    }
    return front.distances;
  }

  /** Dijkstra's search from one end. */
  private final class Front {
    final MinHeap heap = new MinHeap();
    final double[] distances = new double[down.length + tables.clusterCount()];
    private final boolean upper;
    private final double[] weights;
    private Front opposite;
    private double best;
    private int steps;

    Front(int start, boolean upper) {
      this.upper = upper;
      weights = upper ? tables.heaviest : tables.lightest;
      Arrays.fill(distances, Double.POSITIVE_INFINITY);
      distances[start] = 0;
      heap.push(0, start);
    }

    /** Settles one vertex. Returns the best path to the opposite end, if there is one, so far. */
    double advance(Front opposite, double best) {
      if (steps++ % 1024 == 0) {
        cancellation.check();
      }
      this.opposite = opposite;
      this.best = best;
      double distance = heap.leastKey();
      int vertex = heap.pop();
      if (distance > distances[vertex]) {
        return best;
      }
      if (vertex < down.length) {
        leaveNode(vertex, distance);
      } else {
        int cluster = vertex - down.length;
        for (int at = tables.firstMember[cluster]; at < tables.firstMember[cluster + 1]; at++) {
          cross(tables.members[at], tables.nodeOf[tables.members[at]], distance);
        }
      }
      return this.best;
    }

    private void leaveNode(int node, double distance) {
      for (int slot = tables.firstSlot[node]; slot < tables.firstSlot[node + 1]; slot++) {
        cross(slot, down.length + tables.clusterOf[slot], distance);
      }
      for (int arc = explicit.firstArc(node); arc < explicit.firstArc(node + 1); arc++) {
        int edge = explicit.edge(arc);
        if (!dead[edge] && !down[explicit.head(arc)]) {
          reach(explicit.head(arc), distance + explicit.table().weight(edge));
        }
      }
      for (Damage.Arc arc : damage.decodedArcs(node)) {
        reach(arc.head(), distance + weights[arc.cluster()]);
      }
    }

    /** Steps between a slot's node and its hub. */
    private void cross(int slot, int vertex, double distance) {
      if (damage.hops[slot] >= 0) {
        int hops = upper ? damage.hops[slot] : 1;
        reach(vertex, distance + hops * 0.5 * weights[tables.clusterOf[slot]]);
      }
    }

    private void reach(int vertex, double distance) {
      if (distance < distances[vertex]) {
        distances[vertex] = distance;
        if (opposite != null) {
          best = Math.min(best, distance + opposite.distances[vertex]);
        }
        if (opposite == null || distance + opposite.heap.leastKey() < best) {
          heap.push(distance, vertex);
        }
      }
    }
  }
}
