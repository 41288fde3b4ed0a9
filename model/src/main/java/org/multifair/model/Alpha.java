package org.multifair.model;

import java.util.Objects;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;

/// The approximation factor α of a fairness condition: a non-negative fraction, or infinity. Fair
/// means α ≥ 1.
public final class Alpha implements Comparable<Alpha> {
  public static final Alpha ZERO = of(BigFraction.ZERO);
  public static final Alpha ONE = of(BigFraction.ONE);
  public static final Alpha INFINITE = new Alpha(null);

  private final @Nullable BigFraction value;

  private Alpha(@Nullable BigFraction value) {
    this.value = value;
  }

  /// Returns the finite α equal to `value`, which must not be negative.
  public static Alpha of(BigFraction value) {
    if (value.signum() < 0) {
      throw new InputException("alpha must not be negative, but was " + Fractions.format(value));
    }
    return new Alpha(BigFraction.of(value.getNumerator().abs(), value.getDenominator().abs()));
  }

  /// Parses the output of [#toString], or a decimal.
  public static Alpha parse(String text) {
    return text.equals("inf") ? INFINITE : of(Fractions.parse(text));
  }

  /// Returns `own / envied`, which is infinite whenever `envied` is 0, even for 0/0.
  public static Alpha ratio(BigFraction own, BigFraction envied) {
    return envied.signum() == 0 ? INFINITE : of(own.divide(envied));
  }

  public boolean isInfinite() {
    return value == null;
  }

  public boolean isFair() {
    return isAtLeast(ONE);
  }

  public boolean isAtLeast(Alpha other) {
    return compareTo(other) >= 0;
  }

  /// Returns the finite value.
  ///
  /// @throws ArithmeticException if this α is infinite
  public BigFraction fraction() {
    if (value == null) {
      throw new ArithmeticException("alpha is infinite, so it has no fraction");
    }
    return value;
  }

  public Alpha min(Alpha other) {
    return isAtLeast(other) ? other : this;
  }

  public Alpha max(Alpha other) {
    return isAtLeast(other) ? this : other;
  }

  /// Returns the nearest double, for display and heuristics.
  public double doubleValue() {
    return value == null ? Double.POSITIVE_INFINITY : value.doubleValue();
  }

  @Override
  public int compareTo(Alpha other) {
    if (value == null || other.value == null) {
      return Boolean.compare(value == null, other.value == null);
    }
    return value.compareTo(other.value);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Alpha that && Objects.equals(value, that.value);
  }

  @Override
  public int hashCode() {
    return Objects.hashCode(value);
  }

  /// Returns the fraction in lowest terms, such as `9/10` or `1`, or `inf`.
  @Override
  public String toString() {
    return value == null ? "inf" : Fractions.format(value);
  }
}
