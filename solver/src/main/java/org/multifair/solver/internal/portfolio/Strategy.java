package org.multifair.solver.internal.portfolio;

import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;

/// The way in which an engine decides and optimizes.
public interface Strategy extends Prover {
  /// Maximizes α. Returns the proof of optimality; empty if `goal` is met or the search stops.
  Optional<SearchResult.Refuted> maximizeAlpha(AlphaGoal goal, Session session);

  /// Maximizes a score of the leaves' values within `budget`, with a result like [#maximizeAlpha].
  Optional<SearchResult.Refuted> maximize(Goal goal, Budget budget);

  /// Gives `fairGoal` a bound and a start from `unconstrained`, which has only the limits.
  ///
  /// @param hasBound whether `unconstrained` already has a nontrivial upper bound
  void warmStart(
      ObjectiveGoal fairGoal, ObjectiveGoal unconstrained, boolean hasBound, Budget budget);

  /// Returns the solution to report in place of `solution`.
  Allocation postprocess(Allocation solution, DecisionProblem problem, Budget budget);
}
