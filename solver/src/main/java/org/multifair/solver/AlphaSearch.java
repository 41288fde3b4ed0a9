package org.multifair.solver;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.localsearch.ParetoNeighborhood;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.solver.internal.portfolio.AlphaGoal;
import org.multifair.solver.internal.portfolio.Session;
import org.multifair.solver.internal.problem.Incumbent;
import org.multifair.solver.internal.problem.ParetoCuts;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// Maximizes α up to a cap. Other threads may read its best result while it runs.
final class AlphaSearch {
  private final Session session;
  private final Alpha cap;
  private final String engineId;
  private final AlphaGoal goal;

  AlphaSearch(Session session, Alpha cap, Engine engine) {
    this.session = session;
    this.cap = cap;
    this.engineId = engine.toString();
    goal = new AlphaGoal(session.baseProblem, session.incumbent, cap);
  }

  /// Returns the current bounds, with `reason` if they differ. Thread-safe.
  Optimum getBestResult(String reason) {
    Incumbent.Best best = session.incumbent.getBest().orElse(null);
    Alpha bound = goal.getAlphaBound();
    if (best == null) {
      return new Optimum.Bounded(
          Alpha.ZERO, bound, session.incumbent.getReportedAllocation(), reason, engineId);
    }
    return best.alpha().isAtLeast(cap)
        ? new Optimum.Optimal(cap, best.allocation(), best.component().toString(), Optional.empty())
        : new Optimum.Bounded(best.alpha(), bound, best.allocation(), reason, engineId);
  }

  /// Returns the capped α of the incumbent and its bound; empty without a finite α.
  Optional<SearchProgress> getProgress() {
    Optional<BigFraction> bound = goal.findUpperBound();
    return session
        .incumbent
        .getBest()
        .map(best -> best.alpha().min(cap))
        .filter(alpha -> !alpha.isInfinite())
        .map(alpha -> new SearchProgress(alpha.fraction(), bound));
  }

  /// Maximizes α. With `confirm`, a second engine must repeat the final refutation. Throws
  /// [InfeasibleException] if no complete allocation satisfies the limits.
  Optimum run(boolean confirm) {
    Session.Infeasibility infeasibility = session.findInitialAllocation().orElse(null);
    if (infeasibility != null) {
      if (confirm
          && session.confirmRefutation(session.baseProblem, infeasibility.proof()).isEmpty()) {
        return getBestResult(session.getUnconfirmedReason(infeasibility.proof()));
      }
      throw new InfeasibleException(infeasibility.reason());
    }
    ParetoCuts paretoCuts = session.baseProblem.paretoCuts();
    if (paretoCuts != null) {
      Allocation start = session.incumbent.getHint();
      boolean hasLimits = !start.instance().limits().isEmpty();
      goal.offer(
          hasLimits
              ? paretoCuts.improveToOptimum(start)
              : ParetoNeighborhood.maximizeWelfare(start),
          SolverComponent.TRADES);
    }
    return session
        .strategy
        .maximizeAlpha(goal, session)
        .map(refuted -> concludeOptimal(refuted, confirm))
        .orElseGet(() -> getBestResult(session.getUnknownReason()));
  }

  /// Returns the result once `refuted` shows that no allocation exceeds the incumbent's α.
  private Optimum concludeOptimal(SearchResult.Refuted refuted, boolean confirm) {
    Incumbent.Best best = session.incumbent.getBest().orElseThrow();
    goal.recordRefutation(goal.getBestScore(), refuted.component());
    Optional<SolverComponent> confirmedBy =
        confirm
            ? session.confirmRefutation(goal.createProblem(goal.getBestScore()), refuted)
            : Optional.empty();
    return confirm && confirmedBy.isEmpty()
        ? getBestResult(session.getUnconfirmedReason(refuted))
        : new Optimum.Optimal(
            best.alpha(),
            best.allocation(),
            session.getEngineId(refuted),
            confirmedBy.map(SolverComponent::toString));
  }
}
