package org.multifair.model.math;

import java.math.BigInteger;
import org.apache.commons.numbers.fraction.BigFraction;

/// Rounding and divisibility of fractions, of either sign.
public final class Rationals {
  private Rationals() {}

  public static BigInteger floor(BigFraction value) {
    return floor(value.getNumerator(), value.getDenominator());
  }

  public static BigInteger floor(BigInteger dividend, BigInteger divisor) {
    BigInteger[] division = dividend.divideAndRemainder(divisor);
    return division[1].signum() * divisor.signum() < 0
        ? division[0].subtract(BigInteger.ONE)
        : division[0];
  }

  public static BigInteger ceiling(BigFraction value) {
    return ceiling(value.getNumerator(), value.getDenominator());
  }

  public static BigInteger ceiling(BigInteger dividend, BigInteger divisor) {
    BigInteger[] division = dividend.divideAndRemainder(divisor);
    return division[1].signum() * divisor.signum() > 0
        ? division[0].add(BigInteger.ONE)
        : division[0];
  }

  /// Returns the minimum e with 2^e ≥ |`value`|, or 0 if `value` is 0.
  public static int log2Ceiling(BigFraction value) {
    BigInteger numerator = value.getNumerator().abs();
    BigInteger denominator = value.getDenominator().abs();
    int exponent = numerator.signum() == 0 ? 0 : numerator.bitLength() - denominator.bitLength();
    int order =
        numerator
            .shiftLeft(Math.max(0, -exponent))
            .compareTo(denominator.shiftLeft(Math.max(0, exponent)));
    return order > 0 ? exponent + 1 : exponent;
  }

  /// Returns the greatest fraction of which `a` and `b` are integer multiples; 0 if both are 0.
  public static BigFraction gcd(BigFraction a, BigFraction b) {
    BigInteger first = a.getNumerator().multiply(b.getDenominator());
    BigInteger second = b.getNumerator().multiply(a.getDenominator());
    return BigFraction.of(first.gcd(second), a.getDenominator().multiply(b.getDenominator()).abs());
  }
}
