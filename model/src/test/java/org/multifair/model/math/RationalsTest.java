package org.multifair.model.math;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;

class RationalsTest {
  @Provide
  Arbitrary<Integer> nonzero() {
    return Arbitraries.integers().between(-12, 12).filter(value -> value != 0);
  }

  @Property(seed = "1", tries = 500)
  void roundingMatchesIntegerDivisionForEverySign(
      @ForAll @IntRange(min = -30, max = 30) int numerator, @ForAll("nonzero") int denominator) {
    BigFraction value = BigFraction.of(numerator, denominator);
    assertThat(Rationals.floor(value)).isEqualTo(Math.floorDiv(numerator, denominator));
    assertThat(Rationals.ceiling(value)).isEqualTo(Math.ceilDiv(numerator, denominator));
  }

  @Property(seed = "2", tries = 500)
  void quotientsByGcdAreCoprimeIntegers(
      @ForAll @IntRange(min = -12, max = 12) int numeratorA,
      @ForAll("nonzero") int denominatorA,
      @ForAll("nonzero") int numeratorB,
      @ForAll("nonzero") int denominatorB) {
    BigFraction a = BigFraction.of(numeratorA, denominatorA);
    BigFraction b = BigFraction.of(numeratorB, denominatorB);
    BigFraction gcd = Rationals.gcd(a, b);
    BigFraction first = a.divide(gcd);
    BigFraction second = b.divide(gcd);
    assertThat(gcd.signum()).isPositive();
    assertThat(first.getDenominator().abs()).isEqualTo(BigInteger.ONE);
    assertThat(second.getDenominator().abs()).isEqualTo(BigInteger.ONE);
    assertThat(first.getNumerator().gcd(second.getNumerator())).isEqualTo(BigInteger.ONE);
  }
}
