package org.multifair.search.theorems;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Algorithm;
import org.multifair.model.Allocation;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.smt.SmtSolver;
import org.multifair.search.internal.symbolic.ProofPreconditions;
import org.multifair.search.internal.symbolic.SymbolicInstance;

/// What a universal claim asserts of every instance that meets its hypotheses.
public final class Conclusion {
  /// Describes how a concrete instance violates the conclusion, using the production code.
  final Function<Instance, Optional<String>> violationFinder;

  /// Empty if the conclusion can only be tested.
  final Optional<Symbolic> symbolic;

  /// What a conclusion may depend on, besides a tree's shape and the ratios of its weights.
  enum Dependence {
    NOTHING,
    ORDER_OF_CHILDREN,
    /// The order of children, and MWRR's picking order under the tree's own weights.
    PICKING_ORDER
  }

  /// The conclusion over symbolic utilities.
  ///
  /// @param conditions the conditions that it uses
  /// @param extraEstimates the estimates that it uses besides those of `conditions`
  /// @param search returns variable values that violate it, or empty if there are none
  /// @param solverFreeMethod describes the proof if it makes no solver query
  record Symbolic(
      List<Condition> conditions,
      List<Estimate> extraEstimates,
      Dependence dependence,
      BiFunction<SymbolicInstance, SmtSolver, Optional<List<BigFraction>>> search,
      String solverFreeMethod) {
    Symbolic(
        List<Condition> conditions,
        List<Estimate> extraEstimates,
        Dependence dependence,
        BiFunction<SymbolicInstance, SmtSolver, Optional<List<BigFraction>>> search) {
      this(conditions, extraEstimates, dependence, search, "exact algebra alone");
    }

    boolean dependsOnOrder() {
      return dependence != Dependence.NOTHING
          || !conditions.stream().allMatch(ProofPreconditions::ignoresOrder);
    }

    List<Estimate> listEstimates(Hierarchy tree) {
      return Stream.concat(
              extraEstimates.stream(),
              conditions.stream()
                  .flatMap(each -> ProofPreconditions.listEstimates(each, tree).stream()))
          .toList();
    }

    Symbolic and(Symbolic other) {
      return new Symbolic(
          Stream.concat(conditions.stream(), other.conditions.stream()).toList(),
          Stream.concat(extraEstimates.stream(), other.extraEstimates.stream()).toList(),
          Collections.max(List.of(dependence, other.dependence)),
          (symbolic, solver) ->
              search.apply(symbolic, solver).or(() -> other.search.apply(symbolic, solver)));
    }
  }

  Conclusion(Function<Instance, Optional<String>> violationFinder, Optional<Symbolic> symbolic) {
    this.violationFinder = violationFinder;
    this.symbolic = symbolic;
  }

  /// Asserts that the allocation of `algorithm` is complete and meets `condition`. For repair and
  /// the quota algorithms this is tested, not proved.
  public static Conclusion fair(Algorithm algorithm, Condition condition) {
    return AlgorithmModel.of(algorithm, condition).assertFair(condition);
  }

  /// Asserts that a caller's `algorithm` is complete and meets `condition`; tested, not proved.
  public static Conclusion fair(Function<Instance, Allocation> algorithm, Condition condition) {
    return new AlgorithmModel(algorithm, Optional.empty()).assertFair(condition);
  }

  /// Asserts that `algorithm` is EF, EF1 or EFX among all leaves, ignoring weights.
  public static Conclusion fairAmongLeaves(Algorithm algorithm, Relaxation relaxation) {
    return AlgorithmModel.of(algorithm, Notion.AGNO_WEF1)
        .assertFair(Conditions.amongLeaves(relaxation));
  }

  /// Asserts that every complete allocation that meets `first` also meets `second`.
  public static Conclusion implies(Condition first, Condition second) {
    return NotionLemmas.assertImplication(first, second);
  }

  /// Asserts that every instance satisfies `condition`; tested, not proved.
  public static Conclusion holds(Predicate<Instance> condition) {
    return new Conclusion(
        instance -> describeIfViolated(condition.test(instance), () -> "the condition is false"),
        Optional.empty());
  }

  /// Returns the conjunction with `other`, which is provable only if both are.
  public Conclusion and(Conclusion other) {
    return new Conclusion(
        instance -> violationFinder.apply(instance).or(() -> other.violationFinder.apply(instance)),
        symbolic.flatMap(own -> other.symbolic.map(own::and)));
  }

  static Optional<String> describeIfViolated(boolean holds, Supplier<String> description) {
    return holds ? Optional.empty() : Optional.of(description.get());
  }
}
