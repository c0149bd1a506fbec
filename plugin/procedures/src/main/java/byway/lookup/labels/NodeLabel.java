package byway.lookup.labels;

/** A node's Thorup-Zwick label. */
record NodeLabel(Build build, int node, Bunch bunch) {
  /** A node's place in each hub tree that holds it, by ascending tree. */
  record Bunch(int[] trees, int[] positions, double[] depths) {}

  static NodeLabel read(byte[] label) {
    LabelReader in = new LabelReader(label, false);
    int node = in.number();
    int rows = in.rows();
    Bunch bunch = new Bunch(in.steps(rows), in.numbers(rows), in.lengths(rows));
    in.finish();
    return new NodeLabel(in.build, node, bunch);
  }
}
