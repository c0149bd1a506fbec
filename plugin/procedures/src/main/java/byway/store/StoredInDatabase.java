package byway.store;

import byway.lookup.Cancellation;
import byway.lookup.Stored;
import byway.lookup.StoredArray;
import byway.projection.Ids;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/** The arrays of one generation, from its chunks and from the properties of its nodes. */
public final class StoredInDatabase implements Stored {
  private final Transaction transaction;
  private final Manifest manifest;
  private final NodeMap nodes;
  private final Cancellation cancellation;
  private final Set<Long> chunkIds = new HashSet<>();

  public StoredInDatabase(
      Transaction transaction, Manifest manifest, NodeMap nodes, Cancellation cancellation) {
    this.transaction = transaction;
    this.manifest = manifest;
    this.nodes = nodes;
    this.cancellation = cancellation;
  }

  /** The ids of the chunk nodes that have been read. */
  public Set<Long> chunkIds() {
    return Set.copyOf(chunkIds);
  }

  @Override
  public int nodeCount() {
    return manifest.nodeCount();
  }

  @Override
  public boolean directed() {
    return manifest.projection().directed();
  }

  @Override
  public double stretch() {
    return manifest.stretch() == null ? Double.NaN : manifest.stretch();
  }

  @Override
  public int faults() {
    return manifest.faults() == null ? -1 : (int) Math.min(manifest.faults(), Integer.MAX_VALUE);
  }

  @Override
  public boolean hasArray(String name) {
    return manifest.parts().containsKey("array/" + name);
  }

  /** Finds every chunk before the caller allocates the array. */
  @Override
  public StoredArray array(String name) {
    PartCodec codec = new PartCodec(manifest, "array/" + name);
    Manifest.Part part = manifest.part("array/" + name);
    List<String> ids = manifest.chunkIds("array/" + name);
    List<Node> chunks = new ArrayList<>();
    for (String id : ids) {
      Node chunk = transaction.findNode(Manifest.CHUNK, "id", id);
      if (chunk == null) {
        throw new DamagedIndexException(manifest.name(), "the chunk " + id + " is missing");
      }
      chunks.add(chunk);
      chunkIds.add(Ids.of(chunk));
    }
    return new StoredArray(
        part.type(),
        part.length(),
        () ->
            IntStream.range(0, chunks.size())
                .mapToObj(
                    number -> {
                      cancellation.check();
                      return codec.ofChunk(chunks.get(number), number, ids.get(number));
                    })
                .iterator());
  }

  @Override
  public boolean hasNodeColumn(String name) {
    return manifest.parts().containsKey("node/" + name);
  }

  @Override
  public Column nodeColumn(String name) {
    PartCodec codec = new PartCodec(manifest, "node/" + name);
    Manifest.Part part = manifest.part("node/" + name);
    int[] offsets = new int[nodeCount() + 1];
    List<byte[]> runs = new ArrayList<>();
    for (int ordinal = 0; ordinal < nodeCount(); ordinal++) {
      cancellation.check();
      Node node = nodes.node(transaction, ordinal);
      if (node == null) {
        throw new DamagedIndexException(manifest.name(), "a node that held a part of it is gone");
      }
      byte[] run = codec.ofNode(node, ordinal);
      offsets[ordinal + 1] = offsets[ordinal] + run.length / StoredArray.width(part.type());
      if (run.length > 0) {
        runs.add(run);
      }
    }
    codec.checkColumn();
    return new Column(offsets, new StoredArray(part.type(), offsets[nodeCount()], runs));
  }
}
