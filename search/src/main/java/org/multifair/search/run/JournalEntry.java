package org.multifair.search.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.support.BuildInfo;

/// One unit's result, stored as one line of a journal.
///
/// @param timeoutSeconds the timeout per query: 0 if the unit was cancelled, -1 for no timeout
/// @param build the build that wrote the entry; null in format 1
/// @param revision that build's [Job#revision]
record JournalEntry<R>(
    @JsonProperty("unit") long unit,
    @JsonProperty("seconds") double seconds,
    @JsonProperty("patience") double timeoutSeconds,
    @JsonProperty("build") @Nullable String build,
    @JsonProperty("revision") int revision,
    @JsonProperty("result") R result) {
  private static final double CANCELLED = 0;
  private static final double UNLIMITED = -1;

  static <R> JournalEntry<R> of(
      long unit, UnitAttempt<R> attempt, double timeoutSeconds, int revision) {
    double seconds = Math.rint((double) attempt.elapsed().toNanos() / 1e5) / 1e4;
    double storedTimeout = attempt.cancelled() ? CANCELLED : timeoutSeconds;
    return new JournalEntry<>(
        unit, seconds, storedTimeout, BuildInfo.ID, revision, attempt.result());
  }

  JournalEntry<R> withResult(R newResult) {
    return new JournalEntry<>(unit, seconds, timeoutSeconds, build, revision, newResult);
  }

  /// Returns whether the result depends on proof rules of an earlier revision than `job`'s.
  boolean isOutdated(Job<R> job) {
    return revision < job.revision() && job.dependsOnProof(result);
  }

  /// Returns the timeout as stored: at least 1 ns, to distinguish 0 from [#CANCELLED].
  static double toTimeoutSeconds(TimeLimits timeLimits) {
    return timeLimits
        .timeout()
        .map(timeout -> Math.max(1, timeout.toNanos()) / 1e9)
        .orElse(UNLIMITED);
  }

  /// Returns whether the unit ran to its end, settled or not.
  boolean isFinished(Job<R> job) {
    return timeoutSeconds != CANCELLED || job.isSettled(result);
  }

  /// Returns whether a run with the timeout `newTimeout` can skip this unit.
  boolean isReusable(Job<R> job, double newTimeout) {
    return job.isSettled(result)
        || toComparableSeconds(timeoutSeconds) >= toComparableSeconds(newTimeout);
  }

  /// Merges two attempts at one unit: a settled one, else the longer with the better result.
  JournalEntry<R> merge(JournalEntry<R> later, Job<R> job) {
    if (job.isSettled(result) || job.isSettled(later.result)) {
      return job.isSettled(result) ? this : later;
    }
    boolean laterIsLonger =
        later.timeoutSeconds == timeoutSeconds
            ? later.seconds > seconds
            : toComparableSeconds(later.timeoutSeconds) > toComparableSeconds(timeoutSeconds);
    JournalEntry<R> kept = laterIsLonger ? later : this;
    R otherResult = laterIsLonger ? result : later.result;
    return job.isBetter(otherResult, kept.result) ? kept.withResult(otherResult) : kept;
  }

  private static double toComparableSeconds(double timeout) {
    return timeout < 0 ? Double.POSITIVE_INFINITY : timeout;
  }
}
