package org.multifair.solver.internal.portfolio;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.branchandcut.TreeSearch;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.mip.Farey;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;
import org.multifair.solver.internal.problem.ThresholdType;

/// Lowers a goal's upper bound by refuting a descending sequence of thresholds, from the LP bound
/// down to the incumbent, as in iterative deepening.
///
/// A high threshold is quick to refute. The thresholds are spaced so that each search takes several
/// times as long as the previous one, so together they cost little more than the last. They give a
/// bound at any time, and keep the search from enumerating poor allocations.
final class UpperBoundSearch {
  private static final int INITIAL_STEP_COUNT = 8;
  private static final int MAX_INCREASES = 40;
  private static final int BISECTION_STEPS = 5;
  private static final double TARGET_EFFORT_GROWTH = 3.5;

  /// A shorter search does not predict the effort of the next.
  private static final double MIN_INFORMATIVE_EFFORT = 0.002;

  /// The maximum relative change of the step between two thresholds.
  private static final double MAX_STEP_CHANGE = 0.5;

  private static final double MIN_EFFORT_GROWTH = 1.1;

  /// A threshold may move by its distance divided by these, to become a short fraction.
  private static final int INITIAL_ROUNDING_DIVISOR = 64;

  private static final int STEP_ROUNDING_DIVISOR = 16;

  /// A threshold is near the incumbent if it is within this fraction of a step.
  private static final BigFraction NEAR_FRACTION = BigFraction.of(7, 8);

  private final Goal goal;
  private final BranchAndCut branchAndCut;

  /// Holds the root LP for exceeding the incumbent, and never branches.
  private final TreeSearch rootSearch;

  private @Nullable TreeSearch search;
  private @Nullable BigFraction threshold;
  private BigFraction step = BigFraction.ZERO;
  private boolean startedAtZero;
  private double currentEffort;
  private double previousEffort;

  /// The effort granted but not spent; negative after a long LP.
  private double effortBalance;

  UpperBoundSearch(Goal goal, BranchAndCut branchAndCut) {
    this.goal = goal;
    this.branchAndCut = branchAndCut;
    rootSearch = branchAndCut.createLpSearch(ProofTree.DISCARDED);
  }

  /// Continues for about `effort`. Returns a refutation once the incumbent is proved optimal.
  SearchResult advance(double effort) {
    double start = branchAndCut.getEffort();
    effortBalance += effort;
    SearchResult result = advanceTo(start + effortBalance);
    effortBalance -= branchAndCut.getEffort() - start;
    return result;
  }

  /// Continues until the total effort of branch and cut reaches `endEffort`.
  private SearchResult advanceTo(double endEffort) {
    while (!goal.isMet() && branchAndCut.getEffort() < endEffort) {
      BigFraction bestScore = goal.getBestScore();
      if (startedAtZero && bestScore.signum() > 0) {
        // Thresholds derived from α = 0 are all 0, so recompute them.
        threshold = null;
      }
      if (search == null
          || threshold == null
          || (threshold.compareTo(bestScore) > 0 && isNearBest(threshold))) {
        Optional<BigFraction> estimate = rootSearch.estimateOptimum(goal.createProblem(bestScore));
        if (estimate.isEmpty()) {
          return new SearchResult.Refuted(SolverComponent.BRANCH_AND_CUT);
        }
        threshold =
            getNextThreshold(threshold == null ? findInitialThreshold(estimate.get()) : threshold);
        search = rootSearch.copy();
        currentEffort = 0;
        startedAtZero = bestScore.signum() == 0 && step.signum() == 0;
        continue;
      }
      threshold = max(threshold, bestScore);
      double startEffort = branchAndCut.getEffort();
      SearchResult result = search.advance(goal.createProblem(threshold), endEffort - startEffort);
      currentEffort += branchAndCut.getEffort() - startEffort;
      switch (result) {
        case SearchResult.Found(var allocation, var component) -> goal.offer(allocation, component);
        case SearchResult.Refuted refuted when threshold.equals(bestScore) -> {
          return refuted;
        }
        case SearchResult.Refuted(var component, _) -> {
          goal.recordRefutation(threshold, component);
          adaptStep();
          search = null;
        }
        case SearchResult.Unknown _ -> {}
      }
    }
    return new SearchResult.Unknown();
  }

  /// See [TreeSearch#pollRoundedAllocation].
  Optional<Allocation> pollRoundedAllocation() {
    return search == null ? Optional.empty() : search.pollRoundedAllocation();
  }

  /// Raises `firstEstimate` until the root LP refutes it or it reaches the known upper bound, and
  /// returns it. Also records the refutations and sets `step`.
  private BigFraction findInitialThreshold(BigFraction firstEstimate) {
    BigFraction level = max(firstEstimate, goal.getBestScore());
    for (int iteration = 0; iteration < MAX_INCREASES && level.signum() != 0; iteration++) {
      BigFraction slack = level.subtract(goal.getBestScore()).divide(INITIAL_ROUNDING_DIVISOR);
      level = slack.signum() > 0 ? Farey.findBetween(level, level.add(slack)) : level;
      BigFraction bound = goal.findUpperBound().orElse(null);
      if (bound != null && bound.compareTo(level) <= 0) {
        level = bound;
        break;
      }
      Optional<BigFraction> estimate = rootSearch.copy().estimateOptimum(goal.createProblem(level));
      if (estimate.isEmpty()) {
        goal.recordRefutation(level, SolverComponent.BRANCH_AND_CUT);
        break;
      }
      level = max(level, estimate.get());
    }
    level =
        goal.createProblem(level).thresholdType() != ThresholdType.WELFARE
            ? bisectLpBound(level)
            : level;
    step = level.subtract(goal.getBestScore()).divide(INITIAL_STEP_COUNT);
    return level;
  }

  /// Lowers `level` by bisection, since an estimate from a margin may be far above the LP bound.
  private BigFraction bisectLpBound(BigFraction level) {
    BigFraction low = goal.getBestScore();
    BigFraction high = level;
    for (int iteration = 0; iteration < BISECTION_STEPS && low.compareTo(high) < 0; iteration++) {
      BigFraction middle = Farey.findBetween(low, high);
      if (rootSearch.copy().estimateOptimum(goal.createProblem(middle)).isEmpty()) {
        goal.recordRefutation(middle, SolverComponent.BRANCH_AND_CUT);
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  /// Returns about `previous` minus `step`, or the incumbent's score if that is near.
  private BigFraction getNextThreshold(BigFraction previous) {
    BigFraction candidate = previous.subtract(step);
    return step.signum() <= 0 || isNearBest(candidate)
        ? goal.getBestScore()
        : Farey.findBetween(candidate, candidate.add(step.divide(STEP_ROUNDING_DIVISOR)));
  }

  /// Returns whether refuting `candidate` would cost nearly as much as the final search.
  private boolean isNearBest(BigFraction candidate) {
    return candidate.subtract(goal.getBestScore()).compareTo(step.multiply(NEAR_FRACTION)) <= 0;
  }

  /// Rescales `step` so that the effort per threshold grows by about `TARGET_EFFORT_GROWTH`.
  private void adaptStep() {
    double growth =
        Math.max(
            MIN_EFFORT_GROWTH, currentEffort / Math.max(MIN_INFORMATIVE_EFFORT, previousEffort));
    double factor =
        Math.clamp(
            StrictMath.log(TARGET_EFFORT_GROWTH) / StrictMath.log(growth),
            1 - MAX_STEP_CHANGE,
            1 + MAX_STEP_CHANGE);
    step = step.multiply(BigFraction.of((int) (8 * factor), 8));
    previousEffort = currentEffort;
  }

  private static BigFraction max(BigFraction first, BigFraction second) {
    return first.compareTo(second) >= 0 ? first : second;
  }
}
