package byway.lookup.exact;

import byway.lookup.Additions;
import byway.lookup.Cancellation;
import byway.lookup.Failures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.stream.IntStream;

/** A list of edges with a textbook search, against which the lookups are checked. */
record PlainGraph(
    int nodeCount, List<Edge> edges, boolean directed, BitSet terminals, BitSet down) {
  static final double INFINITY = Double.POSITIVE_INFINITY;

  /** Their sums are exact, so distances must be equal, and ties are everywhere. */
  static final double[][] EXACT_WEIGHTS = {
    {1}, {0, 1, 1, 2, 2.5, 7}, {0, 0, 0, 1}, {1, 2, 3, 5, 8, 13, 21, 34}, {1, 4, 1e13}
  };

  static final double[][] ROUNDED_WEIGHTS = {
    {0.1, 0.2, 0.3, 1e-17, 1.0 / 3}, {0, 1e-300, 1, 1e290}, {0, 0.1, 0.2, 0.3, 0.7}
  };

  record Edge(int source, int target, double weight) {}

  static PlainGraph of(int nodeCount, boolean directed, List<Edge> edges) {
    return new PlainGraph(nodeCount, edges, directed, new BitSet(), new BitSet());
  }

  /** With loops and parallel edges, and half the time with terminals. */
  static PlainGraph random(
      int nodeCount, int edgeCount, boolean directed, double[] weights, Random random) {
    PlainGraph graph = of(nodeCount, directed, new ArrayList<>());
    while (graph.edges.size() < edgeCount) {
      int[] ends = random.ints(2, 0, nodeCount).toArray();
      do {
        graph.edges.add(graph.edge(ends[0], ends[1], weights[random.nextInt(weights.length)]));
      } while (random.nextInt(6) == 0);
    }
    if (random.nextBoolean()) {
      random.ints(1 + nodeCount / 5, 0, nodeCount).forEach(graph.terminals::set);
    }
    return graph;
  }

  static PlainGraph grid(int side, boolean directed, Random random) {
    PlainGraph graph = of(side * side, directed, new ArrayList<>());
    for (int node = 0; node < side * side; node++) {
      for (int other : new int[] {node % side == 0 ? -1 : node - 1, node - side}) {
        for (int way = 0; other >= 0 && way < (directed ? 2 : 1); way++) {
          graph.edges.add(
              graph.edge(way == 0 ? node : other, way == 0 ? other : node, 8 + random.nextInt(8)));
        }
      }
    }
    return graph;
  }

  static Failures failures(List<Edge> edges, int... nodes) {
    Additions rows = additions(edges);
    return new Failures(rows.sources(), rows.targets(), rows.weights(), nodes);
  }

  static Additions additions(List<Edge> edges) {
    return new Additions(
        edges.stream().mapToInt(Edge::source).toArray(),
        edges.stream().mapToInt(Edge::target).toArray(),
        edges.stream().mapToDouble(Edge::weight).toArray());
  }

  Edge edge(int source, int target, double weight) {
    return directed || source <= target
        ? new Edge(source, target, weight)
        : new Edge(target, source, weight);
  }

  Network network() {
    Additions all = additions(edges);
    return new Network(
        nodeCount, edges.size(), all.sources(), all.targets(), all.weights(), directed, terminals);
  }

  ExactLookup built() {
    return new ExactBuilder(Long.MAX_VALUE, Cancellation.NEVER, share -> {}).build(network());
  }

  ExactLookup searched() {
    return new ExactLookup(new Base(network().table(), terminals, null, null));
  }

  ExactLookup inRandomOrder(Random random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, nodeCount).boxed().toList());
    Collections.shuffle(order, random);
    return inOrder(order.stream().mapToInt(node -> node).toArray());
  }

  ExactLookup inOrder(int... order) {
    return new ExactLookup(ExactLookup.inOrder(network().table(), terminals, order));
  }

  PlainGraph changed(List<Edge> failed, int[] failedNodes, List<Edge> added) {
    List<Edge> left = new ArrayList<>(edges);
    failed.forEach(left::remove);
    left.addAll(added);
    BitSet allDown = (BitSet) down.clone();
    Arrays.stream(failedNodes).forEach(allDown::set);
    return new PlainGraph(nodeCount, left, directed, terminals, allDown);
  }

  /** Dijkstra's search. */
  double[] distances(int source, boolean towards) {
    List<List<Edge>> leaving = new ArrayList<>();
    IntStream.range(0, nodeCount).forEach(node -> leaving.add(new ArrayList<>()));
    for (Edge edge : edges) {
      if (!directed || !towards) {
        leaving.get(edge.source).add(edge);
      }
      if (!directed || towards) {
        leaving.get(edge.target).add(new Edge(edge.target, edge.source, edge.weight));
      }
    }
    double[] distances = new double[nodeCount];
    Arrays.fill(distances, INFINITY);
    Queue<Edge> paths = new PriorityQueue<>(Comparator.comparingDouble(Edge::weight));
    paths.add(new Edge(source, source, 0));
    while (!paths.isEmpty()) {
      Edge path = paths.poll();
      int node = path.target;
      if (distances[node] == INFINITY && !down.get(node)) {
        distances[node] = path.weight;
        if (node == source || !terminals.get(node)) {
          for (Edge edge : leaving.get(node)) {
            paths.add(new Edge(source, edge.target, path.weight + edge.weight));
          }
        }
      }
    }
    return distances;
  }

  /** The distance of each node from the nearest source, or to it. */
  double[] distances(int[] sources, boolean towards) {
    double[] least = new double[nodeCount];
    Arrays.fill(least, INFINITY);
    for (int source : sources) {
      double[] own = distances(source, towards);
      Arrays.setAll(least, node -> Math.min(least[node], own[node]));
    }
    return least;
  }
}
