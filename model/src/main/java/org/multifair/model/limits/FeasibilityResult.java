package org.multifair.model.limits;

import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;

/// The result of a maximum-flow test of whether the goods can be allocated within the limits.
public sealed interface FeasibilityResult {
  /// An allocation within the limits. It is complete unless it comes from [#ofPartial].
  record Feasible(Allocation allocation) implements FeasibilityResult {}

  /// No allocation satisfies the limits; `reason` explains why to the user.
  record Infeasible(String reason) implements FeasibilityResult {}

  /// The flow does not decide feasibility. Either the network would be too large, or its flow
  /// violates a limit that it only relaxes: one whose item set is not laminar, or that counts a
  /// good more than once ([org.multifair.model.Limit#credits()]).
  record Unknown() implements FeasibilityResult {}

  /// Calls [#of(Allocation, CancellationToken)] without cancellation.
  static FeasibilityResult of(Allocation start) {
    return of(start, CancellationToken.NONE);
  }

  /// Runs a maximum flow that completes `start` and repairs its violated limits, moving few of its
  /// goods. Throws a `CancellationException` if `cancellationToken` is cancelled during the flow.
  static FeasibilityResult of(Allocation start, CancellationToken cancellationToken) {
    return LimitNetwork.repairAllocation(start, false, cancellationToken);
  }

  /// Runs the maximum flow of [#of(Allocation, CancellationToken)], but may leave goods
  /// unallocated, so only lower bounds can make the result [Infeasible].
  static FeasibilityResult ofPartial(Allocation start, CancellationToken cancellationToken) {
    return LimitNetwork.repairAllocation(start, true, cancellationToken);
  }
}
