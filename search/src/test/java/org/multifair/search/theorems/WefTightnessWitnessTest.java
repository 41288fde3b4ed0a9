package org.multifair.search.theorems;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.model.BruteForce;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;

class WefTightnessWitnessTest {
  @Property(seed = "1", tries = 20)
  void witnessForXHasNoFairAllocation(@ForAll @IntRange(max = 999) int thousandths) {
    Instance instance = WefTightnessWitness.forX(BigFraction.of(thousandths, 1000)).toInstance();
    Condition wef = Conditions.parse("agno-wef:" + thousandths + "/1000,1");
    assertThat(new BruteForce(instance).enumerateAllocations())
        .isNotEmpty()
        .noneMatch(allocation -> Conditions.isMet(allocation, wef));
  }

  @Property(seed = "2", tries = 20)
  void proofAndEnumerationBothRefuteWefOnWitnessForY(@ForAll @IntRange(max = 80) int hundredths) {
    BigFraction y = BigFraction.of(hundredths, 100);
    WefTightnessWitness witness = WefTightnessWitness.forY(y);
    Condition wef = Conditions.parse("agno-wef:1," + hundredths + "/100");
    assertThat(witness.poorerRegionEnvies(y)).isTrue();
    assertThat(WefTightnessWitness.failsAtEveryCount(witness.toInstance(), wef)).isTrue();
  }

  @Test
  void witnessForYDoesNotRefuteWefOneOne() {
    WefTightnessWitness witness = WefTightnessWitness.forY(BigFraction.of(1, 2));
    assertThat(witness.poorerRegionEnvies(BigFraction.ONE)).isFalse();
    assertThat(
            WefTightnessWitness.failsAtEveryCount(
                witness.toInstance(), Conditions.parse("agno-wef:1,1")))
        .isFalse();
  }
}
