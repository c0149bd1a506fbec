package byway.cache;

import byway.store.Manifest;
import byway.store.NodeMap;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.graphdb.Node;

/** What is known about one generation of one index, and up to which commit. */
final class Watch {
  /** Forgetting commits behind a stopped watermark is safe: the next scan covers them. */
  private static final int MAX_AHEAD = 4096;

  /**
   * What a scan found.
   *
   * @param staleness why the index does not match the graph, or null if it does
   */
  record Finding(NodeMap nodes, String staleness) {}

  final Manifest manifest;

  /** Commits that may have changed the index's graph: those that have begun, and those ended. */
  final AtomicLong touchesBegun = new AtomicLong();

  final AtomicLong touchesEnded = new AtomicLong();

  /** Commits that changed what the index stored, after which a loaded copy is read again. */
  final AtomicLong rewrites = new AtomicLong();

  volatile Set<Long> chunkIds = Set.of();

  private final Set<Long> sparedAhead = new HashSet<>();
  private Finding finding;
  private long watermark = -1;

  Watch(Manifest manifest) {
    this.manifest = manifest;
  }

  /** The finding, if it holds through this commit; otherwise null. */
  synchronized Finding through(long commit) {
    return watermark >= commit ? finding : null;
  }

  /** Records a scan that began when every commit up to this one was visible. */
  synchronized void scanned(long commit, Finding found) {
    finding = found;
    watermark = commit;
    sparedAhead.removeIf(id -> id <= commit);
    advance();
  }

  synchronized void spared(long commit) {
    if (commit == watermark + 1) {
      watermark++;
      advance();
    } else if (commit > watermark) {
      if (sparedAhead.size() == MAX_AHEAD) {
        sparedAhead.clear();
      }
      sparedAhead.add(commit);
    }
  }

  /** False only where the latest scan found the node to be outside. */
  synchronized boolean mayCover(Node node) {
    return finding == null || finding.nodes().ordinal(node) != NodeMap.ABSENT;
  }

  synchronized long heapBytes() {
    return finding == null ? 0 : finding.nodes().heapBytes();
  }

  private void advance() {
    while (!sparedAhead.isEmpty() && sparedAhead.remove(watermark + 1)) {
      watermark++;
    }
  }
}
