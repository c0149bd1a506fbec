package byway.lookup.labels;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.labels.BrokenTree.Component;
import byway.lookup.labels.Discovered.Vertex;
import byway.lookup.labels.EdgeLabel.Branch;
import byway.lookup.labels.NodeLabel.Place;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives the answers that labels of version 1 always gave. It follows every tree that the two nodes
 * share with each other, or with the end of a failed edge.
 */
final class Version1Query implements Query {
  /** A node in one tree under the failures. */
  private record Spot(Component component, double depth) {}

  /** A node's spots, and its distances to the failed ends: along a tree, and by any known way. */
  private record Endpoint(Map<Long, Spot> spots, double[] direct, double[] through) {}

  private final Build build;
  private final Map<Long, BrokenTree> trees;
  private final List<Map<Long, Spot>> ends = new ArrayList<>();
  private final double[][] table;
  private final Map<Integer, Endpoint> endpoints = new HashMap<>();

  Version1Query(Build build, Collection<EdgeLabel> failed, Cancellation cancellation) {
    this.build = build;
    trees = BrokenTree.under(failed, build.tolerance());
    Discovered graph = new Discovered(failed, List.of(), cancellation);
    List<Vertex> vertices = new ArrayList<>();
    for (EdgeLabel label : failed) {
      if (!label.branches().isEmpty()) {
        for (int end : new int[] {label.name().source(), label.name().target()}) {
          cancellation.check();
          Map<Long, Spot> spots = spotsOf(end, label.branches());
          double[] alongTrees = toEnds(spots);
          for (int other = 0; other < alongTrees.length; other++) {
            Discovered.link(graph.vertex(end), vertices.get(other), alongTrees[other]);
          }
          ends.add(spots);
          vertices.add(graph.vertex(end));
        }
      }
    }
    table = new double[vertices.size()][];
    for (int end = 0; end < table.length; end++) {
      graph.searchFrom(vertices.get(end));
      table[end] = vertices.stream().mapToDouble(graph::distanceTo).toArray();
    }
  }

  @Override
  public Bounds measure(NodeLabel sourceLabel, NodeLabel targetLabel) {
    Endpoint source = endpoint(sourceLabel);
    Endpoint target = endpoint(targetLabel);
    double distance = alongTrees(source.spots, target.spots);
    for (int end = 0; end < table.length; end++) {
      distance = Math.min(distance, source.through[end] + target.direct[end]);
    }
    double unfailed = Double.POSITIVE_INFINITY;
    double gap = 0;
    for (Place place : sourceLabel.places().values()) {
      Place other = targetLabel.places().get(place.tree());
      if (other != null) {
        double near = Math.min(place.depth(), other.depth());
        double far = Math.max(place.depth(), other.depth());
        unfailed = Math.min(unfailed, near + far);
        gap = Math.max(gap, far - near * (1 + build.tolerance()));
      }
    }
    return new Bounds(Math.max(gap, unfailed / (2 * build.hubLevels() - 1)), distance);
  }

  private Map<Long, Spot> spotsOf(int end, List<Branch> branches) {
    Map<Long, Spot> spots = new HashMap<>();
    for (Branch branch : branches) {
      Component below = trees.get(branch.tree()).around(branch.start());
      spots.put(
          branch.tree(),
          end == branch.lower()
              ? new Spot(below, branch.depth())
              : new Spot(below.parent, branch.upperDepth()));
    }
    return spots;
  }

  private Endpoint endpoint(NodeLabel label) {
    Endpoint known = endpoints.get(label.node());
    if (known != null) {
      return known;
    }
    Map<Long, Spot> spots = new HashMap<>();
    for (Place place : label.places().values()) {
      BrokenTree tree = trees.get(place.tree());
      Component component = tree == null ? BrokenTree.ROOT : tree.around(place.position());
      spots.put(place.tree(), new Spot(component, place.depth()));
    }
    double[] direct = toEnds(spots);
    double[] through = direct.clone();
    for (int first = 0; first < table.length; first++) {
      for (int last = 0; last < table.length; last++) {
        through[last] = Math.min(through[last], direct[first] + table[first][last]);
      }
    }
    Endpoint endpoint = new Endpoint(spots, direct, through);
    if (endpoints.size() < LabelsDecoder.CACHED_LABELS) {
      endpoints.put(label.node(), endpoint);
    }
    return endpoint;
  }

  private double[] toEnds(Map<Long, Spot> spots) {
    return ends.stream().mapToDouble(end -> alongTrees(end, spots)).toArray();
  }

  /** The shortest walk that stays within one component of one tree. */
  private static double alongTrees(Map<Long, Spot> spots, Map<Long, Spot> others) {
    double shortest = Double.POSITIVE_INFINITY;
    for (Map.Entry<Long, Spot> entry : spots.entrySet()) {
      Spot one = entry.getValue();
      Spot other = others.get(entry.getKey());
      if (other != null && one.component == other.component) {
        double top = one.component.depth;
        shortest = Math.min(shortest, (one.depth - top) + (other.depth - top));
      }
    }
    return shortest;
  }
}
