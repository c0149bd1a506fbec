package byway.lookup.labels;

import byway.lookup.labels.EdgeLabel.Branch;
import byway.lookup.labels.EdgeLabel.Edge;
import byway.lookup.labels.EdgeLabel.Name;
import byway.lookup.labels.Fingerprints.Cluster;
import byway.lookup.labels.Fingerprints.Layer;
import byway.lookup.labels.Fingerprints.Member;
import byway.lookup.labels.Fingerprints.Subtree;
import byway.lookup.labels.NodeLabel.Place;
import java.util.ArrayList;
import java.util.List;

/** Reads a label of version 2. The letters of its tables are those of format.py. */
final class LabelReader {
  private static final int HIERARCHY_FLAG = 4;

  private final TableReader in;
  private final Build build;
  private final boolean hasHierarchy;

  LabelReader(Envelope envelope) {
    in = new TableReader(envelope.body());
    hasHierarchy = (envelope.flags() & HIERARCHY_FLAG) != 0;
    Table head = row("nnnn");
    build =
        new Build(
            envelope.version(),
            envelope.identity(),
            head.number(0, 0),
            head.number(1, 0),
            head.number(2, 0),
            head.number(3, 0));
    if (build.stretch() == 0) {
      throw Envelope.damaged();
    }
  }

  NodeLabel node() {
    int node = row("n").number(0, 0);
    List<List<Place>> levels = new ArrayList<>();
    while (levels.size() < build.hubLevels()) {
      int level = levels.size();
      Table bunch = in.next("gnl");
      levels.add(
          bunch.map(
              row ->
                  new Place(tree(bunch, row, level), bunch.number(1, row), length(bunch, 2, row))));
    }
    Fingerprints fingerprints = hasHierarchy ? fingerprints(nodes(), "nnl") : Fingerprints.NONE;
    in.finish();
    return NodeLabel.of(build, node, levels, fingerprints);
  }

  EdgeLabel edge() {
    Table head = row("nnnl");
    Name name = new Name(head.number(0, 0), head.number(1, 0), head.number(2, 0));
    List<Branch> branches = new ArrayList<>();
    for (int level = 0; level < build.hubLevels(); level++) {
      Table table = in.next("gnnln");
      for (int row = 0; row < table.rows(); row++) {
        boolean sourceIsLower = table.number(4, row) > 0;
        double depth = length(table, 3, row);
        branches.add(
            new Branch(
                tree(table, row, level),
                table.number(1, row),
                table.number(1, row) + table.number(2, row),
                sourceIsLower ? name.source() : name.target(),
                depth,
                sourceIsLower ? name.target() : name.source(),
                depth * (1 + build.tolerance()) - length(head, 3, 0)));
      }
    }
    List<Integer> nodes = nodes();
    Table listed = in.next("gnnl");
    List<Edge> edges =
        listed.map(
            row ->
                new Edge(
                    new Name(
                        listed.among(nodes, 0, row),
                        listed.among(nodes, 1, row),
                        listed.number(2, row)),
                    length(listed, 3, row)));
    Fingerprints fingerprints = hasHierarchy ? fingerprints(nodes, "nn") : Fingerprints.NONE;
    in.finish();
    return new EdgeLabel(build, name, branches, edges, fingerprints);
  }

  private List<Integer> nodes() {
    Table nodes = in.next("g");
    return nodes.map(row -> nodes.number(0, row));
  }

  private Fingerprints fingerprints(List<Integer> nodes, String memberKinds) {
    Table layers = in.next("nl");
    Table described = in.next("ggnnln");
    List<Cluster> clusters =
        described.map(
            row ->
                new Cluster(
                    described.number(0, row),
                    described.number(1, row),
                    described.number(2, row),
                    described.number(3, row),
                    length(described, 4, row)));
    List<Member> members = members(in.next(memberKinds), described, clusters, nodes);
    Table cuts = in.next("gnnnn");
    return new Fingerprints(
        layers.map(row -> new Layer(layers.number(0, row), length(layers, 1, row))),
        clusters,
        members,
        cuts.map(
            row ->
                new Subtree(
                    cuts.among(clusters, 0, row),
                    cuts.number(1, row),
                    cuts.number(1, row) + cuts.number(2, row),
                    cuts.number(3, row),
                    cuts.number(4, row))));
  }

  /** Each cluster's members follow those of the one before, with the gaps between positions. */
  private List<Member> members(
      Table table, Table described, List<Cluster> clusters, List<Integer> nodes) {
    List<Member> members = new ArrayList<>();
    for (int owner = 0; owner < clusters.size(); owner++) {
      Cluster cluster = clusters.get(owner);
      int position = 0;
      for (int left = described.number(5, owner); left > 0; left--) {
        int row = members.size();
        if (row == table.rows()) {
          throw Envelope.damaged();
        }
        position += table.number(1, row);
        double depth = table.columns().length > 2 ? length(table, 2, row) : cluster.radius();
        members.add(new Member(cluster, table.among(nodes, 0, row), position, depth));
      }
    }
    if (members.size() != table.rows()) {
      throw Envelope.damaged();
    }
    return members;
  }

  private Table row(String kinds) {
    Table table = in.next(kinds);
    if (table.rows() != 1) {
      throw Envelope.damaged();
    }
    return table;
  }

  private long tree(Table table, int row, int level) {
    return (long) table.number(0, row) * build.hubLevels() + level;
  }

  private double length(Table table, int column, int row) {
    long word = table.word(column, row);
    return build.unit() == 0 ? Double.longBitsToDouble(word) : word;
  }
}
