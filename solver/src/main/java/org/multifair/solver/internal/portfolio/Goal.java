package org.multifair.solver.internal.portfolio;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SolverComponent;

/// A score to maximize, with the best allocation and the lowest upper bound found.
public interface Goal {
  Allocation getBestAllocation();

  /// Returns the score of the best allocation. The goal must not [be met][#isMet].
  BigFraction getBestScore();

  /// Returns an upper bound on the score, if one is known.
  Optional<BigFraction> findUpperBound();

  /// Returns whether the best allocation reaches the cap or the upper bound. Throws
  /// `DefectException` if it exceeds a proved bound.
  boolean isMet();

  /// Returns the problem of finding an allocation whose score exceeds `threshold`.
  DecisionProblem createProblem(BigFraction threshold);

  /// Returns a problem whose threshold is about halfway between `low` and the upper bound.
  DecisionProblem createProbe(BigFraction low);

  /// Records `allocation`, a solution of some [#createProblem], if it is the best so far.
  void offer(Allocation allocation, SolverComponent component);

  /// Lowers the upper bound after `component` has refuted the problem with `threshold`.
  void recordRefutation(BigFraction threshold, SolverComponent component);

  /// Tries to improve the best allocation by local search within `budget`.
  void runLocalSearch(Budget budget);
}
