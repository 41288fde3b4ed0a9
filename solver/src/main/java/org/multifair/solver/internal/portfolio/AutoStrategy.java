package org.multifair.solver.internal.portfolio;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.localsearch.WelfareLocalSearch;
import org.multifair.model.Allocation;
import org.multifair.model.Instance;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.Incumbent;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;
import org.multifair.solver.internal.problem.SolverParameters;

/// The auto engine: a [Portfolio] decides, and an [OptimizationScheduler] optimizes.
public final class AutoStrategy implements Strategy {
  private final Portfolio portfolio;

  public AutoStrategy(Incumbent incumbent) {
    portfolio = new Portfolio(incumbent);
  }

  @Override
  public SearchResult decide(DecisionProblem problem, Allocation hint, Budget budget) {
    return portfolio.decide(problem, hint, budget);
  }

  @Override
  public Optional<SearchResult.Refuted> maximizeAlpha(AlphaGoal goal, Session session) {
    int goodCount = session.baseProblem.instance().itemCount();
    double effort =
        goodCount <= SolverParameters.MANY_GOODS
            ? SolverParameters.SMALL_LOCAL_SEARCH_EFFORT
            : SolverParameters.LARGE_LOCAL_SEARCH_EFFORT;
    Runnable localSearch = () -> goal.runLocalSearch(session.budget.withEffort(effort));
    Optional<SearchResult.Refuted> presolveProof =
        Bisection.maximize(goal, problem -> runPresolve(problem, goal, session), localSearch);
    if (presolveProof.isPresent() || goal.isMet()) {
      return presolveProof;
    }
    boundBySizes(goal, session.budget);
    if (!goal.isCapped() || goodCount <= SolverParameters.MAX_GOODS_FOR_CAPPED_LP) {
      OptimizationScheduler scheduler = new OptimizationScheduler(goal, portfolio, session.budget);
      if (scheduler.usesBranchAndCut()) {
        return scheduler.run(Double.POSITIVE_INFINITY);
      }
    }
    return Bisection.maximize(goal, session::solve, localSearch);
  }

  /// Runs the portfolio's cheap components. A solution from repair that does not meet `goal`
  /// updates the incumbent but is returned as unknown, which ends the bisection.
  private SearchResult runPresolve(DecisionProblem problem, AlphaGoal goal, Session session) {
    Prover cheap =
        (current, hint, budget) -> portfolio.runTurn(current, hint, budget.withEffort(0));
    SearchResult result = session.solve(cheap, problem);
    boolean isFromRepair =
        result instanceof SearchResult.Found found && found.component() == SolverComponent.REPAIR;
    return isFromRepair && !goal.isMet() ? new SearchResult.Unknown() : result;
  }

  /// Lowers the upper bound by size propagation, so that a cancelled run still reports a bound.
  private void boundBySizes(AlphaGoal goal, Budget budget) {
    BigFraction low = goal.getBestScore();
    int probeCount = SolverParameters.FIRST_SIZE_PROBES;
    for (int probe = 0; probe < probeCount; probe++) {
      DecisionProblem problem = goal.createProbe(low);
      if (portfolio.refutesBySizes(problem, budget)) {
        goal.recordRefutation(problem.threshold(), SolverComponent.SIZE_PROPAGATION);
        probeCount = SolverParameters.MAX_SIZE_PROBES;
      } else {
        low = problem.threshold();
      }
    }
  }

  @Override
  public Optional<SearchResult.Refuted> maximize(Goal goal, Budget budget) {
    Budget unlimited = budget.withEffort(Double.POSITIVE_INFINITY);
    return new OptimizationScheduler(goal, portfolio, unlimited).run(budget.effort());
  }

  @Override
  public void warmStart(
      ObjectiveGoal fairGoal, ObjectiveGoal unconstrained, boolean hasBound, Budget budget) {
    if (!hasBound) {
      unconstrained.maximize(this, budget.withEffort(SolverParameters.UNCONSTRAINED_FIRST_EFFORT));
    }
    unconstrained
        .getBoundSource()
        .ifPresent(
            component -> fairGoal.recordRefutation(unconstrained.getUpperBound(), component));
    Instance instance = fairGoal.getBestAllocation().instance();
    double pairCount = (double) instance.hierarchy().leafCount() * instance.itemCount();
    double effort = Math.min(1, pairCount * SolverParameters.REPAIR_EFFORT_PER_PAIR);
    fairGoal.runLocalSearchFrom(unconstrained.getBestAllocation(), budget.withEffort(effort));
  }

  /// Reassigns goods that their owners value at 0, where that is cheap and stays fair.
  @Override
  public Allocation postprocess(Allocation solution, DecisionProblem problem, Budget budget) {
    if (problem.paretoCuts() != null || !WelfareLocalSearch.hasWastedGood(solution)) {
      return solution;
    }
    return WelfareLocalSearch.from(solution, problem.condition(), problem.alpha())
        .flatMap(localSearch -> localSearch.reassignWastedGoods(budget.cancellationToken()))
        .filter(problem::isSolution)
        .orElse(solution);
  }
}
