package org.multifair.solver;

import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.multifair.model.CancellationToken;

/// Runs a search on a daemon thread, which has a large stack for deep recursion, and which can be
/// abandoned if a native solver reacts slowly to cancellation.
final class SearchThread {
  private static final long STACK_BYTES = 1L << 29;
  private static final long POLL_MILLIS = 20;
  private static final long GRACE_MILLIS = 300;

  private SearchThread() {}

  /// Returns the result of `search`, or of `fallback` soon after cancellation or an interrupt.
  static <T> T run(CancellationToken cancellationToken, Supplier<T> search, Supplier<T> fallback) {
    return run(cancellationToken, search, fallback, () -> {});
  }

  /// Runs `search` like the other overload, and calls `onPoll` on the calling thread every 20 ms.
  static <T> T run(
      CancellationToken cancellationToken,
      Supplier<T> search,
      Supplier<T> fallback,
      Runnable onPoll) {

    FutureTask<T> task =
        new FutureTask<>(() ->
            cancellationToken.callAsCurrent(
                () -> ModelTooLargeException.callTranslatingException(search)));
    Thread thread = new Thread(null, task, "multifair-solver", STACK_BYTES);
    thread.setDaemon(true);
    thread.start();
    try {
      while (thread.isAlive() && !cancellationToken.isCancelled()) {
        thread.join(POLL_MILLIS);
        onPoll.run();
      }
      return task.get(GRACE_MILLIS, TimeUnit.MILLISECONDS);
    } catch (RuntimeException listenerFailure) {
      cancellationToken.cancel();
      throw listenerFailure;
    } catch (TimeoutException _) {
      return fallback.get();
    } catch (InterruptedException _) {
      cancellationToken.cancel();
      Thread.currentThread().interrupt();
      return fallback.get();
    } catch (ExecutionException failure) {
      return switch (Objects.requireNonNull(failure.getCause())) {
        case CancellationException _ -> fallback.get();
        case Error error -> throw error;
        case Throwable cause -> throw (RuntimeException) cause;
      };
    }
  }
}
