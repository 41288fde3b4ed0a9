package org.multifair.cluster;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.multifair.model.CancellationToken;
import org.multifair.search.run.Job;
import org.multifair.search.run.TimeLimits;

/// The driver's handle on one work unit, until it has responded, failed or expired.
final class PendingTask {
  /// How long after the deadline an executor may still send its best result so far.
  private static final Duration GRACE_PERIOD = Duration.ofSeconds(3);

  private final Job<?> job;
  private final TaskRequest request;
  private final CancellationToken cancellationToken;
  private final CompletableFuture<Optional<String>> response = new CompletableFuture<>();
  private volatile boolean hasResponded;

  PendingTask(Job<?> job, long unitIndex, TimeLimits timeLimits) {
    this.job = job;
    cancellationToken = timeLimits.cancellationToken();
    request = TaskRequest.of(unitIndex, timeLimits);
  }

  Job<?> getJob() {
    return job;
  }

  TaskRequest getRequest() {
    return request;
  }

  /// Returns the future [TaskResponse] as JSON, which is empty if the task expired.
  CompletableFuture<Optional<String>> getResponse() {
    return response;
  }

  boolean isPending() {
    return !response.isDone();
  }

  /// Returns whether the task may still be running although its result is no longer awaited.
  boolean isAbandoned() {
    return !isPending() && !hasResponded;
  }

  void complete(String json) {
    hasResponded = true;
    response.complete(Optional.of(json));
  }

  void fail(Throwable error) {
    response.completeExceptionally(error);
  }

  /// Expires a cancelled task, unless the deadline is within [#GRACE_PERIOD] of now.
  void expireIfLate() {
    if (isPending()
        && cancellationToken.isCancelled()
        && request.getRemainingTime().abs().compareTo(GRACE_PERIOD) > 0) {
      expire();
    }
  }

  void expire() {
    response.complete(Optional.empty());
  }
}
