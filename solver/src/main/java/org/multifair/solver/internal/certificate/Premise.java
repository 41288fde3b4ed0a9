package org.multifair.solver.internal.certificate;

import java.util.List;
import java.util.OptionalInt;
import org.multifair.model.Condition;
import org.multifair.model.Limit;
import org.multifair.solver.internal.problem.NodePair;

/// A linear inequality in the count variables that every solution of a subproblem satisfies.
public sealed interface Premise {
  /// Stands for the cap 0, where a kind index would otherwise define the cap.
  int ZERO_CAP = -1;

  /// A comparison, divided by the factor of its first left-hand term.
  ///
  /// @param caps one for each term whose extreme goods favour the envier, the right-hand side first
  record ComparisonCut(Condition part, NodePair pair, List<Cap> caps) implements Premise {}

  /// The value of a kind in a term, or 0 for [#ZERO_CAP].
  ///
  /// @param leaf whose utility it is, if the term values goods at their owners' utilities
  record Cap(int kindIndex, OptionalInt leaf) {}

  /// The envier receives at least the value that the rival's lower bounds require of it.
  record MinValue(NodePair pair) implements Premise {}

  /// The subproblem's upper or lower bound on `count`.
  record CountBound(Step.GoodCount count, boolean upper) implements Premise {}

  /// The upper or lower bound of a limit of the instance, at one of its nodes.
  record LimitBound(int node, Limit limit, boolean upper) implements Premise {}

  /// The welfare exceeds the problem's threshold.
  record WelfareThreshold() implements Premise {}

  /// A consequence of the problem's value constraint. It never occurs in a certificate.
  record ValueCut() implements Premise {}
}
