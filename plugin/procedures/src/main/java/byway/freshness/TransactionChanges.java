package byway.freshness;

import byway.projection.Projection;
import java.util.List;
import org.neo4j.collection.diffset.LongDiffSets;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.txstate.EntityState;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;
import org.neo4j.token.TokenHolders;

/**
 * A transaction's changes as they are now, in terms of names. This too is an internal API. A name
 * that the database has never used has the token -1, which no change has.
 *
 * @param transaction null for one that Neo4j runs for itself
 */
public record TransactionChanges(
    InternalTransaction transaction, ReadableTransactionState state, TokenHolders tokens) {

  /** Null for a transaction that has changed nothing. */
  static TransactionChanges of(KernelTransaction kernel, TokenHolders tokens) {
    TxStateHolder holder = (TxStateHolder) kernel;
    return holder.hasTxStateWithChanges()
        ? new TransactionChanges(kernel.internalTransaction(), holder.txState(), tokens)
        : null;
  }

  /** Whether it sets or removes the property. */
  public static boolean writes(EntityState entity, int key) {
    return key >= 0 && (entity.isPropertyChangedOrRemoved(key) || entity.isPropertyAdded(key));
  }

  public static boolean writesAny(EntityState entity, int[] keys) {
    for (int key : keys) {
      if (writes(entity, key)) {
        return true;
      }
    }
    return false;
  }

  /** Grows with every further change. */
  public long revision() {
    return state.getDataRevision();
  }

  public int[] propertyKeys(List<String> names) {
    int[] keys = new int[names.size()];
    for (int at = 0; at < keys.length; at++) {
      keys[at] = tokens.propertyKeyTokens().getIdByName(names.get(at));
    }
    return keys;
  }

  public LongDiffSets nodesWithLabelChanged(String label) {
    return state.nodesWithLabelChanged(tokens.labelTokens().getIdByName(label));
  }

  /** The relationships of the projection's types that are created or deleted. */
  public List<LongDiffSets> relationshipsComingOrGoing(Projection projection) {
    if (projection.types().isEmpty()) {
      return List.of(state.addedAndRemovedRelationships());
    }
    LongDiffSets[] typed = new LongDiffSets[projection.types().size()];
    for (int at = 0; at < typed.length; at++) {
      int type = tokens.relationshipTypeTokens().getIdByName(projection.types().get(at));
      typed[at] = state.relationshipsWithTypeChanged(type);
    }
    return List.of(typed);
  }

  private String typeOf(RelationshipState relationship) {
    return tokens.relationshipTypeGetName(relationship.getType());
  }

  public boolean hasType(Projection projection, RelationshipState relationship) {
    return projection.types().isEmpty() || projection.types().contains(typeOf(relationship));
  }

  /** Whether a node gains or loses a label that the projection names. */
  boolean relabels(Projection projection) {
    return projection.labels().stream().anyMatch(label -> !nodesWithLabelChanged(label).isEmpty());
  }
}
