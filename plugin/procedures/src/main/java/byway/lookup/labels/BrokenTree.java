package byway.lookup.labels;

import byway.lookup.labels.EdgeLabel.Branch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A hub tree that failed edges break into components. */
final class BrokenTree {
  /** The component under a failed edge, or, with no branch and no parent, that of the root. */
  static final class Component {
    final Branch branch;
    final Component parent;

    /** Of its top, lessened so that a difference from it is never too small. */
    final double depth;

    private Component(Branch branch, Component parent, double tolerance) {
      this.branch = branch;
      this.parent = parent;
      depth = branch == null ? 0 : branch.depth() * (1 - tolerance);
    }
  }

  static final Component ROOT = new Component(null, null, 0);

  /** All but that of the root. */
  final List<Component> components = new ArrayList<>();

  /** From one border to the next, the positions of the tour lie in one component. */
  private final TreeMap<Integer, Component> borders =
      new TreeMap<>(Map.of(Integer.MIN_VALUE, ROOT));

  private BrokenTree(List<Branch> branches, double tolerance) {
    branches.sort(Comparator.comparingInt(Branch::start));
    Deque<Component> open = new ArrayDeque<>();
    for (Branch branch : branches) {
      closeUpTo(branch.start(), open);
      Component component = new Component(branch, open.isEmpty() ? ROOT : open.peek(), tolerance);
      components.add(component);
      borders.put(branch.start(), component);
      open.push(component);
    }
    closeUpTo(Integer.MAX_VALUE, open);
  }

  /** By tree. */
  static Map<Long, BrokenTree> under(Collection<EdgeLabel> failed, double tolerance) {
    Map<Long, List<Branch>> branches = new HashMap<>();
    for (EdgeLabel label : failed) {
      for (Branch branch : label.branches()) {
        branches.computeIfAbsent(branch.tree(), absent -> new ArrayList<>()).add(branch);
      }
    }
    Map<Long, BrokenTree> trees = new HashMap<>();
    branches.forEach((tree, cuts) -> trees.put(tree, new BrokenTree(cuts, tolerance)));
    return trees;
  }

  Component around(int position) {
    return borders.floorEntry(position).getValue();
  }

  private void closeUpTo(int position, Deque<Component> open) {
    while (!open.isEmpty() && open.peek().branch.stop() <= position) {
      Component closed = open.pop();
      borders.put(closed.branch.stop(), closed.parent);
    }
  }
}
