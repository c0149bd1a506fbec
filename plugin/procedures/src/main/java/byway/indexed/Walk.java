package byway.indexed;

import byway.cache.Caller;
import byway.freshness.TransactionIds;
import byway.projection.Between;
import byway.projection.Ids;
import byway.projection.Projection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/**
 * Reads a node's relationships while others write. A commit of any type can relink them, and a walk
 * then skips some or throws. So a walk counts only if no commit overlapped it, or if the one before
 * it found the same.
 */
final class Walk {
  /** Beyond this many relationships, it pays to see whether the other node has fewer. */
  private static final int FEW = 64;

  /** An error that comes this often is not a commit's doing. */
  private static final int MAX_FAILURES = 100;

  private final Caller caller;
  private final Projection projection;
  private final TransactionIds commits;

  Walk(Caller caller, Projection projection) {
    this.caller = caller;
    this.projection = projection;
    commits = TransactionIds.of(caller.database());
  }

  /** The relationships of the projection's types that join two nodes, by id. */
  List<Between> between(Node one, Node other) {
    return settled(
        () -> {
          List<Between> found = once(one, other::equals, FEW);
          if (found != null) {
            return found;
          }
          return one.getDegree() <= other.getDegree()
              ? once(one, other::equals, Long.MAX_VALUE)
              : once(other, one::equals, Long.MAX_VALUE);
        });
  }

  /** The relationships of the projection's types whose other end passes the test, by id. */
  List<Between> from(Node node, Predicate<Node> otherEnd) {
    return settled(() -> once(node, otherEnd, Long.MAX_VALUE));
  }

  private List<Between> settled(Supplier<List<Between>> walk) {
    List<Between> earlier = null;
    int failures = 0;
    while (true) {
      caller.cancellation().check();
      long settled = commits.awaitApplied(commits.last(), caller.cancellation());
      try {
        List<Between> found = walk.get();
        if (commits.last() == settled || found.equals(earlier)) {
          return found;
        }
        earlier = found;
      } catch (RuntimeException disturbed) {
        if (commits.last() == settled || ++failures == MAX_FAILURES) {
          throw disturbed;
        }
      }
    }
  }

  /** Null if the node has more relationships than `most`. */
  private List<Between> once(Node node, Predicate<Node> otherEnd, long most) {
    long seen = 0;
    List<Between> found = new ArrayList<>();
    try (var relationships = projection.relationships(node, Direction.BOTH)) {
      for (Relationship one : relationships) {
        if (++seen > most) {
          return null;
        }
        if (otherEnd.test(one.getOtherNode(node))) {
          found.add(read(one, projection));
        }
      }
    }
    found.sort(Comparator.comparingLong(Between::id));
    return found;
  }

  static Between read(Relationship one, Projection projection) {
    return new Between(
        Ids.of(one), Ids.of(one.getStartNode()), Ids.of(one.getEndNode()), projection.ways(one));
  }
}
