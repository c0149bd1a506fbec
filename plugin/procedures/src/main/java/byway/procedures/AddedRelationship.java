package byway.procedures;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;

/**
 * Stands in a path for a link that the call added. It has no properties. Neo4j takes a relationship
 * with a negative id for a virtual one, and does not look for it in the store.
 */
record AddedRelationship(long id, Node start, Node end) implements Relationship {
  private static final RelationshipType TYPE = RelationshipType.withName("ADDED");

  /** Far from the ids of APOC's virtual relationships, which count down from -1. */
  private static final AtomicLong IDS = new AtomicLong(-1L << 40);

  AddedRelationship(Node start, Node end) {
    this(IDS.decrementAndGet(), start, end);
  }

  @Override
  @SuppressWarnings("removal")
  public long getId() {
    return id;
  }

  @Override
  public String getElementId() {
    return Long.toString(id);
  }

  @Override
  public Node getStartNode() {
    return start;
  }

  @Override
  public Node getEndNode() {
    return end;
  }

  @Override
  public Node getOtherNode(Node node) {
    return node.equals(start) ? end : start;
  }

  @Override
  public Node[] getNodes() {
    return new Node[] {start, end};
  }

  @Override
  public RelationshipType getType() {
    return TYPE;
  }

  @Override
  public boolean isType(RelationshipType type) {
    return TYPE.name().equals(type.name());
  }

  @Override
  public boolean hasProperty(String key) {
    return false;
  }

  @Override
  public Object getProperty(String key) {
    throw new NotFoundException("An added relationship has no properties.");
  }

  @Override
  public Object getProperty(String key, Object fallback) {
    return fallback;
  }

  @Override
  public Iterable<String> getPropertyKeys() {
    return List.of();
  }

  @Override
  public Map<String, Object> getProperties(String... keys) {
    return Map.of();
  }

  @Override
  public Map<String, Object> getAllProperties() {
    return Map.of();
  }

  @Override
  public void setProperty(String key, Object value) {
    throw notStored();
  }

  @Override
  public Object removeProperty(String key) {
    throw notStored();
  }

  @Override
  public void delete() {
    throw notStored();
  }

  private static UnsupportedOperationException notStored() {
    return new UnsupportedOperationException("An added relationship is not in the database.");
  }
}
