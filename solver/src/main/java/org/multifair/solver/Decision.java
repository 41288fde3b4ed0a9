package org.multifair.solver;

import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.problem.SolverComponent;

/// Whether a complete allocation with the requested α exists.
public sealed interface Decision {
  /// Returns the engine, or the component of [Engine#AUTO], that gave this answer.
  String engine();

  /// Such an allocation exists, and the exact checker has verified `allocation`.
  record Exists(Allocation allocation, String engine) implements Decision {}

  /// No such allocation exists: an exact method has excluded every allocation.
  record None(String engine, Optional<String> confirmedBy) implements Decision {
    /// Returns whether the limits alone exclude every allocation; see [Solver#whyInfeasible].
    public boolean isInfeasible() {
      // The documented record has no component for this, so the prefix of `engine` encodes it.
      return engine.startsWith(SolverComponent.LIMITS.toString());
    }
  }

  /// A time or size limit stopped the search, so either answer is possible.
  ///
  /// @param best the complete allocation with the highest α found; a partial one if none was found
  ///   that satisfies the limits and, if required, is Pareto optimal
  record Unknown(Allocation best, String reason, String engine) implements Decision {}
}
