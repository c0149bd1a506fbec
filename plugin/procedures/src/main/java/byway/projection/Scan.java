package byway.projection;

import byway.lookup.Cancellation;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;

/**
 * Reads a projection while others write. An entity that no commit changes meanwhile is found
 * exactly once, as it is. One that changes is found in either state, or not at all.
 *
 * <p>Relationships are found by type, never by a walk from their nodes: a commit of any type that
 * turns a node dense relinks its relationships, and a walk then skips some or throws.
 */
public record Scan(Transaction transaction, Projection projection, Cancellation cancellation) {
  private static final int STEPS_PER_CHECK = 4096;
  private static final int READ_ATTEMPTS = 5;

  /** A node of the projection. `properties` lacks those that it does not have. */
  public record FoundNode(long id, Map<String, Object> properties) {}

  /** A relationship of one of the projection's types, whatever its ends' labels. */
  public record FoundRelationship(long id, long start, long end, Map<String, Object> properties) {}

  /** Visits each node with these of its properties. */
  public void nodes(List<String> properties, Consumer<FoundNode> visitor) {
    String[] names = properties.toArray(new String[0]);
    Function<Node, FoundNode> read = node -> new FoundNode(Ids.of(node), node.getProperties(names));
    List<Label> labels = projection.labels().stream().map(Label::label).toList();
    if (labels.isEmpty()) {
      try (var all = transaction.getAllNodes()) {
        each(all.iterator(), node -> projection.contains(node) ? read.apply(node) : null, visitor);
      }
    }
    for (int at = 0; at < labels.size(); at++) {
      List<Label> earlier = labels.subList(0, at);
      try (var labelled = transaction.findNodes(labels.get(at))) {
        each(labelled, node -> hasAny(node, earlier) ? null : read.apply(node), visitor);
      }
    }
  }

  /** Visits each relationship with the {@link Projection#relationshipProperties} that it has. */
  public void relationships(Consumer<FoundRelationship> visitor) {
    String[] names = projection.relationshipProperties().toArray(new String[0]);
    if (projection.types().isEmpty()) {
      try (var all = transaction.getAllRelationships()) {
        each(all.iterator(), one -> read(one, names), visitor);
      }
    }
    for (String type : projection.types()) {
      try (var typed = transaction.findRelationships(RelationshipType.withName(type))) {
        each(typed, one -> read(one, names), visitor);
      }
    }
  }

  private static FoundRelationship read(Relationship relationship, String[] names) {
    // A relationship that was deleted before its record was read has ends with the id -1.
    long start = Ids.of(relationship.getStartNode());
    long end = Ids.of(relationship.getEndNode());
    return start < 0 || end < 0
        ? null
        : new FoundRelationship(
            Ids.of(relationship), start, end, relationship.getProperties(names));
  }

  private static boolean hasAny(Node node, List<Label> labels) {
    return !labels.isEmpty() && labels.stream().anyMatch(node::hasLabel);
  }

  private <E, F> void each(Iterator<E> entities, Function<E, F> read, Consumer<F> visitor) {
    for (long step = 0; entities.hasNext(); step++) {
      if (step % STEPS_PER_CHECK == 0) {
        cancellation.check();
      }
      F found = patiently(entities.next(), read);
      if (found != null) {
        visitor.accept(found);
      }
    }
  }

  /**
   * Null for an entity that is gone. Long text lies in a chain of records, and reading one that a
   * commit is rewriting can throw, so that is tried again.
   */
  private static <E, F> F patiently(E entity, Function<E, F> read) {
    for (int attempt = 1; ; attempt++) {
      try {
        return read.apply(entity);
      } catch (NotFoundException deleted) {
        return null;
      } catch (RuntimeException unreadable) {
        if (attempt == READ_ATTEMPTS) {
          throw unreadable;
        }
        LockSupport.parkNanos(1_000_000L * attempt);
      }
    }
  }
}
