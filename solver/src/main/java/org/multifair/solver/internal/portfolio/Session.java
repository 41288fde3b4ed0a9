package org.multifair.solver.internal.portfolio;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Mwrr;
import org.multifair.model.Allocation;
import org.multifair.model.DefectException;
import org.multifair.model.Direction;
import org.multifair.model.limits.FeasibilityResult;
import org.multifair.solver.cpsat.CpSatSettings;
import org.multifair.solver.internal.backtracking.BacktrackProver;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.Incumbent;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;
import org.multifair.solver.internal.problem.SolverParameters;
import org.multifair.solver.internal.problem.TooLargeException;

/// The state that all problems on one instance and condition share, within one budget.
public final class Session {
  /// The problem of finding a fair allocation, from which the others are derived.
  public final DecisionProblem baseProblem;

  public final Budget budget;
  public final Incumbent incumbent;
  public final Strategy strategy;

  private final Function<Incumbent, Strategy> strategyFactory;
  private boolean prepared;
  private @Nullable Infeasibility infeasibility;

  /// A proof that no complete allocation satisfies the limits, and its explanation for users.
  public record Infeasibility(SearchResult.Refuted proof, String reason) {}

  /// Does no search, so that all work is subject to the budget's cancellation token.
  public Session(
      DecisionProblem baseProblem, Function<Incumbent, Strategy> strategyFactory, Budget budget) {
    this.baseProblem = baseProblem;
    this.strategyFactory = strategyFactory;
    this.budget = budget;
    incumbent = new Incumbent(baseProblem, Allocation.of(baseProblem.instance(), Map.of()));
    strategy = strategyFactory.apply(incumbent);
  }

  /// Searches once for an allocation within the limits, and stores it in [#incumbent]. Returns the
  /// proof if there is none, and empty otherwise.
  public Optional<Infeasibility> findInitialAllocation() {
    if (!prepared) {
      prepared = true;
      Allocation start = Mwrr.allocate(baseProblem.instance(), budget.cancellationToken());
      incumbent.setStart(start);
      if (baseProblem.withoutPareto().isFeasible(start)) {
        setInitialAllocation(new SearchResult.Found(start, SolverComponent.MWRR));
      } else {
        budget.throwIfCancelled();
        repairLimits(start);
      }
    }
    return Optional.ofNullable(infeasibility);
  }

  private void setInitialAllocation(SearchResult.Found first) {
    incumbent.setStart(first.allocation());
    // Testing for Pareto optimality would take an exact search.
    if (baseProblem.paretoCuts() == null) {
      incumbent.offer(first.allocation(), first.component());
    }
  }

  /// Tries to make `start` satisfy the limits, and completeness if required, by a maximum flow.
  public FeasibilityResult completeByFlow(Allocation start) {
    return baseProblem.partial()
        ? FeasibilityResult.ofPartial(start, budget.cancellationToken())
        : FeasibilityResult.of(start, budget.cancellationToken());
  }

  /// Makes `start` feasible by a flow or else by an exact search, or records the infeasibility.
  private void repairLimits(Allocation start) {
    switch (completeByFlow(start)) {
      case FeasibilityResult.Feasible(var allocation) ->
          setInitialAllocation(new SearchResult.Found(allocation, SolverComponent.FLOW));
      case FeasibilityResult.Infeasible(String reason) ->
          infeasibility =
              new Infeasibility(new SearchResult.Refuted(SolverComponent.LIMITS), reason);
      case FeasibilityResult.Unknown _ -> {
        DecisionProblem limitsOnly = baseProblem.withoutCondition();
        String reason =
            "their combination excludes each way to allocate "
                + (baseProblem.partial()
                    ? "goods"
                    : baseProblem.getDirection() == Direction.GOODS ? "every good" : "every chore");
        switch (strategyFactory
            .apply(new Incumbent(limitsOnly, start))
            .decideAndVerify(limitsOnly, start, budget)) {
          case SearchResult.Found found -> setInitialAllocation(found);
          case SearchResult.Refuted refuted -> infeasibility = new Infeasibility(refuted, reason);
          case SearchResult.Unknown _ -> throw new CancellationException();
        }
      }
    }
  }

  /// Decides `problem` with the session's strategy, and offers a solution to the incumbent.
  public SearchResult solve(DecisionProblem problem) {
    return solve(strategy, problem);
  }

  /// Decides `problem` with `prover`. Throws [DefectException] if the incumbent solves a refuted
  /// problem.
  SearchResult solve(Prover prover, DecisionProblem problem) {
    SearchResult result =
        findInitialAllocation()
            .<SearchResult>map(Infeasibility::proof)
            .orElseGet(() -> prover.decideAndVerify(problem, incumbent.getHint(), budget));
    switch (result) {
      case SearchResult.Found(var allocation, var component) ->
          incumbent.offer(allocation, component);
      case SearchResult.Refuted(var component, _)
          when incumbent
              .getBest()
              .filter(best -> problem.isSolution(best.allocation()))
              .isPresent() ->
          throw new DefectException(component + " refuted a problem that the incumbent solves");
      case SearchResult.Refuted _, SearchResult.Unknown _ -> {}
    }
    return result;
  }

  /// Returns the value of `engine` for `refuted`, prefixed if the limits alone are infeasible.
  public String getEngineId(SearchResult.Refuted refuted) {
    boolean needsPrefix = infeasibility != null && refuted.component() != SolverComponent.LIMITS;
    return needsPrefix
        ? SolverComponent.LIMITS + "+" + refuted.component()
        : refuted.component().toString();
  }

  /// Returns a second component that also refutes `original`; empty if none can within the budget.
  /// Throws [DefectException] if it finds a solution instead.
  public Optional<SolverComponent> confirmRefutation(
      DecisionProblem original, SearchResult.Refuted first) {
    DecisionProblem problem = infeasibility == null ? original : baseProblem.withoutCondition();
    Allocation hint = incumbent.getHint();
    SearchResult second =
        first
            .audit()
            .map(audit -> audit.decideAndVerify(problem, hint, budget))
            .orElse(new SearchResult.Unknown());
    // Backtracking shares no pruning code with the other engines, so it is tried first.
    boolean backtracked = first.component() == SolverComponent.BACKTRACK;
    double effort = SolverParameters.FIRST_CONFIRMATION_EFFORT;
    while (second instanceof SearchResult.Unknown && !budget.cancellationToken().isCancelled()) {
      if (!backtracked) {
        second = BacktrackProver.tryDecide(problem, hint, budget.withEffort(effort));
      }
      if (second instanceof SearchResult.Unknown) {
        Budget turnBudget =
            backtracked ? budget : budget.withEffort(SolverParameters.OTHER_ENGINES_SHARE * effort);
        try {
          second =
              selectConfirmingProver(first.component()).decideAndVerify(problem, hint, turnBudget);
        } catch (TooLargeException _) {
          return Optional.empty();
        }
      }
      effort *= SolverParameters.CONFIRMATION_GROWTH;
    }
    return switch (second) {
      case SearchResult.Refuted(var component, _) -> Optional.of(component);
      case SearchResult.Unknown _ -> Optional.empty();
      case SearchResult.Found(var allocation, var component) ->
          throw new DefectException(
              "the engines disagree: %s refuted the problem, but %s found %s"
                  .formatted(first.component(), component, allocation));
    };
  }

  /// Returns CP-SAT, or Choco if `first` used CP-SAT or that cannot load. None confirms itself.
  private static Prover selectConfirmingProver(SolverComponent first) {
    boolean usesChoco =
        first == SolverComponent.CPSAT
            || first == SolverComponent.MIP_CPSAT
            || (first != SolverComponent.CHOCO && !CpSatSettings.isAvailable());
    return usesChoco ? SingleEngine.ofChoco() : SingleEngine.ofCpSat();
  }

  public String getUnknownReason() {
    return budget.cancellationToken().isCancelled()
        ? "the time limit or an interrupt ended the search"
        : "local search reached its effort limit, and the model is too large for an exact engine";
  }

  public String getUnconfirmedReason(SearchResult.Refuted first) {
    return getEngineId(first)
        + " finished its proof, but a time or size limit prevented its confirmation";
  }
}
