package byway.lookup.exact;

import byway.lookup.Reach;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * The distance from the nearest source to every node within a limit: up the sources' ancestors, and
 * then once down the whole hierarchy (PHAST, by Delling, Goldberg, Nowatzyk and Werneck).
 *
 * <p>A subtree is entered only through its root's row, so it is skipped if it has no source and all
 * of that row is out of reach. An arc is repaired only if its stored weight could win.
 */
final class Sweep {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Query query;
  private final Shape shape;
  private final double limit;

  /** By rank. Once a node is done, these are what a path that goes on from it starts with. */
  private final double[] distances;

  private final int[] nearest;
  private final BitSet aboveSource;
  private final Map<Integer, Integer> terminalSources = new HashMap<>();

  private int[] reachedNodes = new int[64];
  private double[] reachedDistances = new double[64];
  private int[] reachedNearest = new int[64];
  private int reachedCount;
  private int visits;

  Sweep(Query query, double limit) {
    this.query = query;
    this.limit = Math.min(limit, Double.MAX_VALUE);
    shape = query.hierarchy.shape;
    distances = query.distances();
    nearest = query.positions();
    aboveSource = new BitSet(shape.nodeCount());
  }

  /** The sources are distinct live ordinals. The side is 0 for paths from them, and 1 to them. */
  Reach from(int[] sources, int side) {
    for (int position = 0; position < sources.length; position++) {
      addSource(sources[position], position);
    }
    for (int node = aboveSource.nextSetBit(0); node >= 0; node = aboveSource.nextSetBit(node + 1)) {
      pushUp(node, side);
    }
    for (int node = shape.nodeCount() - 1; node >= 0; node--) {
      if (pullDown(node, 1 - side)) {
        finish(node);
      } else {
        node = shape.subtreeStart[node];
      }
    }
    resize(reachedCount);
    return new Reach(reachedNodes, reachedDistances, reachedNearest);
  }

  private void addSource(int ordinal, int position) {
    if (ordinal >= shape.nodeCount()) {
      report(ordinal, 0, position);
      return;
    }
    int source = shape.rankOf[ordinal];
    for (int node = source; node >= 0 && !aboveSource.get(node); node = shape.parent(node)) {
      aboveSource.set(node);
      distances[node] = INFINITY;
    }
    distances[source] = 0;
    nearest[source] = position;
    if (query.hierarchy.terminal[source]) {
      terminalSources.put(source, position);
    }
  }

  private void pushUp(int node, int side) {
    tick();
    int position = query.hierarchy.terminal[node] ? ownPosition(node) : nearest[node];
    if (distances[node] > limit || position < 0) {
      return;
    }
    for (int offset = 0; offset < shape.size(node); offset++) {
      offer(shape.head(node, offset), distances[node], position, node, offset, side);
    }
  }

  /** Takes the best way down to a node. Returns whether anything in its subtree may be in reach. */
  private boolean pullDown(int node, int side) {
    tick();
    if (!aboveSource.get(node)) {
      distances[node] = INFINITY;
    }
    int best = bestOffset(node, side);
    if (best >= 0) {
      pull(node, best, side);
    }
    if (best >= 0 && query.workspace.isMarked(node)) {
      for (int offset = 0; offset < shape.size(node); offset++) {
        pull(node, offset, side);
      }
    }
    return best >= 0 || aboveSource.get(node);
  }

  /** The arc that wins by its stored weight, or -1 if the whole row is out of reach. */
  private int bestOffset(int node, int side) {
    double[] weights = query.hierarchy.weights[side];
    int[] heads = shape.heads;
    double least = INFINITY;
    int best = -1;
    for (int arc = shape.first[node + 1] - 1, row = shape.first[node]; arc >= row; arc--) {
      double before = distances[heads[arc]];
      double sum = before + weights[arc];
      if (sum <= least
          && before <= limit
          && (sum < least || best < 0 || nearest[heads[arc]] < nearest[heads[best]])) {
        least = sum;
        best = arc;
      }
    }
    return best < 0 ? -1 : best - shape.first[node];
  }

  private void pull(int node, int offset, int side) {
    int head = shape.head(node, offset);
    offer(node, distances[head], nearest[head], node, offset, side);
  }

  /** Offers a node the path that is this long before the given arc. */
  private void offer(int to, double before, int position, int node, int offset, int side) {
    double distance = before + query.hierarchy.weights[side][shape.first[node] + offset];
    if (wins(to, distance, position)) {
      if (query.workspace.isMarked(node)) {
        distance = before + query.repair.trueValue(node, offset, side);
      }
      if (wins(to, distance, position)) {
        distances[to] = distance;
        nearest[to] = position;
      }
    }
  }

  private boolean wins(int node, double distance, int position) {
    return distance <= limit
        && (distance < distances[node] || distance == distances[node] && position < nearest[node]);
  }

  private void finish(int node) {
    if (query.workspace.isFailed(node)) {
      distances[node] = INFINITY;
    } else if (distances[node] <= limit) {
      report(shape.nodeOf[node], distances[node], nearest[node]);
      if (query.hierarchy.terminal[node]) {
        nearest[node] = ownPosition(node);
        distances[node] = nearest[node] < 0 ? INFINITY : 0;
      }
    }
  }

  /** Of a terminal among the sources, or -1. Only its own paths go on from it. */
  private int ownPosition(int terminal) {
    return distances[terminal] == 0 ? terminalSources.getOrDefault(terminal, -1) : -1;
  }

  private void report(int ordinal, double distance, int position) {
    if (reachedCount == reachedNodes.length) {
      resize(Math.max(reachedCount + 64, (int) Math.min(shape.nodeCount(), 8L * reachedCount)));
    }
    reachedNodes[reachedCount] = ordinal;
    reachedDistances[reachedCount] = distance;
    reachedNearest[reachedCount++] = position;
  }

  private void resize(int capacity) {
    if (capacity != reachedNodes.length) {
      reachedNodes = Arrays.copyOf(reachedNodes, capacity);
      reachedDistances = Arrays.copyOf(reachedDistances, capacity);
      reachedNearest = Arrays.copyOf(reachedNearest, capacity);
    }
  }

  private void tick() {
    if ((++visits & 4095) == 0) {
      query.cancellation.check();
    }
  }
}
