package org.multifair.search.internal.symbolic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.math.Rationals;

/// A homogeneous linear form with nonzero rational coefficients.
///
/// @param terms the coefficients, by variable index
/// @param byShare if weights are symbolic: further forms by node, each multiplied by that node's
///   share of the total weight of its parent's children
public record LinearForm(Map<Integer, BigFraction> terms, Map<Integer, LinearForm> byShare) {
  public static final LinearForm ZERO = new LinearForm(Map.of(), Map.of());

  public static LinearForm ofVariable(int variable) {
    return new LinearForm(Map.of(variable, BigFraction.ONE), Map.of());
  }

  public static LinearForm sum(Stream<LinearForm> parts) {
    Map<Integer, BigFraction> sum = new TreeMap<>();
    Map<Integer, LinearForm> shareTerms = new TreeMap<>();
    parts.forEach(part -> {
      part.terms.forEach((variable, factor) -> sum.merge(variable, factor, BigFraction::add));
      part.byShare.forEach((node, inner) -> shareTerms.merge(node, inner, LinearForm::plus));
    });
    sum.values().removeIf(factor -> factor.signum() == 0);
    shareTerms.values().removeIf(ZERO::equals);
    return new LinearForm(sum, shareTerms.isEmpty() ? Map.of() : shareTerms);
  }

  public LinearForm times(BigFraction factor) {
    if (factor.signum() == 0 || factor.equals(BigFraction.ONE)) {
      return factor.signum() == 0 ? ZERO : this;
    }
    Map<Integer, BigFraction> product = new TreeMap<>();
    terms.forEach((variable, coefficient) -> product.put(variable, coefficient.multiply(factor)));
    Map<Integer, LinearForm> shareTerms = new TreeMap<>();
    byShare.forEach((node, inner) -> shareTerms.put(node, inner.times(factor)));
    return new LinearForm(product, shareTerms.isEmpty() ? Map.of() : shareTerms);
  }

  LinearForm timesShareOf(int node) {
    return equals(ZERO) ? ZERO : new LinearForm(Map.of(), Map.of(node, this));
  }

  /// Returns the nodes whose shares occur, at any depth.
  IntStream listShareNodes() {
    return byShare.entrySet().stream()
        .flatMapToInt(each ->
            IntStream.concat(IntStream.of(each.getKey()), each.getValue().listShareNodes()));
  }

  /// Substitutes `shares` for the shares of the siblings `nodes`, which must be sorted.
  LinearForm withShares(int[] nodes, List<BigFraction> shares) {
    List<LinearForm> parts = new ArrayList<>(List.of(new LinearForm(terms, Map.of())));
    byShare.forEach((node, inner) -> {
      int position = Arrays.binarySearch(nodes, node);
      parts.add(
          position >= 0
              ? inner.times(shares.get(position))
              : inner.withShares(nodes, shares).timesShareOf(node));
    });
    return sum(parts.stream());
  }

  /// Returns this form with `offset` added to every variable index.
  LinearForm shiftVariables(int offset) {
    Map<Integer, BigFraction> moved = new TreeMap<>();
    getPlainTerms().forEach((variable, factor) -> moved.put(variable + offset, factor));
    return new LinearForm(moved, Map.of());
  }

  public LinearForm dividedBy(BigFraction divisor) {
    return times(divisor.reciprocal());
  }

  public LinearForm plus(LinearForm other) {
    return sum(Stream.of(this, other));
  }

  public LinearForm minus(LinearForm other) {
    return plus(other.times(BigFraction.of(-1)));
  }

  public Formula atLeast(LinearForm other) {
    return Formula.Atom.of(minus(other), false);
  }

  public Formula greaterThan(LinearForm other) {
    return Formula.Atom.of(minus(other), true);
  }

  public Formula equalTo(LinearForm other) {
    return Formula.and(atLeast(other), other.atLeast(this));
  }

  /// Returns the terms of a form without symbolic weights; only such a form can be solved.
  public Map<Integer, BigFraction> getPlainTerms() {
    if (!byShare.isEmpty()) {
      throw new IllegalStateException("the form has symbolic weights: " + this);
    }
    return terms;
  }

  public BigFraction evaluate(List<BigFraction> values) {
    return getPlainTerms().entrySet().stream()
        .map(term -> term.getValue().multiply(values.get(term.getKey())))
        .reduce(BigFraction.ZERO, BigFraction::add);
  }

  /// Returns whether every coefficient has the signum `sign`.
  boolean hasOnlySign(int sign) {
    return listCoefficients().stream().allMatch(factor -> factor.signum() == sign);
  }

  private Collection<BigFraction> listCoefficients() {
    if (byShare.isEmpty()) {
      return terms.values();
    }
    List<BigFraction> all = new ArrayList<>(terms.values());
    byShare.values().forEach(inner -> all.addAll(inner.listCoefficients()));
    return all;
  }

  /// Returns the positive multiple with coprime integer coefficients.
  LinearForm toPrimitive() {
    BigFraction content = listCoefficients().stream().reduce(BigFraction.ZERO, Rationals::gcd);
    return content.signum() == 0 ? this : dividedBy(content);
  }
}
