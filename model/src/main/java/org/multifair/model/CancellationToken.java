package org.multifair.model;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/// Tells a computation to stop, after a timeout or when any thread calls [#cancel].
///
/// A computation that has a best result so far polls [#isCancelled]. Any other calls
/// [#throwIfCancelled], and its caller catches the [CancellationException]. Thread-safe.
/// `org.multifair.algorithms.Deadline` creates the token of a whole call.
public class CancellationToken {
  protected static final Duration MAX_TIMEOUT = Duration.ofDays(100 * 365);

  /// The shared token that is never cancelled.
  public static final CancellationToken NONE = new CancellationToken(MAX_TIMEOUT);

  private static final ScopedValue<CancellationToken> CURRENT = ScopedValue.newInstance();

  private final @Nullable CancellationToken parent;
  private final boolean hasTimeout;
  private final long deadlineNanos;

  /// An additional cancellation condition, besides the parent, the timeout and [#cancel].
  private final BooleanSupplier condition;

  private volatile boolean cancelled;

  private CancellationToken(
      @Nullable CancellationToken parent, Duration timeout, BooleanSupplier condition) {
    this.parent = parent;
    this.hasTimeout = timeout.compareTo(MAX_TIMEOUT) < 0;
    this.deadlineNanos = hasTimeout ? System.nanoTime() + timeout.toNanos() : 0;
    this.condition = condition;
  }

  /// Creates a root token that is cancelled once `timeout` has elapsed.
  protected CancellationToken(Duration timeout) {
    this(null, timeout, () -> false);
  }

  /// Returns a new token that evaluates `condition` at each poll, and is cancelled while it holds.
  public static CancellationToken when(BooleanSupplier condition) {
    return new CancellationToken(null, MAX_TIMEOUT, condition);
  }

  /// Returns a new token that is cancelled once it has been polled more than `pollCount` times.
  /// This bounds work reproducibly, without a clock.
  public static CancellationToken afterPolls(long pollCount) {
    return NONE.withTimeout(Duration.ZERO).ignoringFirstPolls(pollCount);
  }

  /// Returns a child token, which is also cancelled once `timeout` has elapsed.
  public CancellationToken withTimeout(Duration timeout) {
    return new CancellationToken(this, timeout, () -> false);
  }

  /// Returns a token that is cancelled with this one, and whose own cancellation leaves this one
  /// unchanged.
  public CancellationToken createChild() {
    return withTimeout(MAX_TIMEOUT);
  }

  /// Returns a token that is cancelled `gracePeriod` after the first poll that finds this one
  /// cancelled. It gives a computation time to verify what it has found.
  public CancellationToken withGracePeriod(Duration gracePeriod) {
    AtomicReference<CancellationToken> timer = new AtomicReference<>(NONE);
    return when(() -> {
      if (isCancelled()) {
        timer.compareAndSet(NONE, NONE.withTimeout(gracePeriod));
      }
      return Objects.requireNonNull(timer.get()).isCancelled();
    });
  }

  /// Returns a token that follows this one, but is not cancelled during its first `pollCount`
  /// polls. A small computation thus finishes under any timeout.
  public CancellationToken ignoringFirstPolls(long pollCount) {
    AtomicLong remainingPolls = new AtomicLong(pollCount);
    return when(() -> remainingPolls.decrementAndGet() < 0 && isCancelled());
  }

  /// Returns the token that [#callAsCurrent] has bound on this thread, or else [#NONE].
  public static CancellationToken current() {
    return CURRENT.orElse(NONE);
  }

  /// Runs `work` with a [#current] token that is cancelled with this one, and with any enclosing
  /// one. This reaches the search for a maximin share, which any call of [Checker] may start.
  public <T> T callAsCurrent(Supplier<T> work) {
    var combined = new CancellationToken(current(), MAX_TIMEOUT, this::isCancelled);
    return ScopedValue.where(CURRENT, combined).call(work::get);
  }

  /// Runs `work` that cannot poll this token, such as a native solver. Once the token is cancelled,
  /// another thread calls `interrupt` repeatedly until `work` returns.
  public <T> T callInterruptibly(Supplier<T> work, Runnable interrupt) {
    return Watchdog.callInterruptibly(this, work, interrupt);
  }

  /// Cancels this token and its children.
  ///
  /// @throws IllegalStateException if this is [#NONE]
  public void cancel() {
    if (equals(NONE)) {
      throw new IllegalStateException(
          "CancellationToken.NONE cannot be cancelled; use createChild()");
    }
    cancelled = true;
  }

  public boolean isCancelled() {
    return cancelled
        || (hasTimeout && System.nanoTime() - deadlineNanos >= 0)
        || condition.getAsBoolean()
        || (parent != null && parent.isCancelled());
  }

  /// Throws a [CancellationException] if this token is cancelled.
  public void throwIfCancelled() {
    if (isCancelled()) {
      throw new CancellationException();
    }
  }

  /// Returns the time until the earliest timeout of this token and its parents: zero once
  /// cancelled, and a century without one. A token from [#when], [#withGracePeriod] or
  /// [#ignoringFirstPolls] has no parent. The call counts as a poll.
  public Duration getRemainingTime() {
    if (isCancelled()) {
      return Duration.ZERO;
    }
    Duration own =
        hasTimeout ? Duration.ofNanos(Math.max(0, deadlineNanos - System.nanoTime())) : MAX_TIMEOUT;
    Duration inherited = parent == null ? own : parent.getRemainingTime();
    return own.compareTo(inherited) <= 0 ? own : inherited;
  }
}
