package byway.lookup.exact;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.search.EdgeTable;
import java.util.BitSet;
import java.util.function.DoubleConsumer;

/**
 * Builds exact lookups in the heap. As with {@code engine="auto"} in Python, it counts a
 * hierarchy's arcs and triangles before it makes them, and takes search if they are too many.
 */
public final class ExactBuilder {
  /** What a hierarchy may cost, for each node and edge of the graph. */
  private static final int ARCS_EACH = 16;

  private static final int TRIANGLES_EACH = 200;

  /** Breadth-first search is the harder rival. */
  private static final int UNWEIGHTED_TRIANGLES_EACH = 40;

  /** These are weighed in a blink, so a weighted graph of any size may have them. */
  private static final long FEW_TRIANGLES = 50_000_000;

  /** The share of a first build that has passed when the nodes are ordered. */
  private static final double ORDERED = 0.8;

  private final long heapBudget;
  private final Cancellation cancellation;
  private final DoubleConsumer progress;

  /**
   * @param heapBudget the bytes that a new lookup may hold. If a hierarchy would not fit, the
   *     engine is search; if that would not, a build fails with {@link Code#TOO_LARGE}.
   * @param progress is told the share that is done, up to 1
   */
  public ExactBuilder(long heapBudget, Cancellation cancellation, DoubleConsumer progress) {
    this.heapBudget = heapBudget;
    this.cancellation = cancellation;
    this.progress = progress;
  }

  public ExactLookup build(Network network) {
    EdgeTable table = table(network);
    return finish(network, table, ordered(table));
  }

  /**
   * Builds with what still serves of an earlier lookup's base: its arcs if every edge has one, and
   * otherwise its node order while the triangles stay few.
   *
   * @param newOrdinals what each node of that base is now, or -1 if it is gone. Null says that none
   *     has moved.
   */
  public ExactLookup rebuild(Network network, ExactLookup earlier, int[] newOrdinals) {
    EdgeTable table = table(network);
    Base base = earlier.base;
    Layout layout = base.quality == null ? null : reused(table, base, newOrdinals);
    return finish(network, table, layout == null ? ordered(table) : layout);
  }

  /** The shape is null for search. */
  private record Layout(Shape shape, OrderQuality quality) {}

  private EdgeTable table(Network network) {
    long needed = bytesForSearch(network.nodeCount(), network.edgeCount(), network.weighted());
    if (needed > heapBudget) {
      throw new BywayException(
          Code.TOO_LARGE,
          "An index of %d nodes and %d edges needs %d MiB of heap, and %d MiB are free for it. Raise server.memory.heap.max_size, or index fewer labels and types."
              .formatted(
                  network.nodeCount(),
                  network.edgeCount(),
                  (needed >> 20) + 1,
                  Math.max(0, heapBudget) >> 20));
    }
    cancellation.check();
    return network.table();
  }

  /** Null if the nodes must be ordered anew. */
  private Layout reused(EdgeTable table, Base base, int[] newOrdinals) {
    if (base.hierarchy == null) {
      return base.quality.rulesOut(table) ? new Layout(null, base.quality) : null;
    }
    Shape shape = base.hierarchy.shape;
    if (shape.covers(table) && fitsHeap(table, shape.heads.length, shape.height)) {
      return new Layout(shape, base.quality);
    }
    Elimination carried =
        affordable(table, carried(shape.nodeOf, newOrdinals, table.nodeCount()), mostArcs(table));
    return carried != null && base.quality.holdsFor(table, carried)
        ? new Layout(shape(table, carried), base.quality)
        : null;
  }

  /** Hubs suit an order by degree, which is soon made, and roads a nested dissection. */
  private Layout ordered(EdgeTable table) {
    Thinning thinning = new Thinning(Neighbours.of(table), cancellation);
    Neighbours core = thinning.core();
    int[] dissected =
        new Dissection(core, mostTriangles(table), cancellation)
            .order(share -> progress.accept(ORDERED * share));
    Elimination best =
        dissected == null ? null : affordable(table, thinning.order(dissected), mostArcs(table));
    long arcsToBeat = best == null ? mostArcs(table) : best.arcs();
    Elimination other = affordable(table, thinning.order(core.byDegree()), arcsToBeat);
    if (best == null || other != null && other.triangles() < best.triangles()) {
      best = other;
    }
    return new Layout(best == null ? null : shape(table, best), OrderQuality.of(table, best));
  }

  /** Null if the order has too many arcs or triangles. */
  private Elimination affordable(EdgeTable table, int[] order, long mostArcs) {
    Elimination elimination = new Elimination(table, order, mostArcs, cancellation);
    return elimination.fits() && elimination.triangles() <= mostTriangles(table)
        ? elimination
        : null;
  }

  /** Null if the hierarchy would not fit the heap. */
  private Shape shape(EdgeTable table, Elimination counted) {
    return fitsHeap(table, counted.arcs(), counted.height())
        ? new Shape(new Elimination(table, counted.postorder(), counted.arcs(), cancellation))
        : null;
  }

  private boolean fitsHeap(EdgeTable table, long arcs, int height) {
    return bytesForSearch(table.nodeCount(), table.size(), table.weighted())
            + Base.hierarchyBytes(table, arcs, arcs, height)
        <= heapBudget;
  }

  private ExactLookup finish(Network network, EdgeTable table, Layout layout) {
    progress.accept(ORDERED);
    BitSet terminals = network.terminals().get(0, network.nodeCount());
    Hierarchy hierarchy =
        layout.shape == null ? null : new Hierarchy(layout.shape, table, terminals, cancellation);
    Base base = new Base(table, terminals, hierarchy, layout.quality);
    if (hierarchy == null) {
      base.search();
    }
    progress.accept(1);
    return new ExactLookup(base);
  }

  private static long bytesForSearch(long nodes, long edges, boolean weighted) {
    return 4 * nodes + 12 * edges + Base.searchBytes(nodes, edges, weighted);
  }

  private static long mostArcs(EdgeTable table) {
    return ARCS_EACH * OrderQuality.size(table);
  }

  private static long mostTriangles(EdgeTable table) {
    long size = OrderQuality.size(table);
    return table.weighted()
        ? Math.max(TRIANGLES_EACH * size, FEW_TRIANGLES)
        : UNWEIGHTED_TRIANGLES_EACH * size;
  }

  /** The new nodes, and then those that remain in their earlier order. */
  private static int[] carried(int[] earlier, int[] newOrdinals, int nodeCount) {
    int[] order = new int[nodeCount];
    boolean[] placed = new boolean[nodeCount];
    int next = nodeCount;
    for (int rank = earlier.length - 1; rank >= 0; rank--) {
      int node = newOrdinals == null ? earlier[rank] : newOrdinals[earlier[rank]];
      if (node >= 0 && node < nodeCount) {
        placed[node] = true;
        order[--next] = node;
      }
    }
    for (int node = 0; node < nodeCount; node++) {
      if (!placed[node]) {
        order[--next] = node;
      }
    }
    return order;
  }
}
