package byway.lookup.exact;

import byway.lookup.Additions;
import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Rounding;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.search.ChangedGraph;
import byway.lookup.search.EdgeTable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Exact distances in a base with changes on top. A live index's commits, a caller's own writes and
 * a question's new weights are all such changes, and each makes a new lookup that shares the base.
 */
public final class ExactLookup implements Lookup {
  /** Beyond these shares of changed pairs, a search answers sooner than the hierarchy. */
  private static final int EDGES_PER_RAISED = 100;

  private static final int NODES_PER_LOWERED = 160;

  /** The hierarchy of a small graph still takes this many, and none takes more lowered pairs. */
  private static final int FEW = 16;

  private static final int MOST_LOWERED = 1536;

  final Base base;
  private final ChangedGraph graph;
  private final Reweighed reweighed;

  /** False if there is no hierarchy, or if its nodes have other terminals now. */
  private final boolean usesHierarchy;

  public ExactLookup(Stored stored) {
    this(open(stored));
  }

  ExactLookup(Base base) {
    this(
        base,
        ChangedGraph.unchanged(base.table, base.terminals),
        Reweighed.NONE,
        base.hierarchy != null);
  }

  private ExactLookup(Base base, ChangedGraph graph, Reweighed reweighed, boolean usesHierarchy) {
    this.base = base;
    this.graph = graph;
    this.reweighed = reweighed;
    this.usesHierarchy = usesHierarchy;
  }

  /** Failures alone never change the engine, so that tied routes are those that Python picks. */
  @Override
  public View without(Failures failures, Cancellation cancellation) {
    ExactLookup failed = changed(failures, Additions.NONE);
    return usesHierarchy
        ? new HierarchyView(base, failed.graph, failed.reweighed, needsRebuild(), cancellation)
        : base.search().view(failed.graph, cancellation);
  }

  @Override
  public ExactLookup changed(Failures failures, Additions additions) {
    ChangedGraph next = graph.changed(failures, additions);
    return new ExactLookup(
        base,
        next,
        base.hierarchy == null ? reweighed : reweighed.after(failures, additions, next),
        usesHierarchy);
  }

  /** This graph with no fewer nodes, the new ones without edges, and with these terminals. */
  public ExactLookup withNodes(int nodeCount, BitSet terminals) {
    if (nodeCount < graph.nodeCount()) {
      throw new IllegalArgumentException("Only a rebuild takes nodes away.");
    }
    boolean sameTerminals = terminals.get(0, base.table.nodeCount()).equals(base.terminals);
    return new ExactLookup(
        base,
        graph.withNodes(nodeCount, (BitSet) terminals.clone()),
        reweighed,
        base.hierarchy != null && sameTerminals);
  }

  /** Whether the base has a hierarchy that the changes have put out of use. */
  public boolean needsRebuild() {
    int raised = Math.max(FEW, base.table.size() / EDGES_PER_RAISED);
    int lowered = Math.max(FEW, Math.min(MOST_LOWERED, graph.nodeCount() / NODES_PER_LOWERED));
    return base.hierarchy != null
        && (!usesHierarchy
            || reweighed.raised().size() > raised
            || reweighed.lowered().size() > lowered);
  }

  /** That of the base: "hierarchy" or "search". */
  public String engine() {
    return base.hierarchy == null ? "search" : "hierarchy";
  }

  @Override
  public double resolution() {
    return Math.min(
        Rounding.resolution(IntStream.range(0, base.table.size()).mapToDouble(base.table::weight)),
        Rounding.resolution(Arrays.stream(graph.added().weights())));
  }

  @Override
  public boolean isFailed(int node) {
    return graph.isFailed(node);
  }

  @Override
  public boolean recognises(int source, int target, double[] weights) {
    return Arrays.equals(weights, base.table.weights(source, target));
  }

  @Override
  public long heapBytes() {
    long pairs = graph.added().size() + reweighed.raised().size() + reweighed.lowered().size();
    return base.heapBytes() + 4L * graph.failedEdges().length + 16 * pairs;
  }

  private static Base open(Stored stored) {
    EdgeTable table = EdgeTable.stored(stored, "edge");
    BitSet terminals = new BitSet();
    for (int node : stored.hasArray("terminals") ? stored.array("terminals").ints() : new int[0]) {
      if (node < 0 || node >= table.nodeCount()) {
        throw new BywayException(
            Code.DAMAGED_INDEX,
            "The index is damaged: one of its terminals is no node. Drop it and sync again.");
      }
      terminals.set(node);
    }
    return stored.hasArray("order")
        ? inOrder(table, terminals, stored.array("order").ints())
        : new Base(table, terminals, null, null);
  }

  static Base inOrder(EdgeTable table, BitSet terminals, int[] order) {
    Shape shape = new Shape(new Elimination(table, order, Long.MAX_VALUE, Cancellation.NEVER));
    return new Base(
        table, terminals, new Hierarchy(shape, table, terminals, Cancellation.NEVER), null);
  }
}
