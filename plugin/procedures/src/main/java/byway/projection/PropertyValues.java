package byway.projection;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAmount;
import java.util.List;
import java.util.stream.IntStream;

/** What the values of properties mean to an index. */
public final class PropertyValues {
  /** Below this, no path's sum can overflow to infinity and pass for "unreachable". */
  private static final double MAX_WEIGHT = 1e290;

  public static final String WEIGHT_RULE =
      "a weight must be a finite number from 0 to 1e+290, or a duration without months";

  private PropertyValues() {}

  /** NaN for a value that is no weight. A duration counts in seconds. */
  public static double weight(Object value) {
    double number = Double.NaN;
    if (value instanceof Number given) {
      number = given.doubleValue();
    } else if (value instanceof TemporalAmount span && span.get(ChronoUnit.MONTHS) == 0) {
      BigDecimal seconds =
          BigDecimal.valueOf(span.get(ChronoUnit.DAYS))
              .multiply(BigDecimal.valueOf(86_400))
              .add(BigDecimal.valueOf(span.get(ChronoUnit.SECONDS)))
              .add(BigDecimal.valueOf(span.get(ChronoUnit.NANOS), 9));
      number = Double.parseDouble(seconds.toString()); // Rounded once, as in Python.
    }
    // The sum turns -0.0 into 0.0, so that equal weights have equal bits.
    return number >= 0 && number <= MAX_WEIGHT ? number + 0.0 : Double.NaN;
  }

  /**
   * One object for all values that are equal in Cypher: a whole number is a Long, whatever type it
   * was written with. JavaScript clients write every number as a float.
   */
  public static Object canonical(Object value) {
    if (value instanceof Double || value instanceof Float) {
      double number = ((Number) value).doubleValue();
      if (number == Math.rint(number) && Math.abs(number) < 0x1p53) {
        return (long) number;
      }
      return number;
    }
    if (value instanceof Number number) {
      return number.longValue();
    }
    return value instanceof Character ? value.toString() : value;
  }

  /** A node's key or a link's id, as a Long or a String. Null for any other value. */
  public static Object identifier(Object value) {
    Object canonical = canonical(value);
    return canonical instanceof Long || canonical instanceof String ? canonical : null;
  }

  /** The items of a list or an array. Null has none, and any other value is the only one. */
  public static List<?> items(Object value) {
    if (value == null) {
      return List.of();
    }
    if (value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value))
          .mapToObj(at -> Array.get(value, at))
          .toList();
    }
    return value instanceof List<?> list ? list : List.of(value);
  }

  /** A value as an error message shows it. */
  public static String shown(Object value) {
    if (value instanceof String) {
      return "'" + value + "'";
    }
    return String.valueOf(value != null && value.getClass().isArray() ? items(value) : value);
  }

  /** A stored list holds one type only, so a value in a mixed list is text that names its type. */
  static String tagged(Object value) {
    String tag =
        value instanceof String
            ? "s:"
            : value instanceof Boolean ? "b:" : value instanceof Long ? "i:" : "f:";
    return tag + value;
  }

  static Object untagged(String text) {
    String rest = text.substring(2);
    return switch (text.charAt(0)) {
      case 's' -> rest;
      case 'b' -> Boolean.valueOf(rest);
      case 'i' -> Long.valueOf(rest);
      default -> canonical(Double.valueOf(rest));
    };
  }
}
