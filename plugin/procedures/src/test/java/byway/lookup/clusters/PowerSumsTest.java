package byway.lookup.clusters;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.math.BigInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sparse recovery, against sums taken with big integers. */
class PowerSumsTest {
  private static int[] sketchOf(int words, int universe, int... numbers) {
    BigInteger prime = BigInteger.valueOf(PowerSums.primeFor(universe));
    int[] sketch = new int[words];
    for (int word = 0; word < words; word++) {
      BigInteger sum = BigInteger.ZERO;
      for (int number : numbers) {
        BigInteger exponent = BigInteger.valueOf((word + 1L) * number);
        sum = sum.add(BigInteger.valueOf(40_512).modPow(exponent, prime));
      }
      sketch[word] = sum.mod(prime).intValueExact();
    }
    return sketch;
  }

  @Test
  void recoversEverySmallSet() {
    for (int bits = 0; bits < 1 << 9; bits++) {
      int set = bits;
      int[] numbers = IntStream.rangeClosed(1, 9).filter(n -> (set >> n - 1 & 1) == 1).toArray();
      int[] sketch = sketchOf(numbers.length, 9, numbers);
      assertArrayEquals(numbers, PowerSums.recover(sketch, numbers.length, 9));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 65_520, 65_521, 200_000})
  void recoversWhatIsLeftUnlessAStrangerWasTakenOut(int universe) {
    int prime = PowerSums.primeFor(universe);
    int[] sketch = sketchOf(4, universe, 1, 17, 200, universe - 1, universe);
    PowerSums.add(sketch, 17, -1, prime);
    PowerSums.add(sketch, universe - 1, -1, prime);
    assertArrayEquals(new int[] {1, 200, universe}, PowerSums.recover(sketch, 3, universe));
    PowerSums.add(sketch, 18, -1, prime);
    assertNull(PowerSums.recover(sketch, 2, universe));
  }
}
