package org.multifair.solver;

import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;

/// The best α of an instance, or bounds on it.
public sealed interface Optimum {
  /// Returns the α of [#allocation], capped at 1 unless another cap was requested.
  Alpha alpha();

  /// Returns a bound that the capped α of no complete allocation exceeds.
  Alpha upperBound();

  Allocation allocation();

  /// Returns the engine, or the component of [Engine#AUTO], that gave this answer.
  String engine();

  /// No allocation has a higher α than `allocation`, under the same cap.
  record Optimal(Alpha alpha, Allocation allocation, String engine, Optional<String> confirmedBy)
      implements Optimum {
    @Override
    public Alpha upperBound() {
      return alpha;
    }
  }

  /// A time or size limit stopped the search. If no feasible allocation had been found,
  /// `allocation` is partial and `alpha` is 0.
  record Bounded(Alpha alpha, Alpha upperBound, Allocation allocation, String reason, String engine)
      implements Optimum {}
}
