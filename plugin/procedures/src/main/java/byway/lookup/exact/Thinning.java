package byway.lookup.exact;

import byway.lookup.Cancellation;
import byway.lookup.Sorting;
import java.util.Arrays;

/**
 * Eliminates the nodes that have few neighbours, in rounds. That takes linear time, and leaves the
 * dissection, which does not, a small core of a sparse network.
 */
final class Thinning {
  /** The most neighbours. More would shrink the core of a road network little, and slow lookups. */
  private static final int THIN = 5;

  /** The round that would remove a smaller share of the nodes is not made. */
  private static final double LEAST_SHARE = 0.05;

  private static final byte REMOVED = 1;
  private static final byte STAYS = 2;

  /** The eliminated nodes in order, and then those of the core. */
  private final int[] nodes;

  private int eliminated;
  private Neighbours core;

  Thinning(Neighbours graph, Cancellation cancellation) {
    core = graph;
    nodes = new int[graph.nodeCount()];
    Arrays.setAll(nodes, node -> node);
    while (core.nodeCount() > 0) {
      cancellation.check();
      byte[] fates = new byte[core.nodeCount()];
      int count = choose(fates);
      if (count < LEAST_SHARE * fates.length) {
        break;
      }
      core = contracted(renumber(fates, count), fates.length - count);
    }
  }

  Neighbours core() {
    return core;
  }

  /** An order of the whole graph, given one of the core. */
  int[] order(int[] coreOrder) {
    int[] order = nodes.clone();
    int[] names = Arrays.copyOfRange(nodes, eliminated, nodes.length);
    System.arraycopy(Sorting.pick(names, coreOrder), 0, order, eliminated, names.length);
    return order;
  }

  /** Picks thin nodes of which no two are adjacent, the thinnest first, and counts them. */
  private int choose(byte[] fates) {
    int count = 0;
    for (int most = 1; most <= THIN; most++) {
      for (int node = 0; node < fates.length; node++) {
        if (fates[node] == 0 && core.degree(node) <= most) {
          fates[node] = REMOVED;
          count++;
          for (int place = core.first()[node]; place < core.first()[node + 1]; place++) {
            fates[core.heads()[place]] = STAYS;
          }
        }
      }
    }
    return count;
  }

  /** Moves the removed nodes out of the core. Returns the others' new numbers, and -1 for those. */
  private int[] renumber(byte[] fates, int removedCount) {
    int[] names = Arrays.copyOfRange(nodes, eliminated, nodes.length);
    int[] numbers = new int[fates.length];
    int coreStart = eliminated + removedCount;
    for (int node = 0, kept = 0; node < fates.length; node++) {
      numbers[node] = fates[node] == REMOVED ? -1 : kept++;
      nodes[numbers[node] < 0 ? eliminated++ : coreStart + numbers[node]] = names[node];
    }
    return numbers;
  }

  private Neighbours contracted(int[] numbers, int count) {
    int[] oldFirst = core.first();
    int[] oldHeads = core.heads();
    int[] first = new int[count + 1];
    int room = 0;
    for (int node = 0; node < numbers.length; node++) {
      int degree = core.degree(node);
      room += numbers[node] < 0 ? degree * (degree - 2) : degree;
    }
    int[] heads = new int[room];
    int end = 0;
    for (int node = 0; node < numbers.length; node++) {
      if (numbers[node] < 0) {
        continue;
      }
      for (int place = oldFirst[node]; place < oldFirst[node + 1]; place++) {
        int head = oldHeads[place];
        if (numbers[head] >= 0) {
          heads[end++] = numbers[head];
          continue;
        }
        for (int beyond = oldFirst[head]; beyond < oldFirst[head + 1]; beyond++) {
          if (oldHeads[beyond] != node) {
            heads[end++] = numbers[oldHeads[beyond]];
          }
        }
      }
      first[numbers[node] + 1] = end;
    }
    return Neighbours.withoutRepeats(first, heads);
  }
}
