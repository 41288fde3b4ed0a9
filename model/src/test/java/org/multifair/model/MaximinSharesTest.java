package org.multifair.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Evidence;
import org.multifair.model.internal.partition.MaximinPartition;
import org.multifair.model.maximin.MaximinShareBounds;

class MaximinSharesTest {
  private static Instance createIdenticalAgents(List<BigFraction> weights, Valuation utilities) {
    Hierarchy tree =
        Hierarchy.of(Node.of(weights.stream().map(_ -> Node.of()).toArray(Node[]::new)));
    return Instance.of(
        tree.withWeights(Stream.concat(Stream.of(BigFraction.ONE), weights.stream()).toList()),
        weights.stream().map(_ -> utilities).toList());
  }

  record PartitionInput(List<Long> values, List<BigFraction> weights) {}

  /// Has more goods than the other properties, so that the search must backtrack.
  @Provide
  Arbitrary<PartitionInput> partitionInputs() {
    return ModelArbitraries.from(random -> {
      int partCount = 2 + random.nextInt(3);
      int maxWeight = 1 + random.nextInt(3);
      List<BigFraction> weights =
          Stream.generate(() -> BigFraction.of(1 + random.nextInt(maxWeight), 2))
              .limit(partCount)
              .toList();
      int goodCount = random.nextInt(13 - partCount) + 1;
      int bound = List.of(4, 12, 1000).get(random.nextInt(3));
      return new PartitionInput(
          Stream.generate(() -> (long) random.nextInt(bound)).limit(goodCount).toList(), weights);
    });
  }

  @Property(seed = "1", tries = 300)
  void partitionAttainsOptimalShare(
      @ForAll("partitionInputs") PartitionInput input, @ForAll boolean isMinimax) {
    int sign = isMinimax ? -1 : 1;
    long[] values = input.values().stream().mapToLong(Long::longValue).toArray();
    List<BigFraction> weights = input.weights();
    int partCount = weights.size();
    MaximinPartition partition =
        new MaximinPartition(
            Arrays.stream(values).mapToObj(BigInteger::valueOf).toList(), weights, isMinimax);
    long[] sums = new long[partCount];
    IntStream.range(0, values.length)
        .forEach(
            goodIndex -> sums[partition.computePartOfEachGood()[goodIndex]] += values[goodIndex]);
    BigFraction worstPerWeight =
        IntStream.range(0, partCount)
            .mapToObj(part -> BigFraction.of(sums[part]).divide(weights.get(part)))
            .min(Comparator.comparing(value -> value.multiply(sign)))
            .orElseThrow();
    assertThat(partition.getShare()).isEqualTo(worstPerWeight);
    assertThat(sign * worstPerWeight.doubleValue())
        .isCloseTo(
            computeShareByEnumeration(
                Arrays.stream(values).map(value -> sign * value).toArray(),
                0,
                new long[partCount],
                weights),
            within(1e-9));
  }

  /// Tries every assignment of the goods from `goodIndex` on, given the current `partSums`.
  private static double computeShareByEnumeration(
      long[] values, int goodIndex, long[] partSums, List<BigFraction> weights) {
    double best = goodIndex < values.length ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    for (int part = 0; part < partSums.length; part++) {
      if (goodIndex == values.length) {
        best = Math.min(best, partSums[part] / weights.get(part).doubleValue());
      } else {
        partSums[part] += values[goodIndex];
        best = Math.max(best, computeShareByEnumeration(values, goodIndex + 1, partSums, weights));
        partSums[part] -= values[goodIndex];
      }
    }
    return best;
  }

  @Provide
  Arbitrary<Allocation> allocations() {
    return ModelArbitraries.from(random ->
        RandomInstances.generateAllocation(
            random,
            RandomInstances.applyVariant(
                random,
                random.nextBoolean()
                    ? RandomInstances.generateInstance(random, 5, 5)
                    : RandomInstances.generateWithCopies(random, 4, 5),
                Generated.Variant.ANY)));
  }

  @Property(seed = "2", tries = 400)
  void shareMatchesBruteForceAndLiesWithinBounds(
      @ForAll("allocations") Allocation allocation,
      @ForAll Estimate estimate,
      @ForAll boolean pairwise) {
    Instance instance = allocation.instance();
    String name = estimate + (pairwise ? "-pmms" : "-mms");
    Condition condition = Conditions.parse(name);
    assertThat(Checker.alpha(allocation, condition))
        .isEqualTo(new BruteForce(instance).computeAlpha(allocation, name));
    for (int node = 1; node < instance.hierarchy().size(); node++) {
      List<Comparison> exact =
          condition.forDirection(instance.direction()).comparisons(instance.hierarchy(), node);
      List<Envy> relaxed =
          Checker.evaluateComparisons(
              allocation, MaximinShareBounds.replaceWithLowerBounds(instance, exact));
      List<Envy> restricted =
          Checker.evaluateComparisons(
              allocation, MaximinShareBounds.replaceWithUpperBounds(instance, exact));
      List<Envy> envies = Checker.evaluateComparisons(allocation, exact);
      for (int i = 0; i < exact.size(); i++) {
        assertThat(envies.get(i).envied())
            .isBetween(relaxed.get(i).envied(), restricted.get(i).envied());
        assertThat(envies.get(i).own()).isBetween(restricted.get(i).own(), relaxed.get(i).own());
      }
    }
  }

  @Test
  void evidenceShowsOptimalPartition() {
    Instance instance =
        createIdenticalAgents(List.of(BigFraction.ONE, BigFraction.of(2)), Valuation.of(3, 2, 4));
    Allocation allocation = Allocation.of(instance, 2, 1, 2);
    Condition condition = Conditions.parse("agno-mms");
    Envy envy = Checker.tightest(allocation, condition).orElseThrow();
    assertThat(envy.alpha()).hasToString("2/3");
    assertThat(Evidence.of(allocation, condition, envy).due())
        .endsWith("g1 to node 2; g2, g3 to node 3");
  }

  @Test
  void cancellationStopsHardSearch() {
    Valuation utilities = Valuation.of(new Random(1).longs(60, 1, Long.MAX_VALUE).toArray());
    Allocation emptyAllocation =
        Allocation.of(
            createIdenticalAgents(List.of(BigFraction.ONE, BigFraction.ONE), utilities), Map.of());
    CancellationToken cancellationToken = CancellationToken.afterPolls(100);
    assertThatThrownBy(
            () -> Checker.alpha(emptyAllocation, Conditions.parse("agno-mms"), cancellationToken))
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void rejectsSelectingGoodsOfShare() {
    Goods share = new Goods.MaximinShare(Estimate.AGNO, 1, 0, OptionalInt.empty());
    assertThatThrownBy(() -> share.highest(1)).hasMessageContaining("no parts");
  }

  @Test
  void rejectsShareOnLeftSide() {
    assertThatThrownBy(() -> Conditions.define("mine: mms(agno) >= value(j)"))
        .hasMessageContaining("right of >=");
  }

  @Test
  void rejectsPairwiseShareWithoutSiblingQuantifier() {
    assertThatThrownBy(() -> Conditions.define("mine: value(j) >= pmms(agno)"))
        .hasMessageContaining("for k in siblings");
  }
}
