package org.multifair.solver.internal.objective;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.ModelArbitraries;

class PowerProductTest {
  @Provide
  Arbitrary<BigFraction> bases() {
    return ModelArbitraries.from(
        random -> BigFraction.of(1 + random.nextInt(1 << 20), 1 + random.nextInt(1 << 20)));
  }

  @Provide
  Arbitrary<Integer> primes() {
    return Arbitraries.of(19, 23);
  }

  /// (x^q)^p equals (x^p)^q, and both are too long to expand.
  @Property(seed = "1", tries = 200)
  void distinguishesTieFromTinyDifference(
      @ForAll("bases") BigFraction x,
      @ForAll @IntRange(min = 11, max = 17) int p,
      @ForAll("primes") int q,
      @ForAll @IntRange(min = 1, max = 300) int precisionBits,
      @ForAll @IntRange(min = -1, max = 1) int sign) {

    BigFraction perturbation = BigFraction.of(2).pow(-precisionBits).multiply(sign).add(1);
    PowerProduct perturbed =
        PowerProduct.of(x.pow(q).multiply(perturbation), BigInteger.valueOf(p));
    PowerProduct other = PowerProduct.of(x.pow(p), BigInteger.valueOf(q));
    assertThat(perturbed.compareTo(other)).isEqualTo(sign);
    assertThat(other.compareTo(perturbed)).isEqualTo(-sign);
  }

  @Provide
  Arbitrary<BigInteger> positives() {
    return ModelArbitraries.from(
        random -> new BigInteger(1 + random.nextInt(200), random).add(BigInteger.ONE));
  }

  @Property(seed = "2", tries = 200)
  void logarithmLiesWithinErrorBound(
      @ForAll("positives") BigInteger numerator, @ForAll("positives") BigInteger denominator) {
    Logarithms.Interval coarse = Logarithms.withBits(32).computeLn(numerator, denominator);
    double ln = Math.log(numerator.doubleValue() / denominator.doubleValue());
    assertThat(Math.abs(coarse.value().doubleValue() - Math.scalb(ln, 32)))
        .isLessThan(coarse.error().doubleValue());
  }
}
