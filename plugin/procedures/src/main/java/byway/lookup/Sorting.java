package byway.lookup;

import java.util.Arrays;
import java.util.function.IntToLongFunction;

/** Sorts the rows of parallel arrays without boxing them. */
public final class Sorting {
  /** Up to this many rows, insertion is quicker than a radix sort. */
  private static final int FEW = 48;

  private Sorting() {}

  /** The rows by their first key, then by the next, and then as they stand. Keys are unsigned. */
  public static int[] order(int count, Cancellation cancellation, IntToLongFunction... keys) {
    int[] order = new int[count];
    Arrays.setAll(order, row -> row);
    long[] values = new long[count];
    for (int key = keys.length - 1; key >= 0; key--) {
      Arrays.setAll(values, keys[key]);
      order = count <= FEW ? byInsertion(order, values) : byRadix(order, values, cancellation);
    }
    return order;
  }

  /** A key that sorts as a number does, if that is not negative. Adding zero turns -0.0 into it. */
  public static long key(double number) {
    return Double.doubleToLongBits(number + 0.0);
  }

  public static int[] pick(int[] values, int[] rows) {
    int[] picked = new int[rows.length];
    Arrays.setAll(picked, at -> values[rows[at]]);
    return picked;
  }

  public static double[] pick(double[] values, int[] rows) {
    double[] picked = new double[rows.length];
    Arrays.setAll(picked, at -> values[rows[at]]);
    return picked;
  }

  private static int[] byInsertion(int[] order, long[] values) {
    for (int next = 1; next < order.length; next++) {
      int row = order[next];
      int hole = next;
      for (; hole > 0 && Long.compareUnsigned(values[order[hole - 1]], values[row]) > 0; hole--) {
        order[hole] = order[hole - 1];
      }
      order[hole] = row;
    }
    return order;
  }

  /** The keys move with their rows, so that each pass reads them in sequence. */
  private static int[] byRadix(int[] order, long[] values, Cancellation cancellation) {
    int[][] rows = {order, new int[order.length]};
    long[][] keys = new long[2][order.length];
    long varying = 0;
    for (int place = 0; place < order.length; place++) {
      keys[0][place] = values[order[place]];
      varying |= keys[0][place] ^ values[0];
    }
    int from = 0;
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      if ((varying >>> shift & 0xFF) != 0) {
        cancellation.check();
        int[] starts = digitStarts(keys[from], shift);
        for (int place = 0; place < order.length; place++) {
          int to = starts[(int) (keys[from][place] >>> shift & 0xFF)]++;
          keys[1 - from][to] = keys[from][place];
          rows[1 - from][to] = rows[from][place];
        }
        from = 1 - from;
      }
    }
    return rows[from];
  }

  private static int[] digitStarts(long[] keys, int shift) {
    int[] starts = new int[257];
    for (long key : keys) {
      starts[(int) (key >>> shift & 0xFF) + 1]++;
    }
    for (int digit = 1; digit < starts.length; digit++) {
      starts[digit] += starts[digit - 1];
    }
    return starts;
  }
}
