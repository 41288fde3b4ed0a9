package org.multifair.solver.internal.objective;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;

/// A lexicographic objective on the leaves' signed values, which are listed in leaf order. Each
/// stage maximizes one score, with the scores of the earlier stages fixed at their optimum.
public interface ObjectiveFunction {
  int getStageCount();

  /// Compares the scores of `values` and `others` in `stage`, exactly.
  int compare(int stage, List<BigFraction> values, List<BigFraction> others);

  /// Returns the score of `values` in `stage`, rounded down if it is irrational.
  BigFraction getScore(int stage, List<BigFraction> values);

  default List<BigFraction> getScores(List<BigFraction> values) {
    return IntStream.range(0, getStageCount()).mapToObj(stage -> getScore(stage, values)).toList();
  }

  /// Converts the scores of the first few stages into the numbers that users see.
  default List<BigFraction> toReportedNumbers(List<BigFraction> scores) {
    return scores;
  }

  /// Runs local search from `start`, which satisfies the limits but need not be fair. Returns an
  /// unverified candidate, or nothing if the objective has no local search.
  default Optional<Allocation> runLocalSearch(
      DecisionProblem problem, Allocation start, BigFraction upperBound, Budget budget) {
    return Optional.empty();
  }

  /// Returns an upper bound on the score of every allocation in `stage`.
  BigFraction getTrivialBound(int stage);

  /// Restricts `problem` to scores above both `threshold` and the score of `best`, which must be
  /// optimal in the earlier stages.
  DecisionProblem createProblem(
      DecisionProblem problem, int stage, List<BigFraction> best, BigFraction threshold);

  /// Returns the upper bound that follows from refuting [#createProblem] for `threshold`.
  BigFraction getImpliedBound(int stage, BigFraction threshold);

  /// Compares `values` and `others` lexicographically over all stages.
  default int compare(List<BigFraction> values, List<BigFraction> others) {
    int order = 0;
    for (int stage = 0; stage < getStageCount() && order == 0; stage++) {
      order = compare(stage, values, others);
    }
    return order;
  }
}
