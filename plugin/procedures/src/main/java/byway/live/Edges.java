package byway.live;

import byway.lookup.Additions;
import byway.lookup.Failures;
import byway.lookup.exact.Network;
import byway.projection.Ways;
import java.util.Arrays;
import java.util.BitSet;

/** Collects the edges of links, for a lookup to be built on, to lose or to gain. */
final class Edges {
  private final boolean directed;
  private int[] sources;
  private int[] targets;
  private double[] weights;
  private int count;

  Edges(boolean directed, int expected) {
    this.directed = directed;
    sources = new int[expected];
    targets = new int[expected];
    weights = new double[expected];
  }

  void add(Ways ways, int start, int end) {
    add(start, end, ways.forward());
    add(end, start, ways.backward());
  }

  boolean isEmpty() {
    return count == 0;
  }

  Network network(int nodeCount, BitSet terminals) {
    return new Network(nodeCount, count, sources, targets, weights, directed, terminals);
  }

  Failures failures() {
    resize(count);
    return new Failures(sources, targets, weights, new int[0]);
  }

  Additions additions() {
    resize(count);
    return new Additions(sources, targets, weights);
  }

  private void add(int source, int target, double weight) {
    if (weight == Ways.CLOSED) {
      return;
    }
    if (count == sources.length) {
      resize(2 * count + 2);
    }
    sources[count] = directed ? source : Math.min(source, target);
    targets[count] = directed ? target : Math.max(source, target);
    weights[count++] = weight;
  }

  private void resize(int capacity) {
    sources = Arrays.copyOf(sources, capacity);
    targets = Arrays.copyOf(targets, capacity);
    weights = Arrays.copyOf(weights, capacity);
  }
}
