package org.multifair.solver.internal.problem;

import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;

/// The resources that a search may use.
///
/// @param effort a deterministic work limit in units of about a second; may be infinite
public record Budget(CancellationToken cancellationToken, int threads, long seed, double effort) {

  /// Returns a budget with one thread and the seed 1, and without a timeout or an effort limit.
  public static Budget createUnlimited() {
    return new Budget(Deadline.never(), 1, 1, Double.POSITIVE_INFINITY);
  }

  public Budget withEffort(double newEffort) {
    return new Budget(cancellationToken, threads, seed, newEffort);
  }

  public void throwIfCancelled() {
    cancellationToken.throwIfCancelled();
  }

  /// Returns a hash of the seed, for solvers that take only 31 bits.
  public int getIntSeed() {
    return Long.hashCode(seed) & Integer.MAX_VALUE;
  }
}
