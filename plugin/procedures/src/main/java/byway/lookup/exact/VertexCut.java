package byway.lookup.exact;

import byway.lookup.Cancellation;
import java.util.Arrays;

/**
 * The fewest nodes that part two sets, by a maximum flow in which each node carries one unit.
 *
 * <p>Each node has an entry and an exit. A phase grows one breadth-first tree from each source,
 * over the exits. The trees share no node, so each that finds a sink can carry a further unit.
 */
final class VertexCut {
  private static final int NONE = -1;

  /** In place of the node from which a source's flow comes. */
  private static final int OUTSIDE = -2;

  private static final byte SOURCE = 1;
  private static final byte SINK = 2;

  private final Cancellation cancellation;
  private final byte[] roles;

  /** The neighbour from which a node's flow comes. */
  private final int[] inflow;

  /** In this phase: the exit that led to each entry, and the entry that led to each exit. */
  private final int[] entryParent;

  private final int[] exitParent;
  private final int[] treeOf;
  private final boolean[] treeDone;
  private final int[] queue;

  /** The sources that have a neighbour which is none. */
  private final int[] roots;

  private int rootCount;
  private int firstSide;

  VertexCut(int capacity, Cancellation cancellation) {
    this.cancellation = cancellation;
    roles = new byte[capacity];
    inflow = new int[capacity];
    entryParent = new int[capacity];
    exitParent = new int[capacity];
    treeOf = new int[capacity];
    treeDone = new boolean[capacity];
    queue = new int[capacity];
    roots = new int[capacity];
  }

  /**
   * Parts the first nodes of a line from as many at its end. The cut may hold some of either.
   *
   * @return null if that takes more nodes than the most
   */
  int[] between(Neighbours graph, int[] line, int ends, int most) {
    int count = line.length;
    for (int place = 0; place < count; place++) {
      roles[line[place]] = place < ends ? SOURCE : place >= count - ends ? SINK : 0;
    }
    Arrays.fill(inflow, 0, count, NONE);
    findRoots(graph);
    int flow = 0;
    for (int gain = phase(graph); gain > 0; gain = phase(graph)) {
      flow += gain;
      if (flow > most) {
        return null;
      }
    }
    firstSide += ends - rootCount;
    int[] cut = new int[flow];
    for (int node = 0; node < count; node++) {
      if (inflow[node] != NONE && entryParent[node] != NONE && exitParent[node] == NONE) {
        cut[--flow] = node;
      }
    }
    return cut;
  }

  /** The number of nodes that the last cut left on the side of the first ones. */
  int firstSide() {
    return firstSide;
  }

  private void findRoots(Neighbours graph) {
    rootCount = 0;
    for (int node = 0; node < graph.nodeCount(); node++) {
      if (roles[node] == SOURCE) {
        for (int place = graph.first()[node]; place < graph.first()[node + 1]; place++) {
          if (roles[graph.heads()[place]] != SOURCE) {
            roots[rootCount++] = node;
            break;
          }
        }
      }
    }
  }

  /** Returns by how much the flow grew. If by nothing, the trees hold the sources' side. */
  private int phase(Neighbours graph) {
    cancellation.check();
    int[] first = graph.first();
    int[] heads = graph.heads();
    int end = plantTrees(graph.nodeCount());
    int gain = 0;
    for (int next = 0; next < end; next++) {
      int node = queue[next];
      int tree = treeOf[node];
      if (treeDone[tree]) {
        continue;
      }
      if (roles[node] == SINK) {
        augment(node);
        treeDone[tree] = true;
        gain++;
        continue;
      }
      for (int place = first[node]; place < first[node + 1]; place++) {
        if (entryParent[heads[place]] == NONE) {
          queue[end++] = enter(heads[place], node, tree);
        }
      }
      if (entryParent[node] == NONE) { // Back through the node itself, against its flow.
        queue[end++] = enter(node, node, tree);
      }
    }
    firstSide = end;
    return gain;
  }

  /** Queues each root that carries no flow yet, and counts them. */
  private int plantTrees(int count) {
    for (int node = 0; node < count; node++) {
      entryParent[node] = roles[node] == SOURCE ? OUTSIDE : NONE;
    }
    Arrays.fill(exitParent, 0, count, NONE);
    int trees = 0;
    for (int place = 0; place < rootCount; place++) {
      if (inflow[roots[place]] == NONE) {
        treeDone[trees] = false;
        queue[trees] = enter(roots[place], OUTSIDE, trees);
        trees++;
      }
    }
    return trees;
  }

  /** Returns the one exit that an entry leads to: its own, or the one that its flow comes from. */
  private int enter(int node, int from, int tree) {
    int exit = inflow[node] == NONE ? node : inflow[node];
    entryParent[node] = from;
    exitParent[exit] = node;
    treeOf[exit] = tree;
    return exit;
  }

  private void augment(int sink) {
    for (int exit = sink; exit != OUTSIDE; ) {
      int entry = exitParent[exit];
      exit = entryParent[entry];
      inflow[entry] = exit == entry ? NONE : exit;
    }
  }
}
