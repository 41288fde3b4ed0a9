package org.multifair.solver.internal.portfolio;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Instance;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverParameters;

/// Schedules the auto engine's optimization: local search, branch and cut, and the [Portfolio]
/// alternate in turns of growing length. Effort is counted, not timed, so runs are deterministic.
final class OptimizationScheduler {
  private static final double MIN_LOCAL_SEARCH_SHARE = 0.04;

  private static final double MIN_NEIGHBOURHOOD_SHARE = 0.06;

  private final Goal goal;
  private final Portfolio portfolio;
  private final Budget budget;
  private final @Nullable BranchAndCut branchAndCut;
  private final @Nullable UpperBoundSearch boundSearch;
  private final @Nullable NeighbourhoodSearch neighbourhoodSearch;
  private final double portfolioStart;
  private final AdaptiveShare localSearchShare = new AdaptiveShare(MIN_LOCAL_SEARCH_SHARE);
  private final AdaptiveShare neighbourhoodShare = new AdaptiveShare(MIN_NEIGHBOURHOOD_SHARE);
  private double turn = SolverParameters.FIRST_OPTIMIZATION_TURN;
  private double spentEffort;
  private int round;

  /// Creates a scheduler for `goal`, which must not be met yet.
  OptimizationScheduler(Goal goal, Portfolio portfolio, Budget budget) {
    this.goal = goal;
    this.portfolio = portfolio;
    this.budget = budget;
    DecisionProblem problem = goal.createProblem(goal.getBestScore());
    branchAndCut =
        BranchAndCut.isLpSmallEnough(problem, SolverParameters.MAX_LP_ENTRIES)
            ? new BranchAndCut(problem, budget)
            : null;
    boundSearch = branchAndCut == null ? null : new UpperBoundSearch(goal, branchAndCut);
    neighbourhoodSearch =
        branchAndCut == null ? null : new NeighbourhoodSearch(goal, branchAndCut, budget.seed());
    Instance instance = problem.instance();
    double cellCount = (double) problem.getTree().size() * instance.distinctItems().length;
    // With very few goods, only near ties make the LP slow, and backtracking handles those better.
    boolean isEffective =
        branchAndCut != null
            && branchAndCut.isEffective()
            && instance.itemCount() > SolverParameters.VERY_FEW_GOODS;
    portfolioStart =
        Math.min(
            isEffective
                ? SolverParameters.MAX_PORTFOLIO_DELAY
                : cellCount / SolverParameters.CELLS_ENCODED_PER_EFFORT,
            SolverParameters.MAX_PORTFOLIO_DELAY);
  }

  boolean usesBranchAndCut() {
    return branchAndCut != null;
  }

  /// Continues until the turns total `effort`. Returns the proof that the best allocation is
  /// optimal; empty if the goal is met, the effort is exhausted, or no exact component applies.
  Optional<SearchResult.Refuted> run(double effort) {
    while (!goal.isMet() && spentEffort < effort) {
      budget.throwIfCancelled();
      SearchResult result = runTurn();
      if (result instanceof SearchResult.Refuted refuted) {
        return Optional.of(refuted);
      }
      if (branchAndCut == null
          && portfolio.isTooLargeForCpSat()
          && turn > SolverParameters.MAX_LOCAL_SEARCH_TURN) {
        break;
      }
      spentEffort += turn;
      turn *= SolverParameters.OPTIMIZATION_TURN_GROWTH;
    }
    return Optional.empty();
  }

  /// Runs local search, and then branch and cut and the portfolio if enough effort has been spent.
  private SearchResult runTurn() {
    boolean isBranching =
        branchAndCut != null && 2 * (spentEffort + turn) >= branchAndCut.estimateRootLpEffort();
    double localEffort = isBranching ? turn * localSearchShare.fraction : turn;
    Budget localBudget =
        new Budget(budget.cancellationToken(), 1, budget.seed() + round++, localEffort);
    Allocation before = goal.getBestAllocation();
    goal.runLocalSearch(localBudget);
    localSearchShare.update(!before.equals(goal.getBestAllocation()));
    if (isBranching && runBranchAndCut() instanceof SearchResult.Refuted refuted) {
      return refuted;
    }
    if (goal.isMet() || spentEffort + turn < portfolioStart) {
      return new SearchResult.Unknown();
    }
    Budget portfolioBudget = budget.withEffort(turn * SolverParameters.PORTFOLIO_SHARE);
    SearchResult result =
        portfolio.runTurn(
            goal.createProblem(goal.getBestScore()), goal.getBestAllocation(), portfolioBudget);
    if (result instanceof SearchResult.Found found) {
      goal.offer(found.allocation(), found.component());
    }
    return result;
  }

  /// Alternates the bound search and the neighbourhood search for one turn; refuted means optimal.
  private SearchResult runBranchAndCut() {
    if (boundSearch == null || neighbourhoodSearch == null) {
      return new SearchResult.Unknown();
    }
    boolean improved = false;
    for (double remaining = turn;
        remaining > 0 && !goal.isMet();
        remaining -= SolverParameters.BRANCH_SLICE) {
      if (boundSearch.advance(Math.min(remaining, SolverParameters.BRANCH_SLICE))
          instanceof SearchResult.Refuted refuted) {
        return refuted;
      }
      Allocation before = goal.getBestAllocation();
      neighbourhoodSearch.searchNeighbourhoods(
          Math.min(remaining, SolverParameters.BRANCH_SLICE) * neighbourhoodShare.fraction,
          boundSearch::pollRoundedAllocation);
      improved |= !before.equals(goal.getBestAllocation());
    }
    neighbourhoodShare.update(improved);
    return new SearchResult.Unknown();
  }

  /// A heuristic's fraction of a turn, which grows while the heuristic improves the incumbent.
  private static final class AdaptiveShare {
    private static final double MAX_FRACTION = 0.6;
    private static final double INITIAL_FRACTION = 0.3;
    private static final double DECAY = 1.5;

    double fraction = INITIAL_FRACTION;
    private final double minFraction;

    AdaptiveShare(double minFraction) {
      this.minFraction = minFraction;
    }

    void update(boolean improved) {
      fraction =
          improved ? Math.min(MAX_FRACTION, 2 * fraction) : Math.max(minFraction, fraction / DECAY);
    }
  }
}
