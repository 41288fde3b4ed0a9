package org.multifair.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Model;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Envy;
import org.multifair.model.Generated;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;

/// Checks that [Mwrr] makes the same picks as [ReferenceMwrr], especially on ties.
class ReferenceMwrrTest {
  private static void assertSamePicks(Instance instance) {
    List<Mwrr.Pick> picks = new ArrayList<>();
    Allocation allocation = Mwrr.allocate(instance, picks::add);
    assertThat(picks).isEqualTo(ReferenceMwrr.computePicks(instance));
    assertThat(picks).allMatch(pick -> allocation.owner(pick.item()) == pick.leaf());
  }

  @Property(seed = "1", tries = 600)
  void matchesOnTiesAndHugeNumbers(@ForAll @Generated(leaves = 9, goods = 16) Instance instance) {
    assertSamePicks(instance);
  }

  @Property(seed = "2", tries = 40)
  void matchesWhenLeavesPickOftenEnoughToSortTheirGoods(
      @ForAll @Generated(leaves = 4, goods = 130) Instance instance) {
    assertSamePicks(instance);
  }

  @Property(seed = "3")
  void matchesOnNearlyEqualWeights(@ForAll("provideNearlyEqualWeights") Instance instance) {
    assertSamePicks(instance);
  }

  /// Returns instances with weights around the magnitude at which a comparison overflows a `long`.
  @Provide
  Arbitrary<Instance> provideNearlyEqualWeights() {
    return ModelArbitraries.from(random -> {
      Instance instance = RandomInstances.generateInstance(random, 6, 30);
      long base = 1L << (26 + random.nextInt(9));
      List<BigFraction> weights =
          Stream.generate(() -> BigFraction.of(base - random.nextInt(3), base - random.nextInt(3)))
              .limit(instance.hierarchy().size())
              .toList();
      return Instance.of(instance.hierarchy().withWeights(weights), instance.utilities());
    });
  }

  @ParameterizedTest
  @CsvSource({"flat,3,false", "random,5000,false", "comb,300,true"})
  void matchesOnManyGoodsWithTies(String treeShape, int utilityBound, boolean identicalValuations) {
    Random random = new Random(4);
    Hierarchy tree =
        Generator.of(Trees.withLeaves(treeShape, 7), 0, Preferences.of(Model.UNIFORM))
            .withWeights(Weights.RANDOM)
            .generate(1, 0)
            .hierarchy();
    Supplier<Valuation> valuationSupplier =
        () -> Valuation.of(random.longs(400, 0, utilityBound).toArray());
    assertSamePicks(
        Instance.of(
            tree,
            identicalValuations
                ? Collections.nCopies(7, valuationSupplier.get())
                : Stream.generate(valuationSupplier).limit(7).toList()));
  }

  private static List<Instance> generateStudyInstances(Model model) {
    Generator generator =
        Generator.of(Trees.withNodes("comb", 21), 21, model.listStudySettings().getFirst())
            .withWeights(Weights.RANDOM);
    return IntStream.range(0, 20).mapToObj(index -> generator.generate(1, index)).toList();
  }

  @ParameterizedTest
  @EnumSource(Model.class)
  void matchesOnStudyInstances(Model model) {
    generateStudyInstances(model).forEach(ReferenceMwrrTest::assertSamePicks);
  }

  /// [Checker#evaluateSiblings] computes each estimate in rationals, without the floating-point
  /// filter of [Checker#isFair].
  @ParameterizedTest
  @EnumSource(Model.class)
  void filteredVerdictMatchesExactVerdictOnStudyInstances(Model model) {
    for (Instance instance : generateStudyInstances(model)) {
      Allocation allocation = Mwrr.allocate(instance);
      for (Notion notion : List.of(Notion.AGNO_WEF1, Notion.OPT_WEF1)) {
        boolean fair =
            IntStream.range(0, instance.hierarchy().size())
                .allMatch(node ->
                    Checker.evaluateSiblings(allocation, notion, node).stream()
                        .noneMatch(Envy::isViolation));
        assertThat(Checker.isFair(allocation, notion)).isEqualTo(fair);
      }
    }
  }
}
