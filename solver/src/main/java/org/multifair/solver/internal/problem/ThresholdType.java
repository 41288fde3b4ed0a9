package org.multifair.solver.internal.problem;

/// The quantity that must exceed the threshold of a [DecisionProblem].
public enum ThresholdType {
  /// No threshold: it is enough to reach the problem's α.
  NONE,
  ALPHA,
  /// The sum of the leaves' signed values; see [DecisionProblem#getSignedValue].
  WELFARE,
  /// A function of the leaves' signed values, which the problem's [ValueConstraint] defines.
  VALUES
}
