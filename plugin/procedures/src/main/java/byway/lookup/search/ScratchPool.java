package byway.lookup.search;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** Lends working space for one computation at a time, and never makes more than a few. */
public final class ScratchPool<T> {
  /** More computations than cores would only take turns. */
  public static final int CAPACITY =
      Math.max(4, Math.min(16, Runtime.getRuntime().availableProcessors()));

  private final Semaphore permits = new Semaphore(CAPACITY);
  private final Deque<T> idle = new ConcurrentLinkedDeque<>();
  private final Supplier<T> factory;

  public ScratchPool(Supplier<T> factory) {
    this.factory = factory;
  }

  /**
   * Runs the work, after waiting if all the space is lent. The work must not borrow again. If it
   * throws, its space may be dirty and is dropped.
   */
  public <R> R use(Cancellation cancellation, Function<T, R> work) {
    acquire(cancellation);
    try {
      T found = idle.pollFirst();
      T scratch = found == null ? factory.get() : found;
      R result = work.apply(scratch);
      idle.addFirst(scratch);
      return result;
    } finally {
      permits.release();
    }
  }

  private void acquire(Cancellation cancellation) {
    try {
      do {
        cancellation.check();
      } while (!permits.tryAcquire(20, TimeUnit.MILLISECONDS));
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new BywayException("The lookup was interrupted.");
    }
  }
}
