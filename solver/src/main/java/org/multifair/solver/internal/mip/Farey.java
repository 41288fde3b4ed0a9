package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.math.Rationals;

/// Finds fractions with a bounded denominator by descending the Stern-Brocot tree.
public final class Farey {
  private Farey() {}

  /// Returns the smallest fraction with a denominator of at most `order` that is at least `value` ≥
  /// 0, or above it if `strict`. So a fraction of that order is at least the result iff it
  /// satisfies the same comparison with `value`.
  public static BigFraction ceiling(BigFraction value, boolean strict, BigInteger order) {
    BigInteger p = value.getNumerator().abs();
    BigInteger q = value.getDenominator().abs();
    if (!strict && q.compareTo(order) <= 0) {
      return BigFraction.of(p, q);
    }
    // Neighbours a/b <= value < c/d; no fraction between them has a denominator below b + d.
    BigInteger a = p.divide(q);
    BigInteger b = BigInteger.ONE;
    BigInteger c = a.add(BigInteger.ONE);
    BigInteger d = BigInteger.ONE;
    while (b.add(d).compareTo(order) <= 0) {
      BigInteger lowerGap = p.multiply(b).subtract(q.multiply(a));
      BigInteger upperGap = q.multiply(c).subtract(p.multiply(d));
      if (lowerGap.compareTo(upperGap) >= 0) {
        BigInteger steps = lowerGap.divide(upperGap).min(order.subtract(b).divide(d));
        a = a.add(steps.multiply(c));
        b = b.add(steps.multiply(d));
      } else {
        BigInteger steps = order.subtract(d).divide(b);
        if (lowerGap.signum() > 0) {
          steps = steps.min(upperGap.subtract(BigInteger.ONE).divide(lowerGap));
        }
        c = c.add(steps.multiply(a));
        d = d.add(steps.multiply(b));
      }
    }
    return BigFraction.of(c, d);
  }

  /// Returns a short fraction near the middle of the interval from `low` to `high` > `low`.
  public static BigFraction findBetween(BigFraction low, BigFraction high) {
    BigFraction width = high.subtract(low);
    BigInteger order = width.getDenominator().shiftLeft(3).divide(width.getNumerator()).abs();
    BigInteger offset = Rationals.floor(low);
    BigFraction target = low.subtract(offset).add(width.multiply(BigFraction.of(7, 16)));
    return ceiling(target, false, order.add(BigInteger.ONE)).add(offset);
  }
}
