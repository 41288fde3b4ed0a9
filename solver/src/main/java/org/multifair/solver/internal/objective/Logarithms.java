package org.multifair.solver.internal.objective;

import java.math.BigInteger;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.numbers.fraction.BigFraction;

/// Natural logarithms in fixed point, as multiples of 2^-bits, each with a proved error bound.
final class Logarithms {
  /// A cache that stays small, because comparisons only ever double the precision.
  private static final Map<Integer, Logarithms> BY_BITS = new ConcurrentHashMap<>();

  private final int bits;
  private final BigInteger lnTwo;

  /// The interval `value ± error`, scaled by 2^bits.
  record Interval(BigInteger value, BigInteger error) {
    static final Interval ZERO = new Interval(BigInteger.ZERO, BigInteger.ZERO);

    Interval plus(Interval other) {
      return new Interval(value.add(other.value), error.add(other.error));
    }

    /// Multiplies by `factor`, which must be positive.
    Interval times(BigInteger factor) {
      return new Interval(value.multiply(factor), error.multiply(factor));
    }
  }

  private Logarithms(int bits) {
    this.bits = bits;
    lnTwo = sumSeries(BigInteger.TWO, BigInteger.ONE);
  }

  /// Returns the cached instance with `bits` fractional bits.
  static Logarithms withBits(int bits) {
    return BY_BITS.computeIfAbsent(bits, Logarithms::new);
  }

  /// Returns the logarithm of `numerator / denominator`, both positive.
  Interval computeLn(BigInteger numerator, BigInteger denominator) {
    int binaryExponent = numerator.bitLength() - denominator.bitLength();
    BigInteger mantissaLog =
        sumSeries(
            numerator.shiftLeft(Math.max(0, -binaryExponent)),
            denominator.shiftLeft(Math.max(0, binaryExponent)));
    return new Interval(
        lnTwo.multiply(BigInteger.valueOf(binaryExponent)).add(mantissaLog),
        BigInteger.valueOf(4L * bits * (Math.abs(binaryExponent) + 1L)));
  }

  /// Returns the lower end of `interval`, unscaled and divided by `divisor`.
  BigFraction getLowerBound(Interval interval, BigInteger divisor) {
    return BigFraction.of(interval.value.subtract(interval.error), divisor.shiftLeft(bits));
  }

  /// Returns 2^bits · ln x for x = `numerator / denominator` from 1/2 to 2, within 4·bits.
  ///
  /// ln x = 2 (z + z³/3 + z⁵/5 + …) with z = (x − 1)/(x + 1), so |z| ≤ 1/3. Each power of |z| is
  /// rounded down by less than 2. So each of the fewer than bits/3 + 1 terms is low by less than 3,
  /// and the omitted tail is below 3.
  private BigInteger sumSeries(BigInteger numerator, BigInteger denominator) {
    BigInteger difference = numerator.subtract(denominator);
    BigInteger power = difference.abs().shiftLeft(bits).divide(numerator.add(denominator));
    BigInteger square = power.multiply(power).shiftRight(bits);
    BigInteger sum = BigInteger.ZERO;
    for (int odd = 1; power.signum() > 0; odd += 2) {
      sum = sum.add(power.divide(BigInteger.valueOf(odd)));
      power = power.multiply(square).shiftRight(bits);
    }
    return sum.multiply(BigInteger.valueOf(2L * difference.signum()));
  }
}
