package byway.cache;

import byway.store.Projection;
import java.util.Arrays;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.TokenRead;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;

/** The caller's uncommitted changes, which no listener sees. This too is an internal API. */
final class OwnChanges {
  private OwnChanges() {}

  /** False only where the transaction is known to have left the projection as it was committed. */
  static boolean mayTouch(Transaction transaction, Projection projection) {
    try {
      KernelTransaction kernel = ((InternalTransaction) transaction).kernelTransaction();
      TxStateHolder holder = (TxStateHolder) kernel;
      return holder.hasTxStateWithChanges()
          && (movesNodes(holder.txState(), kernel.tokenRead(), projection)
              || changesEdges(holder.txState(), kernel.tokenRead(), projection));
    } catch (ClassCastException | LinkageError unknownRelease) {
      return true;
    }
  }

  private static boolean movesNodes(
      ReadableTransactionState state, TokenRead tokens, Projection projection) {
    if (projection.labels().isEmpty()) {
      return !state.addedAndRemovedNodes().isEmpty();
    }
    return !state.addedAndRemovedNodes().getRemoved().isEmpty()
        || projection.labels().stream()
            .anyMatch(label -> !state.nodesWithLabelChanged(tokens.nodeLabel(label)).isEmpty());
  }

  private static boolean changesEdges(
      ReadableTransactionState state, TokenRead tokens, Projection projection) {
    if (projection.types().isEmpty() && !state.addedAndRemovedRelationships().isEmpty()) {
      return true;
    }
    int[] types = projection.types().stream().mapToInt(tokens::relationshipType).toArray();
    for (int type : types) {
      if (!state.relationshipsWithTypeChanged(type).isEmpty()) {
        return true;
      }
    }
    if (projection.weightProperty() != null) {
      int weight = tokens.propertyKey(projection.weightProperty());
      for (RelationshipState changed : state.modifiedRelationships()) {
        if ((changed.isPropertyChangedOrRemoved(weight) || changed.isPropertyAdded(weight))
            && (types.length == 0
                || Arrays.stream(types).anyMatch(type -> type == changed.getType()))) {
          return true;
        }
      }
    }
    return false;
  }
}
