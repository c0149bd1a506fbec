package byway.lookup.stars;

import byway.lookup.Stored;
import byway.lookup.clusters.ClusterLookup;

/** The method "stars". */
public final class StarsLookup extends ClusterLookup {
  public StarsLookup(Stored stored) {
    super(stored);
  }
}
