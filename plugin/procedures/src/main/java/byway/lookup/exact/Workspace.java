package byway.lookup.exact;

import byway.lookup.search.PairWeights;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What one thread knows of the true weights under some raised edges and failed nodes.
 *
 * <p>A node is <i>marked</i> if it is, or is an ancestor of, a failed node or a raised edge's lower
 * end. Only its arcs can have changed, and they have <i>slots</i> in states and values. The first
 * slots belong to the labels.
 */
final class Workspace {
  /** Nothing is known. */
  static final byte UNKNOWN = 0;

  /** The stored value is true, and so is the stored via. */
  static final byte UNCHANGED = 1;

  /** The slot has the true value. */
  static final byte REPAIRED = 2;

  /** Flags of a node. The bit 1 << line says that values holds its whole row. */
  private static final byte FAILED = 4;

  private static final byte JUST_CLEARED = 8;

  /** Slots for more arcs than this are not kept between questions. */
  private static final int KEPT_SLOTS = 1 << 20;

  /** The stored labels of the two ends, which are lower bounds. */
  final Labels[] labels = new Labels[2];

  byte[] states = {};
  double[] values = {};

  private final Hierarchy hierarchy;
  private final Shape shape;

  /** Where each marked node's slots start, and 0 for the others. */
  private final int[] firstSlot;

  private final byte[] flags;
  private PairWeights raised = PairWeights.NONE;
  private int[] failedNodes = {};
  private int slotCount;

  /** Every marked node is one of these or an ancestor. Some changes here may have been undone. */
  private int[] origins = new int[64];

  private int originCount;

  Workspace(Hierarchy hierarchy) {
    this.hierarchy = hierarchy;
    shape = hierarchy.shape;
    firstSlot = new int[shape.nodeCount()];
    flags = new byte[shape.nodeCount()];
    slotCount = labelSlot(2, 0);
    resize(slotCount);
  }

  /** The most that a workspace holds between questions. */
  static long heapBytes(long nodes, long arcSides, long height) {
    return 5 * nodes + 9 * Math.min(KEPT_SLOTS, arcSides) + 42 * height;
  }

  /**
   * Turns to these changes. Where most of them are the last ones too, as from one version of a live
   * index to the next, it forgets only what it knew above those that differ.
   */
  void applyChanges(PairWeights edges, int[] nodes) {
    if (edges == raised && Arrays.equals(nodes, failedNodes)) {
      return;
    }
    int[] differing = differences(edges, nodes);
    if (2 * (originCount + differing.length) > 3 * (edges.size() + nodes.length)) {
      reset();
      differing = differences(edges, nodes);
    }
    setFailed(false);
    raised = edges;
    failedNodes = nodes;
    setFailed(true);
    for (int node : differing) {
      clearFrom(node);
    }
    for (int lowest : differing) {
      for (int node = lowest; node >= 0 && has(node, JUST_CLEARED); node = shape.parent(node)) {
        flags[node] ^= JUST_CLEARED;
      }
    }
  }

  /** Gives back the memory that a great many changes took. */
  void shrink() {
    if (states.length > labelSlot(2, 0) + KEPT_SLOTS) {
      reset();
      resize(slotCount);
    }
  }

  /** Takes the stored labels of one end, and says whether a change could touch any of them. */
  boolean useLabels(int side, Labels stored) {
    labels[side] = stored;
    int[] ancestors = stored.ancestors();
    Arrays.fill(states, labelSlot(side, 0), labelSlot(side, ancestors.length), UNCHANGED);
    int depth = 0;
    for (; depth < ancestors.length && isMarked(ancestors[depth]); depth++) {
      if (isFailed(ancestors[depth])) {
        states[labelSlot(side, depth)] = REPAIRED;
        values[labelSlot(side, depth)] = Double.POSITIVE_INFINITY;
      } else if (depth + 1 < ancestors.length && isMarked(ancestors[depth + 1])) {
        states[labelSlot(side, depth)] = UNKNOWN;
      }
    }
    return depth > 0;
  }

  boolean isMarked(int node) {
    return firstSlot[node] != 0;
  }

  boolean isFailed(int node) {
    return has(node, FAILED);
  }

  /** Whether values holds the true weights of a marked node's whole row. */
  boolean isComplete(int node, int side) {
    return has(node, 1 << (side & hierarchy.flip));
  }

  void setComplete(int node, int side) {
    flags[node] |= (byte) (1 << (side & hierarchy.flip));
  }

  /** The slot of a label, or of an arc of a marked node. */
  int slot(int node, int offset, int side) {
    if (offset == Via.LABEL) {
      return labelSlot(side, shape.depth[node]);
    }
    return firstSlot[node] + offset + ((side & hierarchy.flip) == 0 ? 0 : shape.size(node));
  }

  /** Of an arc or a label. */
  byte state(int node, int offset, int side) {
    return offset == Via.LABEL || isMarked(node) ? states[slot(node, offset, side)] : UNCHANGED;
  }

  /** A lower bound on an arc or a label that is in this state: the truth, unless it is UNKNOWN. */
  double bound(int node, int offset, int side, byte state) {
    if (state == REPAIRED) {
      return values[slot(node, offset, side)];
    }
    return offset == Via.LABEL
        ? labels[side].distances()[shape.depth[node]]
        : hierarchy.weights[side][shape.first[node] + offset];
  }

  /** The weight of the lightest edge along an arc, or infinity. */
  double edgeWeight(int node, int offset, int side) {
    long via = hierarchy.vias[side][shape.first[node] + offset];
    if ((via & Via.HAS_EDGE) == 0) {
      return Double.POSITIVE_INFINITY;
    }
    long pair = hierarchy.pair(node, offset, side);
    int row = raised.first(pair);
    if (raised.holds(row, pair)) {
      return raised.weights()[row];
    }
    return hierarchy.table.weight(
        hierarchy.table.find(PairWeights.sourceOf(pair), PairWeights.targetOf(pair), Double.NaN));
  }

  private int labelSlot(int side, int depth) {
    return side * shape.height + depth;
  }

  private boolean has(int node, int flag) {
    return (flags[node] & flag) != 0;
  }

  /** The lowest node that each change touches, of those that only one of the two sets has. */
  private int[] differences(PairWeights edges, int[] nodes) {
    IntStream.Builder lowest = IntStream.builder();
    raised.forEachDifference(
        edges,
        pair ->
            lowest.add(
                Math.min(
                    shape.rankOf[PairWeights.sourceOf(pair)],
                    shape.rankOf[PairWeights.targetOf(pair)])));
    addMissing(nodes, failedNodes, lowest);
    addMissing(failedNodes, nodes, lowest);
    return lowest.build().toArray();
  }

  private void addMissing(int[] nodes, int[] among, IntStream.Builder ranks) {
    for (int node : nodes) {
      if (node < shape.nodeCount() && Arrays.binarySearch(among, node) < 0) {
        ranks.add(shape.rankOf[node]);
      }
    }
  }

  private void setFailed(boolean failed) {
    for (int node : failedNodes) {
      if (node < shape.nodeCount()) {
        int rank = shape.rankOf[node];
        flags[rank] = (byte) (failed ? flags[rank] | FAILED : flags[rank] & ~FAILED);
      }
    }
  }

  /** Marks a node and its ancestors, and forgets all about their arcs. */
  private void clearFrom(int lowest) {
    if (originCount == origins.length) {
      origins = Arrays.copyOf(origins, 2 * originCount);
    }
    origins[originCount++] = lowest;
    for (int node = lowest; node >= 0 && !has(node, JUST_CLEARED); node = shape.parent(node)) {
      int slots = (1 + hierarchy.flip) * shape.size(node);
      if (isMarked(node)) {
        Arrays.fill(states, firstSlot[node], firstSlot[node] + slots, UNKNOWN);
      } else {
        firstSlot[node] = allocate(slots);
      }
      if (isFailed(node)) {
        Arrays.fill(states, firstSlot[node], firstSlot[node] + slots, REPAIRED);
        Arrays.fill(values, firstSlot[node], firstSlot[node] + slots, Double.POSITIVE_INFINITY);
      }
      flags[node] = (byte) (flags[node] & FAILED | JUST_CLEARED);
    }
  }

  private int allocate(int slots) {
    slotCount += slots;
    if (slotCount > states.length) {
      long most = labelSlot(2, 0) + (1L + hierarchy.flip) * shape.heads.length;
      resize((int) Math.min(most, slotCount + slotCount / 2L));
    }
    return slotCount - slots;
  }

  private void reset() {
    while (originCount > 0) {
      for (int node = origins[--originCount]; node >= 0 && isMarked(node); ) {
        firstSlot[node] = 0;
        flags[node] = 0;
        node = shape.parent(node);
      }
    }
    Arrays.fill(states, 0, slotCount, UNKNOWN);
    slotCount = labelSlot(2, 0);
    raised = PairWeights.NONE;
    failedNodes = new int[0];
  }

  private void resize(int capacity) {
    states = Arrays.copyOf(states, capacity);
    values = Arrays.copyOf(values, capacity);
  }
}
