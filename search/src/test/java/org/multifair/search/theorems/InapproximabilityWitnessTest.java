package org.multifair.search.theorems;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;

class InapproximabilityWitnessTest {
  @ParameterizedTest
  @CsvSource({"1, false", "2/3, false", "1/2, false", "2/5, false", "1, true", "3/4, true"})
  void bothBoundsHoldForTheBestAlpha(String alpha, boolean leafCountWeights) {
    InapproximabilityWitness witness =
        InapproximabilityWitness.forAlpha(BigFraction.parse(alpha), leafCountWeights);
    Instance instance = witness.toInstance();
    BigFraction best =
        Solver.using(Engine.BACKTRACK).bestAlpha(instance, Notion.AGNO_WEF1).alpha().fraction();
    assertThat(instance.isNormalized()).isTrue();
    assertThat(instance.hierarchy().hasLeafCountWeights()).isEqualTo(leafCountWeights);
    assertThat(InapproximabilityWitness.computeBoundByCounting(instance))
        .isBetween(best, witness.computeBound());
  }

  @ParameterizedTest
  @ValueSource(strings = {"7", "1", "999/1000", "1000/2999", "1/3", "3/100", "1/1000000000000"})
  void boundIsBelowRequestedAlpha(String text) {
    BigFraction alpha = BigFraction.parse(text);
    assertThat(InapproximabilityWitness.forAlpha(alpha, false).computeBound()).isLessThan(alpha);
    assertThat(InapproximabilityWitness.forAlpha(alpha, true).computeBound()).isLessThan(alpha);
  }
}
