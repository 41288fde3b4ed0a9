package org.multifair.model;

import java.util.List;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;

/// One side of a [Comparison]: a sum of terms, each a value of [Goods]. It is never negative.
public record Amount(List<Term> terms) {
  /// Selects the goods that count in a [Term], by their rank in value.
  public enum Part {
    HIGHEST("highest"),
    LOWEST("lowest"),
    WITHOUT_HIGHEST("without_highest"),
    WITHOUT_LOWEST("without_lowest");

    private final String id;

    Part(String id) {
      this.id = id;
    }

    /// Returns whether the selected goods are the highest rather than the lowest.
    public boolean selectsHighest() {
      return this == HIGHEST || this == WITHOUT_HIGHEST;
    }

    /// Returns whether the selected goods are dropped, so that the others count.
    public boolean dropsSelected() {
      return this == WITHOUT_HIGHEST || this == WITHOUT_LOWEST;
    }

    /// Returns the keyword in a notion's text.
    @Override
    public String toString() {
      return id;
    }
  }

  /// The value of a `part` of `goods`, multiplied by [#factor].
  ///
  /// @param count the number of goods that `part` selects; dropping 0 goods gives the total
  /// @param perWeightOf a node whose weight divides the term
  /// @param shareOf a node whose [Hierarchy#share] multiplies the term
  public record Term(
      Goods goods,
      Part part,
      int count,
      BigFraction constant,
      OptionalInt perWeightOf,
      OptionalInt shareOf) {
    public Term {
      if (count < 0 || constant.signum() <= 0) {
        throw new InputException(
            "count must be at least 0 and constant positive, but were %d and %s"
                .formatted(count, Fractions.format(constant)));
      }
      if (goods instanceof Goods.MaximinShare && (count > 0 || !part.dropsSelected())) {
        throw new InputException(
            "a maximin share has no parts, but part was " + part + "; use total()");
      }
      // Normalize the signs: BigFraction may store a negative numerator and denominator.
      constant = constant.getNumerator().signum() < 0 ? Alpha.of(constant).fraction() : constant;
    }

    /// Returns the coefficient: `constant`, scaled by the weight and the share in `tree`.
    public BigFraction factor(Hierarchy tree) {
      BigFraction scaled =
          shareOf.isEmpty() ? constant : constant.multiply(tree.share(shareOf.getAsInt()));
      return perWeightOf.isEmpty() ? scaled : scaled.divide(tree.weight(perWeightOf.getAsInt()));
    }
  }

  public Amount {
    terms = List.copyOf(terms);
  }

  public Amount plus(Amount other) {
    return new Amount(Stream.concat(terms.stream(), other.terms.stream()).toList());
  }

  /// Returns this amount multiplied by a non-negative `constant`.
  public Amount times(BigFraction constant) {
    return constant.signum() == 0
        ? new Amount(List.of())
        : mapTerms(term ->
            new Term(
                term.goods,
                term.part,
                term.count,
                term.constant.multiply(constant),
                term.perWeightOf,
                term.shareOf));
  }

  /// Returns this amount divided by the weight of `node`.
  public Amount perWeight(int node) {
    return mapTerms(term ->
        new Term(
            term.goods,
            term.part,
            term.count,
            term.constant,
            requireUnsetAndWrap(term.perWeightOf, node),
            term.shareOf));
  }

  /// Returns this amount multiplied by the [Hierarchy#share] of `node`.
  public Amount timesShare(int node) {
    return mapTerms(term ->
        new Term(
            term.goods,
            term.part,
            term.count,
            term.constant,
            term.perWeightOf,
            requireUnsetAndWrap(term.shareOf, node)));
  }

  private Amount mapTerms(UnaryOperator<Term> mapper) {
    Term[] mapped = new Term[terms.size()];
    for (int i = 0; i < mapped.length; i++) {
      mapped[i] = mapper.apply(terms.get(i));
    }
    return new Amount(List.of(mapped));
  }

  private static OptionalInt requireUnsetAndWrap(OptionalInt current, int node) {
    if (current.isPresent()) {
      throw new InputException(
          "a term may have one weight and one share, but got a second for node " + node);
    }
    return OptionalInt.of(node);
  }
}
