package byway.store;

import byway.lookup.Cancellation;
import byway.projection.Ids;
import byway.projection.Projection;
import java.util.function.Consumer;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/** One scan of a projection: its nodes' ordinals, and an order-independent hash of its edges. */
public final class Survey {
  private static final int STEPS_PER_CHECK = 4096;

  private final Projection projection;
  private final String ordinalProperty;
  private final NodeMap nodes;
  private final Cancellation cancellation;
  private long steps;
  private long numbered;
  private String misnumbered;
  private long relationshipCount;
  private long fingerprint;

  public Survey(
      Transaction transaction,
      Projection projection,
      String ordinalProperty,
      int nodeCount,
      Cancellation cancellation) {
    this(transaction, projection, ordinalProperty, nodeCount, cancellation, true);
  }

  Survey(
      Transaction transaction,
      Projection projection,
      String ordinalProperty,
      int nodeCount,
      Cancellation cancellation,
      boolean withEdges) {
    this.projection = projection;
    this.ordinalProperty = ordinalProperty;
    this.cancellation = cancellation;
    nodes = new NodeMap(nodeCount);
    eachNode(transaction, this::number);
    if (misnumbered == null && numbered != nodeCount) {
      misnumbered =
          "%d of its %d nodes were deleted or lost their label"
              .formatted(nodeCount - numbered, nodeCount);
    }
    if (misnumbered == null && withEdges) {
      eachNode(transaction, this::hashEdges);
    }
  }

  public NodeMap nodes() {
    return nodes;
  }

  /** Why the nodes do not hold each ordinal once, or null if they do. Edges count only then. */
  public String misnumbered() {
    return misnumbered;
  }

  public long relationshipCount() {
    return relationshipCount;
  }

  public long fingerprint() {
    return fingerprint;
  }

  /** How the graph differs from the one that was indexed, or null if it does not. */
  public String difference(Manifest manifest) {
    if (misnumbered != null) {
      return misnumbered;
    }
    if (relationshipCount != manifest.relationshipCount()) {
      return "it has %d relationships, and the graph has %d"
          .formatted(manifest.relationshipCount(), relationshipCount);
    }
    return fingerprint == manifest.fingerprint()
        ? null
        : "relationships or their weights have changed";
  }

  private void number(Node node) {
    Object value = node.getProperty(ordinalProperty, null);
    if (value instanceof Long ordinal && nodes.claim(ordinal, Ids.of(node))) {
      numbered++;
    } else if (misnumbered == null) {
      String fault =
          value == null
              ? "is new, or its property `%s` was erased"
              : "has a copied or altered property `%s`";
      misnumbered = "node " + node.getElementId() + " " + fault.formatted(ordinalProperty);
    }
  }

  private void hashEdges(Node node) {
    int source = nodes.ordinal(node);
    try (var outgoing = projection.relationships(node, Direction.OUTGOING)) {
      for (Relationship relationship : outgoing) {
        step();
        int target = nodes.ordinal(relationship.getEndNode());
        if (target != NodeMap.ABSENT) {
          fingerprint += hash(projection.pair(source, target), projection.weight(relationship));
          relationshipCount++;
        }
      }
    }
  }

  private void eachNode(Transaction transaction, Consumer<Node> visitor) {
    if (projection.labels().isEmpty()) {
      try (var all = transaction.getAllNodes()) {
        for (Node node : all) {
          step();
          if (projection.contains(node)) {
            visitor.accept(node);
          }
        }
      }
    }
    for (int at = 0; at < projection.labels().size(); at++) {
      try (var labelled = transaction.findNodes(Label.label(projection.labels().get(at)))) {
        while (labelled.hasNext()) {
          step();
          Node node = labelled.next();
          if (!hasLabelBefore(node, at)) {
            visitor.accept(node);
          }
        }
      }
    }
  }

  private boolean hasLabelBefore(Node node, int end) {
    for (int at = 0; at < end; at++) {
      if (node.hasLabel(Label.label(projection.labels().get(at)))) {
        return true;
      }
    }
    return false;
  }

  private void step() {
    if (++steps % STEPS_PER_CHECK == 0) {
      cancellation.check();
    }
  }

  /** What one edge adds to the fingerprint. */
  static long hash(long pair, double weight) {
    return mix(mix(pair) ^ Double.doubleToLongBits(weight));
  }

  /** One round of SplitMix64. */
  private static long mix(long value) {
    long mixed = value + 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ mixed >>> 30) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ mixed >>> 27) * 0x94D049BB133111EBL;
    return mixed ^ mixed >>> 31;
  }
}
