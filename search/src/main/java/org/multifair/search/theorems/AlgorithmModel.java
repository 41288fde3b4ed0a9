package org.multifair.search.theorems;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Deadline;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.SymbolicAlgorithm;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.SymbolicMwrr;

/// An algorithm that claims are about: its production code and, if any, its symbolic counterpart.
record AlgorithmModel(
    Function<Instance, Allocation> concrete, Optional<SymbolicAlgorithm> counterpart) {
  static AlgorithmModel of(Algorithm algorithm, Condition condition) {
    Optional<SymbolicAlgorithm> counterpart =
        switch (algorithm) {
          case MWRR -> Optional.of(new SymbolicMwrr());
          case SM_MWRR -> Optional.of(SymbolicGreedy.SM_MWRR);
          case GREEDY_WEFX -> Optional.of(SymbolicGreedy.WEFX);
          case SEQUENTIAL_MAXIMIN -> Optional.of(SymbolicGreedy.MAXIMIN);
          case REPAIR, QUOTA, WRR_QUOTA, WRR_OWN -> Optional.empty();
        };
    return new AlgorithmModel(
        instance -> algorithm.allocate(instance, condition, 1, Deadline.never()), counterpart);
  }

  Conclusion assertFair(Condition condition) {
    return assertGuarantee(
        allocation -> findViolation(allocation, condition),
        condition,
        (symbolic, owners) -> symbolic.encodeAlphaBelow(owners, condition, BigFraction.ONE));
  }

  private static Optional<String> findViolation(Allocation allocation, Condition condition) {
    if (!allocation.isComplete()) {
      return Optional.of("the allocation " + allocation + " is partial");
    }
    return Conclusion.describeIfViolated(
        Conditions.isMet(allocation, condition),
        () -> {
          Alpha alpha = Checker.alpha(allocation, condition);
          return "the allocation %s is not %s: %s"
              .formatted(
                  allocation,
                  condition.title(),
                  alpha.isFair() ? "another dominates it" : "α = " + alpha);
        });
  }

  /// Returns a conclusion about the allocation, from a violation's concrete and symbolic forms.
  Conclusion assertGuarantee(
      Function<Allocation, Optional<String>> violationFinder,
      Condition condition,
      BiFunction<SymbolicInstance, int[], Formula> violation) {
    return new Conclusion(
        concrete.andThen(violationFinder),
        counterpart.map(algorithm ->
            createSymbolicConclusion(algorithm, List.of(condition), List.of(), violation)));
  }

  static Conclusion.Symbolic createSymbolicConclusion(
      SymbolicAlgorithm algorithm,
      List<Condition> conditions,
      List<Estimate> extraEstimates,
      BiFunction<SymbolicInstance, int[], Formula> violation) {
    return new Conclusion.Symbolic(
        conditions,
        extraEstimates,
        algorithm instanceof SymbolicMwrr
            ? Conclusion.Dependence.PICKING_ORDER
            : Conclusion.Dependence.ORDER_OF_CHILDREN,
        (symbolic, solver) ->
            algorithm.explore(
                symbolic,
                // Nearly all of MWRR's branches are feasible, but few of the greedy algorithms'.
                algorithm instanceof SymbolicMwrr
                    ? solver.createExhaustiveExplorer()
                    : solver.createPruningExplorer(),
                owners -> solver.solveAssuming(violation.apply(symbolic, owners))));
  }
}
