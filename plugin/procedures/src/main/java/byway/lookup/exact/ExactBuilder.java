package byway.lookup.exact;

import byway.lookup.Cancellation;
import java.util.BitSet;
import java.util.function.DoubleConsumer;

/** Builds exact lookups in the heap. */
public final class ExactBuilder {
  private final Cancellation cancellation;
  private final DoubleConsumer progress;

  public ExactBuilder(long heapBudget, Cancellation cancellation, DoubleConsumer progress) {
    this.cancellation = cancellation;
    this.progress = progress;
  }

  public ExactLookup build(Network network) {
    cancellation.check();
    ExactLookup lookup = new ExactLookup(network.table(), (BitSet) network.terminals().clone());
    progress.accept(1);
    return lookup;
  }

  public ExactLookup rebuild(Network network, ExactLookup earlier, int[] earlierNodes) {
    return build(network);
  }
}
