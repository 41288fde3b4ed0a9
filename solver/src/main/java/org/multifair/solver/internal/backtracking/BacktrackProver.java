package org.multifair.solver.internal.backtracking;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;
import org.multifair.solver.internal.problem.TooLargeException;

/// Runs [SplitSearch] for each of the paper's notions in the condition, and then, if the problem is
/// still undecided, [Enumeration].
public final class BacktrackProver implements Prover {
  @Override
  public SearchResult decide(DecisionProblem problem, Allocation hint, Budget budget) {
    return findSolution(problem, EffortMeter.of(budget), budget)
        .<SearchResult>map(
            allocation -> new SearchResult.Found(allocation, SolverComponent.BACKTRACK))
        .orElse(new SearchResult.Refuted(SolverComponent.BACKTRACK));
  }

  /// Solves `problem` like [#decideAndVerify], but returns unknown if it is too large.
  public static SearchResult tryDecide(DecisionProblem problem, Allocation hint, Budget budget) {
    try {
      return new BacktrackProver().decideAndVerify(problem, hint, budget);
    } catch (TooLargeException _) {
      return new SearchResult.Unknown();
    }
  }

  /// Returns a solution of `problem`; empty only if there is none. Throws `CancellationException`
  /// once `meter` is exhausted, and [TooLargeException] if the tables do not fit.
  public static Optional<Allocation> findSolution(
      DecisionProblem problem, EffortMeter meter, Budget budget) {
    // The split search distributes whole bundles, so it cannot leave goods unallocated.
    for (DecisionProblem relaxation :
        problem.partial() ? List.<DecisionProblem>of() : problem.splitByNotion()) {
      Optional<Allocation> candidate =
          new SplitSearch(ScaledValues.of(relaxation, budget), meter)
              .run()
              .map(owners -> Allocation.of(problem.instance(), owners));
      if (candidate.isEmpty() || problem.isSolution(candidate.get())) {
        return candidate;
      }
    }
    List<Allocation> found = new ArrayList<>();
    new Enumeration(problem, meter, budget).run((allocation, _) -> !found.add(allocation));
    return found.stream().findFirst();
  }
}
