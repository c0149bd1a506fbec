package byway.lookup.labels;

import byway.lookup.Cancellation;
import byway.lookup.labels.EdgeLabel.Edge;
import byway.lookup.labels.EdgeLabel.Name;
import byway.lookup.labels.Fingerprints.Cluster;
import byway.lookup.labels.Fingerprints.Layer;
import byway.lookup.labels.Fingerprints.Member;
import byway.lookup.labels.Fingerprints.Subtree;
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
 * The discovered graph: what labels reveal of the surviving graph. No way through it is shorter
 * than a surviving path. Its vertices are the known nodes, the top of each component of each known
 * cluster, and a centre for each cluster, through which heavy components are joined.
 */
final class Discovered {
  static final class Vertex {
    private final List<Link> links = new ArrayList<>();
    private double distance;
    private int search;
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

  private static final class BrokenCluster {
    final Cluster whole;
    final Vertex centre = new Vertex();
    final List<Component> components = new ArrayList<>();
    final Set<Integer> members = new HashSet<>();

    BrokenCluster(Cluster whole) {
      this.whole = whole;
      components.add(new Component(0, Integer.MAX_VALUE, whole.weight(), whole.upperWeight()));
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
  private final Map<Integer, BrokenCluster> clusters = new HashMap<>();
  private final Map<Integer, List<BrokenCluster>> clustersOfNode = new HashMap<>();
  private final Cancellation cancellation;
  private int searches;

  Discovered(Collection<EdgeLabel> failed, List<NodeLabel> asked, Cancellation cancellation) {
    this.cancellation = cancellation;
    Set<Name> failedOrAdded = new HashSet<>();
    failed.forEach(label -> failedOrAdded.add(label.name()));
    List<Fingerprints> fingerprints = new ArrayList<>();
    for (EdgeLabel label : failed) {
      cancellation.check();
      for (Edge edge : label.edges()) {
        if (failedOrAdded.add(edge.name())) {
          link(vertex(edge.name().source()), vertex(edge.name().target()), edge.length());
        }
      }
      label.fingerprints().subtrees().forEach(this::addCut);
      fingerprints.add(label.fingerprints());
    }
    clusters.values().forEach(BrokenCluster::separate);
    asked.forEach(label -> fingerprints.add(label.fingerprints()));
    fingerprints.forEach(this::addMembers);
    fingerprints.stream()
        .map(Fingerprints::layers)
        .max(Comparator.comparingInt(List::size))
        .ifPresent(layers -> clusters.values().forEach(cluster -> joinHeavy(cluster, layers)));
  }

  Vertex vertex(int node) {
    return nodes.computeIfAbsent(node, absent -> new Vertex());
  }

  static void link(Vertex tail, Vertex head, double length) {
    if (length < Double.POSITIVE_INFINITY) {
      tail.links.add(new Link(head, length));
      head.links.add(new Link(tail, length));
    }
  }

  /** Finds the distances that {@link #distanceTo} tells until the next search. */
  void searchFrom(Vertex start) {
    searches++;
    PriorityQueue<Link> queue = new PriorityQueue<>(Comparator.comparingDouble(Link::length));
    queue.add(new Link(start, 0));
    for (int steps = 0; !queue.isEmpty(); steps++) {
      if (steps % 4096 == 0) {
        cancellation.check();
      }
      Link next = queue.poll();
      if (next.head.search != searches) {
        next.head.search = searches;
        next.head.distance = next.length;
        for (Link link : next.head.links) {
          if (link.head.search != searches) {
            queue.add(new Link(link.head, next.length + link.length));
          }
        }
      }
    }
  }

  double distanceTo(Vertex vertex) {
    return vertex.search == searches ? vertex.distance : Double.POSITIVE_INFINITY;
  }

  private void addCut(Subtree cut) {
    broken(cut.cluster())
        .components
        .add(new Component(cut.start(), cut.stop(), cut.weight(), cut.upperWeight()));
  }

  private void addMembers(Fingerprints fingerprints) {
    cancellation.check();
    for (Member member : fingerprints.members()) {
      BrokenCluster cluster = broken(member.cluster());
      boolean first = cluster.members.add(member.node());
      if (first) {
        clustersOfNode.computeIfAbsent(member.node(), absent -> new ArrayList<>()).add(cluster);
      }
      if (first || member.depth() < member.cluster().radius()) {
        Component component = cluster.around(member.position(), cluster.components.size());
        link(vertex(member.node()), component.top, member.depth());
      }
    }
  }

  /**
   * Joins heavy components to their cluster's centre, and those that are heavy in the next layer to
   * the centres of the certified clusters there that this one meets.
   */
  private void joinHeavy(BrokenCluster cluster, List<Layer> layers) {
    Layer own = layers.get(cluster.whole.layer());
    int next = cluster.whole.layer() + 1;
    Layer upper = next < layers.size() ? layers.get(next) : null;
    double radius = cluster.whole.radius();
    for (Component component : cluster.components) {
      if (component.weight > own.threshold()) {
        link(component.top, cluster.centre, radius + own.length());
      }
      if (upper != null && component.upperWeight > upper.threshold()) {
        cancellation.check();
        cluster.members.stream()
            .flatMap(node -> clustersOfNode.get(node).stream())
            .filter(met -> met.whole.layer() == next && met.whole.weight() > upper.threshold())
            .distinct()
            .forEach(met -> link(component.top, met.centre, radius + upper.length()));
      }
    }
  }

  private BrokenCluster broken(Cluster cluster) {
    return clusters.computeIfAbsent(cluster.id(), absent -> new BrokenCluster(cluster));
  }
}
