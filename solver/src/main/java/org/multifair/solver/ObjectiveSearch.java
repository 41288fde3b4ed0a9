package org.multifair.solver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.solver.internal.objective.ObjectiveFunction;
import org.multifair.solver.internal.portfolio.ObjectiveGoal;
import org.multifair.solver.internal.portfolio.Session;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// Maximizes an [Objective] over the fair allocations, one lexicographic stage after another.
final class ObjectiveSearch {
  private final Session session;
  private final DecisionProblem problem;
  private final Objective objective;
  private final ObjectiveFunction function;

  /// Null unless the objective is welfare.
  private final @Nullable UnconstrainedWelfareSearch unconstrained;

  private volatile Stage stage;

  /// Null until every stage is proved optimal.
  private volatile @Nullable Proof proof;

  private record Stage(int index, ObjectiveGoal goal) {}

  /// The components that proved, and confirmed, the last stage that needed a proof.
  private record Proof(SolverComponent provedBy, Optional<SolverComponent> confirmedBy) {}

  ObjectiveSearch(
      Session session, DecisionProblem problem, Objective objective, SearchResult.Found start) {
    this.session = session;
    this.problem = problem;
    this.objective = objective;
    function = objective.createFunction(problem.instance());
    stage = new Stage(0, new ObjectiveGoal(problem, function, 0, start));
    unconstrained =
        switch (objective) {
          case WELFARE -> new UnconstrainedWelfareSearch(session, problem, function, start);
          case NASH, LEXIMIN -> null;
        };
  }

  /// Returns the best result so far. Thread-safe.
  Maximum getBestResult() {
    Proof currentProof = proof;
    Stage current = stage;
    SearchResult.Found best = current.goal.getBestSolution();
    SolverComponent component = currentProof == null ? best.component() : currentProof.provedBy();
    var welfareBound =
        Optional.ofNullable(unconstrained)
            .map(search -> search.getBound(current.goal.getBestScore()));
    List<BigFraction> bounds =
        new ArrayList<>(
            function
                .getScores(DecisionProblem.getSignedLeafValues(best.allocation()))
                .subList(0, current.index));
    BigFraction bound = current.goal.getUpperBound();
    bounds.add(
        welfareBound
            .map(limitsOnly ->
                Collections.min(
                    List.of(bound, problem.getDirection().applySign(limitsOnly.value()))))
            .orElse(bound));
    return new Maximum(
        objective,
        new Decision.Exists(best.allocation(), component.toString()),
        currentProof != null,
        Objective.toReportedNumbers(function, bounds, problem.instance()),
        Optional.ofNullable(currentProof)
            .flatMap(Proof::confirmedBy)
            .map(SolverComponent::toString),
        welfareBound);
  }

  /// Returns the progress of the current stage; empty while Nash welfare only counts leaves.
  Optional<SearchProgress> getProgress() {
    Maximum result = getBestResult();
    return objective == Objective.NASH && result.upperBound().size() == 1
        ? Optional.empty()
        : result
            .getValue()
            .map(value -> new SearchProgress(value, Optional.of(result.upperBound().getLast())));
  }

  /// Runs the search. With `confirm`, a second engine must repeat the proof of each stage.
  Maximum run(boolean confirm) {
    if (unconstrained != null) {
      unconstrained.initializeGoal(stage.goal, confirm);
    }
    proof = solveStages(confirm).orElse(null);
    if (unconstrained != null && proof != null) {
      unconstrained.searchExactOptimum(stage.goal.getBestSolution(), confirm);
    }
    return getBestResult();
  }

  /// Optimizes each stage in order; empty if a stage or its confirmation did not finish.
  private Optional<Proof> solveStages(boolean confirm) {
    Proof lastProof = null;
    for (int index = 0; index < function.getStageCount(); index++) {
      if (index > 0) {
        stage =
            new Stage(
                index, new ObjectiveGoal(problem, function, index, stage.goal.getBestSolution()));
      }
      ObjectiveGoal goal = stage.goal;
      SearchResult.Refuted refuted = goal.maximize(session.strategy, session.budget).orElse(null);
      if (refuted != null) {
        Optional<SolverComponent> confirmedBy =
            confirm
                ? session.confirmRefutation(goal.createProblem(goal.getBestScore()), refuted)
                : Optional.empty();
        if (confirm && confirmedBy.isEmpty()) {
          return Optional.empty();
        }
        lastProof = new Proof(refuted.component(), confirmedBy);
      } else if (!goal.isMet()) {
        return Optional.empty();
      }
    }
    return Optional.of(
        lastProof != null
            ? lastProof
            : new Proof(stage.goal.getBestSolution().component(), Optional.empty()));
  }
}
