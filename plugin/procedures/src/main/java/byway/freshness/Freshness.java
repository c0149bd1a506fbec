package byway.freshness;

import byway.store.Manifest;
import byway.store.NodeMap;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.graphdb.Node;

/** What is known about one generation of one index, and up to which commit. */
public final class Freshness {
  /** Forgetting commits behind a stopped watermark is safe: the next scan covers them. */
  private static final int MAX_AHEAD = 4096;

  /**
   * What a scan found.
   *
   * @param staleness why the index does not match the graph, or null if it does
   */
  public record Result(NodeMap nodes, String staleness) {}

  public final Manifest manifest;

  /** Commits that may have changed the index's graph: those that have begun, and those ended. */
  public final AtomicLong changesBegun = new AtomicLong();

  public final AtomicLong changesEnded = new AtomicLong();

  /** Commits that changed what the index stored, after which a loaded copy is read again. */
  public final AtomicLong rewrites = new AtomicLong();

  public volatile Set<Long> chunkIds = Set.of();

  private final Set<Long> unrelatedAhead = new HashSet<>();
  private Result result;
  private long watermark = -1;

  public Freshness(Manifest manifest) {
    this.manifest = manifest;
  }

  /** The result, if it holds through this commit; otherwise null. */
  public synchronized Result through(long commit) {
    return watermark >= commit ? result : null;
  }

  /** Records a scan that began when every commit up to this one was visible. */
  public synchronized void scanned(long commit, Result found) {
    result = found;
    watermark = commit;
    unrelatedAhead.removeIf(id -> id <= commit);
    advance();
  }

  synchronized void unrelated(long commit) {
    if (commit == watermark + 1) {
      watermark++;
      advance();
    } else if (commit > watermark) {
      if (unrelatedAhead.size() == MAX_AHEAD) {
        unrelatedAhead.clear();
      }
      unrelatedAhead.add(commit);
    }
  }

  /** False only where the latest scan found the node outside a graph that is as it was synced. */
  synchronized boolean mayCover(Node node) {
    return result == null
        || result.staleness() != null
        || result.nodes().ordinal(node) != NodeMap.ABSENT;
  }

  public synchronized long heapBytes() {
    return result == null ? 0 : result.nodes().heapBytes();
  }

  private void advance() {
    while (!unrelatedAhead.isEmpty() && unrelatedAhead.remove(watermark + 1)) {
      watermark++;
    }
  }
}
