package org.multifair.cluster;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Deadline;
import org.multifair.search.run.TimeLimits;

/// The description of one work unit that the driver sends to an executor.
///
/// @param taskId unique among the driver's requests; [CancellationPlugin] cancels by it
/// @param deadlineMillis the run's deadline in wall-clock time, since a task may wait for a core
/// @param unitTimeoutNanos the time limit of one unit; null for none
record TaskRequest(
    long taskId, long unitIndex, long deadlineMillis, @Nullable Long unitTimeoutNanos) {
  private static final AtomicLong TASK_ID_COUNTER = new AtomicLong();

  static TaskRequest of(long unitIndex, TimeLimits timeLimits) {
    return new TaskRequest(
        TASK_ID_COUNTER.incrementAndGet(),
        unitIndex,
        Instant.now().plus(timeLimits.cancellationToken().getRemainingTime()).toEpochMilli(),
        timeLimits.timeout().map(Duration::toNanos).orElse(null));
  }

  Duration getRemainingTime() {
    return Duration.between(Instant.now(), Instant.ofEpochMilli(deadlineMillis));
  }

  TimeLimits toTimeLimits() {
    return new TimeLimits(
        Deadline.after(getRemainingTime()),
        Optional.ofNullable(unitTimeoutNanos).map(Duration::ofNanos));
  }
}
