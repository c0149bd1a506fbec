package byway.indexed;

import byway.projection.Between;
import byway.projection.Ways;
import java.util.List;

/**
 * A relationship as an index holds it, between the ordinals of its start and end nodes. It has an
 * edge for each way that is not {@link #CLOSED}: none if it is left out. In an undirected index its
 * one edge is the forward one.
 *
 * @param relationship Neo4j's numeric id
 * @param id its link id, which is a Long or a String, or null
 * @param mirror the numeric id of the relationship that it is paired with, or {@link #UNPAIRED}
 */
public record Link(
    long relationship,
    int start,
    int end,
    double forward,
    double backward,
    Object id,
    long mirror) {
  public static final double CLOSED = Ways.CLOSED;
  public static final long UNPAIRED = Between.NO_MIRROR;

  public boolean isOpen() {
    return forward != CLOSED || backward != CLOSED;
  }

  /** The weight of the way from one of its ends to the other, or {@link #CLOSED}. */
  public double weightFrom(int node, boolean directed) {
    if (!directed) {
      return forward;
    }
    return Math.min(node == start ? forward : CLOSED, node == end ? backward : CLOSED);
  }

  public List<Edge> edges(boolean directed) {
    Edge there = Edge.of(start, end, forward, directed);
    if (backward == CLOSED) {
      return forward == CLOSED ? List.of() : List.of(there);
    }
    Edge back = new Edge(end, start, backward);
    return forward == CLOSED ? List.of(back) : List.of(there, back);
  }
}
