package org.multifair.search.internal.cegis;

import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.solver.Engine;
import org.multifair.solver.Optimum;
import org.multifair.solver.Solver;

/// The verifier of the CEGIS loop: finds allocations that are fair on a candidate instance.
public record AllocationOracle(Condition condition, CancellationToken cancellationToken) {
  /// Up to this number of allocations, checking them all is quick.
  private static final int MAX_ENUMERATED = 5000;

  /// Each allocation lengthens every later query, so only the best are returned.
  private static final int MAX_RESULTS = 40;

  /// Returns an allocation of `instance` with the highest α, or one that reaches `cap`.
  ///
  /// @throws CancellationException if the token is cancelled
  public Optimum findBest(Instance instance, Alpha cap) {
    Optimum optimum =
        Solver.using(Engine.BACKTRACK)
            .withDeadline(cancellationToken)
            .bestAlpha(instance, condition, cap);
    if (optimum instanceof Optimum.Bounded) {
      throw new CancellationException();
    }
    return optimum;
  }

  /// Returns allocations with α ≥ `threshold`, best first: from all allocations if there are few,
  /// and otherwise from the neighbors of `best`.
  Stream<int[]> findAlternatives(int[] best, Instance candidate, BigFraction threshold) {
    int[] leaves = candidate.hierarchy().leaves();
    Stream<int[]> candidates =
        Math.pow(leaves.length, best.length) <= MAX_ENUMERATED
            ? Assignments.listAll(leaves, best.length)
            : Assignments.listNeighbors(best, leaves);
    return candidates
        .map(owners -> {
          cancellationToken.throwIfCancelled();
          return Map.entry(owners, Checker.alpha(Allocation.of(candidate, owners), condition));
        })
        .filter(entry -> entry.getValue().isAtLeast(Alpha.of(threshold)))
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .map(Map.Entry::getKey)
        .filter(owners ->
            !condition.needsParetoOptimality()
                || Conditions.findDominatingAllocation(
                        Allocation.of(candidate, owners), cancellationToken)
                    .isEmpty())
        .limit(MAX_RESULTS);
  }
}
