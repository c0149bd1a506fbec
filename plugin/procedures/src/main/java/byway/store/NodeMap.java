package byway.store;

import byway.projection.Ids;
import java.util.Arrays;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/** Which node has which ordinal, both ways, as a {@link SnapshotScan} found them. */
public final class NodeMap {
  public static final int ABSENT = -1;

  private static final long UNCLAIMED = -1;
  private static final long DISPUTED = -2;

  private final long[] ids;

  /** An open-addressing table of ordinals, hashed by their nodes' ids. */
  private final int[] table;

  private int held;

  NodeMap(int nodeCount) {
    ids = new long[nodeCount];
    table = new int[Integer.highestOneBit(nodeCount + nodeCount / 2 + 1) << 1];
    Arrays.fill(ids, UNCLAIMED);
    Arrays.fill(table, ABSENT);
  }

  /** False if the ordinal is out of range or taken. Neither of two claimants keeps it. */
  boolean claim(long ordinal, long id) {
    if (ordinal < 0 || ordinal >= ids.length) {
      return false;
    }
    if (ids[(int) ordinal] != UNCLAIMED) {
      held -= ids[(int) ordinal] == DISPUTED ? 0 : 1;
      ids[(int) ordinal] = DISPUTED;
      return false;
    }
    ids[(int) ordinal] = id;
    table[slot(id)] = (int) ordinal;
    held++;
    return true;
  }

  /** Whether each ordinal has its node. If not, a node outside the projection may be the one. */
  public boolean isComplete() {
    return held == ids.length;
  }

  public int ordinal(Node node) {
    return ordinal(Ids.of(node));
  }

  public int ordinal(long id) {
    return table[slot(id)];
  }

  /** Null if no node has the ordinal. */
  public Node node(Transaction transaction, int ordinal) {
    return ids[ordinal] < 0 ? null : Ids.node(transaction, ids[ordinal]);
  }

  public long heapBytes() {
    return 8L * ids.length + 4L * table.length;
  }

  private int slot(long id) {
    int mask = table.length - 1;
    int slot = (int) (id * 0x9E3779B97F4A7C15L >>> 32) & mask;
    while (table[slot] != ABSENT && ids[table[slot]] != id) {
      slot = slot + 1 & mask;
    }
    return slot;
  }
}
