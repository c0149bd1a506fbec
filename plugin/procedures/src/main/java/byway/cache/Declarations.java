package byway.cache;

import byway.live.Definition;
import byway.live.LiveGraph;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.projection.ProjectionOptions;
import byway.store.Removal;
import java.util.List;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/**
 * Creates and drops indexes. A live index comes and goes with the caller's transaction. A snapshot
 * is on every node, and so is removed in transactions of its own.
 */
public final class Declarations {
  private static final int MAX_NAME_LENGTH = 200;

  /** Above the id of any node. */
  private static final long LOCK_IDS = 1L << 60;

  /**
   * A live index as `create` leaves it.
   *
   * @param created false if it was there already
   */
  public record Created(LiveGraph graph, boolean created) {}

  private final Caller caller;
  private final Catalog catalog;
  private final String name;
  private final List<Node> existing;

  /** Waits for any other transaction that creates or drops this name. */
  public Declarations(Caller caller, String name) {
    if (name == null || name.isEmpty() || name.indexOf('\0') >= 0) {
      throw new BywayException("An index's name must be text, and not empty.");
    }
    if (name.codePointCount(0, name.length()) > MAX_NAME_LENGTH) {
      throw new BywayException("An index's name has at most " + MAX_NAME_LENGTH + " characters.");
    }
    this.caller = caller;
    this.name = name;
    catalog = Catalog.of(caller.database());
    // A procedure cannot count on the unique constraint, since one that writes cannot create it.
    ((InternalTransaction) caller.transaction())
        .kernelTransaction()
        .locks()
        .acquireExclusiveNodeLock(LOCK_IDS + Integer.toUnsignedLong(name.hashCode()));
    existing = Definition.nodes(caller.transaction(), name);
  }

  /** What is there is replaced only once the new index is built, and found fit. */
  public Created create(Definition wanted, boolean replace) {
    Definition defined = existing.size() == 1 ? intact(existing.get(0)) : null;
    if (defined != null && defined.projection().equals(wanted.projection())) {
      return new Created(Indexes.ask(caller, name, false, graph -> graph, this::vanished), false);
    }
    if (!replace && (defined != null || isSnapshot())) {
      throw new BywayException(
          Code.INDEX_EXISTS,
          "There is %s named '%s' already%s. Pass replace: true to replace it."
              .formatted(
                  defined == null ? "a snapshot" : "a live index",
                  name,
                  defined == null ? "" : ", with " + ProjectionOptions.of(defined.projection())));
    }
    requireNoWritesIfSnapshot();
    boolean wasSnapshot = isSnapshot();
    LiveGraph graph =
        catalog.live.create(
            wanted,
            caller.transaction(),
            caller.cancellation(),
            () -> wasSnapshot ? replaceSnapshot(wanted) : replace(caller.transaction(), wanted));
    if (wasSnapshot) {
      removeSnapshot(true);
    }
    return new Created(graph, true);
  }

  public void drop(boolean missingOk) {
    requireNoWritesIfSnapshot();
    if (isSnapshot()) {
      removeSnapshot(false);
      return;
    }
    // A sync or a removal that was killed leaves parts of a snapshot, but no index.
    boolean leftovers =
        !hasWrites()
            && (existing.isEmpty() || wasInterrupted())
            && removeSnapshot(!existing.isEmpty());
    if (existing.isEmpty() && !leftovers && !missingOk) {
      throw CachedIndex.noSuchIndex(caller.transaction(), name);
    }
    existing.forEach(Declarations::detachAndDelete);
  }

  /** The change of kind commits before the snapshot's parts go, so the name always has an index. */
  private long replaceSnapshot(Definition wanted) {
    try (Transaction separate = caller.database().beginTx()) {
      long node = replace(separate, wanted);
      separate.commit();
      return node;
    }
  }

  private long replace(Transaction transaction, Definition wanted) {
    Definition.nodes(transaction, name).forEach(Declarations::detachAndDelete);
    return wanted.write(transaction);
  }

  private boolean removeSnapshot(boolean keepDefinition) {
    boolean found = Removal.remove(caller.database(), name, keepDefinition, caller.cancellation());
    catalog.snapshots().filter(index -> index.name.equals(name)).forEach(catalog::forget);
    return found;
  }

  private boolean wasInterrupted() {
    try (var syncs = caller.transaction().findNodes(Label.label("BywaySync"), "name", name)) {
      return syncs.hasNext();
    }
  }

  private static void detachAndDelete(Node node) {
    node.getRelationships().forEach(Relationship::delete);
    node.delete();
  }

  private boolean isSnapshot() {
    return !existing.stream().allMatch(Definition::isLive);
  }

  /** The removal would wait for the caller's locks, and the caller for the removal. */
  private void requireNoWritesIfSnapshot() {
    if (isSnapshot() && hasWrites()) {
      throw new BywayException(
          "Removing the snapshot '%s' takes transactions of its own. Do it in a query that has written nothing."
              .formatted(name));
    }
  }

  private boolean hasWrites() {
    return catalog.listener.changesOf(caller.transaction()) != null;
  }

  private LiveGraph vanished(OpenIndex snapshot) {
    throw new BywayException(
        Code.INDEX_EXISTS, "A sync has just replaced the index '" + name + "' by a snapshot.");
  }

  /** Null for a snapshot, and for a damaged definition, which may be replaced without more ado. */
  private static Definition intact(Node node) {
    try {
      return Definition.isLive(node) ? Definition.read(node) : null;
    } catch (BywayException unreadable) {
      if (unreadable.code() != Code.DAMAGED_INDEX) {
        throw unreadable;
      }
      return null;
    }
  }
}
