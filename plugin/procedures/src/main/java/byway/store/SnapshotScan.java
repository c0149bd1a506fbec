package byway.store;

import byway.lookup.Cancellation;
import byway.projection.Ids;
import byway.projection.Projection;
import byway.projection.PropertyValues;
import byway.projection.Scan;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.neo4j.graphdb.Transaction;

/** One scan of a projection: which node holds which ordinal, and its {@link Fingerprint}. */
public final class SnapshotScan {
  private final Transaction transaction;
  private final Projection projection;
  private final List<String> ordinalSources;
  private final NodeMap nodes;
  private final Fingerprint fingerprint;
  private long numbered;
  private String misnumbered;

  /** Refuses if a sync publishes meanwhile, since it may then give an ordinal to another node. */
  public static SnapshotScan of(
      Transaction transaction, Manifest manifest, Cancellation cancellation) {
    SnapshotScan scan =
        new SnapshotScan(
            transaction,
            manifest.projection(),
            manifest.sources(manifest.ordinalProperty()),
            manifest.nodeCount(),
            cancellation);
    if (!manifest.isPublished(transaction)) {
      throw StaleIndexException.beyondUse(manifest.name(), "it was replaced during the lookup");
    }
    return scan;
  }

  /** A node's ordinal is in the first of `ordinalSources` that it has. */
  public SnapshotScan(
      Transaction transaction,
      Projection projection,
      List<String> ordinalSources,
      int nodeCount,
      Cancellation cancellation) {
    this.transaction = transaction;
    this.projection = projection;
    this.ordinalSources = ordinalSources;
    nodes = new NodeMap(nodeCount);
    fingerprint = new Fingerprint(projection);
    List<String> properties = new ArrayList<>(ordinalSources);
    if (projection.terminalProperty() != null || !projection.terminalKeys().isEmpty()) {
      properties.addAll(projection.nodeProperties());
    }
    Scan scan = new Scan(transaction, projection, cancellation);
    scan.nodes(properties, this::number);
    if (misnumbered == null && numbered != nodeCount) {
      misnumbered =
          "%d of its %d nodes were deleted or lost their label"
              .formatted(nodeCount - numbered, nodeCount);
    }
    if (misnumbered == null) {
      scan.relationships(this::hash);
    }
  }

  public NodeMap nodes() {
    return nodes;
  }

  /** Whether the nodes hold each ordinal once. The fingerprint counts only then. */
  public boolean isNumbered() {
    return misnumbered == null;
  }

  public Fingerprint fingerprint() {
    return fingerprint;
  }

  /** How the graph differs from the one that was indexed, or null if it does not. */
  public String difference(Manifest manifest) {
    if (misnumbered != null) {
      return misnumbered;
    }
    if (fingerprint.relationshipCount() != manifest.relationshipCount()) {
      return "it has %d relationships, and the graph has %d"
          .formatted(manifest.relationshipCount(), fingerprint.relationshipCount());
    }
    if (fingerprint.hash() == manifest.fingerprint()) {
      return null;
    }
    boolean plain =
        projection.relationshipProperties().stream().allMatch(this::isWeight)
            && projection.terminalProperty() == null
            && projection.terminalKeys().isEmpty();
    return plain
        ? "relationships or their weights have changed"
        : "relationships, their properties or the terminals have changed";
  }

  private boolean isWeight(String property) {
    return Objects.equals(property, projection.weightProperty());
  }

  private void number(Scan.FoundNode node) {
    Object value = null;
    for (int at = 0; value == null && at < ordinalSources.size(); at++) {
      value = node.properties().get(ordinalSources.get(at));
    }
    if (PropertyValues.canonical(value) instanceof Long ordinal
        && nodes.claim(ordinal, node.id())) {
      numbered++;
      if (projection.isTerminal(node.properties()::get)) {
        fingerprint.addTerminal(ordinal);
      }
    } else if (misnumbered == null) {
      String fault =
          value == null
              ? "node %s is new, or its property `%s` was erased"
              : "node %s has a copied or altered property `%s`";
      misnumbered =
          fault.formatted(
              Ids.node(transaction, node.id()).getElementId(),
              ordinalSources.get(ordinalSources.size() - 1));
    }
  }

  private void hash(Scan.FoundRelationship relationship) {
    int start = nodes.ordinal(relationship.start());
    int end = nodes.ordinal(relationship.end());
    if (start != NodeMap.ABSENT && end != NodeMap.ABSENT) {
      fingerprint.addRelationship(start, end, relationship.properties()::get);
    }
  }
}
