package org.multifair.search.hunt;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Algorithm;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Maximum;
import org.multifair.solver.Objective;
import org.multifair.solver.Solver;

/// Computes the allocation whose α a hunt minimizes, for every target except existence.
final class TargetAllocations {
  /// Up to this number of allocations, backtracking is faster than building a linear program.
  private static final double MAX_BACKTRACKING_ALLOCATIONS = 100_000;

  /// The objectives whose optimum a hunt can take as an algorithm.
  private static final List<Objective> OBJECTIVES = List.of(Objective.NASH, Objective.LEXIMIN);

  private TargetAllocations() {}

  static List<String> listAlgorithmNames() {
    return Stream.of(Algorithm.values(), OBJECTIVES.toArray())
        .flatMap(Arrays::stream)
        .map(Object::toString)
        .toList();
  }

  /// Returns whether the algorithm or objective `name` is defined for chores.
  static boolean supportsChores(String name) {
    return name.equals(Objective.LEXIMIN.toString())
        || findAlgorithm(name)
            .filter(EnumSet.of(Algorithm.MWRR, Algorithm.REPAIR)::contains)
            .isPresent();
  }

  static Optional<Algorithm> findAlgorithm(String name) {
    return Arrays.stream(Algorithm.values())
        .filter(algorithm -> algorithm.toString().equals(name))
        .findFirst();
  }

  /// Returns the allocation of the algorithm or objective that `hunt` names.
  ///
  /// @throws CancellationException if `cancellationToken` stops the algorithm
  static Allocation runAlgorithm(
      Hunt hunt, Instance instance, CancellationToken cancellationToken) {
    Algorithm algorithm = findAlgorithm(hunt.algorithm()).orElse(null);
    if (algorithm != null) {
      Allocation allocation =
          algorithm.allocate(instance, hunt.condition(), hunt.seed(), cancellationToken);
      // A cancelled run may be partial or unrepaired, so it is not the algorithm's result.
      cancellationToken.throwIfCancelled();
      return allocation;
    }
    Objective targetObjective =
        OBJECTIVES.stream()
            .filter(objective -> objective.toString().equals(hunt.algorithm()))
            .findFirst()
            .orElseThrow();
    boolean isSmall =
        Math.pow(instance.hierarchy().leafCount(), instance.itemCount())
            <= MAX_BACKTRACKING_ALLOCATIONS;
    Maximum best =
        Solver.using(isSmall ? Engine.BACKTRACK : Engine.AUTO)
            .withThreads(1)
            .withDeadline(cancellationToken)
            .maximize(instance, Conditions.parse("any"), BigFraction.ONE, targetObjective, false);
    if (!best.optimal()) {
      throw new CancellationException();
    }
    return ((Decision.Exists) best.decision()).allocation();
  }

  /// Returns a complete allocation that meets `given` and has the lowest α under `condition`.
  static Optional<Allocation> findWorstSatisfying(
      Condition given,
      Condition condition,
      Instance instance,
      CancellationToken cancellationToken) {
    return Assignments.listSortedWithinKinds(
            instance.hierarchy().leaves(), EqualityPattern.of(instance).itemKinds())
        .map(owners -> Allocation.of(instance, owners))
        .filter(allocation -> computeAlpha(allocation, given, cancellationToken).isFair())
        .map(allocation ->
            Map.entry(allocation, computeAlpha(allocation, condition, cancellationToken)))
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  /// Returns the checker's α, or 0 if `allocation` violates a required Pareto optimality.
  static Alpha computeAlpha(
      Allocation allocation, Condition condition, CancellationToken cancellationToken) {
    boolean dominated =
        condition.needsParetoOptimality()
            && Conditions.findDominatingAllocation(allocation, cancellationToken).isPresent();
    return dominated ? Alpha.ZERO : Checker.alpha(allocation, condition, cancellationToken);
  }
}
