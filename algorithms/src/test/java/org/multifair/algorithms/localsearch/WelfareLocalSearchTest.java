package org.multifair.algorithms.localsearch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Mwrr;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Generated;
import org.multifair.model.Generated.Features;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.limits.FeasibilityResult;

@StatisticsReport(onFailureOnly = true)
class WelfareLocalSearchTest {
  private static Instance drawInstance(Random random, int leafCount, int itemCount) {
    return Instance.of(
        RandomInstances.generateHierarchy(random, leafCount),
        Stream.generate(() ->
                Valuation.of(
                    random.longs(itemCount, -3, 6).map(utility -> Math.max(0, utility)).toArray()))
            .limit(leafCount)
            .toList());
  }

  @Provide
  Arbitrary<Instance> tinyInstancesWithUnitCapacity() {
    return ModelArbitraries.from(random ->
        drawInstance(random, 3, 4).withLimits(List.of(Limit.capacity(Limit.EACH_LEAF, 1))));
  }

  @Provide
  Arbitrary<Instance> instancesWithZeroUtilities() {
    return ModelArbitraries.from(random -> drawInstance(random, 5, 9));
  }

  /// Fails the property unless `result` differs from `start` in at least `minCount` tries.
  private static void requireChanges(
      String label, Allocation start, Optional<Allocation> result, int minCount) {
    Statistics.label(label)
        .collect(result.isPresent() && !result.get().equals(start))
        .coverage(coverage -> coverage.check(true).count(count -> count >= minCount));
  }

  @Property(seed = "1", tries = 40)
  void annealingFindsOptimalPartialAllocationOfTinyInstance(
      @ForAll("tinyInstancesWithUnitCapacity") Instance instance,
      @ForAll boolean useComparisonTable,
      @ForAll long seed) {
    Condition condition =
        useComparisonTable ? Conditions.parse("agno-wef:1/2,1/2") : Notion.OPT_WEF1;
    Optional<Allocation> annealed =
        WelfareLocalSearch.from(Mwrr.allocate(instance), condition, BigFraction.ONE)
            .flatMap(search ->
                search.anneal(true, BigFraction.of(100), 0.005, seed, CancellationToken.NONE));
    BruteForce bruteForce = new BruteForce(instance);
    assertThat(
            annealed
                .filter(bruteForce::satisfiesLimits)
                .filter(allocation -> Checker.isFair(allocation, condition))
                .map(allocation -> allocation.value(Hierarchy.ROOT)))
        .isEqualTo(
            bruteForce
                .enumeratePartialAllocations()
                .filter(allocation -> Checker.isFair(allocation, condition))
                .map(allocation -> allocation.value(Hierarchy.ROOT))
                .max(Comparator.naturalOrder()));
  }

  @Property(seed = "2", tries = 200)
  void reassigningWastedGoodsIsFairParetoImprovement(
      @ForAll("instancesWithZeroUtilities") Instance instance) {
    Allocation start = Mwrr.allocate(instance);
    Assume.that(Checker.isFair(start, Notion.PESS_WEF1) && WelfareLocalSearch.hasWastedGood(start));
    Optional<Allocation> result =
        WelfareLocalSearch.from(start, Notion.PESS_WEF1, BigFraction.ONE)
            .orElseThrow()
            .reassignWastedGoods(CancellationToken.NONE);
    requireChanges("reassigned", start, result, 100);
    result.ifPresent(improved -> assertFairParetoImprovement(start, improved));
  }

  private static void assertFairParetoImprovement(Allocation start, Allocation improved) {
    assertThat(improved.isComplete()).isTrue();
    assertThat(improved.value(Hierarchy.ROOT)).isGreaterThan(start.value(Hierarchy.ROOT));
    // Doubles cannot distinguish weights that differ in the 25th digit; the caller's checker can.
    Hierarchy tree = start.instance().hierarchy();
    boolean weightsFitDouble =
        IntStream.range(0, tree.size())
            .allMatch(node -> tree.weight(node).getDenominator().bitLength() < 32);
    assertThat(Checker.alpha(improved, Notion.PESS_WEF1))
        .isGreaterThanOrEqualTo(
            weightsFitDouble
                ? Alpha.ONE
                : Alpha.of(BigFraction.ONE.subtract(BigFraction.of(10).pow(-20))));
    for (int leaf : start.instance().hierarchy().leaves()) {
      assertThat(improved.value(leaf)).isGreaterThanOrEqualTo(start.value(leaf));
    }
  }

  @Property(seed = "3", tries = 200)
  void satisfiesLowerLimitsAndCredits(
      @ForAll @Generated(leaves = 4, goods = 12, features = Features.LOWER_LIMITS)
          Instance instance,
      @ForAll boolean allowPartial,
      @ForAll long seed) {
    Assume.that(instance.hierarchy().size() > 1 && instance.itemCount() > 0);
    FeasibilityResult completion = FeasibilityResult.of(Mwrr.allocate(instance));
    Assume.that(completion instanceof FeasibilityResult.Feasible);
    Allocation start = ((FeasibilityResult.Feasible) completion).allocation();
    Supplier<WelfareLocalSearch> search =
        () ->
            WelfareLocalSearch.from(start, Notion.PESS_WEF1, BigFraction.of(1, 100)).orElseThrow();
    Optional<Allocation> reassigned = search.get().reassignWastedGoods(CancellationToken.NONE);
    Optional<Allocation> annealed =
        search
            .get()
            .anneal(allowPartial, BigFraction.of(1 << 30), 0.0005, seed, CancellationToken.NONE);
    requireChanges("reassigned", start, reassigned, 3);
    requireChanges("annealed", start, annealed, 75);
    assertThat(Stream.concat(reassigned.stream(), annealed.stream()))
        .allMatch(new BruteForce(instance)::satisfiesLimits)
        .allMatch(result -> allowPartial || result.isComplete());
  }
}
