package byway.lookup.exact;

import static byway.lookup.exact.Candidates.WHOLE_PATH;
import static byway.lookup.exact.Workspace.REPAIRED;
import static byway.lookup.exact.Workspace.UNCHANGED;
import static byway.lookup.exact.Workspace.UNKNOWN;

import byway.lookup.Cancellation;
import byway.lookup.search.MinHeap;

/**
 * True weights under failures and raised edges, found only where a question needs them.
 *
 * <p>Every arc and label is the least of some sums of two others, and its stored value is a lower
 * bound. It is unchanged if its best sum is. Otherwise the other sums are tried in the order of
 * their bounds, for as long as one can still win. Rounded addition is monotone, so the result is to
 * the last bit what a hierarchy weighed after the changes would hold.
 */
final class Repair {
  /** An arc, a label or the whole path, which waits while a part of its candidate is repaired. */
  private static final class Frame {
    int node;
    int offset;
    int side;
    int nearSide;
    double bound;
    double best;
    long candidate;
    boolean listed;

    /** Where this frame's part of the candidates starts. */
    int start;

    final MinHeap waiting = new MinHeap(16);
  }

  private final Hierarchy hierarchy;
  private final Shape shape;
  private final Workspace workspace;
  private final Candidates candidates;
  private final Frame[] frames;
  private int level;
  private Cancellation cancellation = Cancellation.NEVER;
  private int steps;

  Repair(Hierarchy hierarchy, Workspace workspace) {
    this.hierarchy = hierarchy;
    this.workspace = workspace;
    shape = hierarchy.shape;
    candidates = new Candidates(hierarchy, workspace.labels);
    frames = new Frame[shape.height + 2];
  }

  void setCancellation(Cancellation cancellation) {
    this.cancellation = cancellation;
  }

  /** The true distance between the workspace's two ends, given what their labels add up to. */
  double path(double bound) {
    return repair(WHOLE_PATH, Via.LABEL, 1, bound);
  }

  /** Of an arc or a label. */
  double trueValue(int node, int offset, int side) {
    byte state = workspace.state(node, offset, side);
    double bound = workspace.bound(node, offset, side, state);
    return state == UNKNOWN && bound < Double.POSITIVE_INFINITY
        ? repair(node, offset, side, bound)
        : bound;
  }

  /** Puts the true weights of a marked node's row in its slots. */
  void completeRow(int node, int side) {
    for (int offset = 0; offset < shape.size(node); offset++) {
      workspace.values[workspace.slot(node, offset, side)] = trueValue(node, offset, side);
    }
    workspace.setComplete(node, side);
  }

  /**
   * What gives an arc or a label its true value, which must be finite. Among ties, an arc keeps its
   * stored via if that is unchanged; otherwise its edge wins, and then the lowest node. So the
   * choice depends on the changes alone, and not on what earlier questions happened to repair.
   */
  long via(int node, int offset, int side) {
    double value = trueValue(node, offset, side);
    if (offset != Via.LABEL && workspace.state(node, offset, side) == UNCHANGED) {
      return hierarchy.vias[side][shape.first[node] + offset];
    }
    return offset != Via.LABEL && workspace.edgeWeight(node, offset, side) == value
        ? Via.EDGE
        : lowestVia(node, offset, side, value);
  }

  /** The top of the path between the workspace's two ends, given its true length. */
  int top(double distance) {
    return Via.node(lowestVia(WHOLE_PATH, Via.LABEL, 1, distance));
  }

  private long lowestVia(int node, int offset, int side, double value) {
    int nearSide = Candidates.nearSide(node, offset, side);
    int start = candidates.size;
    candidates.list(node, offset, side, value);
    for (int place = start; place < candidates.size; place++) {
      long via = candidates.vias[place];
      double near = trueValue(Via.node(via), Via.near(via), nearSide);
      if (near <= value && near + trueValue(Via.node(via), Via.far(via), side) == value) {
        candidates.size = start;
        return via;
      }
    }
    throw new IllegalStateException("No candidate has the true value " + value);
  }

  private double repair(int node, int offset, int side, double bound) {
    push(node, offset, side, bound);
    while (true) {
      Frame frame = frames[level - 1];
      if (frame.candidate != Via.EDGE && weigh(frame, frame.candidate, true) < frame.best) {
        continue;
      }
      if (!frame.listed && frame.best > frame.bound) {
        listAlternatives(frame);
      }
      if (frame.waiting.leastKey() < frame.best) {
        frame.candidate = candidates.vias[frame.waiting.pop()];
        continue;
      }
      pop(frame);
      if (level == 0) {
        return frame.best;
      }
    }
  }

  /** Starts on an arc, a label or the whole path, with the candidate that gave its stored value. */
  private void push(int node, int offset, int side, double bound) {
    if ((++steps & 1023) == 0) {
      cancellation.check();
    }
    if (frames[level] == null) {
      frames[level] = new Frame();
    }
    Frame frame = frames[level++];
    frame.node = node;
    frame.offset = offset;
    frame.side = side;
    frame.nearSide = Candidates.nearSide(node, offset, side);
    frame.bound = bound;
    frame.best = Double.POSITIVE_INFINITY;
    frame.listed = false;
    frame.start = candidates.size;
    if (offset == Via.LABEL) {
      candidates.list(node, offset, side, bound);
      frame.candidate = candidates.vias[frame.start];
      candidates.size = frame.start;
      return;
    }
    frame.candidate = hierarchy.vias[side][shape.first[node] + offset];
    if (frame.candidate == Via.EDGE) {
      frame.best = workspace.edgeWeight(node, offset, side);
    } else if (!workspace.isMarked(Via.node(frame.candidate))) {
      frame.best = bound;
      frame.candidate = Via.EDGE; // Nothing is left to weigh.
    }
  }

  private void pop(Frame frame) {
    if (frame.node != WHOLE_PATH) {
      int slot = workspace.slot(frame.node, frame.offset, frame.side);
      workspace.states[slot] = frame.listed ? REPAIRED : UNCHANGED;
      if (frame.listed) {
        workspace.values[slot] = frame.best;
      }
    }
    frame.waiting.clear();
    candidates.size = frame.start;
    level--;
  }

  /**
   * Returns a lower bound on a candidate. If that is its true value and the least so far, it
   * becomes the frame's best. So the result is below the best only if the candidate is in doubt and
   * can win, and then with {@code pursued} a doubted part goes on the stack.
   */
  private double weigh(Frame frame, long via, boolean pursued) {
    int below = Via.node(via);
    byte nearState = workspace.state(below, Via.near(via), frame.nearSide);
    byte farState = workspace.state(below, Via.far(via), frame.side);
    double near = workspace.bound(below, Via.near(via), frame.nearSide, nearState);
    double far = workspace.bound(below, Via.far(via), frame.side, farState);
    if (near + far < frame.best) {
      if (nearState != UNKNOWN && farState != UNKNOWN) {
        frame.best = near + far;
      } else if (pursued && nearState == UNKNOWN) {
        push(below, Via.near(via), frame.nearSide, near);
      } else if (pursued) {
        push(below, Via.far(via), frame.side, far);
      }
    }
    return near + far;
  }

  /** The stored value no longer holds: finds what else could give the frame its value. */
  private void listAlternatives(Frame frame) {
    frame.listed = true;
    if (frame.offset != Via.LABEL) {
      frame.best = Math.min(frame.best, workspace.edgeWeight(frame.node, frame.offset, frame.side));
    }
    candidates.list(frame.node, frame.offset, frame.side, frame.best);
    for (int place = frame.start; place < candidates.size; place++) {
      double bound = weigh(frame, candidates.vias[place], false);
      if (bound < frame.best) {
        frame.waiting.push(bound, place);
      }
    }
  }
}
