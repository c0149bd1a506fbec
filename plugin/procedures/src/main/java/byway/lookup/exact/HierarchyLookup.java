package byway.lookup.exact;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Route;
import byway.lookup.View;
import byway.lookup.search.ScratchPool;
import java.util.function.Function;

/**
 * Answers from a hierarchy. A view holds no scratch space between questions, but a climber keeps
 * its repairs for as long as it is asked about the same failures.
 */
final class HierarchyLookup implements Lookup {
  /** A matrix of up to this many cells is quicker pair by pair, since that repairs less. */
  private static final int FEW = 32;

  private final Hierarchy hierarchy;
  private final ScratchPool<Climber> pool;

  HierarchyLookup(Hierarchy hierarchy) {
    this.hierarchy = hierarchy;
    pool = new ScratchPool<>(() -> new Climber(hierarchy));
  }

  @Override
  public View without(Failures failures, Cancellation cancellation) {
    int[] edges = hierarchy.table.failed(failures);
    int[] nodes = failures.nodes().clone();
    return new View() {
      @Override
      public Bounds bounds(int source, int target) {
        return Bounds.exactly(ask(climber -> climber.distance(source, target)));
      }

      @Override
      public Route route(int source, int target) {
        return ask(climber -> climber.route(source, target));
      }

      @Override
      public Bounds[] matrix(int[] sources, int[] targets) {
        return sources.length * targets.length <= FEW
            ? View.super.matrix(sources, targets)
            : ask(climber -> climber.matrix(sources, targets));
      }

      private <R> R ask(Function<Climber, R> question) {
        return pool.use(
            cancellation,
            climber -> {
              climber.begin(edges, nodes, cancellation);
              R answer = question.apply(climber);
              climber.end();
              return answer;
            });
      }
    };
  }

  @Override
  public long heapBytes() {
    return hierarchy.heapBytes() + ScratchPool.CAPACITY * Memo.heapBytes(hierarchy);
  }
}
