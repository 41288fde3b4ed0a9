package org.multifair.search.internal.cegis;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Alpha;
import org.multifair.model.Instance;
import org.multifair.search.internal.smt.SmtSolver;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.solver.Optimum;

/// Counterexample-guided inductive synthesis (CEGIS; Solar-Lezama et al., 2006) of an instance
/// without a fair allocation. The solver proposes utilities on which every known allocation is
/// unfair, and an allocation that is fair on them becomes known. There are finitely many
/// allocations, so the loop terminates. Only the last, unsatisfiable query carries a proof.
///
/// @param symbolic the solver's first variables, with the weights by which candidates are judged
/// @param knownAllocations owner lists, to which the loop adds
/// @param encodeUnfair encodes that an allocation's α is below `threshold`
record CounterexampleGuidedLoop(
    SymbolicInstance symbolic,
    AllocationOracle oracle,
    BigFraction threshold,
    Set<List<Integer>> knownAllocations,
    Function<int[], Formula> encodeUnfair) {
  /// A candidate that no further allocation excludes.
  ///
  /// @param fairAllocation its best allocation, if that reaches the threshold nevertheless
  record FinalCandidate(Instance candidate, Optional<int[]> fairAllocation) {}

  /// Returns the last candidate, or empty if the solver proves that there is none.
  ///
  /// @param onStall called when the solver is slow; it may throw to abort the loop
  Optional<FinalCandidate> run(SmtSolver solver, Runnable onStall) {
    for (List<Integer> owners : knownAllocations) {
      solver.addAssertion(
          encodeUnfair.apply(owners.stream().mapToInt(Integer::intValue).toArray()));
    }
    Consumer<List<BigFraction>> stallHandler =
        values -> {
          onStall.run();
          addAllocationsNear(solver, symbolic.toInstance(values));
        };
    for (var values = solver.solve(stallHandler);
        values.isPresent();
        values = solver.solve(stallHandler)) {
      List<BigFraction> utilities = values.get();
      Instance candidate = symbolic.toInstance(utilities);
      Optimum best = oracle.findBest(candidate, Alpha.INFINITE);
      if (!best.alpha().isAtLeast(Alpha.of(threshold))) {
        return Optional.of(new FinalCandidate(candidate, Optional.empty()));
      }
      int[] first = best.allocation().owners();
      Predicate<int[]> excludesCandidate =
          owners -> addIfUseful(solver, owners, formula -> !formula.evaluate(utilities));
      if (!excludesCandidate.test(first)
          && oracle.findAlternatives(first, candidate, threshold).noneMatch(excludesCandidate)) {
        return Optional.of(new FinalCandidate(candidate, Optional.of(first)));
      }
    }
    return Optional.empty();
  }

  /// Adds allocations that are good on `instance`: a barely sufficient set is hard to refute.
  private void addAllocationsNear(SmtSolver solver, Instance instance) {
    int[] best = oracle.findBest(instance, Alpha.INFINITE).allocation().owners();
    Stream.concat(Stream.of(best), oracle.findAlternatives(best, instance, threshold))
        .forEach(owners -> addIfUseful(solver, owners, _ -> true));
  }

  /// Adds `owners` if it is new and `isUseful` accepts its formula, and returns whether it did.
  private boolean addIfUseful(SmtSolver solver, int[] owners, Predicate<Formula> isUseful) {
    List<Integer> entry = IntStream.of(owners).boxed().toList();
    if (knownAllocations.contains(entry)) {
      return false;
    }
    Formula unfair = encodeUnfair.apply(owners);
    if (!isUseful.test(unfair)) {
      return false;
    }
    knownAllocations.add(entry);
    solver.addAssertion(unfair);
    return true;
  }
}
