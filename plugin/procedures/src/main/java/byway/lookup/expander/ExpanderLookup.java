package byway.lookup.expander;

import byway.lookup.Stored;
import byway.lookup.clusters.ClusterLookup;

/** The method "expander". */
public final class ExpanderLookup extends ClusterLookup {
  public ExpanderLookup(Stored stored) {
    super(stored);
  }
}
