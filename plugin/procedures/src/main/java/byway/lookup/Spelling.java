package byway.lookup;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Help for a mistyped name. */
public final class Spelling {
  private Spelling() {}

  /** A sentence that offers the nearest spelling of a word, or else all the choices. */
  public static String suggestion(String word, List<String> choices) {
    return choices.stream()
        .filter(choice -> edits(word, choice) <= Math.max(word.length(), choice.length()) * 0.4)
        .min(Comparator.comparingInt(choice -> edits(word, choice)))
        .map("Did you mean '%s'?"::formatted)
        .orElse(
            "The choices are: " + (choices.isEmpty() ? "none" : String.join(", ", choices)) + ".");
  }

  /** The Levenshtein distance, letter case aside. */
  private static int edits(String first, String second) {
    String from = first.toLowerCase(Locale.ROOT);
    String to = second.toLowerCase(Locale.ROOT);
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < to.length(); j++) {
        int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
