package byway.lookup.adjacency;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PairSetTest {
  @Test
  void agreesWithAHashSetAsItGrows() {
    int[] ordinals = new Random(0).ints(120, 0, Integer.MAX_VALUE).toArray();
    ordinals[0] = 0;
    ordinals[1] = Integer.MAX_VALUE;
    Random random = new Random(1);
    PairSet pairs = new PairSet();
    Set<List<Integer>> expected = new HashSet<>();
    for (int step = 0; step < 20_000; step++) {
      int first = ordinals[random.nextInt(ordinals.length)];
      int second = ordinals[random.nextInt(ordinals.length)];
      assertEquals(!expected.add(List.of(first, second)), pairs.contains(first, second));
      pairs.add(first, second);
    }
  }
}
