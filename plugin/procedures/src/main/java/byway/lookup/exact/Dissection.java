package byway.lookup.exact;

import byway.lookup.Cancellation;
import byway.lookup.Sorting;
import byway.lookup.search.EdgeTable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.DoubleConsumer;
import java.util.function.IntUnaryOperator;

/**
 * A nested dissection order: a small separator comes last, and the pieces that it leaves are
 * ordered in the same way.
 *
 * <p>Separators are found as in Inertial Flow (Schild and Sommer): the nodes are sorted along a few
 * directions, and a minimum cut parts the first from the last. No coordinates are needed, since the
 * difference between the hops from two far nodes serves as one.
 */
final class Dissection {
  /** A piece of up to this many nodes is ordered by degree. */
  private static final int SMALL = 8;

  /** The share of a piece's nodes, at each end of a direction, that a cut must part. */
  private static final double END_SHARE = 0.25;

  /** Most lookups cross the first separators, so pieces above this share try all directions. */
  private static final double LARGE_SHARE = 1.0 / 32;

  private static final int[][] DIRECTIONS = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};

  /** A connected graph, and what its nodes are called in the whole. */
  private record Piece(Neighbours graph, int[] names) {}

  private final Neighbours whole;
  private final Cancellation cancellation;
  private final VertexCut cut;

  /** A separator becomes a clique, so one above this size has too many triangles by itself. */
  private final int largestSeparator;

  private final Deque<Piece> pieces = new ArrayDeque<>();
  private final int[] queue;

  /** Filled from its end. */
  private final int[] order;

  private int unplaced;

  Dissection(Neighbours graph, long mostTriangles, Cancellation cancellation) {
    whole = graph;
    this.cancellation = cancellation;
    unplaced = graph.nodeCount();
    cut = new VertexCut(unplaced, cancellation);
    largestSeparator = (int) Math.cbrt(6.0 * mostTriangles) + 2;
    queue = new int[unplaced];
    order = new int[unplaced];
  }

  /** Null if the graph has no small separators. */
  int[] order(DoubleConsumer progress) {
    int[] names = new int[order.length];
    Arrays.setAll(names, node -> node);
    split(new Piece(whole, names), new int[0]);
    for (int done = 0; !pieces.isEmpty(); done++) {
      Piece piece = pieces.pop();
      int[] separator =
          piece.names.length <= SMALL ? byFallingDegree(piece) : separator(piece.graph);
      if (separator == null) {
        return null;
      }
      split(piece, separator);
      if ((done & 255) == 0) {
        progress.accept(1 - (double) unplaced / order.length);
      }
    }
    return order;
  }

  private static int[] byFallingDegree(Piece piece) {
    Neighbours graph = piece.graph;
    return Sorting.order(graph.nodeCount(), Cancellation.NEVER, node -> ~graph.degree(node));
  }

  /** The cut with the fewest nodes for the pairs that it parts, or null if all are too large. */
  private int[] separator(Neighbours graph) {
    int count = graph.nodeCount();
    int tries = count > LARGE_SHARE * order.length ? DIRECTIONS.length : 1;
    int[][] axes = axes(graph, tries > 1);
    int[] best = null;
    double leastCost = Double.POSITIVE_INFINITY;
    for (int direction = 0; direction < tries; direction++) {
      int most = (int) Math.min(largestSeparator, leastCost * count * count / 4);
      int[] line = along(axes, direction);
      int[] found = cut.between(graph, line, Math.max(1, (int) (END_SHARE * count)), most);
      if (found != null) {
        double side = cut.firstSide() + found.length / 2.0;
        double cost = found.length / (side * (count - side));
        if (cost < leastCost) {
          leastCost = cost;
          best = found;
        }
      }
    }
    return best;
  }

  /** One or two coordinates for each node. The second runs across the first. */
  private int[][] axes(Neighbours graph, boolean both) {
    int count = graph.nodeCount();
    int[] west = graph.hopsFrom(count - 1, queue);
    int[] east = graph.hopsFrom(queue[count - 1], queue);
    if (!both) {
      return new int[][] {difference(west, east), new int[count]};
    }
    IntUnaryOperator aside = node -> Math.min(west[node], east[node]);
    int[] north = graph.hopsFrom(farthest(count, aside), queue);
    int opposite =
        farthest(count, node -> north[node] + Math.min(north[node], aside.applyAsInt(node)));
    int[] south = graph.hopsFrom(opposite, queue);
    return new int[][] {difference(west, east), difference(north, south)};
  }

  private static int farthest(int count, IntUnaryOperator distance) {
    int best = 0;
    for (int node = 1; node < count; node++) {
      best = distance.applyAsInt(node) > distance.applyAsInt(best) ? node : best;
    }
    return best;
  }

  private static int[] difference(int[] from, int[] less) {
    Arrays.setAll(from, node -> from[node] - less[node]);
    return from;
  }

  /** The nodes by their place along a direction. */
  private static int[] along(int[][] axes, int direction) {
    int[] places = new int[axes[0].length];
    int least = Integer.MAX_VALUE;
    int greatest = Integer.MIN_VALUE;
    for (int node = 0; node < places.length; node++) {
      places[node] =
          DIRECTIONS[direction][0] * axes[0][node] + DIRECTIONS[direction][1] * axes[1][node];
      least = Math.min(least, places[node]);
      greatest = Math.max(greatest, places[node]);
    }
    int[] counts = new int[greatest - least + 1];
    for (int place : places) {
      counts[place - least]++;
    }
    int[] next = EdgeTable.offsetsOf(counts);
    int[] line = new int[places.length];
    for (int node = 0; node < places.length; node++) {
      line[next[places[node] - least]++] = node;
    }
    return line;
  }

  /** Places a separator, and stacks the connected pieces that are left. */
  private void split(Piece piece, int[] separator) {
    int[] numbers = new int[piece.names.length];
    for (int node : separator) {
      order[--unplaced] = piece.names[node];
      numbers[node] = -1;
    }
    for (int node = 0; node < numbers.length; node++) {
      if (numbers[node] == 0) {
        pieces.push(component(piece, node, numbers));
      }
    }
  }

  /**
   * Numbers its nodes breadth first, so that its last one lies on its rim.
   *
   * @param numbers one more than each node's new number, 0 if it has none, and -1 if it is placed
   */
  private Piece component(Piece piece, int start, int[] numbers) {
    int[] oldFirst = piece.graph.first();
    int[] oldHeads = piece.graph.heads();
    int count = 0;
    int arcs = 0;
    queue[count] = start;
    numbers[start] = ++count;
    for (int next = 0; next < count; next++) {
      arcs += piece.graph.degree(queue[next]);
      for (int place = oldFirst[queue[next]]; place < oldFirst[queue[next] + 1]; place++) {
        if (numbers[oldHeads[place]] == 0) {
          queue[count] = oldHeads[place];
          numbers[oldHeads[place]] = ++count;
        }
      }
    }
    int[] first = new int[count + 1];
    int[] heads = new int[arcs];
    int[] names = new int[count];
    for (int node = 0, end = 0; node < count; node++) {
      names[node] = piece.names[queue[node]];
      for (int place = oldFirst[queue[node]]; place < oldFirst[queue[node] + 1]; place++) {
        if (numbers[oldHeads[place]] > 0) {
          heads[end++] = numbers[oldHeads[place]] - 1;
        }
      }
      first[node + 1] = end;
    }
    return new Piece(new Neighbours(first, heads), names);
  }
}
