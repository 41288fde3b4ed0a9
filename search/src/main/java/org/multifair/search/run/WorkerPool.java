package org.multifair.search.run;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/// Executes work units, on local threads or on a cluster.
public interface WorkerPool {
  /// Returns how many units may run at a time. The number may change during a run.
  int slots();

  /// Starts the unit `index`. Soon after its token is cancelled, the future must complete with the
  /// best result so far, or empty.
  <R> CompletableFuture<Optional<UnitAttempt<R>>> start(
      Job<R> job, long index, TimeLimits timeLimits);

  /// Returns a pool of `threads` local threads.
  static WorkerPool local(int threads) {
    return new LocalWorkerPool(threads);
  }
}
