package org.multifair.solver.internal.mip;

import org.multifair.model.Allocation;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// Runs SCIP, and falls back on `exactProver` unless that finds a verified solution.
public record MipProver(Prover exactProver) implements Prover {
  @Override
  public SearchResult decide(DecisionProblem problem, Allocation hint, Budget budget) {
    SearchResult scipResult = new EncodedProver(new ScipBackend()).decide(problem, hint, budget);
    if (scipResult instanceof SearchResult.Found) {
      return scipResult;
    }
    budget.throwIfCancelled();
    return exactProver.decide(problem, hint, budget).withComponent(SolverComponent.MIP_CPSAT);
  }
}
