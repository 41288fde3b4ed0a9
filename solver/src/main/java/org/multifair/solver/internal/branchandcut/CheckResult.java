package org.multifair.solver.internal.branchandcut;

import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.problem.DecisionProblem;

/// The exact checker's verdict on an allocation.
enum CheckResult {
  SOLUTION,
  /// A comparison is violated, or the leaves' values are too low.
  VIOLATED,
  /// The allocation is dominated, and the trade propagator has learned the trade.
  DOMINATED,
  /// A limit is violated, or the allocation is dominated in a partial problem, where no trade is
  /// valid.
  INFEASIBLE;

  /// Checks `allocation`, charges the work to `shared`, and learns a trade if it is dominated.
  static CheckResult checkAllocation(
      Allocation allocation, DecisionProblem problem, BranchAndCut shared) {
    CountVariables variables = shared.variables;
    variables.meter.addWork(
        100_000 + 200L * variables.getVariableCount() + 1000L * variables.instance.itemCount());
    if (!problem.satisfiesValues(allocation) || !problem.satisfiesAlpha(allocation)) {
      return VIOLATED;
    }
    if (!problem.withoutPareto().isFeasible(allocation)) {
      return INFEASIBLE;
    }
    Optional<Allocation> better =
        problem.paretoCuts() == null
            ? Optional.empty()
            : Conditions.findDominatingAllocation(allocation, variables.meter.toToken(1));
    if (better.isEmpty() || problem.partial()) {
      return better.isEmpty() ? SOLUTION : INFEASIBLE;
    }
    shared.tradePropagator.learnTrade(allocation, better.get());
    return DOMINATED;
  }
}
