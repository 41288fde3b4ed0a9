package org.multifair.search.internal.cdcl;

import java.math.BigInteger;
import java.util.List;
import org.multifair.search.internal.symbolic.Formula;

/// A proof step, for an independent checker. Steps are shared many times, so compare them by
/// identity: `equals` and `hashCode` can take exponential time.
public sealed interface Inference {
  /// The asserted `formula` holds.
  record Assertion(Formula formula) implements Inference {}

  /// If `whole` holds, so does its part at `position`.
  record AndElimination(Formula.And whole, int position) implements Inference {}

  /// If `whole` holds, so does one of its parts.
  record OrElimination(Formula.Or whole) implements Inference {}

  /// One of `atoms` is false, since their sum weighted by `multipliers` cannot be positive.
  record Farkas(List<Formula.Atom> atoms, List<BigInteger> multipliers) implements Inference {}

  /// The last premise, resolved in reverse order with each earlier one that has a clashing literal.
  record Resolution(List<Inference> premises) implements Inference {}
}
