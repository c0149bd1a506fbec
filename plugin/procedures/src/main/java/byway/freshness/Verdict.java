package byway.freshness;

import org.neo4j.graphdb.event.TransactionData;

/**
 * What a commit under way was judged to do to one snapshot.
 *
 * @param revision that of the transaction's state when it was judged
 * @param changesBefore how many commits that changed the snapshot's graph had ended by then
 */
record Verdict(
    Freshness snapshot,
    CommitEffect effect,
    TransactionChanges changes,
    long revision,
    long changesBefore) {

  /** Null `changes` could not be read, and may be anything. */
  static Verdict of(Freshness snapshot, TransactionData data, TransactionChanges changes) {
    long changesBefore = snapshot.changesEnded.get();
    CommitEffect effect =
        changes == null ? CommitEffect.CHANGES_GRAPH : CommitEffect.of(data, changes, snapshot);
    if (effect != CommitEffect.NONE) {
      snapshot.changesBegun.incrementAndGet();
    }
    long revision = effect == CommitEffect.NONE ? changes.revision() : 0;
    return new Verdict(snapshot, effect, changes, revision, changesBefore);
  }

  /** The id is not positive where nothing was committed. */
  void end(long commit) {
    if (effect == CommitEffect.NONE) {
      if (commit > 0 && stillHolds()) {
        snapshot.unrelated(commit);
      }
      return;
    }
    if (effect == CommitEffect.REWRITES_INDEX) {
      snapshot.rewrites.incrementAndGet();
    }
    snapshot.changesEnded.incrementAndGet();
  }

  /**
   * It lapses if a later listener has written more, or if a commit alongside may have moved the
   * ends of a changed relationship into the projection.
   */
  private boolean stillHolds() {
    return changes.revision() == revision && snapshot.changesBegun.get() == changesBefore;
  }
}
