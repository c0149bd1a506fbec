package byway.lookup.clusters;

/**
 * Deterministic sparse recovery: a set of at most k numbers from 1 to a universe, from k of its
 * power sums modulo a prime. The number i stands for the point GENERATOR^i, and word j of a sketch
 * is the sum of the points' (j+1)-th powers.
 */
public final class PowerSums {
  private static final int SMALL_PRIME = 65_521;
  private static final int LARGE_PRIME = Integer.MAX_VALUE;

  /** A primitive root of both primes. */
  private static final int GENERATOR = 40_512;

  private PowerSums() {}

  public static int primeFor(int universe) {
    return universe < SMALL_PRIME ? SMALL_PRIME : LARGE_PRIME;
  }

  /** Adds a number to a sketch in place. The copies are 1, or -1 to take it out. */
  public static void add(int[] sketch, int number, int copies, int prime) {
    long point = pointFor(number, prime);
    long power = 1;
    for (int word = 0; word < sketch.length; word++) {
      power = power * point % prime;
      sketch[word] = Math.floorMod(sketch[word] + copies * power, prime);
    }
  }

  /**
   * The different numbers, ascending, that have this sketch, or null if no set of that many has it.
   * The count must not exceed the words. With one word to spare, taking out one number that was
   * never added always gives null; several escape with a chance of about one in the prime.
   */
  public static int[] recover(int[] sketch, int count, int universe) {
    int prime = primeFor(universe);
    long[] coefficients = polynomial(sketch, count, prime);
    int[] rest = sketch.clone();
    int[] found = new int[count];
    int roots = 0;
    long point = 1;
    for (int number = 1; number <= universe && roots < count; number++) {
      point = point * GENERATOR % prime;
      long value = 1;
      for (int order = 1; order <= count; order++) {
        value = value * point + coefficients[order];
        // A constant modulus compiles to multiplications.
        value = prime == SMALL_PRIME ? value % SMALL_PRIME : value % LARGE_PRIME;
      }
      if (value == 0) {
        found[roots++] = number;
        add(rest, number, -1, prime);
      }
    }
    for (int word : rest) {
      if (word != 0) {
        return null;
      }
    }
    return roots == count ? found : null;
  }

  private static long pointFor(int number, int prime) {
    long point = 1;
    for (long square = GENERATOR; number > 0; number >>= 1, square = square * square % prime) {
      point = (number & 1) == 0 ? point : point * square % prime;
    }
    return point;
  }

  /** Newton's identities: the coefficients of the monic polynomial whose roots are the points. */
  private static long[] polynomial(int[] sketch, int count, int prime) {
    long[] coefficients = new long[count + 1];
    long[] inverses = new long[count + 1];
    coefficients[0] = 1;
    for (int order = 1; order <= count; order++) {
      inverses[order] = order == 1 ? 1 : (prime - prime / order) * inverses[prime % order] % prime;
      long total = 0;
      for (int lag = 1; lag <= order; lag++) {
        total = (total + coefficients[order - lag] * sketch[lag - 1]) % prime;
      }
      coefficients[order] = (prime - total) * inverses[order] % prime;
    }
    return coefficients;
  }
}
