package byway.live;

import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;

/** The thread of one live index, which decides when to scan and when to fold. */
final class Maintainer {
  private static final long TICK = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  /** Changes that slow no lookup wait this many times the length of a fold. */
  private static final int LEISURE = 10;

  /** On a road network, this many pending changes add about a millisecond to a lookup. */
  private static final int SLOWING_CHANGES = 400;

  /** If this many come in during one fold, lookups search in spite of it, and folding is waste. */
  private static final int OUTRUNNING_CHANGES = 10_000;

  /** After a fold that the writers outran, the thread rests this many times its length. */
  private static final int REST = 3;

  final Builder builder;

  /** Why the index holds nothing, or null. The next lookup tries again. */
  volatile BywayException failure;

  private final LiveIndex index;
  private final Versions versions;
  private final Thread thread;

  /** The scan that is asked for or running, or else the last one. */
  private final AtomicReference<CompletableFuture<Void>> scan =
      new AtomicReference<>(new CompletableFuture<>());

  private volatile boolean stopped;
  private volatile boolean hurried;

  private long foldNanos;
  private long restUntil = System.nanoTime();
  private long cleanAt = System.nanoTime();
  private long checkedAt = System.nanoTime();

  Maintainer(LiveIndex index, Host host, Versions versions) {
    this.index = index;
    this.versions = versions;
    builder = new Builder(index, host, versions, this::checkStopped);
    thread = new Thread(this::run, "byway.live " + index.definition.name());
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  void stop() {
    stopped = true;
    versions.log.stop();
    scan.get().completeExceptionally(new LiveIndex.Closed());
    LockSupport.unpark(thread);
  }

  /** Brings the next fold forward if lookups are slow without it. */
  void lookedUp(Version version) {
    if (!hurried && (versions.log.size() > SLOWING_CHANGES || version.lookup().needsRebuild())) {
      hurried = true;
      LockSupport.unpark(thread);
    }
  }

  CompletableFuture<Void> lastScan() {
    return scan.get();
  }

  /** Asks for a scan after this one, unless another caller has. */
  CompletableFuture<Void> scanAfter(CompletableFuture<Void> finished) {
    scan.compareAndSet(finished, new CompletableFuture<>());
    LockSupport.unpark(thread);
    return scan.get();
  }

  void await(CompletableFuture<Void> awaited, Cancellation cancellation) {
    while (true) {
      checkStopped();
      try {
        awaited.get(20, TimeUnit.MILLISECONDS);
        return;
      } catch (TimeoutException running) {
        cancellation.check();
      } catch (ExecutionException failed) {
        checkStopped();
        throw new BywayException(
            ((BywayException) failed.getCause()).code(),
            ((BywayException) failed.getCause()).reason());
      } catch (InterruptedException interrupted) {
        Thread.currentThread().interrupt();
        throw new BywayException(Code.DATABASE_ERROR, "The lookup was interrupted.");
      }
    }
  }

  private void run() {
    while (!stopped) {
      CompletableFuture<Void> asked = scan.get();
      try {
        step(asked);
      } catch (RuntimeException | Error thrown) {
        fail(thrown);
        asked.completeExceptionally(failure);
      }
    }
    builder.release();
  }

  private void step(CompletableFuture<Void> asked) {
    long now = System.nanoTime();
    if (!asked.isDone()) {
      failure = null;
      builder.rescan();
      cleanAt = System.nanoTime();
      asked.complete(null);
    } else if (now - checkedAt > SECOND) {
      checkedAt = now;
      index.closeIfUndefined(this::checkStopped);
    } else if (failure == null && !versions.log.isRecording()) {
      scanAfter(asked);
    } else if (failure != null || !versions.log.hasEntries()) {
      cleanAt = now;
      hurried = false;
      LockSupport.parkNanos(TICK);
    } else if (isFoldDue(now)) {
      fold(now);
    } else {
      LockSupport.parkNanos(TICK);
    }
  }

  private boolean isFoldDue(long now) {
    return versions.log.size() > versions.log.limit() / 4
        || hurried && now - restUntil >= 0
        || now - cleanAt > Math.max(SECOND, LEISURE * foldNanos);
  }

  private void fold(long start) {
    builder.fold();
    hurried = false;
    cleanAt = System.nanoTime();
    foldNanos = cleanAt - start;
    restUntil = cleanAt + (versions.log.size() > OUTRUNNING_CHANGES ? REST * foldNanos : 0);
  }

  private void fail(Throwable thrown) {
    builder.release();
    if (thrown instanceof BywayException known) {
      failure = known;
    } else if (thrown instanceof OutOfMemoryError) {
      failure = builder.tooLarge(0);
    } else {
      failure =
          new BywayException(
              Code.DATABASE_ERROR,
              "The live index '%s' could not be built: %s."
                  .formatted(index.definition.name(), thrown));
    }
  }

  private void checkStopped() {
    if (stopped) {
      throw new LiveIndex.Closed();
    }
  }
}
