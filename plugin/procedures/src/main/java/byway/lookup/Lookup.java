package byway.lookup;

import java.util.Map;

/** An opened index. It is immutable, and any number of threads may share it. */
public interface Lookup {
  /**
   * Pays for the failures once.
   *
   * @throws UnknownEdgeException for an edge that the graph never had
   * @throws BywayException for failures that the index does not cover
   */
  default View without(Failures failures, Cancellation cancellation) {
    throw BywayException.unsupported("distances", "exact");
  }

  /**
   * This graph less the failures, and then with the additions. The result is a lookup like any
   * other, so it can be shared, and changed again. This one stays as it is.
   *
   * @throws UnknownEdgeException for an edge that the graph does not have
   */
  default Lookup changed(Failures failures, Additions additions) {
    throw BywayException.unsupported("answers with new weights or added relationships", "exact");
  }

  /** The {@link Rounding#resolution} of the weights, or 0 if it is not known. */
  default double resolution() {
    return 0;
  }

  /** Whether {@link #changed} has failed this node. */
  default boolean isFailed(int node) {
    return false;
  }

  /** Whether the backbone keeps this edge of the graph. The ends are as in {@link Failures}. */
  default boolean keeps(int source, int target, double weight) {
    throw BywayException.unsupported("a backbone", "spanner");
  }

  /**
   * Whether failing edges of these ascending weights, which are all that a changed graph has for
   * the pair, cannot fail a different edge of the indexed graph or miss the one that is meant.
   */
  default boolean recognises(int source, int target, double[] weights) {
    return false;
  }

  /**
   * What the index stores about a node, under camelCase names. The values are longs, doubles,
   * booleans, strings, lists and maps.
   */
  default Map<String, Object> describe(int node) {
    return Map.of();
  }

  /** The heap that this holds between lookups, pooled scratch space at its largest included. */
  long heapBytes();
}
