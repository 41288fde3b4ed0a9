package org.multifair.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.CancellationToken;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;

/// Tests the auto engine's optimization on instances that its cheap components do not solve.
class OptimizationTest {
  private static final Solver AUTO = Solver.using(Engine.AUTO);

  private static Instance generateMallows(int nodeCount, int itemCount) {
    return Generator.of(
            Trees.withNodes("balanced", nodeCount), itemCount, Preferences.parse("mallows:0.2,0.2"))
        .withWeights(Weights.RANDOM)
        .generate(1, 0);
  }

  @Test
  void confirmsWelfareWithSecondEngine() {
    Maximum welfare =
        AUTO.confirming()
            .maximize(
                generateMallows(15, 12),
                Notion.AGNO_WEF1,
                BigFraction.ONE,
                Objective.WELFARE,
                false);
    assertThat(welfare.optimal()).isTrue();
    assertThat(welfare.decision().engine()).isEqualTo("branch");
    assertThat(welfare.confirmedBy()).hasValue("backtrack");
  }

  @Test
  void bestAlphaIsDeterministicForFixedSeed() {
    Optimum first = AUTO.bestAlpha(generateMallows(15, 20), Notion.AGNO_WEF1, Alpha.INFINITE);
    assertThat(first).isInstanceOf(Optimum.Optimal.class);
    assertThat(first.engine()).isEqualTo("branch");
    assertThat(AUTO.bestAlpha(generateMallows(15, 20), Notion.AGNO_WEF1, Alpha.INFINITE))
        .isEqualTo(first);
  }

  @Test
  void reportsProgressAndBoundWhenCancelled() {
    CancellationToken cancellationToken = Deadline.never();
    List<SearchProgress> reports = new ArrayList<>();
    Maximum welfare =
        AUTO.withDeadline(cancellationToken)
            .withListener(progress -> {
              reports.add(progress);
              cancellationToken.cancel();
            })
            .maximize(
                generateMallows(127, 200),
                Notion.PESS_WEF1,
                BigFraction.ONE,
                Objective.WELFARE,
                false);
    assertThat(welfare.optimal()).isFalse();
    assertThat(welfare.getValue().orElseThrow())
        .isBetween(reports.getFirst().bestValue(), welfare.upperBound().getFirst());
    assertThat(welfare.upperBound().getFirst())
        .isLessThanOrEqualTo(reports.getFirst().upperBound().orElseThrow());
    assertThat(welfare.getRelativeGap().orElseThrow())
        .isStrictlyBetween(BigFraction.ZERO, BigFraction.ONE);
  }

  @Test
  void reassignsGoodThatItsOwnerValuesAtZero() {
    Instance instance =
        Instance.of(Newick.parse("(,)"), List.of(Valuation.of(2, 1), Valuation.of(0, 0)));
    assertThat(Mwrr.allocate(instance).value(Hierarchy.ROOT)).isEqualTo(BigFraction.of(2));
    assertThat(((Decision.Exists) AUTO.solve(instance, Notion.AGNO_WEF1)).allocation().owners())
        .containsExactly(1, 1);
  }

  @Provide
  Arbitrary<Instance> instancesWithTwins() {
    return ModelArbitraries.from(random -> {
      int[] kinds = IntStream.range(0, 5).map(goodIndex -> random.nextInt(3)).toArray();
      Valuation first = Valuation.of(random.longs(3, 0, 6).toArray()).select(kinds);
      Valuation second = Valuation.of(random.longs(3, 0, 6).toArray()).select(kinds);
      return switch (random.nextInt(3)) {
        case 0 ->
            Instance.of(Newick.parse("((:1,:3),(:1,:3))"), List.of(first, second, first, second));
        case 1 -> Instance.of(Newick.parse("((,,),)"), List.of(first, second, first, second));
        default -> Instance.of(Newick.parse("(,,)"), Collections.nCopies(3, first));
      };
    });
  }

  @Property(seed = "1", tries = 60)
  void twinSymmetryBreakingPreservesBestAlpha(
      @ForAll("instancesWithTwins") Instance instance, @ForAll Notion notion) {
    assertThat(Solver.using(Engine.BACKTRACK).bestAlpha(instance, notion, Alpha.INFINITE).alpha())
        .isEqualTo(new BruteForce(instance).computeMaxAlpha(notion));
  }
}
