package byway.lookup.exact;

import byway.lookup.Cancellation;
import byway.lookup.search.MinHeap;

/**
 * True weights under failures, found only where a question needs them.
 *
 * <p>Every arc and label is the least of some sums of two others, and its stored value is a lower
 * bound. It stands if its best sum does. Otherwise the other sums are tried in the order of their
 * bounds, for as long as one can still win. Rounded addition is monotone, so the result is to the
 * last bit what a hierarchy built without the failed edges would hold.
 */
final class Repair {
  /** In place of a node: the least sum of two labels. */
  private static final int WHOLE_PATH = -1;

  /** An arc, a label or the whole path, which waits while a part of its candidate is settled. */
  private static final class Frame {
    int node;
    int offset;
    int side;
    int nearSide;
    double bound;
    double best;
    long choice;
    long candidate;
    boolean listed;

    /** Where this frame's part of the candidates starts. */
    int start;

    final MinHeap waiting = new MinHeap(16);
  }

  private final Hierarchy hierarchy;
  private final Shape shape;
  private final Memo memo;
  private final Candidates candidates;
  private final Frame[] frames;
  private int level;

  /** The source, the target and their lowest common ancestor. */
  private final int[] ends = new int[3];

  private Cancellation cancellation = Cancellation.NEVER;
  private int steps;

  Repair(Hierarchy hierarchy, Memo memo) {
    this.hierarchy = hierarchy;
    this.memo = memo;
    shape = hierarchy.shape;
    candidates = new Candidates(hierarchy, memo.labels);
    frames = new Frame[shape.height + 2];
  }

  void heed(Cancellation cancellation) {
    this.cancellation = cancellation;
  }

  /** The true distance between the ends whose labels the memo has, given what those add up to. */
  double path(int source, int target, int meeting, double bound) {
    ends[0] = source;
    ends[1] = target;
    ends[2] = meeting;
    return settle(WHOLE_PATH, Via.LABEL, 1, bound);
  }

  /** Puts the true weights of a marked node's row in its slots. */
  void completeRow(int node, int side) {
    for (int offset = 0; offset < shape.size(node); offset++) {
      byte state = memo.state(node, offset, side);
      double value = memo.bound(node, offset, side, state);
      if (state < Memo.STANDS && value < Double.POSITIVE_INFINITY) {
        value = settle(node, offset, side, value);
      }
      memo.values[memo.slot(node, offset, side)] = value;
    }
    memo.rows[node] |= (byte) (1 << (side & hierarchy.flip));
  }

  private double settle(int node, int offset, int side, double bound) {
    push(node, offset, side, bound);
    while (true) {
      Frame frame = frames[level - 1];
      if (frame.candidate >= 0 && weigh(frame, frame.candidate, true) < frame.best) {
        continue;
      }
      if (!frame.listed && frame.best > frame.bound) {
        listRivals(frame);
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
    frame.nearSide = offset == Via.LABEL && node != WHOLE_PATH ? side : 1 - side;
    frame.bound = bound;
    frame.best = Double.POSITIVE_INFINITY;
    frame.listed = false;
    frame.start = candidates.size;
    if (offset == Via.LABEL) {
      list(frame, bound);
      frame.candidate = candidates.vias[frame.start];
      candidates.size = frame.start;
    } else {
      frame.candidate = hierarchy.vias[side][shape.first[node] + offset];
      if (frame.candidate == Via.EDGE
          ? memo.state(node, offset, side) != Memo.STRUCK
          : memo.slots[Via.node(frame.candidate)] == 0) {
        frame.best = bound;
        frame.candidate = Via.EDGE; // Nothing is left to weigh.
      }
    }
  }

  private void pop(Frame frame) {
    int slot = frame.node == WHOLE_PATH ? 0 : memo.slot(frame.node, frame.offset, frame.side);
    if (frame.listed || frame.offset == Via.LABEL) {
      memo.states[slot] = Memo.RAISED;
      memo.values[slot] = frame.best;
      memo.choices[slot] = frame.choice;
      frame.waiting.clear();
    } else {
      memo.states[slot] = Memo.STANDS;
    }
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
    byte nearState = memo.state(below, Via.near(via), frame.nearSide);
    byte farState = memo.state(below, Via.far(via), frame.side);
    double near = memo.bound(below, Via.near(via), frame.nearSide, nearState);
    double far = memo.bound(below, Via.far(via), frame.side, farState);
    if (near + far < frame.best) {
      if (nearState >= Memo.STANDS && farState >= Memo.STANDS) {
        frame.best = near + far;
        frame.choice = via;
      } else if (pursued && nearState < Memo.STANDS) {
        push(below, Via.near(via), frame.nearSide, near);
      } else if (pursued) {
        push(below, Via.far(via), frame.side, far);
      }
    }
    return near + far;
  }

  /** The stored value has fallen: finds what else could give the frame its value. */
  private void listRivals(Frame frame) {
    frame.listed = true;
    if (frame.offset != Via.LABEL
        && (hierarchy.vias[frame.side][shape.first[frame.node] + frame.offset] & Via.HAS_EDGE)
            != 0) {
      double weight = memo.survivingEdge(frame.node, frame.offset, frame.side);
      if (weight <= frame.best) {
        frame.best = weight;
        frame.choice = Via.EDGE;
      }
    }
    list(frame, frame.best);
    for (int place = frame.start; place < candidates.size; place++) {
      double bound = weigh(frame, candidates.vias[place], false);
      if (bound < frame.best) {
        frame.waiting.push(bound, place);
      }
    }
  }

  private void list(Frame frame, double limit) {
    if (frame.node == WHOLE_PATH) {
      candidates.addTops(ends[2], limit);
    } else if (frame.offset == Via.LABEL) {
      candidates.addSteps(ends[frame.side], frame.node, frame.side, limit);
    } else {
      candidates.addTriangles(frame.node, frame.offset, frame.side, limit);
    }
  }
}
