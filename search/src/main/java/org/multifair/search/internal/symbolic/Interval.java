package org.multifair.search.internal.symbolic;

import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.math.Rationals;

/// An interval of nonnegative ratios.
///
/// @param high null for infinity
record Interval(BigFraction low, @Nullable BigFraction high) {
  /// An interval is skewed if one sibling always has at least this share of the two weights.
  private static final BigFraction SKEW_THRESHOLD = BigFraction.of(3, 4);

  /// The fraction of the width, at either end, in which no split is made.
  private static final BigFraction MARGIN = BigFraction.of(1, 5);

  /// In a skewed interval the simplest ratio is the least skewed, so the margin is larger.
  private static final BigFraction SKEWED_MARGIN = BigFraction.of(9, 20);

  boolean isPoint() {
    return low.equals(high);
  }

  /// Returns the interior fraction with the lowest terms: the first in the Stern–Brocot tree.
  BigFraction findSimplest() {
    if (isPoint()) {
      return low;
    }
    BigFraction floor = BigFraction.of(Rationals.floor(low));
    if (high == null || floor.add(1).compareTo(high) < 0) {
      return floor.add(1);
    }
    Interval remainder =
        new Interval(
            high.subtract(floor).reciprocal(),
            low.equals(floor) ? null : low.subtract(floor).reciprocal());
    return floor.add(remainder.findSimplest().reciprocal());
  }

  /// Returns a simple ratio near the middle. Fairness changes abruptly at simple ratios, and the
  /// margins prevent a long chain of narrow slices such as 5/2, 7/3, 9/4 and so on.
  BigFraction findSplitPoint() {
    boolean isSkewed =
        toShare(low).compareTo(SKEW_THRESHOLD) >= 0
            || toShare(high).compareTo(BigFraction.ONE.subtract(SKEW_THRESHOLD)) <= 0;
    BigFraction margin = getWidth().multiply(isSkewed ? SKEWED_MARGIN : MARGIN);
    return new Interval(toRatio(toShare(low).add(margin)), toRatio(toShare(high).subtract(margin)))
        .findSimplest();
  }

  /// Returns by how much one sibling's share of the two weights varies, from 0 to 1.
  BigFraction getWidth() {
    return toShare(high).subtract(toShare(low));
  }

  private static BigFraction toShare(@Nullable BigFraction ratio) {
    return ratio == null ? BigFraction.ONE : ratio.divide(ratio.add(1));
  }

  private static BigFraction toRatio(BigFraction share) {
    return share.divide(BigFraction.ONE.subtract(share));
  }
}
