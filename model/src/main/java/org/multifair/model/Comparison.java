package org.multifair.model;

import java.util.List;
import java.util.stream.Stream;

/// One constraint of a [Condition]: a disjunction of inequalities, whose α is their maximum α.
///
/// @param envier the node that compares
/// @param rival the node that it is compared with; evidence and conflicts name these two nodes
public record Comparison(int envier, int rival, List<Inequality> alternatives) {
  /// The inequality `own ≥ α · due`. Its α is `own / due`, and infinite when `due` is 0.
  public record Inequality(Amount own, Amount due) {
    /// Returns the terms of both sides.
    public Stream<Amount.Term> streamTerms() {
      return Stream.concat(own.terms().stream(), due.terms().stream());
    }
  }

  public Comparison {
    alternatives = List.copyOf(alternatives);
    if (alternatives.isEmpty()) {
      throw new InputException("alternatives must not be empty");
    }
  }

  /// Returns the terms of both sides of every alternative.
  public Stream<Amount.Term> streamTerms() {
    return alternatives.stream().flatMap(Inequality::streamTerms);
  }

  /// Returns the comparison `own ≥ α · due`.
  public static Comparison of(int envier, int rival, Amount own, Amount due) {
    return new Comparison(envier, rival, List.of(new Inequality(own, due)));
  }

  /// Returns this comparison with the additional alternative `own ≥ α · due`.
  public Comparison or(Amount own, Amount due) {
    Stream<Inequality> added = Stream.of(new Inequality(own, due));
    return new Comparison(envier, rival, Stream.concat(alternatives.stream(), added).toList());
  }
}
