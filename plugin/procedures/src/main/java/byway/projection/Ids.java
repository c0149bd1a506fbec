package byway.projection;

import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/**
 * Neo4j's numeric ids, which take a tenth of the memory of element ids. They are never stored, and
 * are held only until a commit that may have deleted their entity.
 */
@SuppressWarnings("removal")
public final class Ids {
  private Ids() {}

  public static long of(Entity entity) {
    return entity.getId();
  }

  public static Node node(Transaction transaction, long id) {
    return transaction.getNodeById(id);
  }

  public static Relationship relationship(Transaction transaction, long id) {
    return transaction.getRelationshipById(id);
  }
}
