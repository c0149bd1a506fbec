package byway.indexed;

import byway.cache.OpenIndex;
import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.Failures;
import byway.lookup.LabelDecoder;
import byway.lookup.Lookup;
import byway.lookup.View;
import byway.projection.Ids;
import byway.store.DamagedIndexException;
import byway.store.PartCodec;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/** Answers one call from the labels on its own nodes and failed relationships. */
final class LabelLookup implements Lookup {
  private final LabelDecoder decoder;
  private final OpenIndex index;
  private final Transaction transaction;
  private final List<Link> failed;
  private final Map<Integer, byte[]> nodeLabels = new HashMap<>();

  LabelLookup(LabelDecoder decoder, OpenIndex index, Transaction transaction, List<Link> failed) {
    this.decoder = decoder;
    this.index = index;
    this.transaction = transaction;
    this.failed = failed;
  }

  @Override
  public View without(Failures failures, Cancellation cancellation) {
    if (failures.nodes().length > 0) {
      throw new BywayException(
          Code.UNSUPPORTED,
          "Labels cover failed relationships only. For failed nodes, use method 'exact'.");
    }
    List<byte[]> labels =
        failed.stream().filter(Link::isOpen).map(link -> label(index, transaction, link)).toList();
    if (labels.stream().map(ByteBuffer::wrap).distinct().count() < labels.size()) {
      throw new DamagedIndexException(
          index.manifest().name(), "two parallel relationships share one label");
    }
    LabelDecoder.Decoded decoded = decoder.without(labels, cancellation);
    return (source, target) -> decoded.bounds(label(source), label(target));
  }

  @Override
  public Map<String, Object> describe(int node) {
    return Map.of("labelBytes", (long) label(node).length);
  }

  @Override
  public long heapBytes() {
    return 0;
  }

  /** Whether a relationship has the ends and the weight that its label was made for. */
  static boolean fitsLabel(OpenIndex index, Transaction transaction, Link link) {
    try {
      label(index, transaction, link);
      return true;
    } catch (DamagedIndexException another) {
      return false;
    }
  }

  private static byte[] label(OpenIndex index, Transaction transaction, Link link) {
    Relationship relationship = Ids.relationship(transaction, link.relationship());
    long pair = index.manifest().projection().pair(link.start(), link.end());
    return new PartCodec(index.manifest(), "edge/" + LabelDecoder.COLUMN)
        .ofEdge(relationship, pair, link.forward());
  }

  private byte[] label(int node) {
    PartCodec codec = new PartCodec(index.manifest(), "node/" + LabelDecoder.COLUMN);
    return nodeLabels.computeIfAbsent(
        node, ordinal -> codec.ofNode(index.nodes().node(transaction, ordinal), ordinal));
  }
}
