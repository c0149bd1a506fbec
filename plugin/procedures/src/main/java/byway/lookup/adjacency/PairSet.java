package byway.lookup.adjacency;

import java.util.Arrays;

/**
 * A hash set of ordered pairs of ordinals, without boxing. It is filled once, and then only read.
 */
final class PairSet {
  private static final long EMPTY = -1;

  private long[] slots = {EMPTY, EMPTY};
  private int size;

  void add(int first, int second) {
    long code = code(first, second);
    int slot = slotOf(code);
    if (slots[slot] == EMPTY) {
      slots[slot] = code;
      if (++size > slots.length / 2) {
        grow();
      }
    }
  }

  boolean contains(int first, int second) {
    return slots[slotOf(code(first, second))] != EMPTY;
  }

  long heapBytes() {
    return 8L * slots.length;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    Arrays.fill(slots, EMPTY);
    for (long code : old) {
      if (code != EMPTY) {
        slots[slotOf(code)] = code;
      }
    }
  }

  /** The slot that holds the code, or the empty one where it belongs. */
  private int slotOf(long code) {
    int mask = slots.length - 1;
    int slot = (int) ((code * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(mask));
    while (slots[slot] != EMPTY && slots[slot] != code) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private static long code(int first, int second) {
    return (long) first << 32 | second;
  }
}
