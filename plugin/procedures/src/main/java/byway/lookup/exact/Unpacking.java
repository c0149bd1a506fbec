package byway.lookup.exact;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Turns paths of the hierarchy into nodes. The walk skips any part that ends at a node where it has
 * been, so that edges of weight zero lead to no repeated node.
 */
final class Unpacking {
  /** An arc or a label. */
  private record Part(int node, int offset, int side) {}

  private record Step(int node, Step before, int count) {}

  private final Shape shape;
  private final Repair repair;
  private final Labels[] labels;
  private final Deque<Part> parts = new ArrayDeque<>();
  private final Map<Integer, Step> reached = new HashMap<>();
  private Step here;

  /** Starts at a rank. */
  Unpacking(Shape shape, Repair repair, Labels[] labels, int source) {
    this.shape = shape;
    this.repair = repair;
    this.labels = labels;
    stepTo(source);
  }

  /** Walks the path between the two ends whose distance was found last. */
  void followPath(double distance) {
    int top = repair.top(distance);
    parts.push(new Part(top, Via.LABEL, 1));
    parts.push(new Part(top, Via.LABEL, 0));
    while (!parts.isEmpty()) {
      walk(parts.pop());
    }
  }

  /** Walks one edge. */
  void stepTo(int node) {
    Step before = here;
    here = reached.get(node);
    if (here == null) {
      here = new Step(node, before, before == null ? 0 : before.count + 1);
      reached.put(node, here);
    }
  }

  /** The ordinals from the start to here. */
  int[] nodes() {
    int[] nodes = new int[here.count + 1];
    for (Step step = here; step != null; step = step.before) {
      nodes[step.count] = shape.ordinal(step.node);
    }
    return nodes;
  }

  private void walk(Part part) {
    if (part.offset == Via.LABEL) {
      if (part.node != labels[part.side].end()) {
        split(repair.via(part.node, part.offset, part.side), part.side, part.side);
      }
      return;
    }
    int end = part.side == 0 ? shape.head(part.node, part.offset) : part.node;
    long via = reached.containsKey(end) ? Via.EDGE : repair.via(part.node, part.offset, part.side);
    if (via == Via.EDGE) {
      stepTo(end);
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
