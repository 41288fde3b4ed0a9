package org.multifair.search.run;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.multifair.model.InputException;

/// Runs each unit on its own thread, with a stack large enough for the deepest trees.
record LocalWorkerPool(int slots) implements WorkerPool {

  /// Searches recurse deeply on large instances. Unused stack takes no memory.
  private static final long STACK_BYTES = 1L << 28;

  LocalWorkerPool {
    if (slots < 1) {
      throw new InputException("the number of threads must be at least 1, but was " + slots);
    }
  }

  @Override
  public <R> CompletableFuture<Optional<UnitAttempt<R>>> start(
      Job<R> job, long index, TimeLimits timeLimits) {
    return CompletableFuture.supplyAsync(
        () -> {
          long start = System.nanoTime();
          R result = job.run(index, timeLimits);
          Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
          return Optional.of(
              new UnitAttempt<>(result, elapsed, timeLimits.cancellationToken().isCancelled()));
        },
        work -> {
          Thread thread = new Thread(null, work, "multifair-unit-" + index, STACK_BYTES);
          thread.setDaemon(true);
          thread.start();
        });
  }
}
