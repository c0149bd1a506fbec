package byway.lookup.labels;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A node's label: its places by hub tree, and among them its pivots, which are those in the trees
 * of the nearest hubs of each level. Only the one-stage scheme gives it fingerprints.
 */
record NodeLabel(
    Build build, int node, Map<Long, Place> places, List<Place> pivots, Fingerprints fingerprints) {

  /** The proof needs one, and a few give closer answers. */
  private static final int PIVOTS_PER_LEVEL = 8;

  record Place(long tree, int position, double depth) {}

  static NodeLabel read(byte[] label) {
    Envelope envelope = Envelope.open(label, false);
    return envelope.version() == 1
        ? new Version1Reader(envelope).node()
        : new LabelReader(envelope).node();
  }

  /** From its places in the trees of each level. */
  static NodeLabel of(Build build, int node, List<List<Place>> levels, Fingerprints fingerprints) {
    Map<Long, Place> places = new HashMap<>();
    levels.forEach(level -> level.forEach(place -> places.put(place.tree, place)));
    Comparator<Place> nearest =
        Comparator.comparingDouble(Place::depth).thenComparingLong(Place::tree);
    List<Place> pivots =
        levels.stream()
            .flatMap(level -> level.stream().sorted(nearest).limit(PIVOTS_PER_LEVEL))
            .toList();
    return new NodeLabel(build, node, places, pivots, fingerprints);
  }
}
