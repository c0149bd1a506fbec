package byway.lookup.labels;

import byway.lookup.labels.NodeLabel.Bunch;

/** An edge's label: its hub trees, and the part of the graph that its failure reveals. */
record EdgeLabel(
    Build build,
    int edge,
    int source,
    int target,
    Branches branches,
    Edges edges,
    Layers layers,
    Clusters clusters,
    Members members,
    Subtrees subtrees) {

  /** The hub trees that hold the edge: the places of its ends, and the subtree's size under it. */
  record Branches(Bunch source, Bunch target, int[] spans) {
    static Branches read(LabelReader in, int rows) {
      int[] trees = in.steps(rows);
      int[] sourcePositions = in.numbers(rows);
      int[] targetPositions = in.numbers(rows);
      int[] spans = in.numbers(rows);
      return new Branches(
          new Bunch(trees, sourcePositions, in.lengths(rows)),
          new Bunch(trees, targetPositions, in.lengths(rows)),
          spans);
    }
  }

  record Edges(int[] ids, int[] sources, int[] targets, double[] lengths) {
    static Edges read(LabelReader in, int rows) {
      return new Edges(in.steps(rows), in.steps(rows), in.numbers(rows), in.lengths(rows));
    }
  }

  record Layers(long[] thresholds, double[] lengths) {
    static Layers read(LabelReader in, int rows) {
      return new Layers(in.weights(rows), in.lengths(rows));
    }
  }

  /** The weights are under a cluster's own layer, and the upper weights under the next one. */
  record Clusters(int[] ids, int[] layers, long[] weights, long[] upperWeights, double[] radii) {
    static Clusters read(LabelReader in, int rows) {
      return new Clusters(
          in.steps(rows), in.steps(rows), in.weights(rows), in.weights(rows), in.lengths(rows));
    }
  }

  /** The fingerprints: where nodes stand in the tours of clusters. */
  record Members(int[] clusters, int[] nodes, int[] positions) {
    static Members read(LabelReader in, int rows) {
      return new Members(in.steps(rows), in.steps(rows), in.numbers(rows));
    }
  }

  /** What the edge's failure cuts off from each cluster whose tree holds it. */
  record Subtrees(
      int[] clusters, int[] positions, int[] spans, long[] weights, long[] upperWeights) {
    static Subtrees read(LabelReader in, int rows) {
      return new Subtrees(
          in.steps(rows), in.numbers(rows), in.numbers(rows), in.weights(rows), in.weights(rows));
    }
  }

  static EdgeLabel read(byte[] label) {
    LabelReader in = new LabelReader(label, true);
    EdgeLabel read =
        new EdgeLabel(
            in.build,
            in.number(),
            in.number(),
            in.number(),
            Branches.read(in, in.rows()),
            Edges.read(in, in.rows()),
            Layers.read(in, in.rows()),
            Clusters.read(in, in.rows()),
            Members.read(in, in.rows()),
            Subtrees.read(in, in.rows()));
    in.finish();
    return read;
  }
}
