package byway.lookup.search;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.ExactView;
import byway.lookup.Reach;
import byway.lookup.Route;
import java.util.function.Function;

/** Answers by search. It costs nothing to make, and holds no scratch space between questions. */
public record SearchView(Search search, ChangedGraph graph, Cancellation cancellation)
    implements ExactView {
  /** With this few nodes on the longer side, a matrix is quicker pair by pair. */
  private static final int FEW = 4;

  @Override
  public Bounds bounds(int source, int target) {
    return boundsWithin(source, target, Double.POSITIVE_INFINITY);
  }

  @Override
  public Bounds boundsWithin(int source, int target, double limit) {
    return Bounds.exactly(ask(quickest(), searcher -> searcher.meet(source, target, limit)));
  }

  @Override
  public Route route(int source, int target) {
    return ask(quickest(), searcher -> searcher.route(source, target));
  }

  @Override
  public Reach reach(int[] sources, double limit, boolean towards) {
    return ask(search.dijkstra, searcher -> searcher.reach(towards ? 1 : 0, sources, limit));
  }

  /**
   * Mends a reach that was found without some of the edges. Only the nodes that those bring nearer
   * are searched, and the others keep their distances to the last bit.
   *
   * @param missed the ways of those edges on this side
   * @param side 0 for distances from the sources, and 1 for distances to them
   */
  public Reach improve(Reach known, int[] sources, PairWeights missed, double limit, int side) {
    return ask(search.dijkstra, searcher -> searcher.improve(side, known, sources, missed, limit));
  }

  @Override
  public Bounds[] matrix(int[] sources, int[] targets) {
    if (Math.max(sources.length, targets.length) <= FEW) {
      return ExactView.super.matrix(sources, targets);
    }
    int side = targets.length < sources.length ? 1 : 0;
    int[] starts = side == 0 ? sources : targets;
    int[] ends = side == 0 ? targets : sources;
    Bounds[] cells = new Bounds[sources.length * targets.length];
    for (int start = 0; start < starts.length; ) {
      int from = start;
      for (double[] row : ask(quickest(), searcher -> searcher.rows(side, starts, from, ends))) {
        for (int end = 0; end < ends.length; end++) {
          int cell = side == 0 ? start * ends.length + end : end * starts.length + start;
          cells[cell] = Bounds.exactly(row[end]);
        }
        start++;
      }
    }
    return cells;
  }

  private ScratchPool<? extends Searcher> quickest() {
    EdgeTable table = graph.table();
    boolean grown = graph.added().size() > 0 || graph.nodeCount() > table.nodeCount();
    return table.weighted() || grown ? search.dijkstra : search.breadthFirst;
  }

  private <S extends Searcher, R> R ask(ScratchPool<S> pool, Function<S, R> question) {
    return pool.use(
        cancellation,
        searcher -> {
          searcher.begin(graph, cancellation);
          R answer = question.apply(searcher);
          searcher.end();
          return answer;
        });
  }
}
