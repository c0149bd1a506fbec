package byway.lookup.labels;

import java.util.List;

/** An edge's label: its hub trees, and the part of the graph that its failure reveals. */
record EdgeLabel(
    Build build, Name name, List<Branch> branches, List<Edge> edges, Fingerprints fingerprints) {

  /** A copy tells apart the edges of one pair. */
  record Name(int source, int target, int copy) {}

  record Edge(Name name, double length) {}

  /** The edge in one hub tree: the range of the tour under it, and its two ends. */
  record Branch(
      long tree, int start, int stop, int lower, double depth, int upper, double upperDepth) {}

  static EdgeLabel read(byte[] label) {
    Envelope envelope = Envelope.open(label, true);
    return envelope.version() == 1
        ? new Version1Reader(envelope).edge()
        : new LabelReader(envelope).edge();
  }
}
