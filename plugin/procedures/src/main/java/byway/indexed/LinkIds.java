package byway.indexed;

import byway.projection.Ids;
import byway.projection.PropertyValues;
import byway.projection.Scan;
import byway.store.NodeMap;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.LongStream;

/** Finds a snapshot's relationships by link id, whether or not Neo4j has an index on that. */
final class LinkIds {
  /** Each check of a snapshot makes a new node map, so these last until the graph changes. */
  private static final Map<NodeMap, LinkIds> KNOWN =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final long[] relationships;

  /** Ascending. Each is the hash of an id, above its relationship's place in the other array. */
  private final long[] entries;

  private boolean complete = true;

  private LinkIds(Scan scan, NodeMap nodes) {
    LongStream.Builder ids = LongStream.builder();
    LongStream.Builder hashes = LongStream.builder();
    String property = scan.projection().linkIdProperty();
    scan.relationships(
        found -> {
          Object id = PropertyValues.identifier(found.properties().get(property));
          if (id != null) {
            ids.add(found.id());
            hashes.add(entry(id));
          } else if (complete) {
            complete =
                LongStream.of(found.start(), found.end())
                    .mapToInt(end -> nodes.ordinal(Ids.node(scan.transaction(), end)))
                    .anyMatch(ordinal -> ordinal == NodeMap.ABSENT);
          }
        });
    relationships = ids.build().toArray();
    entries = hashes.build().toArray();
    Arrays.setAll(entries, place -> entries[place] | place);
    Arrays.sort(entries);
  }

  /** Scans on the first call for these nodes. */
  static LinkIds of(Scan scan, NodeMap nodes) {
    LinkIds known = KNOWN.get(nodes);
    if (known == null) {
      known = new LinkIds(scan, nodes);
      KNOWN.put(nodes, known);
    }
    return known;
  }

  /** Whether every relationship in the projection has an id. */
  boolean isComplete() {
    return complete;
  }

  /** Every relationship with this id, and any whose id has the same hash. */
  LongStream candidates(Object id) {
    long lowest = entry(id);
    int found = Arrays.binarySearch(entries, lowest);
    return Arrays.stream(entries, found < 0 ? ~found : found, entries.length)
        .takeWhile(entry -> entry >> 32 == lowest >> 32)
        .map(entry -> relationships[(int) entry]);
  }

  private static long entry(Object id) {
    return (long) id.hashCode() << 32;
  }
}
