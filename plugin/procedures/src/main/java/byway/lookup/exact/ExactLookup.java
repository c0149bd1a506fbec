package byway.lookup.exact;

import byway.lookup.Additions;
import byway.lookup.Cancellation;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.search.ChangedGraph;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.Search;
import java.util.Arrays;
import java.util.BitSet;

/** Exact distances under any changes. */
public final class ExactLookup implements Lookup {
  private final Search search;
  private final ChangedGraph graph;

  public ExactLookup(Stored stored) {
    this(EdgeTable.stored(stored, "edge"), new BitSet());
    if (stored.hasArray("terminals")) {
      Arrays.stream(stored.array("terminals").ints()).forEach(graph.terminals()::set);
    }
  }

  ExactLookup(EdgeTable table, BitSet terminals) {
    this(new Search(table), ChangedGraph.unchanged(table, terminals));
  }

  private ExactLookup(Search search, ChangedGraph graph) {
    this.search = search;
    this.graph = graph;
  }

  @Override
  public View without(Failures failures, Cancellation cancellation) {
    return search.view(graph.changed(failures, Additions.NONE), cancellation);
  }

  @Override
  public ExactLookup changed(Failures failures, Additions additions) {
    return new ExactLookup(search, graph.changed(failures, additions));
  }

  public ExactLookup withNodes(int nodeCount, BitSet terminals) {
    return new ExactLookup(search, graph.withNodes(nodeCount, (BitSet) terminals.clone()));
  }

  public String engine() {
    return "search";
  }

  @Override
  public boolean recognises(int source, int target, double[] weights) {
    return Arrays.equals(weights, graph.table().weights(source, target));
  }

  @Override
  public long heapBytes() {
    return search.heapBytes();
  }
}
