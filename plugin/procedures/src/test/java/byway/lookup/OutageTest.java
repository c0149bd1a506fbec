package byway.lookup;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What an outage answers from bounds alone, and what it refuses. */
class OutageTest {
  /** Nodes on a line, 10 apart, of whose distances the upper bounds are a fifth too high. */
  private static final Lookup LINE =
      new Lookup() {
        @Override
        public View without(Failures failures, Cancellation cancellation) {
          return (one, other) -> new Bounds(10 * Math.abs(one - other), 12 * Math.abs(one - other));
        }

        @Override
        public long heapBytes() {
          return 0;
        }
      };

  private final Outage outage = new Outage(LINE, Failures.NONE, Cancellation.NEVER);

  @Test
  void aLimitIsAnsweredWhereTheBoundsSettleIt() {
    assertEquals(new Bounds(20, 24), outage.bounds(0, 2, 24));
    assertFalse(outage.bounds(0, 2, 19).reachable());
    UndecidedException doubt =
        assertThrows(UndecidedException.class, () -> outage.bounds(0, 2, 20));
    assertTrue(doubt.naming("node C").getMessage().contains("node C is within the limit of 20"));
  }

  @Test
  void aReachIsAnsweredWhereTheBoundsSettleIt() {
    int[] sources = {2, 2, 0};
    Reach reach = outage.reach(sources, 15, false, 6);
    assertArrayEquals(new int[] {0, 2, 1, 3}, reach.nodes());
    assertArrayEquals(new double[] {0, 0, 12, 12}, reach.distances());
    assertArrayEquals(new int[] {2, 0, 0, 0}, reach.nearest());
    assertEquals(36, outage.reach(sources, Double.POSITIVE_INFINITY, true, 6).distances()[5]);
    assertEquals(
        4,
        assertThrows(UndecidedException.class, () -> outage.reach(sources, 21, false, 6)).node());
  }

  @Test
  void whatNeedsExactDistancesIsRefusedByName() {
    BywayException affected =
        assertThrows(BywayException.class, () -> outage.affected(new int[] {0}, false));
    assertTrue(affected.code() == Code.UNSUPPORTED && affected.reason().contains("affects"));
    Additions link = new Additions(new int[] {0}, new int[] {1}, new double[] {1});
    BywayException added =
        assertThrows(
            BywayException.class, () -> new Outage(LINE, Failures.NONE, link, Cancellation.NEVER));
    assertTrue(added.code() == Code.UNSUPPORTED && added.reason().contains("new weights"));
  }

  @Test
  void aRoutesDistanceIsRoundedOnce() {
    Random random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      double[] weights = new double[random.nextInt(12)];
      Arrays.setAll(weights, at -> Math.scalb(1.0 + random.nextInt(3), -53 * random.nextInt(4)));
      BigDecimal sum =
          Arrays.stream(weights).mapToObj(BigDecimal::new).reduce(BigDecimal.ZERO, BigDecimal::add);
      assertEquals(sum.doubleValue(), new Route(new int[weights.length + 1], weights).distance());
    }
  }
}
