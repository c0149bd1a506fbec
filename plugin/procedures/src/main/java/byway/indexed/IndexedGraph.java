package byway.indexed;

import byway.lookup.Lookup;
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

  boolean directed();

  /** Whether its distances are exact, rather than bounds. */
  boolean exact();

  /** The labels that it covers. None stands for all. */
  List<String> labels();

  /** The relationship property that holds link ids, or null. */
  String linkIdProperty();

  /** {@link #ABSENT} for a node outside the projection. */
  int ordinal(Node node);

  /** Neo4j's numeric id of a node. It is also asked while rows stream, after the call's end. */
  long nodeId(int ordinal);

  /** Null for a relationship outside the projection. One that is left out has a closed link. */
  Link link(Relationship relationship);

  /** Every link between two nodes, whichever way it is stored or leads, closed ones included. */
  List<Link> between(int one, int other);

  /** Every link with this id, which is a Long or a String, closed ones included. */
  List<Link> withId(Object id);

  /**
   * The lookup over exactly the edges of these links, any pending changes included.
   *
   * @param changed the links that the call will fail or reweigh, for an index that must check them
   */
  Lookup lookup(Collection<Link> changed);
}
