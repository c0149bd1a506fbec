package byway.store;

import byway.projection.Projection;
import byway.projection.PropertyValues;
import byway.projection.Ways;
import java.nio.charset.StandardCharsets;
import java.util.function.Function;
import java.util.zip.Adler32;
import java.util.zip.CRC32;
import java.util.zip.Checksum;

/**
 * An order-independent hash of all that a snapshot takes from a projection, but for its nodes'
 * keys. docs/storage.md defines it, and {@code bridge/projection/fingerprint.py} is the twin.
 */
public final class Fingerprint {
  private enum Kind {
    MISSING,
    INTEGER,
    FLOAT,
    BOOLEAN,
    TEXT,
    OTHER;

    long hash(long word) {
      return mix(word) + ordinal();
    }
  }

  private final Projection projection;
  private final boolean hasWays;
  private long relationshipCount;
  private long hash;

  Fingerprint(Projection projection) {
    this.projection = projection;
    hasWays =
        projection.oneWayProperty() != null
            || projection.reverseWeightProperty() != null
            || projection.pairMirrors();
  }

  public long relationshipCount() {
    return relationshipCount;
  }

  public long hash() {
    return hash;
  }

  void addTerminal(long ordinal) {
    hash += mix(mix(~ordinal));
  }

  void addRelationship(int start, int end, Function<String, Object> properties) {
    Ways ways = projection.ways(properties);
    boolean turned = ways.turned();
    double forward = turned ? ways.backward() : ways.forward();
    long pair = turned ? projection.pair(end, start) : projection.pair(start, end);
    long own = ofEdge(pair, ways.problem() == null ? forward : Double.NaN);
    if (hasWays) {
      own = mix(own ^ Double.doubleToLongBits(turned ? Ways.CLOSED : ways.backward()));
    }
    if (projection.pairMirrors()) {
      own = mix(own ^ Double.doubleToLongBits(ways.pairingWeight()));
    }
    if (projection.linkIdProperty() != null) {
      own = mix(own ^ ofValue(ways.linkId()));
    }
    for (String name : projection.keep()) {
      own = mix(own ^ ofValue(properties.apply(name)));
    }
    hash += own;
    relationshipCount++;
  }

  /** What a relationship adds that is one edge and no more. */
  static long ofEdge(long pair, double weight) {
    return mix(mix(pair) ^ Double.doubleToLongBits(weight));
  }

  private static long ofValue(Object given) {
    Object value = PropertyValues.canonical(given);
    if (value == null) {
      return Kind.MISSING.hash(0);
    }
    if (value instanceof Long number) {
      return Kind.INTEGER.hash(number);
    }
    if (value instanceof Double number) {
      return Kind.FLOAT.hash(Double.doubleToLongBits(number));
    }
    if (value instanceof Boolean truth) {
      return Kind.BOOLEAN.hash(truth ? 1 : 0);
    }
    if (value instanceof String text) {
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      return Kind.TEXT.hash(sum(new CRC32(), bytes) << 32 | sum(new Adler32(), bytes));
    }
    double seconds = PropertyValues.weight(value);
    return Double.isNaN(seconds) ? Kind.OTHER.hash(0) : ofValue(seconds);
  }

  private static long sum(Checksum checksum, byte[] bytes) {
    checksum.update(bytes);
    return checksum.getValue();
  }

  /** One round of SplitMix64. */
  private static long mix(long value) {
    long mixed = value + 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ mixed >>> 30) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ mixed >>> 27) * 0x94D049BB133111EBL;
    return mixed ^ mixed >>> 31;
  }
}
