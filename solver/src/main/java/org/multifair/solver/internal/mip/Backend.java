package org.multifair.solver.internal.mip;

import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.SolverComponent;

/// A solver of [LinearModel]s.
public interface Backend {
  /// The result of one run.
  sealed interface Result {}

  /// A value for each variable.
  @SuppressWarnings("ArrayRecordComponent")
  record Solution(long[] values) implements Result {}

  /// The model has no solution.
  record Infeasible() implements Result {}

  /// The run was cancelled or exhausted its effort.
  record Unknown() implements Result {}

  SolverComponent getComponent();

  /// Returns b such that the absolute values of every row's terms must total less than 2^b.
  int getMaxBits();

  /// Returns whether it computes in integers, so that its solutions satisfy every row.
  boolean isExact();

  /// Searches for a solution of `model` within `budget`; it need not maximize the objective.
  Result solve(LinearModel model, Budget budget);
}
