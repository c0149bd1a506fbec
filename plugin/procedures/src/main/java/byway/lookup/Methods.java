package byway.lookup;

import java.lang.reflect.InvocationTargetException;
import java.util.Optional;

/**
 * Finds a method by its name. The method "spanner-sketch" is the class {@code
 * spannersketch.SpannerSketchLookup}, whose public constructor takes a {@link Stored}; a method of
 * labels is a {@code ...Decoder}, whose constructor takes nothing.
 */
public final class Methods {
  private Methods() {}

  public static Lookup open(String method, Stored stored) {
    Class<?> type = find(method, "Lookup").orElseThrow(() -> unknown(method));
    return (Lookup) create(type, new Class<?>[] {Stored.class}, stored);
  }

  /** The decoder of a method that has no index to load. */
  public static Optional<LabelDecoder> decoder(String method) {
    return find(method, "Decoder").map(type -> (LabelDecoder) create(type, new Class<?>[0]));
  }

  /** The error for an index that a later release built. */
  public static BywayException unknown(String method) {
    return new BywayException(
        "This plugin has no method '%s'. Upgrade it with `byway plugin install`."
            .formatted(method));
  }

  private static Optional<Class<?>> find(String method, String role) {
    if (!method.matches("[a-z]+(-[a-z]+)*")) {
      return Optional.empty();
    }
    StringBuilder name = new StringBuilder("byway.lookup." + method.replace("-", "") + ".");
    for (String word : method.split("-")) {
      name.append(Character.toUpperCase(word.charAt(0))).append(word.substring(1));
    }
    try {
      return Optional.of(Class.forName(name + role));
    } catch (ClassNotFoundException absent) {
      return Optional.empty();
    }
  }

  private static Object create(Class<?> type, Class<?>[] parameters, Object... arguments) {
    try {
      return type.getConstructor(parameters).newInstance(arguments);
    } catch (InvocationTargetException thrown) {
      if (thrown.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) thrown.getCause();
    } catch (ReflectiveOperationException broken) {
      throw new IllegalStateException(broken);
    }
  }
}
