package byway.lookup.exact;

import byway.lookup.search.EdgeTable;
import java.util.Arrays;

/**
 * What one thread knows under one set of failures.
 *
 * <p>A node is <i>marked</i> if it is, or is an ancestor of, a failed node or a failed edge's lower
 * end. Only its arcs can have changed, and they have <i>slots</i> in states, values and choices.
 * Slot 0 belongs to the whole path, and the next ones to the labels.
 */
final class Memo {
  /** Nothing is known. */
  static final byte UNKNOWN = 0;

  /** Nothing is known, and an edge along this arc has failed. */
  static final byte STRUCK = 1;

  /** The stored value is true. */
  static final byte STANDS = 2;

  /** The slot has the true value, and the via that gives it. */
  static final byte RAISED = 3;

  /** In rows: the node has failed. The bit 1 << line says that values holds its whole row. */
  static final byte DOWN = 4;

  /** A memo that has grown beyond this many slots for arcs is not kept between questions. */
  private static final int KEPT_SLOTS = 1 << 18;

  /** Where each marked node's slots start, and 0 for the others. */
  final int[] slots;

  final byte[] rows;

  /** Lower bounds, by side and depth. */
  final double[][] labels;

  byte[] states = {};
  double[] values = {};
  long[] choices = {};

  private final Hierarchy hierarchy;
  private final Shape shape;
  private final boolean[] dead;
  private int[] failedEdges = {};
  private int[] failedNodes = {};
  private int slotCount;

  Memo(Hierarchy hierarchy) {
    this.hierarchy = hierarchy;
    shape = hierarchy.shape;
    slots = new int[shape.nodeCount()];
    rows = new byte[shape.nodeCount()];
    labels = new double[2][shape.height];
    dead = new boolean[hierarchy.table.size()];
    resize(labelSlot(2, 0));
  }

  /** The most that a memo holds between questions. */
  static long heapBytes(Hierarchy hierarchy) {
    Shape shape = hierarchy.shape;
    long arcSlots = Math.min(KEPT_SLOTS, (1L + hierarchy.flip) * shape.heads.length);
    return 5L * shape.nodeCount() + hierarchy.table.size() + 17 * arcSlots + 50L * shape.height;
  }

  /** Turns to these edge positions and nodes. If they are the last ones, all it knows is kept. */
  void strike(int[] edges, int[] nodes) {
    if (Arrays.equals(edges, failedEdges) && Arrays.equals(nodes, failedNodes)) {
      return;
    }
    forget();
    failedEdges = edges;
    failedNodes = nodes;
    for (int edge : edges) {
      dead[edge] = true;
      int tail = shape.rankOf[hierarchy.table.source(edge)];
      int head = shape.rankOf[hierarchy.table.target(edge)];
      if (tail != head) {
        int low = Math.min(tail, head);
        mark(low);
        states[slot(low, shape.offsetOf(low, Math.max(tail, head)), tail < head ? 0 : 1)] = STRUCK;
      }
    }
    for (int failed : nodes) {
      int node = shape.rankOf[failed];
      mark(node);
      rows[node] = DOWN;
      int end = slots[node] + (1 + hierarchy.flip) * shape.size(node);
      Arrays.fill(states, slots[node], end, RAISED);
      Arrays.fill(values, slots[node], end, Double.POSITIVE_INFINITY);
    }
  }

  /** Gives back the memory that a great many failures took. */
  void rest() {
    if (states.length > labelSlot(2, 0) + KEPT_SLOTS) {
      strike(new int[0], new int[0]);
      resize(labelSlot(2, 0));
    }
  }

  int labelSlot(int side, int depth) {
    return 1 + side * shape.height + depth;
  }

  /** The slot of a label, or of an arc of a marked node. */
  int slot(int node, int offset, int side) {
    if (offset == Via.LABEL) {
      return labelSlot(side, shape.depth[node]);
    }
    return slots[node] + offset + ((side & hierarchy.flip) == 0 ? 0 : shape.size(node));
  }

  /** Of an arc or a label. */
  byte state(int node, int offset, int side) {
    return offset == Via.LABEL || slots[node] != 0 ? states[slot(node, offset, side)] : STANDS;
  }

  /** A lower bound on an arc or a label that is in this state. From STANDS on it is the truth. */
  double bound(int node, int offset, int side, byte state) {
    if (state == RAISED) {
      return values[slot(node, offset, side)];
    }
    return offset == Via.LABEL
        ? labels[side][shape.depth[node]]
        : hierarchy.weights[side][shape.first[node] + offset];
  }

  /** The weight of the lightest surviving edge along an arc that had one. */
  double survivingEdge(int node, int offset, int side) {
    EdgeTable table = hierarchy.table;
    int low = shape.nodeOf[node];
    int high = shape.nodeOf[shape.head(node, offset)];
    boolean upward = table.directed() ? side == 0 : low < high;
    int source = upward ? low : high;
    int target = upward ? high : low;
    for (int edge = table.find(source, target, Double.NaN);
        edge < table.first(source + 1) && table.target(edge) == target;
        edge++) {
      if (!dead[edge]) {
        return table.weight(edge);
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  private void mark(int lowest) {
    for (int node = lowest; node >= 0 && slots[node] == 0; node = shape.parent(node)) {
      slots[node] = slotCount;
      slotCount += (1 + hierarchy.flip) * shape.size(node);
    }
    if (slotCount > states.length) {
      long most = labelSlot(2, 0) + (1L + hierarchy.flip) * shape.heads.length;
      resize((int) Math.min(most, slotCount + slotCount / 2L));
    }
  }

  private void forget() {
    for (int edge : failedEdges) {
      dead[edge] = false;
      unmark(hierarchy.table.source(edge));
      unmark(hierarchy.table.target(edge));
    }
    for (int node : failedNodes) {
      unmark(node);
    }
    Arrays.fill(states, 0, slotCount, UNKNOWN);
    slotCount = labelSlot(2, 0);
  }

  private void unmark(int ordinal) {
    for (int node = shape.rankOf[ordinal];
        node >= 0 && slots[node] != 0;
        node = shape.parent(node)) {
      slots[node] = 0;
      rows[node] = 0;
    }
  }

  private void resize(int capacity) {
    states = Arrays.copyOf(states, capacity);
    values = Arrays.copyOf(values, capacity);
    choices = Arrays.copyOf(choices, capacity);
  }
}
