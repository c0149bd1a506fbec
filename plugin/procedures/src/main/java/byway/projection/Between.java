package byway.projection;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * One of the relationships between two nodes, all by Neo4j's ids.
 *
 * @param mirror the relationship that is the same link's other way, or {@link #NO_MIRROR}
 */
public record Between(long id, long start, long end, Ways ways, long mirror) {
  public static final long NO_MIRROR = -1;

  private static final Comparator<Object> INTEGERS_THEN_TEXT =
      Comparator.comparing((Object id) -> id instanceof String)
          .thenComparingLong(id -> id instanceof Long number ? number : 0)
          .thenComparing(Object::toString);

  /** Of link ids. */
  public static final Comparator<Object> ID_ORDER = Comparator.nullsLast(INTEGERS_THEN_TEXT);

  /** Content breaks ties first, so that Python pairs alike, and a restored copy does. */
  private static final Comparator<Between> LIGHTEST_FIRST =
      Comparator.comparingDouble((Between one) -> one.ways.pairingWeight())
          .thenComparing(one -> one.ways.excluded())
          .thenComparing(one -> one.ways.linkId(), ID_ORDER)
          .thenComparingLong(Between::id);

  public Between(long id, long start, long end, Ways ways) {
    this(id, start, end, ways, NO_MIRROR);
  }

  /** The lightest each way are a pair, then the next lightest, and so on. The order is kept. */
  static List<Between> paired(List<Between> all) {
    List<Integer> up = new ArrayList<>();
    List<Integer> down = new ArrayList<>();
    for (int at = 0; at < all.size(); at++) {
      Between one = all.get(at);
      boolean ascends = one.ways.turned() ? one.end < one.start : one.start < one.end;
      (ascends ? up : down).add(at);
    }
    up.sort(Comparator.comparing(all::get, LIGHTEST_FIRST));
    down.sort(Comparator.comparing(all::get, LIGHTEST_FIRST));
    List<Between> paired = new ArrayList<>(all);
    for (int rank = 0; rank < Math.min(up.size(), down.size()); rank++) {
      Between one = all.get(up.get(rank));
      Between other = all.get(down.get(rank));
      paired.set(up.get(rank), one.with(other));
      paired.set(down.get(rank), other.with(one));
    }
    return paired;
  }

  private Between with(Between other) {
    return new Between(id, start, end, ways.pairedWith(other.ways), other.id);
  }
}
