package org.multifair.solver.internal.portfolio;

import java.util.Optional;
import java.util.function.Function;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;

/// Maximizes a goal by a sequence of decision problems. Only the refutation of "better than the
/// incumbent" ends it, so the result is exact; probes in the middle of the gap only close it
/// faster.
final class Bisection {
  private Bisection() {}

  /// Returns the proof of optimality; empty if `goal` is met or a result is unknown.
  static Optional<SearchResult.Refuted> maximize(
      Goal goal, Function<DecisionProblem, SearchResult> solver, Runnable localSearch) {
    for (int round = 0; ; round++) {
      localSearch.run();
      if (goal.isMet()) {
        return Optional.empty();
      }
      // An engine may return tiny improvements, so every second problem has a higher threshold.
      boolean isProbe = round > 0 && round % 2 == 0;
      DecisionProblem problem =
          isProbe ? goal.createProbe(goal.getBestScore()) : goal.createProblem(goal.getBestScore());
      switch (solver.apply(problem)) {
        case SearchResult.Found(var allocation, var component) -> goal.offer(allocation, component);
        case SearchResult.Refuted(var component, _) when isProbe ->
            goal.recordRefutation(problem.threshold(), component);
        case SearchResult.Refuted refuted -> {
          return Optional.of(refuted);
        }
        case SearchResult.Unknown _ -> {
          return Optional.empty();
        }
      }
    }
  }
}
