package byway.indexed;

import byway.lookup.Lookup;
import byway.projection.Projection;
import java.util.Collection;
import java.util.List;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/**
 * An index for the length of one call, on one thread. Its nodes, its links and its lookup all
 * describe one state of the graph. Where a stale snapshot cannot tell, a method throws.
 */
public interface IndexedGraph {
  int ABSENT = -1;

  String name();

  Projection projection();

  /** Whether its distances are exact, rather than bounds. */
  boolean exact();

  /** Every ordinal is below this. Only a method that is not exact is asked about each. */
  int nodeCount();

  /** {@link #ABSENT} for a node outside the projection. */
  int ordinal(Node node);

  /** Neo4j's numeric id of a node. */
  long nodeId(int ordinal);

  /** A node's key, as a Long or a String, or its element id if the projection has no key. */
  Object key(int ordinal);

  /**
   * The nodes with this key.
   *
   * @param found those that had it in the database a moment ago, which may be another state
   */
  default List<Node> withKey(Object key, List<Node> found) {
    return found;
  }

  /** Null for a relationship outside the projection. One that is left out has a closed link. */
  Link link(Relationship relationship);

  /** Every link between two nodes, whichever way it is stored or leads, closed ones included. */
  List<Link> between(int one, int other);

  /** Every link with this id, which is a Long or a String, closed ones included. */
  List<Link> withId(Object id);

  /** Whether every link has an id. */
  boolean allNamed();

  /**
   * The lookup over exactly the edges of these links, any pending changes included.
   *
   * @param changed the links that the call will fail or reweigh, for an index that must check them
   */
  Lookup lookup(Collection<Link> changed);
}
