package org.multifair.solver.internal.objective;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.localsearch.WelfareLocalSearch;
import org.multifair.model.Allocation;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.ThresholdType;

/// Utilitarian welfare, the sum of the leaves' signed values, as an objective with one stage.
public final class Utilitarian implements ObjectiveFunction {
  private final Instance instance;

  public Utilitarian(Instance instance) {
    this.instance = instance;
  }

  @Override
  public int getStageCount() {
    return 1;
  }

  @Override
  public int compare(int stage, List<BigFraction> values, List<BigFraction> others) {
    return getScore(stage, values).compareTo(getScore(stage, others));
  }

  @Override
  public BigFraction getScore(int stage, List<BigFraction> values) {
    return values.stream().reduce(BigFraction.ZERO, BigFraction::add);
  }

  /// Returns the welfare of giving each good or chore to the leaf with the best value for it.
  @Override
  public BigFraction getTrivialBound(int stage) {
    return instance.direction().applySign(Estimate.OPT.of(instance, Hierarchy.ROOT).total());
  }

  @Override
  public DecisionProblem createProblem(
      DecisionProblem problem, int stage, List<BigFraction> best, BigFraction threshold) {
    return problem.withThreshold(ThresholdType.WELFARE, threshold);
  }

  /// Rounds `threshold` down to a multiple of the utilities' common unit.
  @Override
  public BigFraction getImpliedBound(int stage, BigFraction threshold) {
    BigInteger denominator = instance.commonDenominator(Hierarchy.ROOT);
    return BigFraction.of(Rationals.floor(threshold.multiply(denominator)), denominator);
  }

  @Override
  public Optional<Allocation> runLocalSearch(
      DecisionProblem problem, Allocation start, BigFraction upperBound, Budget budget) {
    if (problem.paretoCuts() != null) {
      return Optional.empty();
    }
    boolean ignoresFairness = problem.pairs() != null && problem.pairs().isEmpty();
    Condition condition = ignoresFairness ? (_, _) -> List.of() : problem.condition();
    return WelfareLocalSearch.from(start, condition, problem.alpha())
        .flatMap(search ->
            search.anneal(
                problem.partial(),
                upperBound,
                budget.effort(),
                budget.seed(),
                budget.cancellationToken()));
  }
}
