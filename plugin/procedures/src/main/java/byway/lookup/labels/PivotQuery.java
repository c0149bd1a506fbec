package byway.lookup.labels;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.labels.BrokenTree.Component;
import byway.lookup.labels.Discovered.Vertex;
import byway.lookup.labels.NodeLabel.Place;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/**
 * Theorem 6.1, which answers in O(k + log f) steps. A walk goes up a tree to the top of its
 * component, from there to the other node's top, and down. A top is the root or the lower end of a
 * failed edge, and compiling finds the distances between tops.
 */
final class PivotQuery implements Query {
  /** The proof needs the best one. The others often avoid the failures. */
  private static final int TREES_FOLLOWED = 8;

  private static final Comparator<Meeting> SHORTEST =
      Comparator.comparingDouble(Meeting::length).thenComparingLong(meeting -> meeting.one.tree());

  /** The places of two nodes in one tree. */
  private record Meeting(Place one, Place other) {
    double length() {
      return one.depth() + other.depth();
    }
  }

  private final Build build;
  private final Map<Long, BrokenTree> trees;

  /** The row and the column in the table, for each end of a failed edge. */
  private final Map<Integer, Integer> ends = new HashMap<>();

  private final double[][] table;
  private final Map<Component, Double> fromRoot = new HashMap<>();

  PivotQuery(Build build, Collection<EdgeLabel> failed, Cancellation cancellation) {
    this.build = build;
    trees = BrokenTree.under(failed, build.tolerance());
    Discovered graph = new Discovered(failed, List.of(), cancellation);
    List<Vertex> vertices = new ArrayList<>();
    List<Map<Component, Vertex>> rootsAbove = new ArrayList<>();
    for (BrokenTree tree : trees.values()) {
      Vertex root = new Vertex();
      for (Component component : tree.components) {
        for (int end : new int[] {component.branch.lower(), component.branch.upper()}) {
          if (ends.putIfAbsent(end, vertices.size()) == null) {
            vertices.add(graph.vertex(end));
            rootsAbove.add(new HashMap<>());
          }
        }
        rootsAbove.get(ends.get(component.branch.lower())).put(component, root);

        // The upper end still reaches the top of its component.
        Component above = component.parent;
        Discovered.link(
            graph.vertex(component.branch.upper()),
            above == BrokenTree.ROOT ? root : graph.vertex(above.branch.lower()),
            Math.max(component.branch.upperDepth() - above.depth, 0));
      }
    }
    table = new double[vertices.size()][];
    for (int end = 0; end < table.length; end++) {
      graph.searchFrom(vertices.get(end));
      table[end] = vertices.stream().mapToDouble(graph::distanceTo).toArray();
      rootsAbove.get(end).forEach((below, root) -> fromRoot.put(below, graph.distanceTo(root)));
    }
  }

  @Override
  public Bounds measure(NodeLabel source, NodeLabel target) {
    TreeSet<Meeting> best = new TreeSet<>(SHORTEST);
    double gap = Math.max(meet(source, target, best), meet(target, source, best));
    if (best.isEmpty()) {
      return Bounds.UNREACHABLE;
    }
    double distance = Double.POSITIVE_INFINITY;
    for (Meeting meeting : best) {
      distance = Math.min(distance, along(meeting));
    }
    if (ends.containsKey(source.node()) && ends.containsKey(target.node())) {
      distance = Math.min(distance, between(source.node(), target.node()));
    }
    return new Bounds(Math.max(gap, best.first().length() / (2 * build.hubLevels() - 1)), distance);
  }

  /**
   * Keeps the best meetings in the trees of one node's pivots. Returns their largest difference in
   * depth, which no path can beat, since a depth is a true distance.
   */
  private double meet(NodeLabel one, NodeLabel other, TreeSet<Meeting> best) {
    double gap = 0;
    for (Place pivot : one.pivots()) {
      Place place = other.places().get(pivot.tree());
      if (place != null) {
        if (best.add(new Meeting(pivot, place)) && best.size() > TREES_FOLLOWED) {
          best.pollLast();
        }
        double near = Math.min(pivot.depth(), place.depth());
        double far = Math.max(pivot.depth(), place.depth());
        gap = Math.max(gap, far - near * (1 + build.tolerance()));
      }
    }
    return gap;
  }

  private double along(Meeting meeting) {
    BrokenTree tree = trees.get(meeting.one.tree());
    if (tree == null) {
      return meeting.length();
    }
    Component one = tree.around(meeting.one.position());
    Component other = tree.around(meeting.other.position());
    double toTops = (meeting.one.depth() - one.depth) + (meeting.other.depth() - other.depth);
    if (one == other) {
      return toTops;
    }
    if (one == BrokenTree.ROOT || other == BrokenTree.ROOT) {
      return toTops + fromRoot.get(one == BrokenTree.ROOT ? other : one);
    }
    return toTops + between(one.branch.lower(), other.branch.lower());
  }

  private double between(int end, int otherEnd) {
    return table[ends.get(end)][ends.get(otherEnd)];
  }
}
