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

  private final long limit;
  private final List<Entry> entries = new ArrayList<>();
  private final Map<Long, Changes> early = new HashMap<>();

  /** The log holds every commit after `start`, up to and including `through`. */
  private long start;

  private volatile long through;
  private volatile long size;
  private volatile boolean recording;

  /** It stops recording when it would hold more than `limit` changes. */
  ChangeLog(long limit) {
    this.limit = limit;
  }

  /** Forgets everything, and records from the last commit on, whose id it returns. */
  synchronized long restart(LongSupplier lastCommit) {
    stop();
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
    if (size + early.size() > limit) {
      stop();
    } else if (commit > through + 1) {
      early.put(commit, changes);
    } else {
      for (Changes next = changes; next != null; next = early.remove(through + 1)) {
        through++;
        if (next.size() > 0) {
          entries.add(new Entry(through, next));
        }
      }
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
    size -= folded.stream().mapToLong(entry -> entry.changes().size()).sum();
    folded.clear();
    start = Math.max(start, commit);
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

  long room() {
    return limit - size;
  }

  private int firstAfter(long commit) {
    int first = entries.size();
    while (first > 0 && entries.get(first - 1).commit() > commit) {
      first--;
    }
    return first;
  }
}
