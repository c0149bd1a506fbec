package byway.lookup.exact;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The stored labels of the ends of lowered edges. They hold for every version of one hierarchy, so
 * a pending commit pays for its upward searches once. Threads may share it.
 */
final class LabelCache {
  private static final int MOST_LABELS = 1 << 20;

  private final Map<Long, Labels> cached = new ConcurrentHashMap<>();

  static long heapBytes(long nodes, long height) {
    return 12 * Math.min(MOST_LABELS, 2 * nodes * height);
  }

  Labels get(Query query, int ordinal, int side) {
    Long key = 2L * ordinal + (side & query.hierarchy.flip);
    Labels labels = cached.get(key);
    if (labels == null) {
      query.cancellation.check();
      labels = query.upward.stored(ordinal, side);
      if ((long) cached.size() * query.hierarchy.shape.height >= MOST_LABELS) {
        cached.clear();
      }
      cached.put(key, labels);
    }
    return labels;
  }
}
