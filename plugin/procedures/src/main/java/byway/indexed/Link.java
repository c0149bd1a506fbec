package byway.indexed;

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
  public static final double CLOSED = Double.POSITIVE_INFINITY;
  public static final long UNPAIRED = -1;
}
