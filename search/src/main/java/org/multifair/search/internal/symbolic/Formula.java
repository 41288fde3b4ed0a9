package org.multifair.search.internal.symbolic;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;

/// A formula in negation normal form: linear comparisons with 0, joined by "and" and "or".
public sealed interface Formula {
  Formula TRUE = new And(List.of());
  Formula FALSE = new Or(List.of());

  Formula negate();

  boolean evaluate(List<BigFraction> values);

  /// Returns this formula with each atom replaced by the result of `rule`.
  Formula mapAtoms(Function<Atom, Formula> rule);

  static Formula and(Formula first, Formula second) {
    return allOf(Stream.of(first, second));
  }

  static Formula or(Formula first, Formula second) {
    return anyOf(Stream.of(first, second));
  }

  static Formula allOf(Stream<Formula> parts) {
    List<Formula> kept = parts.filter(part -> !part.equals(TRUE)).distinct().toList();
    if (kept.contains(FALSE)) {
      return FALSE;
    }
    return kept.size() == 1 ? kept.getFirst() : new And(kept);
  }

  static Formula anyOf(Stream<Formula> parts) {
    List<Formula> kept = parts.filter(part -> !part.equals(FALSE)).distinct().toList();
    if (kept.contains(TRUE)) {
      return TRUE;
    }
    return kept.size() == 1 ? kept.getFirst() : new Or(kept);
  }

  /// `sum` > 0 if `strict`, and otherwise `sum` ≥ 0. The coefficients are integers.
  record Atom(LinearForm sum, boolean strict) implements Formula {
    /// Returns the simplified atom. Variables are nonnegative, which decides a sum of one sign.
    static Formula of(LinearForm sum, boolean strict) {
      if (strict && sum.hasOnlySign(-1)) {
        return FALSE;
      }
      if (!strict && sum.hasOnlySign(1)) {
        return TRUE;
      }
      if (sum.terms().isEmpty() && sum.byShare().size() == 1) {
        // A share is positive, so dividing by a common one preserves the sign.
        return of(sum.byShare().values().iterator().next(), strict);
      }
      return new Atom(sum.toPrimitive(), strict);
    }

    @Override
    public Formula negate() {
      return of(LinearForm.ZERO.minus(sum), !strict);
    }

    @Override
    public Formula mapAtoms(Function<Atom, Formula> rule) {
      return rule.apply(this);
    }

    @Override
    public boolean evaluate(List<BigFraction> values) {
      return sum.evaluate(values).signum() >= (strict ? 1 : 0);
    }
  }

  /// A conjunction.
  record And(List<Formula> parts) implements Formula {
    @Override
    public Formula negate() {
      return anyOf(parts.stream().map(Formula::negate));
    }

    @Override
    public Formula mapAtoms(Function<Atom, Formula> rule) {
      return allOf(parts.stream().map(part -> part.mapAtoms(rule)));
    }

    @Override
    public boolean evaluate(List<BigFraction> values) {
      return parts.stream().allMatch(part -> part.evaluate(values));
    }
  }

  /// A disjunction.
  record Or(List<Formula> parts) implements Formula {
    @Override
    public Formula negate() {
      return allOf(parts.stream().map(Formula::negate));
    }

    @Override
    public Formula mapAtoms(Function<Atom, Formula> rule) {
      return anyOf(parts.stream().map(part -> part.mapAtoms(rule)));
    }

    @Override
    public boolean evaluate(List<BigFraction> values) {
      return parts.stream().anyMatch(part -> part.evaluate(values));
    }
  }
}
