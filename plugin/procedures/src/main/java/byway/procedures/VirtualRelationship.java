package byway.procedures;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;

/** Neo4j takes a relationship with a negative id for a virtual one, and does not look it up. */
record VirtualRelationship(
    long id,
    String elementId,
    RelationshipType type,
    Node start,
    Node end,
    Map<String, Object> properties)
    implements Relationship {
  /** Far from the ids of APOC's virtual relationships, which count down from -1. */
  private static final AtomicLong IDS = new AtomicLong(-1L << 40);

  /** Stands in a path for a link that the call added. */
  static Relationship added(Node start, Node end) {
    long id = IDS.decrementAndGet();
    RelationshipType type = RelationshipType.withName("ADDED");
    return new VirtualRelationship(id, Long.toString(id), type, start, end, Map.of());
  }

  /**
   * Stands in a path for a relationship that it has taken before. Neo4j would send a path that
   * repeats an id cut short, or unreadable.
   */
  static Relationship repeating(Relationship stored) {
    try {
      return new VirtualRelationship(
          IDS.decrementAndGet(),
          stored.getElementId(),
          stored.getType(),
          stored.getStartNode(),
          stored.getEndNode(),
          stored.getAllProperties());
    } catch (NotFoundException deletedSinceTheAnswer) {
      return stored;
    }
  }

  @Override
  @SuppressWarnings("removal")
  public long getId() {
    return id;
  }

  @Override
  public String getElementId() {
    return elementId;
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
    return type;
  }

  @Override
  public boolean isType(RelationshipType other) {
    return type.name().equals(other.name());
  }

  @Override
  public boolean hasProperty(String key) {
    return properties.containsKey(key);
  }

  @Override
  public Object getProperty(String key) {
    if (!hasProperty(key)) {
      throw new NotFoundException("The relationship has no property " + key + ".");
    }
    return properties.get(key);
  }

  @Override
  public Object getProperty(String key, Object fallback) {
    return properties.getOrDefault(key, fallback);
  }

  @Override
  public Iterable<String> getPropertyKeys() {
    return properties.keySet();
  }

  @Override
  public Map<String, Object> getProperties(String... keys) {
    Map<String, Object> chosen = new HashMap<>(properties);
    chosen.keySet().retainAll(List.of(keys));
    return chosen;
  }

  @Override
  public Map<String, Object> getAllProperties() {
    return properties;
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
    return new UnsupportedOperationException("A virtual relationship is not in the database.");
  }
}
