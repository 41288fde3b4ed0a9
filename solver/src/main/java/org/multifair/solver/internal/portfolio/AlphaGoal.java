package org.multifair.solver.internal.portfolio;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Repair;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.DefectException;
import org.multifair.solver.internal.mip.Farey;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.Incumbent;
import org.multifair.solver.internal.problem.SolverComponent;
import org.multifair.solver.internal.problem.SolverParameters;

/// The goal of maximizing α up to a cap. The best allocation is the incumbent. Reads are
/// thread-safe.
public final class AlphaGoal implements Goal {
  /// If the bounds differ by more powers of two, a probe bisects the exponent rather than the gap.
  private static final int MAX_LINEAR_RANGE_BITS = 4;

  private final DecisionProblem problem;
  private final Incumbent incumbent;
  private final Alpha cap;
  private volatile Alpha upperBound;

  public AlphaGoal(DecisionProblem problem, Incumbent incumbent, Alpha cap) {
    this.problem = problem;
    this.incumbent = incumbent;
    this.cap = cap;
    upperBound = cap;
  }

  /// Returns the lowest refuted threshold, or the cap if none is lower.
  public Alpha getAlphaBound() {
    return upperBound;
  }

  boolean isCapped() {
    return !cap.isInfinite();
  }

  private Alpha getBestAlpha() {
    return incumbent.getBest().orElseThrow().alpha();
  }

  @Override
  public Allocation getBestAllocation() {
    return incumbent.getHint();
  }

  @Override
  public BigFraction getBestScore() {
    return getBestAlpha().fraction();
  }

  @Override
  public Optional<BigFraction> findUpperBound() {
    Alpha bound = upperBound;
    return bound.isInfinite() ? Optional.empty() : Optional.of(bound.fraction());
  }

  @Override
  public boolean isMet() {
    if (!upperBound.isAtLeast(getBestAlpha().min(cap))) {
      throw new DefectException(
          "alpha " + getBestAlpha() + " exceeds the upper bound " + upperBound);
    }
    return getBestAlpha().isAtLeast(cap);
  }

  @Override
  public DecisionProblem createProblem(BigFraction threshold) {
    return problem.withAlphaAbove(threshold);
  }

  @Override
  public DecisionProblem createProbe(BigFraction low) {
    BigFraction high = findUpperBound().orElseGet(() -> low.add(2).pow(2));
    if (high.compareTo(low) <= 0) {
      throw new DefectException("alpha " + low + " is not below the refuted bound " + upperBound);
    }
    int lowExponent =
        low.signum() == 0 ? 2 * Math.min(0, approximateLog2(high)) - 2 : approximateLog2(low);
    return problem.withMinAlpha(
        approximateLog2(high) - lowExponent > MAX_LINEAR_RANGE_BITS
            ? BigFraction.of(2).pow((lowExponent + approximateLog2(high)) / 2)
            : Farey.findBetween(low, high));
  }

  /// Returns the binary logarithm of `value`, to within 1.
  private static int approximateLog2(BigFraction value) {
    return value.getNumerator().bitLength() - value.getDenominator().bitLength();
  }

  @Override
  public void offer(Allocation allocation, SolverComponent component) {
    incumbent.offer(allocation, component);
  }

  @Override
  public void recordRefutation(BigFraction threshold, SolverComponent component) {
    upperBound = upperBound.min(Alpha.of(threshold));
  }

  @Override
  public void runLocalSearch(Budget budget) {
    long stepsPerTarget =
        1
            + Portfolio.toRepairSteps(problem, budget.effort())
                / SolverParameters.TARGETS_PER_LOCAL_SEARCH;
    Alpha target = upperBound;
    incumbent
        .getBest()
        .filter(best -> !best.alpha().isAtLeast(target))
        .flatMap(best -> Repair.from(best.allocation(), problem.condition(), budget.seed()))
        .map(repair -> repair.maximizeAlpha(target, stepsPerTarget, budget.cancellationToken()))
        .ifPresent(improved -> incumbent.offer(improved, SolverComponent.REPAIR));
  }
}
