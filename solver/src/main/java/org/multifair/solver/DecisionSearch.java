package org.multifair.solver;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.solver.internal.portfolio.Session;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// Solves one decision problem. Other threads may read its best result while it runs.
final class DecisionSearch {
  private final Session session;
  private final DecisionProblem problem;
  private final Engine engine;
  private volatile SearchResult.@Nullable Found solution;

  DecisionSearch(Session session, DecisionProblem problem, Engine engine) {
    this.session = session;
    this.problem = problem;
    this.engine = engine;
  }

  /// Returns a verified solution, if one is known. Thread-safe.
  Optional<SearchResult.Found> getSolution() {
    return Optional.ofNullable(solution)
        .or(() ->
            session
                .incumbent
                .getBest()
                .filter(best -> best.alpha().isAtLeast(Alpha.of(problem.alpha())))
                .map(best -> new SearchResult.Found(best.allocation(), best.component())));
  }

  /// Returns "exists" if a solution is known, or else "unknown" with `reason`. Thread-safe.
  Decision getBestResult(String reason) {
    return getSolution()
        .<Decision>map(
            found -> new Decision.Exists(found.allocation(), found.component().toString()))
        .orElseGet(() ->
            new Decision.Unknown(
                session.incumbent.getReportedAllocation(), reason, engine.toString()));
  }

  /// Decides the problem. With `confirm`, a refutation that no second engine repeats is unknown.
  Decision run(boolean confirm) {
    return switch (session.solve(problem)) {
      case SearchResult.Found(Allocation allocation, SolverComponent component) -> {
        solution =
            new SearchResult.Found(
                session.strategy.postprocess(allocation, problem, session.budget), component);
        yield getBestResult(session.getUnknownReason());
      }
      case SearchResult.Refuted refuted -> concludeNone(refuted, confirm);
      case SearchResult.Unknown _ -> getBestResult(session.getUnknownReason());
    };
  }

  private Decision concludeNone(SearchResult.Refuted refuted, boolean confirm) {
    Optional<SolverComponent> confirmedBy =
        confirm ? session.confirmRefutation(problem, refuted) : Optional.empty();
    return confirm && confirmedBy.isEmpty()
        ? getBestResult(session.getUnconfirmedReason(refuted))
        : new Decision.None(
            session.getEngineId(refuted), confirmedBy.map(SolverComponent::toString));
  }
}
