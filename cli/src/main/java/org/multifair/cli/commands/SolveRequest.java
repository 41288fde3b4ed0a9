package org.multifair.cli.commands;

import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Condition;
import org.multifair.model.Instance;

/// The decision problem that `solve` is asked.
///
/// @param title the name of `condition` with `alpha`, such as `9/10-M[agno]-WEF1`
/// @param allowsPartial whether goods may be left at the root
record SolveRequest(
    Instance instance,
    Condition condition,
    BigFraction alpha,
    String title,
    boolean allowsPartial) {
  String formatLimitsClause() {
    return instance.limits().isEmpty() ? "" : " within the limits";
  }
}
