package byway.lookup.exact;

import byway.lookup.Sorting;
import byway.lookup.search.ChangedGraph;
import byway.lookup.search.MinHeap;
import byway.lookup.search.PairWeights;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * A shortest path that may use edges which the hierarchy lacks.
 *
 * <p>Such a path takes turns between <i>legs</i> in the hierarchy and those edges. This is an A*
 * search whose states are the edges, each way on its own. The source and the target are states too,
 * as loops of no weight. The stored labels give a lower bound on every leg, and from those come the
 * potentials. A leg is repaired only when its bound gets to the front of the queue.
 */
final class OverlaySearch {
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final int SOURCE = 0;
  private static final int TARGET = 1;

  /** Beyond this many repaired legs or rounds of potentials, plain search is quicker. */
  private static final int MOST_LEGS = 256;

  private static final int MOST_ROUNDS = 24;

  private final Query query;
  private final Shape shape;
  private final boolean[] terminal;

  /**
   * Of each state: its edge, the labels of legs that end at its tail, and of those from its head.
   */
  private final int[] tails;

  private final int[] heads;
  private final double[] weights;
  private final Labels[] arriving;
  private final Labels[] leaving;
  private int count;

  /** Of each state's head: a lower bound to the target, and the best path from the source. */
  private final double[] potentials;

  private final double[] distances;
  private final int[] parents;
  private final boolean[] settled;

  /** Holds ~state for a path that is known, and from * count + to for a leg that is in doubt. */
  private final MinHeap queue = new MinHeap(64);

  /** The ways are those of the lowered edges. The ends are different live ordinals. */
  OverlaySearch(
      Query query, LabelCache cache, ChangedGraph graph, PairWeights ways, int source, int target) {
    this.query = query;
    shape = query.hierarchy.shape;
    terminal = query.hierarchy.terminal;
    int most = ways.size() + 2;
    tails = new int[most];
    heads = new int[most];
    weights = new double[most];
    arriving = new Labels[most];
    leaving = new Labels[most];
    potentials = new double[most];
    distances = new double[most];
    parents = new int[most];
    settled = new boolean[most];
    add(source, source, 0, Labels.NONE, query.upward.stored(source, 0));
    add(target, target, 0, query.upward.stored(target, 1), Labels.NONE);
    for (int row = 0; row < ways.size(); row++) {
      int tail = ways.source(row);
      int head = ways.target(row);
      if ((tail == source || graph.isPassable(tail))
          && (head == target || graph.isPassable(head))) {
        add(tail, head, ways.weights()[row], cache.get(query, tail, 1), cache.get(query, head, 0));
      }
    }
  }

  /** NaN if it gave up. */
  double distance() {
    if (!findPotentials()) {
      return Double.NaN;
    }
    offer(SOURCE, SOURCE, 0);
    for (int legs = 0; !queue.isEmpty() && !settled[TARGET]; ) {
      double key = queue.leastKey();
      int item = queue.pop();
      int to = item < 0 ? ~item : item % count;
      if (item < 0 && !settled[to]) {
        settle(to);
      } else if (!settled[to] && key < distances[to] + potentials[to]) {
        if (++legs > MOST_LEGS) {
          return Double.NaN;
        }
        offer(item / count, to, distances[item / count] + trueLeg(item / count, to) + weights[to]);
      }
    }
    return distances[TARGET];
  }

  /** The ordinals of the path, once it has a finite distance. */
  int[] nodes() {
    Deque<Integer> states = new ArrayDeque<>();
    for (int state = TARGET; state != SOURCE; state = parents[state]) {
      states.push(state);
    }
    Unpacking unpacking = query.unpackFrom(tails[SOURCE]);
    for (int state : states) {
      if (heads[parents[state]] != tails[state]) {
        unpacking.followPath(trueLeg(parents[state], state));
      }
      unpacking.stepTo(shape.rank(heads[state]));
    }
    return unpacking.nodes();
  }

  private void add(int tail, int head, double weight, Labels toTail, Labels fromHead) {
    tails[count] = tail;
    heads[count] = head;
    weights[count] = weight;
    arriving[count] = toTail;
    leaving[count] = fromHead;
    distances[count] = INFINITY;
    potentials[count] = count == TARGET ? 0 : INFINITY;
    count++;
  }

  private void settle(int from) {
    settled[from] = true;
    query.cancellation.check();
    for (int to = TARGET; to < count && from != TARGET; to++) {
      if (!settled[to] && potentials[to] < INFINITY) {
        double leg = heads[from] == tails[to] ? 0 : leaving[from].join(arriving[to], terminal);
        double bound = distances[from] + leg + weights[to];
        if (bound < distances[to]) {
          queue.push(bound + potentials[to], from * count + to);
        }
      }
    }
  }

  private void offer(int from, int to, double distance) {
    if (distance < distances[to]) {
      distances[to] = distance;
      parents[to] = from;
      queue.push(distance + potentials[to], ~to);
    }
  }

  private double trueLeg(int from, int to) {
    return heads[from] == tails[to] ? 0 : query.distance(leaving[from], arriving[to], INFINITY);
  }

  /**
   * Bellman and Ford's rounds, which never join two states' labels. Each state leaves its bound on
   * the ancestors of its tail, and each reads those of its head. Taking the nearest states first
   * lets one round pass a gain along a whole chain.
   */
  private boolean findPotentials() {
    Hubs hubs = new Hubs(query, heads[SOURCE], tails[TARGET]);
    for (int state = 0; state < count; state++) {
      hubs.clear(leaving[state]);
    }
    hubs.lower(tails[TARGET], arriving[TARGET], 0);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      boolean gained = false;
      for (int state : Sorting.order(count, query.cancellation, s -> Sorting.key(potentials[s]))) {
        double bound = state == TARGET ? 0 : hubs.bound(heads[state], leaving[state]);
        if (bound < potentials[state]) {
          potentials[state] = bound;
          gained |= hubs.lower(tails[state], arriving[state], weights[state] + bound);
        }
      }
      if (!gained) {
        return true;
      }
    }
    return false;
  }
}
