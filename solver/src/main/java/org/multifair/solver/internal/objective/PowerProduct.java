package org.multifair.solver.internal.objective;

import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import org.apache.commons.numbers.fraction.BigFraction;

/// A product of positive rationals with positive integer exponents, which compares exactly.
record PowerProduct(List<Power> powers) implements Comparable<PowerProduct> {
  private static final int INITIAL_BITS = 64;

  /// Up to this length, expanding the product is faster than computing logarithms.
  private static final long MAX_EXPANDED_BITS = 4000;

  /// A fraction with an exponent. The fraction is not reduced, since that is slow on long numbers.
  record Power(BigInteger numerator, BigInteger denominator, BigInteger exponent) {
    Power(BigFraction base, BigInteger exponent) {
      this(base.getNumerator().abs(), base.getDenominator().abs(), exponent);
    }

    Power invert() {
      return new Power(denominator, numerator, exponent);
    }

    /// Multiplies by `other`, which must have the same exponent.
    Power times(Power other) {
      return new Power(
          numerator.multiply(other.numerator), denominator.multiply(other.denominator), exponent);
    }

    int bitLength() {
      return numerator.bitLength() + denominator.bitLength();
    }
  }

  static PowerProduct of(BigFraction base, BigInteger exponent) {
    return new PowerProduct(List.of(new Power(base, exponent)));
  }

  Logarithms.Interval computeLn(Logarithms logarithms) {
    return powers.stream()
        .map(
            power -> logarithms.computeLn(power.numerator, power.denominator).times(power.exponent))
        .reduce(Logarithms.Interval.ZERO, Logarithms.Interval::plus);
  }

  /// Divides by `other`. Equal factors cancel exactly, however large their exponents are.
  private PowerProduct divideBy(PowerProduct other) {
    Map<BigInteger, Power> byExponent = new HashMap<>();
    powers.forEach(power -> byExponent.merge(power.exponent, power, Power::times));
    other.powers.forEach(power -> byExponent.merge(power.exponent, power.invert(), Power::times));
    return new PowerProduct(
        byExponent.values().stream()
            .filter(power -> !power.numerator.equals(power.denominator))
            .toList());
  }

  /// Divides the exponents by their GCD, which does not change the comparison with 1.
  private PowerProduct reduceExponents() {
    BigInteger degree =
        powers.stream().map(Power::exponent).reduce(BigInteger.ZERO, BigInteger::gcd);
    return new PowerProduct(
        powers.stream()
            .map(power ->
                new Power(power.numerator, power.denominator, power.exponent.divide(degree)))
            .toList());
  }

  /// Compares by logarithms of doubling precision, and detects equality by factoring.
  @Override
  public int compareTo(PowerProduct other) {
    PowerProduct quotient = divideBy(other).reduceExponents();
    OptionalInt expanded = quotient.compareByExpansion();
    if (expanded.isPresent()) {
      return expanded.getAsInt();
    }
    // Factoring is slow, and most near ties resolve at the precision of the operands.
    int maxBitLength = quotient.powers.stream().mapToInt(Power::bitLength).max().orElseThrow();
    boolean factored = false;
    for (int bits = INITIAL_BITS; ; bits *= 2) {
      Logarithms.Interval ln = quotient.computeLn(Logarithms.withBits(bits));
      if (ln.value().abs().compareTo(ln.error()) > 0) {
        return ln.value().signum();
      }
      if (!factored && bits >= maxBitLength / 2) {
        if (quotient.isOne()) {
          return 0;
        }
        factored = true;
      }
    }
  }

  /// Compares this product with 1 by expanding it; empty if the result would be too long.
  private OptionalInt compareByExpansion() {
    double bits =
        powers.stream()
            .mapToDouble(power -> power.exponent.doubleValue() * power.bitLength())
            .sum();
    if (bits > MAX_EXPANDED_BITS) {
      return OptionalInt.empty();
    }
    BigInteger numerator = BigInteger.ONE;
    BigInteger denominator = BigInteger.ONE;
    for (Power power : powers) {
      numerator = numerator.multiply(power.numerator.pow(power.exponent.intValueExact()));
      denominator = denominator.multiply(power.denominator.pow(power.exponent.intValueExact()));
    }
    return OptionalInt.of(numerator.compareTo(denominator));
  }

  /// Returns whether the product is 1, by refining its factors to a coprime base. The logarithms of
  /// pairwise coprime integers are linearly independent, so every exponent must then be 0.
  private boolean isOne() {
    Deque<Map.Entry<BigInteger, BigInteger>> pending = new ArrayDeque<>();
    for (Power power : powers) {
      pending.add(Map.entry(power.numerator, power.exponent));
      pending.add(Map.entry(power.denominator, power.exponent.negate()));
    }
    Map<BigInteger, BigInteger> coprime = new HashMap<>();
    while (!pending.isEmpty()) {
      Map.Entry<BigInteger, BigInteger> next = pending.pop();
      BigInteger base = next.getKey();
      if (base.equals(BigInteger.ONE) || next.getValue().signum() == 0) {
        continue;
      }
      BigInteger other =
          coprime.keySet().stream()
              .filter(known -> !known.gcd(base).equals(BigInteger.ONE))
              .findAny()
              .orElse(null);
      if (other == null) {
        coprime.put(base, next.getValue());
      } else {
        BigInteger gcd = base.gcd(other);
        BigInteger exponent = Objects.requireNonNull(coprime.remove(other));
        pending.push(Map.entry(gcd, exponent.add(next.getValue())));
        pending.push(Map.entry(other.divide(gcd), exponent));
        pending.push(Map.entry(base.divide(gcd), next.getValue()));
      }
    }
    return coprime.isEmpty();
  }
}
