package byway.freshness;

import byway.projection.Ids;
import byway.projection.Projection;
import java.util.function.Predicate;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.TokenRead;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;

/** A transaction's uncommitted changes, as they are now. This too is an internal API. */
public record TransactionChanges(
    Transaction transaction, ReadableTransactionState state, TokenRead tokens) {
  /** Null for a transaction that has changed nothing. */
  static TransactionChanges of(Transaction transaction) {
    KernelTransaction kernel = ((InternalTransaction) transaction).kernelTransaction();
    TxStateHolder holder = (TxStateHolder) kernel;
    return holder.hasTxStateWithChanges()
        ? new TransactionChanges(transaction, holder.txState(), kernel.tokenRead())
        : null;
  }

  /** False only where the transaction is known to have left the projection as it was committed. */
  public static boolean mayChange(Transaction transaction, Projection projection) {
    try {
      TransactionChanges changes = of(transaction);
      return changes != null
          && (changes.movesNodes(projection) || changes.changesEdges(projection));
    } catch (ClassCastException | LinkageError unknownRelease) {
      return true;
    }
  }

  /** Grows with every further change. */
  long revision() {
    return state.getDataRevision();
  }

  /** Whether a node gains or loses a label that the projection names. */
  boolean relabels(Projection projection) {
    for (String label : projection.labels()) {
      if (!state.nodesWithLabelChanged(tokens.nodeLabel(label)).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether a relationship of the projection's types has its weight written and passes the test.
   */
  boolean reweighs(Projection projection, Predicate<Relationship> test) {
    if (projection.weightProperty() == null) {
      return false;
    }
    int weight = tokens.propertyKey(projection.weightProperty());
    for (RelationshipState changed : state.modifiedRelationships()) {
      if (changed.isPropertyChangedOrRemoved(weight) || changed.isPropertyAdded(weight)) {
        Relationship relationship = Ids.relationship(transaction, changed.getId());
        if (projection.hasTypeOf(relationship) && test.test(relationship)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean movesNodes(Projection projection) {
    if (projection.labels().isEmpty()) {
      return !state.addedAndRemovedNodes().isEmpty();
    }
    return !state.addedAndRemovedNodes().getRemoved().isEmpty() || relabels(projection);
  }

  private boolean changesEdges(Projection projection) {
    if (projection.types().isEmpty() && !state.addedAndRemovedRelationships().isEmpty()) {
      return true;
    }
    for (String type : projection.types()) {
      if (!state.relationshipsWithTypeChanged(tokens.relationshipType(type)).isEmpty()) {
        return true;
      }
    }
    return reweighs(projection, relationship -> true);
  }
}
