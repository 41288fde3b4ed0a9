package org.multifair.solver.internal.problem;

import java.util.concurrent.CancellationException;
import org.multifair.model.CancellationToken;

/// Counts a search's operations, so that its time slices are deterministic. It throws
/// [CancellationException] once the token is cancelled or the effort is exhausted.
public final class EffortMeter {
  /// Arithmetic operations in one unit of effort, which takes about a second.
  private static final double OPERATIONS_PER_EFFORT = 3e9;

  /// The cost of one step of backtracking.
  private static final long OPERATIONS_PER_STEP = 150;

  private static final long CHECK_INTERVAL = 4096 * OPERATIONS_PER_STEP;

  private final CancellationToken cancellationToken;
  private final long maxOperations;
  private long operationCount;
  private long nextCheck = CHECK_INTERVAL;

  private EffortMeter(CancellationToken cancellationToken, long maxOperations) {
    this.cancellationToken = cancellationToken;
    this.maxOperations = maxOperations;
  }

  public static EffortMeter of(Budget budget) {
    return new EffortMeter(
        budget.cancellationToken(), (long) (budget.effort() * OPERATIONS_PER_EFFORT));
  }

  /// Charges `operations`. The effort limit and the token are checked only every `CHECK_INTERVAL`.
  public void addWork(long operations) {
    if (addAndTestExhausted(operations)) {
      throw new CancellationException();
    }
  }

  /// Returns a token that charges `stepsPerPoll` to this meter at each poll, and is cancelled when
  /// the meter is exhausted.
  public CancellationToken toToken(int stepsPerPoll) {
    return CancellationToken.when(() -> addAndTestExhausted(stepsPerPoll * OPERATIONS_PER_STEP));
  }

  private boolean addAndTestExhausted(long operations) {
    operationCount += operations;
    if (operationCount <= nextCheck) {
      return false;
    }
    nextCheck = operationCount + CHECK_INTERVAL;
    return operationCount > maxOperations || cancellationToken.isCancelled();
  }

  /// Charges `steps` steps of backtracking, like [#addWork].
  public void addSteps(int steps) {
    addWork(steps * OPERATIONS_PER_STEP);
  }

  public double getEffort() {
    return toEffort((double) operationCount);
  }

  public static double toEffort(double operations) {
    return operations / OPERATIONS_PER_EFFORT;
  }
}
