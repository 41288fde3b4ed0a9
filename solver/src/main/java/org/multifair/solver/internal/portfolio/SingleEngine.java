package org.multifair.solver.internal.portfolio;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.backtracking.BacktrackProver;
import org.multifair.solver.internal.mip.ChocoBackend;
import org.multifair.solver.internal.mip.CpSatBackend;
import org.multifair.solver.internal.mip.EncodedProver;
import org.multifair.solver.internal.mip.MipProver;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;

/// The strategy of an engine other than auto: it uses one prover, and optimizes by bisection.
public record SingleEngine(Prover prover) implements Strategy {
  public static SingleEngine ofCpSat() {
    return new SingleEngine(new EncodedProver(new CpSatBackend()));
  }

  public static SingleEngine ofChoco() {
    return new SingleEngine(new EncodedProver(new ChocoBackend()));
  }

  public static SingleEngine ofMip() {
    return new SingleEngine(new MipProver(ofCpSat()));
  }

  public static SingleEngine ofBacktracking() {
    return new SingleEngine(new BacktrackProver());
  }

  @Override
  public SearchResult decide(DecisionProblem problem, Allocation hint, Budget budget) {
    return prover.decide(problem, hint, budget);
  }

  @Override
  public Optional<SearchResult.Refuted> maximizeAlpha(AlphaGoal goal, Session session) {
    // Most instances have a fair allocation, and under the usual cap that ends the search.
    if (!goal.isMet() && goal.getBestScore().compareTo(BigFraction.ONE) < 0) {
      if (session.solve(session.baseProblem) instanceof SearchResult.Refuted refuted) {
        goal.recordRefutation(BigFraction.ONE, refuted.component());
      }
    }
    return Bisection.maximize(goal, session::solve, () -> {});
  }

  @Override
  public Optional<SearchResult.Refuted> maximize(Goal goal, Budget budget) {
    return Bisection.maximize(
        goal, problem -> decideAndVerify(problem, goal.getBestAllocation(), budget), () -> {});
  }

  @Override
  public void warmStart(
      ObjectiveGoal fairGoal, ObjectiveGoal unconstrained, boolean hasBound, Budget budget) {
    // A bound from elsewhere would not be this engine's proof.
  }

  @Override
  public Allocation postprocess(Allocation solution, DecisionProblem problem, Budget budget) {
    return solution;
  }
}
