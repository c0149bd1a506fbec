package byway.store;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.projection.Projection;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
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
   * Little-endian arrays: an int and a long for each node, and an int for each position. The hashes
   * of all nodes add up to twice the fingerprint.
   */
  public record Found(byte[] degrees, byte[] hashes, byte[] neighbours) {}

  private final Transaction transaction;
  private final Projection projection;
  private final Cancellation cancellation;
  private final int nodeCount;
  private final Survey survey;
  private int[] list = new int[64];
  private int degree;
  private long hash;

  public Prober(
      Transaction transaction,
      Projection projection,
      String ordinalProperty,
      int nodeCount,
      Cancellation cancellation) {
    this.transaction = transaction;
    this.projection = projection;
    this.cancellation = cancellation;
    this.nodeCount = nodeCount;
    survey = new Survey(transaction, projection, ordinalProperty, nodeCount, cancellation, false);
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
    if (survey.misnumbered() != null) {
      return Optional.empty();
    }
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
    return Optional.of(new Found(degrees.array(), hashes.array(), neighbours.array()));
  }

  private void walk(int ordinal) {
    cancellation.check();
    degree = 0;
    hash = 0;
    Node node = survey.nodes().node(transaction, ordinal);
    try (var around = projection.relationships(node, Direction.BOTH)) {
      for (Relationship relationship : around) {
        int other = survey.nodes().ordinal(relationship.getOtherNode(node));
        if (other == ordinal) {
          hash += 2 * Survey.hash(projection.pair(ordinal, other), 1);
        } else if (other != NodeMap.ABSENT) {
          hash += Survey.hash(projection.pair(ordinal, other), 1);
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
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new BywayException("The nodes, counts and positions of a probe do not fit together.");
    }
  }
}
