package byway.lookup.exact;

import byway.lookup.Route;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Turns the path that a memo holds into edges. The walk skips any part that ends at a node where it
 * has been, so that edges of weight zero lead to no repeated node.
 */
final class Unpacking {
  /** An arc or a label. */
  private record Part(int node, int offset, int side) {}

  private record Step(int node, double weight, Step before, int count) {}

  private final Hierarchy hierarchy;
  private final Memo memo;
  private final Deque<Part> parts = new ArrayDeque<>();
  private final Map<Integer, Step> reached = new HashMap<>();
  private Step here;

  Unpacking(Hierarchy hierarchy, Memo memo) {
    this.hierarchy = hierarchy;
    this.memo = memo;
  }

  Route route(int source) {
    here = new Step(source, 0, null, 0);
    reached.put(source, here);
    parts.push(new Part(Via.node(memo.choices[0]), Via.LABEL, 1));
    parts.push(new Part(Via.node(memo.choices[0]), Via.LABEL, 0));
    while (!parts.isEmpty()) {
      walk(parts.pop());
    }
    int[] nodes = new int[here.count + 1];
    double[] weights = new double[here.count];
    nodes[0] = hierarchy.shape.nodeOf[source];
    for (Step step = here; step.before != null; step = step.before) {
      nodes[step.count] = hierarchy.shape.nodeOf[step.node];
      weights[step.count - 1] = step.weight;
    }
    return new Route(nodes, weights);
  }

  private void walk(Part part) {
    byte state = memo.state(part.node, part.offset, part.side);
    long choice =
        state == Memo.RAISED ? memo.choices[memo.slot(part.node, part.offset, part.side)] : 0;
    if (part.offset == Via.LABEL) {
      if (state == Memo.RAISED) {
        split(choice, part.side, part.side);
      }
      return;
    }
    int end = part.side == 0 ? hierarchy.shape.head(part.node, part.offset) : part.node;
    long via =
        state == Memo.RAISED
            ? choice
            : hierarchy.vias[part.side][hierarchy.shape.first[part.node] + part.offset];
    if (reached.containsKey(end)) {
      here = reached.get(end);
    } else if (via == Via.EDGE) {
      here =
          new Step(end, memo.bound(part.node, part.offset, part.side, state), here, here.count + 1);
      reached.put(end, here);
    } else {
      split(via, 1 - part.side, part.side);
    }
  }

  /** Side 0 walks the near part first, and side 1 the far part. */
  private void split(long via, int nearSide, int side) {
    Part near = new Part(Via.node(via), Via.near(via), nearSide);
    Part far = new Part(Via.node(via), Via.far(via), side);
    parts.push(side == 0 ? far : near);
    parts.push(side == 0 ? near : far);
  }
}
