package org.multifair.solver;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Deadline;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.internal.portfolio.AutoStrategy;
import org.multifair.solver.internal.portfolio.Session;
import org.multifair.solver.internal.portfolio.SingleEngine;
import org.multifair.solver.internal.portfolio.Strategy;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.Incumbent;

/// An immutable, exact solver for the complete allocations that satisfy an instance's limits.
///
/// ```
/// Decision decision = Solver.using(Engine.AUTO).solve(instance, Notion.AGNO_WEF1);
/// ```
///
/// Every allocation returned has passed the exact checker. A timeout, a cancellation or an
/// interrupt yields the best result found, never a "none". With one thread, the seed determines the
/// answer. Methods throw [ModelTooLargeException] if a named engine cannot hold the instance, and
/// `DefectException` if an engine's result fails verification.
public final class Solver {
  private final Engine engine;
  private final Supplier<CancellationToken> parentToken;
  private final Optional<Duration> timeLimit;
  private final int threads;
  private final long seed;
  private final boolean confirm;
  private final Consumer<SearchProgress> listener;

  private Solver(
      Engine engine,
      Supplier<CancellationToken> parentToken,
      Optional<Duration> timeLimit,
      int threads,
      long seed,
      boolean confirm,
      Consumer<SearchProgress> listener) {
    this.engine = engine;
    this.parentToken = parentToken;
    this.timeLimit = timeLimit;
    this.threads = threads;
    this.seed = seed;
    this.confirm = confirm;
    this.listener = listener;
  }

  /// Returns a solver with no time limit, one thread and the seed 1.
  public static Solver using(Engine engine) {
    return new Solver(engine, Deadline::never, Optional.empty(), 1, 1, false, _ -> {});
  }

  /// Returns a solver that stops each call after `limit`.
  public Solver withTimeLimit(Duration limit) {
    return new Solver(engine, parentToken, Optional.of(limit), threads, seed, confirm, listener);
  }

  /// Returns a solver that also stops each call when `cancellationToken` is cancelled.
  public Solver withDeadline(CancellationToken cancellationToken) {
    return new Solver(engine, () -> cancellationToken, timeLimit, threads, seed, confirm, listener);
  }

  /// Returns a solver in which CP-SAT uses `threadCount` threads; the other engines use one.
  public Solver withThreads(int threadCount) {
    if (threadCount < 1) {
      throw new InputException("threadCount must be at least 1, but was " + threadCount);
    }
    return new Solver(engine, parentToken, timeLimit, threadCount, seed, confirm, listener);
  }

  public Solver withSeed(long newSeed) {
    return new Solver(engine, parentToken, timeLimit, threads, newSeed, confirm, listener);
  }

  /// Returns a solver that reports a "none" or an optimum only once a second engine confirms it.
  public Solver confirming() {
    return new Solver(engine, parentToken, timeLimit, threads, seed, true, listener);
  }

  /// Returns a solver that passes progress to `newListener` often, on the calling thread.
  public Solver withListener(Consumer<SearchProgress> newListener) {
    return new Solver(engine, parentToken, timeLimit, threads, seed, confirm, newListener);
  }

  /// Decides whether a fair allocation exists.
  public Decision solve(Instance instance, Condition condition) {
    return solve(instance, condition, BigFraction.ONE);
  }

  /// Decides whether an allocation with an α of at least `alpha` exists.
  public Decision solve(Instance instance, Condition condition, BigFraction alpha) {
    Session session = openSession(instance, condition);
    return runDecisionSearch(
        session, new DecisionSearch(session, session.baseProblem.withMinAlpha(alpha), engine));
  }

  /// Maximizes α, capped at 1.
  public Optimum bestAlpha(Instance instance, Condition condition) {
    return bestAlpha(instance, condition, Alpha.ONE);
  }

  /// Maximizes α up to `cap`, which may be [Alpha#INFINITE]. If `condition` has Pareto optimality,
  /// only undominated allocations count.
  ///
  /// @throws InfeasibleException if no complete allocation satisfies the limits
  public Optimum bestAlpha(Instance instance, Condition condition, Alpha cap) {
    Session session = openSession(instance, condition);
    AlphaSearch search = new AlphaSearch(session, cap, engine);
    return SearchThread.run(
        session.budget.cancellationToken(),
        () -> search.run(confirm),
        () -> search.getBestResult(session.getUnknownReason()),
        () -> search.getProgress().ifPresent(listener));
  }

  /// Maximizes `objective` over the allocations with an α of at least `alpha`.
  ///
  /// @param partial whether goods may stay at the root
  public Maximum maximize(
      Instance instance,
      Condition condition,
      BigFraction alpha,
      Objective objective,
      boolean partial) {
    objective.requireDefinedFor(instance);
    Session session = openSession(instance, condition, partial);
    DecisionProblem problem = session.baseProblem.withMinAlpha(alpha);
    DecisionSearch decisionSearch = new DecisionSearch(session, problem, engine);
    Decision decision = runDecisionSearch(session, decisionSearch);
    if (!(decision instanceof Decision.Exists)) {
      return new Maximum(objective, decision, false, List.of(), Optional.empty(), Optional.empty());
    }
    ObjectiveSearch search =
        new ObjectiveSearch(
            session, problem, objective, decisionSearch.getSolution().orElseThrow());
    return SearchThread.run(
        session.budget.cancellationToken(),
        () -> search.run(confirm),
        search::getBestResult,
        () -> search.getProgress().ifPresent(listener));
  }

  /// Counts the allocations with an α of at least `alpha`. It backtracks, whatever the engine.
  public Count count(Instance instance, Condition condition, BigFraction alpha) {
    Budget budget = createBudget();
    CountSearch search =
        new CountSearch(
            DecisionProblem.of(instance, condition, budget).withMinAlpha(alpha), budget);
    return SearchThread.run(budget.cancellationToken(), search::run, search::getCurrentCount);
  }

  /// Returns pairs that cannot all reach `alpha`; empty if unproved or above a million pairs.
  public Optional<Conflict> explain(Instance instance, Condition condition, BigFraction alpha) {
    Session session = openSession(instance, condition);
    ConflictSearch search = new ConflictSearch(session, session.baseProblem.withMinAlpha(alpha));
    return SearchThread.run(session.budget.cancellationToken(), search::run, search::getBestResult);
  }

  /// Returns why no complete allocation satisfies the limits; empty unless that is proved.
  public Optional<String> whyInfeasible(Instance instance) {
    Session session = openSession(instance, Notion.PESS_WEF1);
    return SearchThread.run(
        session.budget.cancellationToken(),
        () -> session.findInitialAllocation().map(Session.Infeasibility::reason),
        Optional::empty);
  }

  private Decision runDecisionSearch(Session session, DecisionSearch search) {
    return SearchThread.run(
        session.budget.cancellationToken(),
        () -> search.run(confirm),
        () -> search.getBestResult(session.getUnknownReason()));
  }

  private Strategy createStrategy(Incumbent incumbent) {
    return switch (engine) {
      case AUTO -> new AutoStrategy(incumbent);
      case CPSAT -> SingleEngine.ofCpSat();
      case CHOCO -> SingleEngine.ofChoco();
      case MIP -> SingleEngine.ofMip();
      case BACKTRACK -> SingleEngine.ofBacktracking();
    };
  }

  private Session openSession(Instance instance, Condition condition) {
    return openSession(instance, condition, false);
  }

  private Session openSession(Instance instance, Condition condition, boolean partial) {
    Budget budget = createBudget();
    DecisionProblem problem = DecisionProblem.of(instance, condition, budget);
    return new Session(
        partial ? problem.withPartialAllowed() : problem, this::createStrategy, budget);
  }

  private Budget createBudget() {
    CancellationToken cancellationToken =
        timeLimit.map(parentToken.get()::withTimeout).orElseGet(parentToken.get()::createChild);
    return new Budget(cancellationToken, threads, seed, Double.POSITIVE_INFINITY);
  }
}
