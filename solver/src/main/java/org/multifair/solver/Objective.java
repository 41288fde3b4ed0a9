package org.multifair.solver;

import java.util.Comparator;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Direction;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.solver.internal.objective.LeafData;
import org.multifair.solver.internal.objective.Leximin;
import org.multifair.solver.internal.objective.Nash;
import org.multifair.solver.internal.objective.ObjectiveFunction;
import org.multifair.solver.internal.objective.Utilitarian;
import org.multifair.solver.internal.problem.DecisionProblem;

/// What [Solver#maximize] maximizes: an exact order on the leaves' values.
///
/// A leaf's entitlement is the product, down from the root, of each node's weight divided by the
/// total weight of that node and its siblings.
public enum Objective implements Comparator<Allocation> {
  /// Utilitarian welfare: the sum of the leaves' values. For chores, the least total cost.
  WELFARE("welfare"),

  /// Weighted Nash welfare: first the number of leaves with a positive value, then the product of
  /// those values, each raised to the leaf's entitlement.
  NASH("nash"),

  /// The minimum value per entitlement, then the second smallest, and so on. For chores, the
  /// greatest cost per entitlement is minimized first.
  LEXIMIN("leximin");

  private final String id;

  Objective(String id) {
    this.id = id;
  }

  /// Returns a positive number if `first` is better than `second`, an allocation of the same
  /// instance.
  @Override
  public int compare(Allocation first, Allocation second) {
    return createFunction(first.instance())
        .compare(
            DecisionProblem.getSignedLeafValues(first),
            DecisionProblem.getSignedLeafValues(second));
  }

  /// Returns the numbers that this objective compares, in order: the sum for welfare; the count and
  /// the product, rounded down to about nine digits, for Nash welfare; and the values per
  /// entitlement in ascending order for leximin. Costs are positive, and in descending order.
  public List<BigFraction> evaluate(Allocation allocation) {
    ObjectiveFunction function = createFunction(allocation.instance());
    return toReportedNumbers(
        function,
        function.getScores(DecisionProblem.getSignedLeafValues(allocation)),
        allocation.instance());
  }

  /// Converts the signed `scores` of the first few stages into values or costs.
  static List<BigFraction> toReportedNumbers(
      ObjectiveFunction function, List<BigFraction> scores, Instance instance) {
    return function.toReportedNumbers(scores).stream()
        .map(instance.direction()::applySign)
        .toList();
  }

  /// Throws [InputException] if this objective is undefined for `instance`.
  void requireDefinedFor(Instance instance) {
    if (this == NASH && instance.direction() == Direction.CHORES) {
      throw new InputException(
          "nash is for goods only: a product of costs is 0 once one leaf has no chore; use welfare or leximin");
    }
  }

  /// Returns this objective on the signed values of `instance`; see [#requireDefinedFor].
  ObjectiveFunction createFunction(Instance instance) {
    requireDefinedFor(instance);
    return switch (this) {
      case WELFARE -> new Utilitarian(instance);
      case NASH -> new Nash(LeafData.of(instance));
      case LEXIMIN -> new Leximin(LeafData.of(instance));
    };
  }

  /// Returns the name on the command line.
  @Override
  public String toString() {
    return id;
  }
}
