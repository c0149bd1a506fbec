package byway.lookup.exact;

import byway.lookup.Cancellation;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.Search;
import java.util.Arrays;

/** Exact distances under any number of edge and node failures. */
public final class ExactLookup implements Lookup {
  private final EdgeTable table;
  private final Lookup engine;

  public ExactLookup(Stored stored) {
    table = EdgeTable.stored(stored, "edge");
    engine =
        stored.hasArray("order")
            ? new HierarchyLookup(new Hierarchy(table, stored.array("order").ints()))
            : new SearchLookup(new Search(table));
  }

  @Override
  public View without(Failures failures, Cancellation cancellation) {
    return engine.without(failures, cancellation);
  }

  @Override
  public boolean recognises(int source, int target, double[] weights) {
    return Arrays.equals(weights, table.weights(source, target));
  }

  @Override
  public long heapBytes() {
    return engine.heapBytes();
  }

  private record SearchLookup(Search search) implements Lookup {
    @Override
    public View without(Failures failures, Cancellation cancellation) {
      return search.without(search.table().failed(failures), failures.nodes(), cancellation);
    }

    @Override
    public long heapBytes() {
      return search.heapBytes();
    }
  }
}
