package byway.lookup.labels;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** One table of a label, as columns of whole numbers. */
record Table(long[][] columns) {
  int rows() {
    return columns[0].length;
  }

  long word(int column, int row) {
    return columns[column][row];
  }

  int number(int column, int row) {
    long word = word(column, row);
    if (word < 0 || word > Integer.MAX_VALUE) {
      throw Envelope.damaged();
    }
    return (int) word;
  }

  /** What a cell refers to by its position among these. */
  <T> T among(List<T> items, int column, int row) {
    if (number(column, row) >= items.size()) {
      throw Envelope.damaged();
    }
    return items.get(number(column, row));
  }

  <T> List<T> map(IntFunction<T> ofRow) {
    return IntStream.range(0, rows()).mapToObj(ofRow).toList();
  }
}
