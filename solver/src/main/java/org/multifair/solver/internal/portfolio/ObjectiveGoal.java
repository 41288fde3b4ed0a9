package org.multifair.solver.internal.portfolio;

import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.DefectException;
import org.multifair.model.Fractions;
import org.multifair.solver.internal.mip.Farey;
import org.multifair.solver.internal.objective.ObjectiveFunction;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// The goal of maximizing one stage of an [ObjectiveFunction]. Reads are thread-safe.
public final class ObjectiveGoal implements Goal {
  private final DecisionProblem problem;
  private final ObjectiveFunction function;
  private final int stage;
  private volatile Best best;
  private volatile BigFraction upperBound;
  private volatile Optional<SolverComponent> boundSource = Optional.empty();

  /// A solution, its leaves' values, and its score in this stage.
  private record Best(SearchResult.Found solution, List<BigFraction> values, BigFraction score) {}

  /// Starts from `start`, a solution of `problem` that is optimal in all earlier stages.
  public ObjectiveGoal(
      DecisionProblem problem, ObjectiveFunction function, int stage, SearchResult.Found start) {
    this.problem = problem;
    this.function = function;
    this.stage = stage;
    List<BigFraction> values = DecisionProblem.getSignedLeafValues(start.allocation());
    best = new Best(start, values, function.getScore(stage, values));
    upperBound = function.getTrivialBound(stage);
  }

  /// Returns the component that proved the upper bound, unless that is still the trivial one.
  public Optional<SolverComponent> getBoundSource() {
    return boundSource;
  }

  public BigFraction getUpperBound() {
    return upperBound;
  }

  /// Searches until the best allocation meets the upper bound, or the budget is spent.
  ///
  /// @return the proof of optimality; empty if there is none, or if the trivial bound is met
  public Optional<SearchResult.Refuted> maximize(Strategy strategy, Budget budget) {
    Optional<SearchResult.Refuted> refuted =
        isMet() ? Optional.empty() : strategy.maximize(this, budget);
    refuted.ifPresent(proof -> recordRefutation(getBestScore(), proof.component()));
    return refuted.or(() -> boundSource.filter(_ -> isMet()).map(SearchResult.Refuted::new));
  }

  public SearchResult.Found getBestSolution() {
    return best.solution;
  }

  @Override
  public Allocation getBestAllocation() {
    return best.solution.allocation();
  }

  @Override
  public BigFraction getBestScore() {
    return best.score;
  }

  @Override
  public Optional<BigFraction> findUpperBound() {
    return Optional.of(upperBound);
  }

  @Override
  public boolean isMet() {
    requireBestWithinBound();
    return getBestScore().equals(upperBound);
  }

  private void requireBestWithinBound() {
    if (getBestScore().compareTo(upperBound) > 0) {
      throw new DefectException(
          "an allocation reaches %s, above the proved upper bound %s"
              .formatted(Fractions.format(getBestScore()), Fractions.format(upperBound)));
    }
  }

  @Override
  public DecisionProblem createProblem(BigFraction threshold) {
    return function.createProblem(problem, stage, best.values, threshold);
  }

  @Override
  public DecisionProblem createProbe(BigFraction low) {
    return createProblem(Farey.findBetween(low, upperBound));
  }

  @Override
  public void offer(Allocation allocation, SolverComponent component) {
    List<BigFraction> values = DecisionProblem.getSignedLeafValues(allocation);
    if (function.compare(stage, values, best.values) > 0) {
      best =
          new Best(
              new SearchResult.Found(allocation, component),
              values,
              function.getScore(stage, values));
      requireBestWithinBound();
    }
  }

  @Override
  public void recordRefutation(BigFraction threshold, SolverComponent component) {
    if (function.getImpliedBound(stage, threshold).compareTo(upperBound) < 0) {
      upperBound = function.getImpliedBound(stage, threshold);
      boundSource = Optional.of(component);
      requireBestWithinBound();
    }
  }

  @Override
  public void runLocalSearch(Budget budget) {
    runLocalSearchFrom(getBestAllocation(), budget);
  }

  /// Runs local search from `start`, which satisfies the limits but need not be fair.
  public void runLocalSearchFrom(Allocation start, Budget budget) {
    function
        .runLocalSearch(problem, start, upperBound, budget)
        .filter(candidate -> createProblem(getBestScore()).isSolution(candidate))
        .ifPresent(better -> offer(better, SolverComponent.REPAIR));
  }
}
