package byway.lookup.search;

import byway.lookup.Cancellation;
import byway.lookup.Reach;
import byway.lookup.Sorting;
import java.util.Arrays;
import java.util.BitSet;

/** Dijkstra's search, over the table's edges and the added ones. */
final class DistanceSearcher extends Searcher {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** In place of the other side's end: the search has one side, and may end at any terminal. */
  private static final int ANYWHERE = -1;

  /** A search runs this far past a limit, so that rounding cannot hide a path just within it. */
  private static final double OVERRUN = 1 + 1e-6;

  private final double[][] distances = new double[2][];
  private final MinHeap[] heaps = {new MinHeap(), new MinHeap()};
  private final int[] counts = new int[2];
  private final int[] goals = new int[2];
  private boolean[] wanted;
  private double best;

  /** The added edges of the last question, their ways by side, and the nodes that they touch. */
  private PairWeights added;

  private final PairWeights[] addedWays = new PairWeights[2];
  private final BitSet addedEnds = new BitSet();

  DistanceSearcher(Search graph) {
    super(graph);
  }

  @Override
  void allocate(int capacity) {
    super.allocate(capacity);
    wanted = new boolean[capacity];
    for (int side = 0; side < 2; side++) {
      distances[side] = new double[capacity];
      Arrays.fill(distances[side], INFINITY);
    }
  }

  @Override
  void begin(ChangedGraph changes, Cancellation cancellation) {
    super.begin(changes, cancellation);
    if (added != changes.added()) {
      added = changes.added();
      addedWays[0] = added.ways(0, graph.table.directed());
      addedWays[1] = graph.table.directed() ? added.ways(1, true) : addedWays[0];
      addedEnds.clear();
      for (int row = 0; row < added.size(); row++) {
        addedEnds.set(added.source(row));
        addedEnds.set(added.target(row));
      }
    }
  }

  /**
   * Grows the side that has scanned less. No node is settled from both sides, so the path repeats
   * none, whatever weighs zero.
   */
  @Override
  double meet(int source, int target, double limit) {
    start(0, source, target);
    start(1, target, source);
    long lead = 0;
    for (double radius = 0;
        radius < best && radius <= limit * OVERRUN;
        radius = heaps[0].leastKey() + heaps[1].leastKey()) {
      int side = lead > 0 ? 1 : 0;
      int node = settle(side, heaps[1 - side].leastKey());
      if (node >= 0) {
        lead += (1 - 2 * side) * (graph.endArc(side, node) - graph.firstArc(side, node));
      }
    }
    clean(0);
    clean(1);
    return best;
  }

  @Override
  double[][] rows(int side, int[] starts, int from, int[] ends) {
    int missing = 0;
    for (int end : ends) {
      missing += wanted[end] ? 0 : 1;
      wanted[end] = true;
    }
    start(side, starts[from], ANYWHERE);
    while (missing > 0 && !heaps[side].isEmpty()) {
      int node = settle(side, 0);
      missing -= node >= 0 && wanted[node] ? 1 : 0;
    }
    double[] row = Sorting.pick(distances[side], ends);
    for (int end : ends) {
      wanted[end] = false;
    }
    clean(side);
    return new double[][] {row};
  }

  /** Searches from all sources at once. A node's parent is the position of its nearest source. */
  Reach reach(int side, int[] sources, double limit) {
    counts[side] = 0;
    for (int position = 0; position < sources.length; position++) {
      label(side, sources[position], 0, position);
    }
    for (int position = 0; position < sources.length; position++) {
      spread(side, sources[position], position, limit);
    }
    return spreadAll(side, limit);
  }

  /** See {@link SearchView#improve}. */
  Reach improve(int side, Reach known, int[] sources, PairWeights missed, double limit) {
    counts[side] = 0;
    for (int row = 0; row < known.nodes().length; row++) {
      label(side, known.nodes()[row], known.distances()[row], known.nearest()[row]);
    }
    for (int position = 0; position < sources.length; position++) {
      int source = sources[position];
      for (int row = missed.first(PairWeights.pair(source, 0)); missed.leaves(row, source); row++) {
        offer(side, missed.target(row), missed.weights()[row], position, limit);
      }
    }
    for (int row = 0; row < missed.size(); row++) {
      int tail = missed.source(row);
      if (!terminals.get(tail)) {
        double distance = distances[side][tail] + missed.weights()[row];
        offer(side, missed.target(row), distance, parents[side][tail], limit);
      }
    }
    return spreadAll(side, limit);
  }

  private Reach spreadAll(int side, double limit) {
    double[] own = distances[side];
    while (!heaps[side].isEmpty()) {
      double distance = heaps[side].leastKey();
      int node = heaps[side].pop();
      if (distance == own[node]) {
        spread(side, node, parents[side][node], limit);
      }
    }
    int[] nodes = Arrays.copyOf(visited[side], counts[side]);
    Reach reach = new Reach(nodes, Sorting.pick(own, nodes), Sorting.pick(parents[side], nodes));
    clean(side);
    return reach;
  }

  private void spread(int side, int node, int position, double limit) {
    tick();
    double distance = distances[side][node];
    for (int arc = graph.firstArc(side, node), end = graph.endArc(side, node); arc < end; arc++) {
      int edge = graph.edges[arc];
      if (!edgeFailed[edge]) {
        offer(side, graph.heads[arc], distance + graph.table.weight(edge), position, limit);
      }
    }
    PairWeights ways = addedWays[side];
    for (int row = firstAdded(side, node); ways.leaves(row, node); row++) {
      offer(side, ways.target(row), distance + ways.weights()[row], position, limit);
    }
  }

  private void offer(int side, int node, double distance, int position, double limit) {
    double known = distances[side][node];
    boolean better = distance < known || distance == known && position < parents[side][node];
    if (better && distance <= Math.min(limit, Double.MAX_VALUE) && !nodeFailed[node]) {
      label(side, node, distance, position);
      if (!terminals.get(node)) {
        heaps[side].push(distance, node);
      }
    }
  }

  private void start(int side, int node, int goal) {
    best = INFINITY;
    goals[side] = goal;
    counts[side] = 0;
    label(side, node, 0, node);
    heaps[side].push(0, node);
  }

  private void clean(int side) {
    for (int place = 0; place < counts[side]; place++) {
      distances[side][visited[side][place]] = INFINITY;
    }
    heaps[side].clear();
  }

  /**
   * Settles the nearest node and returns it, or -1 if its entry was out of date.
   *
   * @param beyond the least distance that the other side has still to settle
   */
  private int settle(int side, double beyond) {
    double[] own = distances[side];
    double distance = heaps[side].leastKey();
    int node = heaps[side].pop();
    if (distance > own[node]) {
      return -1;
    }
    tick();
    if (terminals.get(node) && node != visited[side][0]) {
      return node;
    }
    for (int arc = graph.firstArc(side, node), end = graph.endArc(side, node); arc < end; arc++) {
      int edge = graph.edges[arc];
      double reached = distance + graph.table.weight(edge);
      if (reached < own[graph.heads[arc]] && !edgeFailed[edge]) {
        relax(side, graph.heads[arc], reached, node, beyond);
      }
    }
    PairWeights ways = addedWays[side];
    for (int row = firstAdded(side, node); ways.leaves(row, node); row++) {
      double reached = distance + ways.weights()[row];
      if (reached < own[ways.target(row)]) {
        relax(side, ways.target(row), reached, node, beyond);
      }
    }
    return node;
  }

  private void relax(int side, int node, double distance, int parent, double beyond) {
    if (nodeFailed[node] || terminals.get(node) && goals[side] != ANYWHERE && goals[side] != node) {
      return;
    }
    label(side, node, distance, parent);
    if (distance + distances[1 - side][node] < best) {
      best = distance + distances[1 - side][node];
      meeting = node;
    }
    if (distance + beyond < best) {
      heaps[side].push(distance, node);
    }
  }

  private void label(int side, int node, double distance, int parent) {
    if (distances[side][node] == INFINITY) {
      visited[side][counts[side]++] = node;
    }
    distances[side][node] = distance;
    parents[side][node] = parent;
  }

  private int firstAdded(int side, int node) {
    return addedEnds.get(node)
        ? addedWays[side].first(PairWeights.pair(node, 0))
        : addedWays[side].size();
  }
}
