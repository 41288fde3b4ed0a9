package org.multifair.solver;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Instance;
import org.multifair.model.limits.FeasibilityResult;
import org.multifair.solver.internal.objective.ObjectiveFunction;
import org.multifair.solver.internal.portfolio.LimitRelaxation;
import org.multifair.solver.internal.portfolio.ObjectiveGoal;
import org.multifair.solver.internal.portfolio.Session;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;
import org.multifair.solver.internal.problem.SolverParameters;

/// Maximizes signed welfare under the limits alone. The result bounds the fair optimum, and gives
/// the price of fairness. Without limits the trivial bound is attained, and no search runs.
final class UnconstrainedWelfareSearch {
  private final Session session;
  private final Instance instance;
  private final ObjectiveGoal goal;
  private volatile boolean awaitsConfirmation;

  UnconstrainedWelfareSearch(
      Session session,
      DecisionProblem problem,
      ObjectiveFunction welfare,
      SearchResult.Found start) {
    this.session = session;
    instance = problem.instance();
    goal = new ObjectiveGoal(problem.withoutCondition(), welfare, 0, start);
  }

  /// Returns the current bound, given the signed welfare of the best fair allocation. Thread-safe.
  Maximum.WelfareBound getBound(BigFraction fairWelfare) {
    BigFraction bound = goal.getUpperBound();
    boolean attained = goal.getBestScore().equals(bound) || fairWelfare.equals(bound);
    return new Maximum.WelfareBound(
        instance.direction().applySign(bound),
        instance.limits().isEmpty() || (attained && !awaitsConfirmation));
  }

  /// Gives `fairGoal` a first upper bound and a starting point.
  void initializeGoal(ObjectiveGoal fairGoal, boolean confirm) {
    awaitsConfirmation = confirm;
    if (instance.limits().isEmpty() || fairGoal.isMet()) {
      return;
    }
    long pairCount = (long) instance.hierarchy().leafCount() * instance.distinctItems().length;
    boolean isLarge = pairCount >= SolverParameters.MIN_COLUMN_GENERATION_PAIRS;
    if (isLarge) {
      LimitRelaxation.solve(instance, session.budget).ifPresent(this::applyRelaxation);
    }
    session.strategy.warmStart(fairGoal, goal, isLarge, session.budget);
  }

  /// Spends a limited effort on the unconstrained optimum, starting from the proved `fairOptimum`.
  void searchExactOptimum(SearchResult.Found fairOptimum, boolean confirm) {
    if (instance.limits().isEmpty()) {
      return;
    }
    goal.offer(fairOptimum.allocation(), fairOptimum.component());
    Optional<SearchResult.Refuted> proof =
        goal.maximize(
            session.strategy,
            session.budget.withEffort(SolverParameters.UNCONSTRAINED_LAST_EFFORT));
    awaitsConfirmation =
        confirm
            && proof.isPresent()
            && session
                .confirmRefutation(goal.createProblem(goal.getBestScore()), proof.get())
                .isEmpty();
  }

  /// Records the bound of `relaxation`, and offers its allocation if a flow can make it feasible.
  private void applyRelaxation(LimitRelaxation.Result relaxation) {
    goal.recordRefutation(relaxation.bound(), SolverComponent.LIMIT_RELAXATION);
    if (session.completeByFlow(relaxation.allocation())
        instanceof FeasibilityResult.Feasible(var allocation)) {
      goal.offer(allocation, SolverComponent.LIMIT_RELAXATION);
    }
  }
}
