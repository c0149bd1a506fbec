package byway.lookup.labels;

import byway.lookup.labels.EdgeLabel.Branch;
import byway.lookup.labels.EdgeLabel.Edge;
import byway.lookup.labels.EdgeLabel.Name;
import byway.lookup.labels.Fingerprints.Cluster;
import byway.lookup.labels.Fingerprints.Layer;
import byway.lookup.labels.Fingerprints.Member;
import byway.lookup.labels.Fingerprints.Subtree;
import byway.lookup.labels.NodeLabel.Place;
import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** Reads a label of version 1, which is no longer written. Its letters are those of version1.py. */
final class Version1Reader {
  private static final int DEFLATED_FLAG = 2;

  private final Build build;
  private final byte[] body;
  private final Map<Integer, Cluster> clusters = new HashMap<>();
  private int cursor;

  Version1Reader(Envelope envelope) {
    body = (envelope.flags() & DEFLATED_FLAG) == 0 ? envelope.body() : inflate(envelope.body());
    build = new Build(1, envelope.identity(), number(), number(), number(), number());
  }

  NodeLabel node() {
    int node = number();
    Table bunch = table("snl");
    finish();
    List<Place> places =
        bunch.map(
            row -> new Place(bunch.word(0, row), bunch.number(1, row), length(bunch, 2, row)));
    return NodeLabel.of(build, node, List.of(places), Fingerprints.NONE);
  }

  /** An edge's number in the graph serves as its copy. */
  EdgeLabel edge() {
    int edge = number();
    Name name = new Name(number(), number(), edge);
    Table branches = table("snnnll");
    Table edges = table("ssnl");
    Fingerprints fingerprints = fingerprints();
    finish();
    return new EdgeLabel(
        build,
        name,
        branches.map(row -> branch(branches, row, name)),
        edges.map(
            row ->
                new Edge(
                    new Name(edges.number(1, row), edges.number(2, row), edges.number(0, row)),
                    length(edges, 3, row))),
        fingerprints);
  }

  private static Branch branch(Table table, int row, Name name) {
    int[] ends = {name.source(), name.target()};
    int lower = table.number(1, row) > table.number(2, row) ? 0 : 1;
    int start = table.number(1 + lower, row);
    return new Branch(
        table.word(0, row),
        start,
        start + table.number(3, row),
        ends[lower],
        length(table, 4 + lower, row),
        ends[1 - lower],
        length(table, 5 - lower, row));
  }

  private Fingerprints fingerprints() {
    Table layers = table("nl");
    Table described = table("ssnnl");
    Table members = table("ssn");
    Table cuts = table("snnnn");
    for (int row = 0; row < described.rows(); row++) {
      int id = described.number(0, row);
      clusters.put(
          id,
          new Cluster(
              id,
              described.number(1, row),
              described.word(2, row),
              described.word(3, row),
              length(described, 4, row)));
    }
    return new Fingerprints(
        layers.map(row -> new Layer(layers.word(0, row), length(layers, 1, row))),
        List.copyOf(clusters.values()),
        members.map(
            row -> {
              Cluster cluster = cluster(members, row);
              return new Member(
                  cluster, members.number(1, row), members.number(2, row), cluster.radius());
            }),
        cuts.map(
            row ->
                new Subtree(
                    cluster(cuts, row),
                    cuts.number(1, row),
                    cuts.number(1, row) + cuts.number(2, row),
                    cuts.word(3, row),
                    cuts.word(4, row))));
  }

  private Cluster cluster(Table table, int row) {
    Cluster cluster = clusters.get(table.number(0, row));
    if (cluster == null) {
      throw Envelope.damaged();
    }
    return cluster;
  }

  /** Tables that a label leaves off are empty. A column s holds zigzag-coded steps. */
  private Table table(String kinds) {
    long rows = cursor == body.length ? 0 : word();
    if (rows < 0 || rows > body.length - cursor) {
      throw Envelope.damaged();
    }
    long[][] columns = new long[kinds.length()][(int) rows];
    for (int column = 0; column < columns.length; column++) {
      long value = 0;
      for (int row = 0; row < rows; row++) {
        long word = word();
        value = kinds.charAt(column) == 's' ? value + (word >>> 1 ^ -(word & 1)) : word;
        columns[column][row] = value;
      }
    }
    return new Table(columns);
  }

  private static double length(Table table, int column, int row) {
    long word = table.word(column, row);
    return (word & 1) == 0 ? word >>> 1 : Double.longBitsToDouble(word >>> 1);
  }

  private void finish() {
    if (cursor != body.length) {
      throw Envelope.damaged();
    }
  }

  private int number() {
    return (int) word();
  }

  /** Unsigned LEB128. */
  private long word() {
    long word = 0;
    for (int shift = 0; cursor < body.length; shift += 7) {
      byte next = body[cursor++];
      word |= (long) (next & 127) << shift;
      if (next >= 0) {
        return word;
      }
    }
    throw Envelope.damaged();
  }

  private static byte[] inflate(byte[] deflated) {
    Inflater inflater = new Inflater(true);
    try {
      inflater.setInput(deflated);
      ByteArrayOutputStream body = new ByteArrayOutputStream();
      byte[] piece = new byte[4 * Math.min(deflated.length, 1 << 14) + 64];
      while (!inflater.finished()) {
        int size = inflater.inflate(piece);
        if (size == 0 && !inflater.finished()) {
          throw Envelope.damaged();
        }
        body.write(piece, 0, size);
      }
      return body.toByteArray();
    } catch (DataFormatException malformed) {
      throw Envelope.damaged();
    } finally {
      inflater.end();
    }
  }
}
