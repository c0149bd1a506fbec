package byway.lookup.exact;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.ExactView;
import byway.lookup.Reach;
import byway.lookup.Route;
import byway.lookup.search.ChangedGraph;
import byway.lookup.search.PairWeights;
import byway.lookup.search.SearchView;
import java.util.Arrays;
import java.util.function.Function;

/**
 * Answers from a hierarchy, or by search where that is quicker. It holds no scratch space between
 * questions.
 *
 * @param searchPairs whether the changes are too many for the hierarchy to answer about pairs
 */
record HierarchyView(
    Base base,
    ChangedGraph graph,
    Reweighed reweighed,
    boolean searchPairs,
    Cancellation cancellation)
    implements ExactView {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** A matrix of up to this many cells is quicker pair by pair, since that repairs less. */
  private static final int FEW = 32;

  /** What Dijkstra's search spends on a node, in additions of two arrays' entries. */
  private static final int STEPS_PER_NODE = 200;

  /** The distance is NaN where only a search can tell. The nodes are null unless asked for. */
  private record Found(double distance, int[] nodes) {}

  @Override
  public Bounds bounds(int source, int target) {
    return boundsWithin(source, target, INFINITY);
  }

  @Override
  public Bounds boundsWithin(int source, int target, double limit) {
    double distance = find(source, target, limit, false).distance;
    return Double.isNaN(distance)
        ? bySearch().boundsWithin(source, target, limit)
        : Bounds.exactly(distance);
  }

  @Override
  public Route route(int source, int target) {
    Found found = find(source, target, INFINITY, true);
    if (Double.isNaN(found.distance)) {
      return bySearch().route(source, target);
    }
    return found.nodes == null ? null : graph.route(found.nodes);
  }

  @Override
  public Bounds[] matrix(int[] sources, int[] targets) {
    if (searchPairs) {
      return bySearch().matrix(sources, targets);
    }
    if ((long) sources.length * targets.length <= FEW) {
      return ExactView.super.matrix(sources, targets);
    }
    if (reweighed.lowered().size() == 0) {
      return flattened(ask(query -> query.matrix(sources, targets)));
    }
    OverlayMatrix overlay = new OverlayMatrix(graph, loweredWays(0));
    double searches = Math.min(sources.length, targets.length);
    return overlay.steps(sources.length, targets.length)
            > searches * graph.nodeCount() * STEPS_PER_NODE
        ? bySearch().matrix(sources, targets)
        : flattened(ask(query -> overlay.between(query, sources, targets)));
  }

  /** Always a sweep, however many the changes: a search would round untouched paths otherwise. */
  @Override
  public Reach reach(int[] sources, double limit, boolean towards) {
    int side = towards ? 1 : 0;
    Reach swept = ask(query -> new Sweep(query, limit).from(sources, side));
    return reweighed.lowered().size() == 0
        ? swept
        : bySearch().improve(swept, sources, loweredWays(side), limit, side);
  }

  private Found find(int source, int target, double limit, boolean unpacked) {
    if (searchPairs) {
      return new Found(Double.NaN, null);
    }
    return reweighed.lowered().size() == 0
        ? ask(query -> inHierarchy(query, source, target, limit, unpacked))
        : ask(query -> withOverlay(query, source, target, unpacked));
  }

  private static Found inHierarchy(
      Query query, int source, int target, double limit, boolean unpacked) {
    double distance =
        query.distance(query.upward.stored(source, 0), query.upward.stored(target, 1), limit);
    if (!unpacked || distance == INFINITY) {
      return new Found(distance, null);
    }
    Unpacking unpacking = query.unpackFrom(source);
    unpacking.followPath(distance);
    return new Found(distance, unpacking.nodes());
  }

  private Found withOverlay(Query query, int source, int target, boolean unpacked) {
    OverlaySearch overlay =
        new OverlaySearch(query, base.labelCache, graph, loweredWays(0), source, target);
    double distance = overlay.distance();
    return new Found(distance, unpacked && distance < INFINITY ? overlay.nodes() : null);
  }

  private PairWeights loweredWays(int side) {
    return reweighed.lowered().ways(side, graph.table().directed());
  }

  private SearchView bySearch() {
    return base.search().view(graph, cancellation);
  }

  private <R> R ask(Function<Query, R> question) {
    return base.queries.use(
        cancellation,
        query -> {
          query.begin(reweighed.raised(), graph.failedNodes(), cancellation);
          R answer = question.apply(query);
          query.end();
          return answer;
        });
  }

  private static Bounds[] flattened(double[][] rows) {
    return Arrays.stream(rows)
        .flatMapToDouble(Arrays::stream)
        .mapToObj(Bounds::exactly)
        .toArray(Bounds[]::new);
  }
}
