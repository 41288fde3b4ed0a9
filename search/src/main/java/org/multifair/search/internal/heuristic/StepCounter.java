package org.multifair.search.internal.heuristic;

import org.multifair.model.CancellationToken;

/// Counts work in steps of a few nanoseconds, so that a seed's result does not depend on a clock.
final class StepCounter {
  private final CancellationToken cancellationToken;
  private long stepCount;

  StepCounter(CancellationToken cancellationToken) {
    this.cancellationToken = cancellationToken;
  }

  void addSteps(long steps) {
    stepCount += steps;
  }

  long getStepCount() {
    return stepCount;
  }

  /// Returns whether the token is not cancelled and fewer than `stepLimit` steps are counted.
  boolean isWithin(long stepLimit) {
    return stepCount < stepLimit && !cancellationToken.isCancelled();
  }

  boolean isActive() {
    return !cancellationToken.isCancelled();
  }
}
