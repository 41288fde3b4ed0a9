package org.multifair.model;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/// Interrupts a computation that cannot poll its [CancellationToken], such as a native solver.
final class Watchdog {
  private static final long POLL_MILLIS = 20;

  /// One shared thread, since a proof makes thousands of solver calls per second.
  private static final ScheduledThreadPoolExecutor TIMER = createTimer();

  private final CancellationToken cancellationToken;
  private final Runnable interrupt;
  private boolean finished;

  private Watchdog(CancellationToken cancellationToken, Runnable interrupt) {
    this.cancellationToken = cancellationToken;
    this.interrupt = interrupt;
  }

  private static ScheduledThreadPoolExecutor createTimer() {
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().name("multifair-watchdog").daemon().factory());
    timer.setRemoveOnCancelPolicy(true);
    return timer;
  }

  /// Implements [CancellationToken#callInterruptibly].
  static <T> T callInterruptibly(
      CancellationToken cancellationToken, Supplier<T> work, Runnable interrupt) {
    Watchdog watchdog = new Watchdog(cancellationToken, interrupt);
    // An interrupt before the solver has started is lost, so it is repeated.
    Future<?> polling =
        TIMER.scheduleWithFixedDelay(
            watchdog::interruptIfCancelled, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    try {
      return work.get();
    } finally {
      polling.cancel(false);
      watchdog.markFinished();
    }
  }

  private synchronized void interruptIfCancelled() {
    if (!finished && cancellationToken.isCancelled()) {
      interrupt.run();
    }
  }

  /// Prevents any further interrupt, so that the caller may free the solver.
  private synchronized void markFinished() {
    finished = true;
  }
}
