package byway.lookup.search;

import byway.lookup.Bounds;
import byway.lookup.Cancellation;
import byway.lookup.Route;
import byway.lookup.View;
import java.util.function.Function;

/** An edge table that can be searched. Threads may share it. */
public final class Search {
  /** With this few nodes on the longer side, a matrix is quicker pair by pair. */
  private static final int FEW = 4;

  final EdgeTable table;

  /** Run v holds the arcs that leave node v, and run backward + v those that enter it. */
  final int[] first;

  final int backward;
  final int[] heads;
  final int[] edges;
  private final ScratchPool<Searcher> pool;

  public Search(EdgeTable table) {
    this.table = table;
    backward = table.directed() ? table.nodeCount() : 0;
    int[] degrees = new int[table.nodeCount() + backward];
    eachArc((run, head, edge) -> degrees[run]++);
    first = EdgeTable.offsetsOf(degrees);
    heads = new int[first[degrees.length]];
    edges = new int[heads.length];
    eachArc(
        (run, head, edge) -> {
          int arc = first[run + 1] - degrees[run]--;
          heads[arc] = head;
          edges[arc] = edge;
        });
    pool =
        new ScratchPool<>(
            () -> table.weighted() ? new DistanceSearcher(this) : new LevelSearcher(this));
  }

  public EdgeTable table() {
    return table;
  }

  /**
   * The arcs that leave node v are those from firstArc(v) up to firstArc(v + 1). Loops have none.
   */
  public int firstArc(int node) {
    return first[node];
  }

  public int head(int arc) {
    return heads[arc];
  }

  /** The position in the table of the edge that an arc travels. */
  public int edge(int arc) {
    return edges[arc];
  }

  /**
   * Exact answers about the graph less the edges at these positions and these nodes. The view costs
   * nothing, and holds no scratch space between questions.
   */
  public View without(int[] failedEdges, int[] failedNodes, Cancellation cancellation) {
    return new View() {
      @Override
      public Bounds bounds(int source, int target) {
        return Bounds.exactly(ask(searcher -> searcher.meet(source, target)));
      }

      @Override
      public Route route(int source, int target) {
        return ask(searcher -> searcher.route(source, target));
      }

      @Override
      public Bounds[] matrix(int[] sources, int[] targets) {
        if (Math.max(sources.length, targets.length) <= FEW) {
          return View.super.matrix(sources, targets);
        }
        int side = targets.length < sources.length ? 1 : 0;
        int[] starts = side == 0 ? sources : targets;
        int[] ends = side == 0 ? targets : sources;
        Bounds[] cells = new Bounds[sources.length * targets.length];
        for (int start = 0; start < starts.length; ) {
          int from = start;
          for (double[] row : ask(searcher -> searcher.rows(side, starts, from, ends))) {
            for (int end = 0; end < ends.length; end++) {
              int cell = side == 0 ? start * ends.length + end : end * starts.length + start;
              cells[cell] = Bounds.exactly(row[end]);
            }
            start++;
          }
        }
        return cells;
      }

      private <R> R ask(Function<Searcher, R> question) {
        return pool.use(
            cancellation,
            searcher -> {
              searcher.mark(failedEdges, failedNodes, true, cancellation);
              R answer = question.apply(searcher);
              searcher.mark(failedEdges, failedNodes, false, Cancellation.NEVER);
              return answer;
            });
      }
    };
  }

  /** The table and the pooled scratch space included. */
  public long heapBytes() {
    long scratch = table.size() + (table.weighted() ? 34L : 18L) * table.nodeCount();
    return table.heapBytes()
        + 4L * first.length
        + 8L * heads.length
        + ScratchPool.CAPACITY * scratch;
  }

  private interface ArcConsumer {
    void accept(int run, int head, int edge);
  }

  private void eachArc(ArcConsumer consumer) {
    for (int source = 0; source < table.nodeCount(); source++) {
      for (int edge = table.first(source); edge < table.first(source + 1); edge++) {
        if (table.target(edge) != source) {
          consumer.accept(source, table.target(edge), edge);
          consumer.accept(backward + table.target(edge), source, edge);
        }
      }
    }
  }
}
