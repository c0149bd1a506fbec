package byway.lookup.labels;

import byway.lookup.Cancellation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;

/**
 * The discovered graph: what the failed edges' labels reveal of the surviving graph. No way through
 * it is shorter than a surviving path. Its vertices are the known nodes, the top of each component
 * of each known cluster, and a hub for each cluster, through which heavy components are joined.
 */
final class Discovered {
  private static final class Vertex {
    final List<Link> links = new ArrayList<>();
    double distance;
    int search = -1;
  }

  private record Link(Vertex head, double length) {}

  /** The part of a cluster's tour from start to stop, less the components that lie inside it. */
  private static final class Component {
    final Vertex top = new Vertex();
    final int start;
    final int stop;
    long weight;
    long upperWeight;

    Component(int start, int stop, long weight, long upperWeight) {
      this.start = start;
      this.stop = stop;
      this.weight = weight;
      this.upperWeight = upperWeight;
    }
  }

  private static final class Cluster {
    final Vertex hub = new Vertex();
    final List<Component> components = new ArrayList<>();
    final Set<Integer> members = new HashSet<>();
    final int layer;
    final long weight;
    final double radius;

    Cluster(EdgeLabel.Clusters table, int row) {
      layer = table.layers()[row];
      weight = table.weights()[row];
      radius = table.radii()[row];
      components.add(new Component(0, Integer.MAX_VALUE, weight, table.upperWeights()[row]));
    }

    /** Takes each component's weight out of the one around it. */
    void separate() {
      components.sort(Comparator.comparingInt(component -> component.start));
      for (int row = 1; row < components.size(); row++) {
        Component inner = components.get(row);
        Component outer = around(inner.start, row);
        outer.weight -= inner.weight;
        outer.upperWeight -= inner.upperWeight;
      }
    }

    /** The innermost of the first count components that holds a position. */
    Component around(int position, int count) {
      for (int row = count - 1; row > 0; row--) {
        Component component = components.get(row);
        if (component.start <= position && position < component.stop) {
          return component;
        }
      }
      return components.get(0);
    }
  }

  private final Map<Integer, Vertex> nodes = new HashMap<>();
  private final Map<Integer, Cluster> clusters = new HashMap<>();
  private final Map<Integer, List<Cluster>> clustersOfNode = new HashMap<>();
  private final Cancellation cancellation;
  private int searches;

  Discovered(Collection<EdgeLabel> labels, Cancellation cancellation) {
    this.cancellation = cancellation;
    Set<Integer> settledEdges = new HashSet<>();
    labels.forEach(label -> settledEdges.add(label.edge()));
    for (EdgeLabel label : labels) {
      cancellation.check();
      addEdges(label.edges(), settledEdges);
      addClusters(label.clusters(), label.subtrees());
    }
    clusters.values().forEach(Cluster::separate);
    labels.forEach(label -> addMembers(label.members()));
    labels.stream()
        .map(EdgeLabel::layers)
        .max(Comparator.comparingInt(layers -> layers.thresholds().length))
        .ifPresent(layers -> clusters.values().forEach(cluster -> joinHeavy(cluster, layers)));
  }

  void link(int source, int target, double length) {
    link(vertex(source), vertex(target), length);
  }

  double[] distances(int source, int[] targets) {
    int search = searches++;
    PriorityQueue<Link> queue = new PriorityQueue<>(Comparator.comparingDouble(Link::length));
    queue.add(new Link(vertex(source), 0));
    for (int steps = 0; !queue.isEmpty(); steps++) {
      if (steps % 4096 == 0) {
        cancellation.check();
      }
      Link next = queue.poll();
      if (next.head.search != search) {
        next.head.search = search;
        next.head.distance = next.length;
        for (Link link : next.head.links) {
          if (link.head.search != search) {
            queue.add(new Link(link.head, next.length + link.length));
          }
        }
      }
    }
    double[] distances = new double[targets.length];
    for (int row = 0; row < targets.length; row++) {
      Vertex target = vertex(targets[row]);
      distances[row] = target.search == search ? target.distance : Double.POSITIVE_INFINITY;
    }
    return distances;
  }

  /** The settled edges are those that failed or were added already. */
  private void addEdges(EdgeLabel.Edges edges, Set<Integer> settled) {
    for (int row = 0; row < edges.ids().length; row++) {
      if (settled.add(edges.ids()[row])) {
        link(edges.sources()[row], edges.targets()[row], edges.lengths()[row]);
      }
    }
  }

  private void addClusters(EdgeLabel.Clusters table, EdgeLabel.Subtrees subtrees) {
    for (int row = 0; row < table.ids().length; row++) {
      if (!clusters.containsKey(table.ids()[row])) {
        clusters.put(table.ids()[row], new Cluster(table, row));
      }
    }
    for (int row = 0; row < subtrees.clusters().length; row++) {
      int start = subtrees.positions()[row];
      int stop = start + subtrees.spans()[row];
      cluster(subtrees.clusters()[row])
          .components
          .add(new Component(start, stop, subtrees.weights()[row], subtrees.upperWeights()[row]));
    }
  }

  private void addMembers(EdgeLabel.Members members) {
    cancellation.check();
    for (int row = 0; row < members.nodes().length; row++) {
      Cluster cluster = cluster(members.clusters()[row]);
      int node = members.nodes()[row];
      if (cluster.members.add(node)) {
        Component component = cluster.around(members.positions()[row], cluster.components.size());
        link(vertex(node), component.top, cluster.radius);
        clustersOfNode.computeIfAbsent(node, absent -> new ArrayList<>()).add(cluster);
      }
    }
  }

  /**
   * Joins heavy components to their cluster's hub, and those that are heavy in the next layer to
   * the hubs of the certified clusters there that this one meets.
   */
  private void joinHeavy(Cluster cluster, EdgeLabel.Layers layers) {
    long[] thresholds = layers.thresholds();
    if (cluster.layer < 0 || cluster.layer >= thresholds.length) {
      throw LabelReader.damaged();
    }
    int upper = cluster.layer + 1;
    for (Component component : cluster.components) {
      if (component.weight > thresholds[cluster.layer]) {
        link(component.top, cluster.hub, cluster.radius + layers.lengths()[cluster.layer]);
      }
      if (upper < thresholds.length && component.upperWeight > thresholds[upper]) {
        cancellation.check();
        cluster.members.stream()
            .flatMap(node -> clustersOfNode.get(node).stream())
            .filter(met -> met.layer == upper && met.weight > thresholds[upper])
            .distinct()
            .forEach(met -> link(component.top, met.hub, cluster.radius + layers.lengths()[upper]));
      }
    }
  }

  private Cluster cluster(int id) {
    Cluster cluster = clusters.get(id);
    if (cluster == null) {
      throw LabelReader.damaged();
    }
    return cluster;
  }

  private Vertex vertex(int node) {
    return nodes.computeIfAbsent(node, absent -> new Vertex());
  }

  private static void link(Vertex tail, Vertex head, double length) {
    if (length < Double.POSITIVE_INFINITY) {
      tail.links.add(new Link(head, length));
      head.links.add(new Link(tail, length));
    }
  }
}
