package byway.cache;

import byway.indexed.IndexedGraph;
import byway.indexed.SnapshotGraph;
import byway.live.LiveGraph;
import byway.live.LiveIndex;
import byway.lookup.BywayException;
import byway.lookup.Code;
import java.util.function.Function;

/** Opens an index of either kind for the length of one call. */
public final class Indexes {
  private static final int ATTEMPTS = 4;

  private Indexes() {}

  /** Runs a question, which for a snapshot may run more than once. A live index is never stale. */
  public static <T> T ask(
      Caller caller, String name, boolean allowStale, Function<IndexedGraph, T> question) {
    return ask(
        caller,
        name,
        allowStale,
        question::apply,
        snapshot -> question.apply(new SnapshotGraph(snapshot, caller)));
  }

  public static <T> T ask(
      Caller caller,
      String name,
      boolean allowStale,
      Function<LiveGraph, T> ofLive,
      Function<OpenIndex, T> ofSnapshot) {
    if (name == null) {
      throw new BywayException("The index's name is null.");
    }
    Catalog catalog = Catalog.of(caller.database());
    for (int attempt = 1; ; attempt++) {
      long commit = catalog.commits.last();
      LiveIndex live = catalog.live.running(caller.transaction(), name);
      boolean assumed = live == null && attempt == 1 && catalog.hasSnapshot(name);
      try {
        if (live == null && !assumed) {
          catalog.commits.awaitApplied(commit, caller.cancellation());
          live = catalog.live.find(caller.transaction(), name);
        }
        return live == null
            ? OpenIndex.ask(caller, catalog, name, allowStale, ofSnapshot)
            : ofLive.apply(live.open(caller.transaction(), caller.cancellation()));
      } catch (LiveIndex.Closed droppedOrReplaced) {
        caller.cancellation().check();
      } catch (BywayException error) {
        // A commit that replaces an index can show it as missing or damaged for a moment.
        boolean unsure = error.code() == Code.NO_SUCH_INDEX || error.code() == Code.DAMAGED_INDEX;
        if (!unsure || attempt >= ATTEMPTS || !assumed && catalog.commits.last() == commit) {
          throw error;
        }
      }
    }
  }
}
