package byway.procedures;

import byway.lookup.BywayException;
import byway.projection.Ids;
import java.util.function.Function;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/** Arguments that are entities or element ids. `role` names the argument in an error. */
final class Entities {
  private Entities() {}

  static Node node(Transaction transaction, Object value, String role) {
    return resolve(value, Node.class, transaction::getNodeByElementId, role, "node");
  }

  /**
   * A deleted relationship is refused, since an index would take it for an equal one that lives.
   */
  static Relationship relationship(Transaction transaction, Object value, String role) {
    if (value instanceof Relationship given) {
      try {
        return Ids.relationship(transaction, Ids.of(given));
      } catch (NotFoundException deleted) {
        throw new BywayException(role + " has been deleted.");
      }
    }
    return resolve(
        value, Relationship.class, transaction::getRelationshipByElementId, role, "relationship");
  }

  private static <T extends Entity> T resolve(
      Object value, Class<T> type, Function<String, T> byId, String role, String kind) {
    if (type.isInstance(value)) {
      return type.cast(value);
    }
    if (!(value instanceof String id)) {
      throw new BywayException(
          "%s must be a %s or its element id, not %s.".formatted(role, kind, value));
    }
    try {
      return byId.apply(id);
    } catch (NotFoundException | IllegalArgumentException unknown) {
      throw new BywayException(
          "%s is '%s', but no %s has that element id.".formatted(role, id, kind));
    }
  }
}
