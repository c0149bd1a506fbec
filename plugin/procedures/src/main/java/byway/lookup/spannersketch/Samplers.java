package byway.lookup.spannersketch;

import byway.lookup.clusters.PowerSums;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Reads surviving neighbours from power sums over ever smaller random shares of them. A cluster
 * stores the levels from lowest up to levels, and each yields up to capacity neighbours.
 */
record Samplers(int lowest, int levels, int capacity, int seed) {
  /** The numbers of some neighbours, and whether there are no others. */
  record Opened(int[] numbers, boolean whole) {}

  /** Null if a level is no set of neighbours once the failed ones are taken out. */
  Opened open(int[] words, int size, int member, int[] failed) {
    IntStream.Builder found = IntStream.builder();
    boolean whole = lowest == 0;
    for (int level = lowest; level < levels; level++) {
      int start = (level - lowest) * (capacity + 2);
      int count = words[start];
      int[] sums = Arrays.copyOfRange(words, start + 1, start + capacity + 2);
      for (int number : failed) {
        if (levelOf(member, number) == level) {
          count--;
          PowerSums.add(sums, number, -1, PowerSums.primeFor(size));
        }
      }
      if (count > capacity) {
        whole = false;
        continue;
      }
      int[] numbers = count < 0 ? null : PowerSums.recover(sums, count, size);
      if (numbers == null) {
        return null;
      }
      Arrays.stream(numbers).forEach(found);
    }
    return new Opened(found.build().toArray(), whole);
  }

  /** Level j has a chance of 2^-(j+1), and the last one takes what is left. */
  private int levelOf(int member, int neighbour) {
    long bits = ((long) member << 32 | neighbour) + seed * 0x9E3779B97F4A7C15L;
    bits = (bits ^ bits >>> 33) * 0xFF51AFD7ED558CCDL;
    bits = (bits ^ bits >>> 33) * 0xC4CEB9FE1A85EC53L;
    return Math.min(Long.numberOfLeadingZeros(bits), levels - 1);
  }
}
