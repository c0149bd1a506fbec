package byway.lookup.exact;

import byway.lookup.Cancellation;
import byway.lookup.Failures;
import byway.lookup.Lookup;
import byway.lookup.Stored;
import byway.lookup.View;
import byway.lookup.search.EdgeTable;
import byway.lookup.search.Search;

/** Exact distances under any number of edge and node failures. */
public final class ExactLookup implements Lookup {
  private final Search search;

  public ExactLookup(Stored stored) {
    search = new Search(EdgeTable.stored(stored, "edge"));
  }

  @Override
  public View without(Failures failures, Cancellation cancellation) {
    return search.without(search.table().failed(failures), failures.nodes(), cancellation);
  }

  @Override
  public long heapBytes() {
    return search.heapBytes();
  }
}
