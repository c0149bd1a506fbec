package byway.lookup.labels;

import java.util.List;

/** What a label reveals of the hierarchy. */
record Fingerprints(
    List<Layer> layers, List<Cluster> clusters, List<Member> members, List<Subtree> subtrees) {
  static final Fingerprints NONE = new Fingerprints(List.of(), List.of(), List.of(), List.of());

  record Layer(long threshold, double length) {}

  /** The weight is under the cluster's own layer, and the upper weight under the next one. */
  record Cluster(int id, int layer, long weight, long upperWeight, double radius) {}

  /** Where a node stands in a cluster's tour, and at most how far from the root. */
  record Member(Cluster cluster, int node, int position, double depth) {}

  /** What an edge's failure cuts off from a cluster whose tree holds it. */
  record Subtree(Cluster cluster, int start, int stop, long weight, long upperWeight) {}

  Fingerprints {
    for (Cluster cluster : clusters) {
      if (cluster.layer < 0 || cluster.layer >= layers.size()) {
        throw Envelope.damaged();
      }
    }
  }
}
