package org.multifair.search.hunt;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import org.multifair.instances.Newick;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.heuristic.HeuristicSearch;
import org.multifair.search.internal.heuristic.SearchSpace;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Optimum;
import org.multifair.solver.Solver;

/// Decides exactly whether an instance is a counterexample, and creates the matching heuristic.
final class CounterexampleVerifier {
  /// Keeps one instance that is too hard for the engines from blocking the hunt.
  private static final Duration VERIFICATION_TIMEOUT = Duration.ofSeconds(30);

  /// How long verification may continue after the run is cancelled.
  private static final Duration GRACE_PERIOD = Duration.ofMillis(1500);

  /// With Pareto optimality a query lists every allocation; more would take longer than a round.
  private static final int MAX_PARETO_ALLOCATIONS = 100;

  /// Above this value of leaves × items, backtracking can stall on an unbalanced tree.
  private static final int MAX_BACKTRACKING_SIZE = 200;

  /// Multiplies the step cost of a slow algorithm, so that its rounds take no longer.
  private static final int SLOW_ALGORITHM_FACTOR = 100;

  private final Hunt hunt;
  private final BiFunction<Instance, CancellationToken, Allocation> algorithm;
  private final boolean isSlow;
  private final boolean supportsExact;
  private final CancellationToken cancellationToken;

  /// @param supportsExact false for an algorithm that the exact method cannot execute symbolically
  CounterexampleVerifier(
      Hunt hunt,
      BiFunction<Instance, CancellationToken, Allocation> algorithm,
      boolean isSlow,
      boolean supportsExact,
      CancellationToken cancellationToken) {
    this.isSlow = isSlow;
    this.hunt = hunt;
    this.algorithm = algorithm;
    this.supportsExact = supportsExact;
    this.cancellationToken = cancellationToken.withGracePeriod(GRACE_PERIOD);
  }

  /// Returns whether the exact method can search the tree of `instance` within a round.
  boolean supportsExactSearch(Instance instance) {

    double allocations = Math.pow(instance.hierarchy().leafCount(), instance.itemCount());
    return supportsExact
        && !Conditions.hasMaximinShares(hunt.getAllConditions(), instance.hierarchy())
        && (!hunt.getAllConditions().needsParetoOptimality()
            || allocations <= MAX_PARETO_ALLOCATIONS);
  }

  /// Returns the unit's token, extended by the grace period.
  CancellationToken getCancellationToken() {
    return cancellationToken;
  }

  /// Converts `scope` for the heuristic, which needs integer weights and bounds on all kinds.
  static SearchSpace toSearchSpace(Scope scope, boolean hasOwnRows) {
    return new SearchSpace(
        scope.tree() == null ? null : Newick.parse(scope.tree()),
        scope.maxLeaves(),
        scope.maxHeight(),
        scope.minItems(),
        scope.maxItems(),
        scope.getMaxIntegerWeight(),
        scope.normalized(),
        scope.valuations(),
        scope.maxUtility(),
        scope.itemKinds() == 0 ? scope.maxItems() : scope.itemKinds(),
        scope.leafKinds() == 0 ? scope.maxLeaves() : scope.leafKinds(),
        scope.utilities(),
        scope.direction(),
        hasOwnRows);
  }

  HeuristicSearch createHeuristic(SplittableRandom random, CancellationToken token) {
    SearchSpace space = toSearchSpace(hunt.scope(), hunt.rangesOverOwnRows());
    Condition given = hunt.given();
    if (given != null) {
      return HeuristicSearch.forImplication(space, given, hunt.condition(), random, token);
    }
    long steps = HeuristicSearch.STEPS_PER_RUN * (isSlow ? SLOW_ALGORITHM_FACTOR : 1);
    boolean whileFairExists = hunt.target() == Hunt.Target.MWRR_WHILE_FAIR_EXISTS;
    return hunt.target() == Hunt.Target.EXISTENCE
        ? HeuristicSearch.forExistence(space, hunt.condition(), random, token)
        : HeuristicSearch.forAlgorithm(
            this::computeTargetAlpha,
            steps,
            whileFairExists,
            space,
            hunt.condition(),
            random,
            token);
  }

  /// Returns the α of the algorithm's allocation, or the worst α under the given condition.
  private Alpha computeTargetAlpha(Instance instance) {

    Condition given = hunt.given();
    if (given != null) {
      return TargetAllocations.findWorstSatisfying(
              given, hunt.condition(), instance, cancellationToken)
          .map(worst -> TargetAllocations.computeAlpha(worst, hunt.condition(), cancellationToken))
          .orElse(Alpha.INFINITE);
    }
    Allocation allocation = algorithm.apply(instance, cancellationToken);
    if (!allocation.isComplete() || !allocation.instance().equals(instance)) {
      throw new InputException("the algorithm did not allocate every item of " + instance);
    }
    return TargetAllocations.computeAlpha(allocation, hunt.condition(), cancellationToken);
  }

  /// Returns `instance` as a counterexample, if it is one and lies in the scope. Two engines must
  /// agree on non-existence.
  ///
  /// @throws CancellationException if the engines time out
  Optional<Find> verify(Instance instance) {
    return verify(instance, createSolver(instance).confirming());
  }

  Optional<Find> verifyWithOneEngine(Instance instance) {
    return verify(instance, createSolver(instance));
  }

  private Solver createSolver(Instance instance) {
    // Counterexamples have few items or few kinds of them, which suits backtracking.
    boolean backtracks =
        hunt.target() == Hunt.Target.EXISTENCE
            && instance.hierarchy().leafCount() * instance.itemCount() <= MAX_BACKTRACKING_SIZE;
    Engine engine = backtracks ? Engine.BACKTRACK : Engine.AUTO;
    return Solver.using(engine).withDeadline(cancellationToken).withTimeLimit(VERIFICATION_TIMEOUT);
  }

  private Optional<Find> verify(Instance instance, Solver solver) {
    if (!hunt.scope().contains(instance)) {
      return Optional.empty();
    }
    if (hunt.target() == Hunt.Target.EXISTENCE) {
      if (!(solver.bestAlpha(instance, hunt.condition()) instanceof Optimum.Optimal best)) {
        throw new CancellationException();
      }
      List<String> engines =
          best.confirmedBy()
              .map(second -> List.of(best.engine(), second))
              .orElse(List.of(best.engine()));
      return Optional.of(new Find(instance, best.alpha(), engines))
          .filter(result -> !result.alpha().isFair());
    }
    Alpha alpha = computeTargetAlpha(instance);
    if (!alpha.isFair() && hunt.target() == Hunt.Target.MWRR_WHILE_FAIR_EXISTS) {
      return switch (solver.solve(instance, hunt.condition())) {
        case Decision.Exists _ -> Optional.of(new Find(instance, alpha, List.of()));
        case Decision.None _ -> Optional.empty();
        case Decision.Unknown _ -> throw new CancellationException();
      };
    }
    return Optional.of(new Find(instance, alpha, List.of())).filter(_ -> !alpha.isFair());
  }
}
