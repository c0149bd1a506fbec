package byway.store;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.projection.Projection;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/**
 * Picks entries from the adjacency lists of an undirected, unweighted projection. A list holds
 * ascending ordinals, one for each parallel copy and none for a loop. Neo4j cannot address a node's
 * i-th relationship, so a node that is asked about is walked in full.
 */
public final class Prober {
  /**
   * The count and the fingerprint of the relationships that start at the nodes. Then little-endian
   * arrays: an int and a long for each node, and an int for each position. The hashes of all nodes
   * add up to twice the fingerprint.
   */
  public record Found(
      long relationshipCount, long fingerprint, byte[] degrees, byte[] hashes, byte[] neighbours) {}

  private final Transaction transaction;
  private final Projection projection;
  private final Cancellation cancellation;
  private final int nodeCount;
  private final NodeMap numbering;
  private long relationshipCount;
  private long fingerprint;
  private int[] list = new int[64];
  private int degree;
  private long hash;

  /** `ids` holds the node of each ordinal, as little-endian longs. */
  public Prober(
      Transaction transaction, Projection projection, byte[] ids, Cancellation cancellation) {
    this.transaction = transaction;
    this.projection = projection;
    this.cancellation = cancellation;
    LongBuffer nodes = little(ids).asLongBuffer();
    nodeCount = nodes.remaining();
    numbering = new NodeMap(nodeCount);
    for (int ordinal = 0; ordinal < nodeCount; ordinal++) {
      require(nodes.get(ordinal) >= 0);
      numbering.claim(ordinal, nodes.get(ordinal));
    }
  }

  /**
   * Each of the nodes takes as many of the positions as its count says. All are little-endian ints.
   * Empty if the graph has changed so that the question has no answer.
   */
  public Optional<Found> probe(byte[] nodes, byte[] counts, byte[] positions) {
    IntBuffer asked = little(nodes).asIntBuffer();
    IntBuffer runs = little(counts).asIntBuffer();
    IntBuffer wanted = little(positions).asIntBuffer();
    require(runs.remaining() == asked.remaining());
    ByteBuffer degrees = little(new byte[nodes.length]);
    ByteBuffer hashes = little(new byte[2 * nodes.length]);
    ByteBuffer neighbours = little(new byte[positions.length]);
    while (asked.hasRemaining()) {
      int node = asked.get();
      int count = runs.get();
      require(node >= 0 && node < nodeCount && count <= wanted.remaining());
      walk(node);
      degrees.putInt(degree);
      hashes.putLong(hash);
      if (count > 0) {
        Arrays.sort(list, 0, degree);
      }
      for (; count > 0; count--) {
        int position = wanted.get();
        if (position < 0 || position >= degree) {
          return Optional.empty();
        }
        neighbours.putInt(list[position]);
      }
    }
    return Optional.of(
        new Found(
            relationshipCount, fingerprint, degrees.array(), hashes.array(), neighbours.array()));
  }

  private void walk(int ordinal) {
    cancellation.check();
    degree = 0;
    hash = 0;
    Node node = numbering.node(transaction, ordinal);
    try (var around = projection.relationships(node, Direction.BOTH)) {
      for (Relationship relationship : around) {
        int other = numbering.ordinal(relationship.getOtherNode(node));
        if (other == NodeMap.ABSENT) {
          continue;
        }
        long own = Fingerprint.ofEdge(projection.pair(ordinal, other), 1);
        hash += other == ordinal ? 2 * own : own;
        if (relationship.getStartNode().equals(node)) {
          relationshipCount++;
          fingerprint += own;
        }
        if (other != ordinal) {
          if (degree == list.length) {
            list = Arrays.copyOf(list, 2 * degree);
          }
          list[degree++] = other;
        }
      }
    }
  }

  private static ByteBuffer little(byte[] bytes) {
    require(bytes != null);
    return PartCodec.littleEndian(bytes);
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new BywayException("The nodes, counts and positions of a probe do not fit together.");
    }
  }
}
