package byway.cache;

import byway.live.Host;
import byway.live.LiveIndex;
import byway.lookup.BywayException;
import byway.lookup.Code;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The one limit on the heap that the indexes of all databases share. A snapshot can be loaded
 * again, and so makes way for others. A live index is never evicted.
 */
final class HeapLimit implements Host.Heap {
  private static final String PROPERTY = "byway.cache.bytes";

  static final long BYTES = Long.getLong(PROPERTY, Runtime.getRuntime().maxMemory() / 5 * 3);
  static final HeapLimit SHARED = new HeapLimit();

  private HeapLimit() {}

  long used() {
    return snapshots().mapToLong(CachedIndex::heapBytes).sum()
        + live().mapToLong(LiveIndex::heapBytes).sum();
  }

  @Override
  public long availableTo(LiveIndex index) {
    return BYTES - live().filter(other -> other != index).mapToLong(LiveIndex::claimedBytes).sum();
  }

  @Override
  public String advice() {
    return "Raise the server's heap, or set server.jvm.additional=-D" + PROPERTY + "=BYTES.";
  }

  @Override
  public void makeRoom(long more) {
    evict(null, more);
  }

  /** Evicts other snapshots until this one fits at this size. */
  void makeRoom(CachedIndex needy, long bytes) {
    long available = availableTo(null);
    if (bytes > available) {
      throw new BywayException(
          Code.TOO_LARGE,
          "The index '%s' needs %d bytes of heap, and the cache is limited to %d%s. %s"
              .formatted(
                  needy.name,
                  bytes,
                  BYTES,
                  available == BYTES ? "" : ", of which live indexes take " + (BYTES - available),
                  advice()));
    }
    evict(needy, bytes);
  }

  /** Those that were used least recently go first. */
  private synchronized void evict(CachedIndex needy, long bytes) {
    record Use(CachedIndex index, long time) {}
    List<Use> others =
        snapshots()
            .filter(index -> index != needy)
            .map(index -> new Use(index, index.lastUsed))
            .sorted(Comparator.comparingLong(Use::time).reversed())
            .toList();
    long left = availableTo(null) - bytes;
    for (Use other : others) {
      long size = other.index().heapBytes();
      left -= size;
      if (left < 0 && size > 0) {
        other.index().catalog.forget(other.index());
      }
    }
  }

  private static Stream<CachedIndex> snapshots() {
    return Catalog.all().flatMap(Catalog::snapshots);
  }

  private static Stream<LiveIndex> live() {
    return Catalog.all().flatMap(catalog -> catalog.live.all().stream());
  }
}
