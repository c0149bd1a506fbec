package byway.freshness;

/** Hears of commits once they are visible, in no particular order. It must not throw. */
public interface CommitObserver {
  /**
   * Called while the transaction still holds its locks, and before its client is answered.
   *
   * @param changes null where they cannot be read; valid only during this call
   */
  void committed(long id, TransactionChanges changes);
}
