package byway.live;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * The changes of consecutive commits. Listeners run side by side, so a commit that is reported
 * early waits here for those before it. One that is never reported leaves a gap, and the log then
 * stops short of it for good.
 */
final class ChangeLog {
  /** The changes after some commit, in their order, up to and including `through`. */
  record Tail(List<Changes> changes, long through) {}

  private record Entry(long commit, Changes changes) {}

  private final long usualLimit;
  private final List<Entry> entries = new ArrayList<>();
  private final Map<Long, Changes> early = new HashMap<>();

  /** The log holds every commit after `start`, up to and including `through`. */
  private long start;

  private volatile long through;
  private volatile long limit;
  private volatile long size;
  private volatile boolean recording;

  /** It stops recording when it would hold more than `limit` changes. */
  ChangeLog(long limit) {
    usualLimit = limit;
    this.limit = limit;
  }

  /**
   * Forgets everything, and records from the last commit on, whose id it returns. Until it is short
   * again, the limit is `stretch` times the usual.
   */
  synchronized long restart(LongSupplier lastCommit, int stretch) {
    stop();
    limit = stretch * usualLimit;
    // A listener that finds the log stopped then has an id no later than the one read here.
    recording = true;
    start = lastCommit.getAsLong();
    through = start;
    return start;
  }

  synchronized void stop() {
    recording = false;
    entries.clear();
    early.clear();
    size = 0;
  }

  synchronized void add(long commit, Changes changes) {
    if (!recording || commit <= through) {
      return;
    }
    size += changes.size();
    if (commit > through + 1) {
      early.put(commit, changes);
    } else {
      for (Changes next = changes; next != null; next = early.remove(through + 1)) {
        through++;
        if (next.size() > 0) {
          entries.add(new Entry(through, next));
        }
      }
    }
    if (size + early.size() > limit) {
      compact();
    }
  }

  /**
   * Makes one entry of all, which helps where the same entities are written again and again. Since
   * changes are new values, it leads to the same state from any commit that it spans.
   */
  private void compact() {
    if (!entries.isEmpty()) {
      Changes merged = Changes.merged(entries.stream().map(Entry::changes).toList());
      size += merged.size() - sizeOf(entries);
      entries.clear();
      entries.add(new Entry(through, merged));
    }
    if (size + early.size() > limit / 4 * 3) {
      stop();
    }
  }

  /** Null if the log does not reach back to this commit. */
  synchronized Tail after(long commit) {
    if (!recording || commit < start) {
      return null;
    }
    List<Entry> later = entries.subList(firstAfter(commit), entries.size());
    return new Tail(later.stream().map(Entry::changes).toList(), Math.max(commit, through));
  }

  synchronized void discardThrough(long commit) {
    List<Entry> folded = entries.subList(0, firstAfter(commit));
    size -= sizeOf(folded);
    folded.clear();
    start = Math.max(start, commit);
    limit = size < usualLimit / 2 ? usualLimit : limit;
  }

  /** Whether waiting for this commit is over: the log has it, or has stopped. */
  boolean isSettled(long commit) {
    return through >= commit || !recording;
  }

  boolean isRecording() {
    return recording;
  }

  /** Whether it has changes that follow on from its start, and so can be folded. */
  synchronized boolean hasEntries() {
    return !entries.isEmpty();
  }

  long size() {
    return size;
  }

  long limit() {
    return limit;
  }

  private static long sizeOf(List<Entry> entries) {
    return entries.stream().mapToLong(entry -> entry.changes().size()).sum();
  }

  private int firstAfter(long commit) {
    int first = entries.size();
    while (first > 0 && entries.get(first - 1).commit() > commit) {
      first--;
    }
    return first;
  }
}
