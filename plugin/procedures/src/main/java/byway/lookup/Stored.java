package byway.lookup;

/** What a build stored, as {@code Contents} in Python. Each array is fetched when it is read. */
public interface Stored {
  int nodeCount();

  boolean directed();

  /** NaN where the index promises no stretch. */
  double stretch();

  /** Negative for any number. */
  int faults();

  boolean hasArray(String name);

  StoredArray array(String name);

  boolean hasNodeColumn(String name);

  Column nodeColumn(String name);

  /** A run for each node: node v has the values from offsets[v] up to offsets[v + 1]. */
  record Column(int[] offsets, StoredArray values) {}
}
