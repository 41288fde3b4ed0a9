package org.multifair.search.internal.symbolic;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.apache.commons.numbers.fraction.BigFraction;

/// The constraint weight(`node`) ≤ `bound` × weight(`sibling`), with < if `strict`.
public record RatioBound(
    @JsonProperty("node") int node,
    @JsonProperty("sibling") int sibling,
    @JsonProperty("bound") BigFraction bound,
    @JsonProperty("strict") boolean strict) {
  public RatioBound negate() {
    return new RatioBound(/* node= */ sibling, /* sibling= */ node, bound.reciprocal(), !strict);
  }

  /// Returns the bound that follows by transitivity from this and `next`, a bound on the sibling.
  RatioBound compose(RatioBound next) {
    return new RatioBound(node, next.sibling, bound.multiply(next.bound), strict || next.strict);
  }

  /// Returns whether this implies `other`, a bound on the same two nodes.
  boolean implies(RatioBound other) {
    int order = bound.compareTo(other.bound);
    return order < 0 || (order == 0 && (strict || !other.strict));
  }

  boolean isSatisfiedBy(BigFraction weight, BigFraction siblingWeight) {
    return weight.compareTo(siblingWeight.multiply(bound)) < (strict ? 0 : 1);
  }
}
