package byway.procedures;

import byway.cache.OpenIndex;
import byway.lookup.BywayException;
import byway.lookup.Lookup;
import byway.projection.Projection;
import byway.store.NodeMap;
import byway.store.StaleIndexException;
import java.util.stream.DoubleStream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** A relationship as an index knows it. In an undirected graph the source is the smaller end. */
record Edge(Relationship relationship, long pair, double weight) {
  /** Null for a relationship outside the index's projection. */
  static Edge of(Relationship relationship, OpenIndex index) {
    Projection projection = index.manifest().projection();
    if (!projection.hasTypeOf(relationship)) {
      return null;
    }
    int source = index.nodes().ordinal(relationship.getStartNode());
    int target = index.nodes().ordinal(relationship.getEndNode());
    if (source == NodeMap.ABSENT || target == NodeMap.ABSENT) {
      if (!index.nodes().isComplete()
          || index.staleness() != null
              && projection.contains(relationship.getStartNode())
              && projection.contains(relationship.getEndNode())) {
        throw unknown(relationship, index);
      }
      return null;
    }
    double weight = projection.weight(relationship);
    if (Double.isNaN(weight)) {
      throw unknown(relationship, index);
    }
    return new Edge(relationship, projection.pair(source, target), weight);
  }

  /** Even with allowStale, ignoring such a failure could route over the link that is down. */
  static BywayException unknown(Relationship relationship, OpenIndex index) {
    return StaleIndexException.beyondUse(
        index.manifest().name(),
        "relationship " + relationship.getElementId() + " is new or has changed");
  }

  /**
   * A stale index knows an edge only by its ends and weight, and so could take this one for a
   * parallel twin. It cannot while the relationships between these ends are as they were synced.
   */
  void requireAsSynced(Lookup lookup, OpenIndex index) {
    Projection projection = index.manifest().projection();
    DoubleStream.Builder weights = DoubleStream.builder();
    Node start = relationship.getStartNode();
    try (var links = projection.leaving(start)) {
      for (Relationship link : links) {
        if (link.getOtherNode(start).equals(relationship.getEndNode())) {
          weights.add(projection.weight(link));
        }
      }
    }
    if (!lookup.recognises(source(), target(), weights.build().sorted().toArray())) {
      throw StaleIndexException.beyondUse(
          index.manifest().name(),
          "it cannot tell that relationship %s is as it was synced: that or a parallel one is new or has changed, or its weight class is in doubt"
              .formatted(relationship.getElementId()));
    }
  }

  int source() {
    return (int) (pair >>> 32);
  }

  int target() {
    return (int) pair;
  }
}
