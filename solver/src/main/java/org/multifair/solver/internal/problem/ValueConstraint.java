package org.multifair.solver.internal.problem;

import java.util.Collections;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.math.Rationals;

/// A monotone constraint on the leaves' signed values, in leaf order: raising a value never
/// violates it.
public interface ValueConstraint {
  /// A valid inequality `factors · values ≥ bound`, with nonnegative factors.
  ///
  /// @param isObjective whether it bounds the stage being maximized, rather than an earlier one
  record Inequality(List<BigFraction> factors, BigFraction bound, boolean isObjective) {}

  /// Evaluates the constraint exactly.
  boolean isSatisfiedBy(List<BigFraction> values);

  /// Returns a lower bound on the signed value of the leaf at `leafIndex` in any solution.
  BigFraction getMinValue(int leafIndex);

  /// Returns a valid inequality that `values` violate. They must violate the constraint.
  Inequality findViolatedInequality(List<BigFraction> values);

  /// Returns valid inequalities that are tight near `values`, which are scaled by 2^`exponent`.
  List<Inequality> linearizeAt(double[] values, int exponent);

  /// Returns valid inequalities that are tight near the unscaled `values`.
  default List<Inequality> linearizeAt(List<BigFraction> values) {
    int exponent =
        -Rationals.log2Ceiling(Collections.max(values.stream().map(BigFraction::abs).toList()));
    BigFraction scale = BigFraction.of(2).pow(exponent);
    return linearizeAt(
        values.stream().mapToDouble(value -> value.multiply(scale).doubleValue()).toArray(),
        exponent);
  }
}
