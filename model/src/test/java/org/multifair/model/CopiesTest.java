package org.multifair.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.model.Generated.Features;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.limits.DistinctItems;

/// Tests that copies stored as counts behave like the same goods listed individually.
class CopiesTest {
  private static Valuation expandCopies(Valuation row) {
    return Valuation.of(IntStream.range(0, row.size()).mapToObj(row::get).toList());
  }

  private static Allocation expandCopies(Allocation allocation) {
    Instance instance = allocation.instance();
    List<Valuation> rows = instance.utilities().stream().map(CopiesTest::expandCopies).toList();
    return Allocation.of(
        Instance.of(instance.hierarchy(), rows).withDirection(instance.direction()),
        allocation.owners());
  }

  @Property(seed = "1", tries = 300)
  void valuationMatchesExpandedValuation(
      @ForAll @Generated(leaves = 4, goods = 9, features = Features.COPIES) Instance instance,
      @ForAll Estimate estimate,
      @ForAll @IntRange(max = (1 << 9) - 1) int subsetMask) {
    Valuation row = instance.utilities().getFirst();
    Valuation expanded = expandCopies(row);
    int[] subset =
        IntStream.range(0, row.size())
            .filter(goodIndex -> (subsetMask >> goodIndex & 1) == 1)
            .toArray();
    assertThat(row).isEqualTo(expanded).hasSameHashCodeAs(expanded);
    assertThat(expanded).isEqualTo(row);
    assertThat(row.total()).isEqualTo(expanded.total());
    assertThat(row.sum(subset)).isEqualTo(expanded.sum(subset));
    assertThat(row.select(subset)).isEqualTo(expanded.select(subset));
    assertThat(row.select(instance.distinctItems()))
        .isEqualTo(expanded.select(instance.distinctItems()));
    assertThat(row.ranking()).isEqualTo(expanded.ranking());
    assertThat(row.approximate()).isEqualTo(expanded.approximate());
    assertThat(row.times(BigFraction.of(2, 3))).isEqualTo(expanded.times(BigFraction.of(2, 3)));
    Instance expandedInstance = expandCopies(Allocation.of(instance, Map.of())).instance();
    assertThat(estimate.of(instance, Hierarchy.ROOT))
        .isEqualTo(estimate.of(expandedInstance, Hierarchy.ROOT));
    int[] twoCopiesEach = IntStream.range(0, row.size()).map(_ -> 2).toArray();
    assertThat(Instance.of(instance.hierarchy(), instance.utilities()).withCopies(twoCopiesEach))
        .isEqualTo(expandedInstance.withCopies(twoCopiesEach));
  }

  @Test
  void sumsOverCopiesDoNotOverflow() {
    Instance instance =
        Instance.of(Hierarchy.of(Node.of()), List.of(Valuation.of(1L << 62))).withCopies(5);
    BigFraction total = BigFraction.of(1L << 62).multiply(5);
    Valuation row = instance.utilities(0);
    assertThat(
            List.of(
                row.total(), row.sum(0, 1, 2, 3, 4), Allocation.of(instance, new int[5]).value(0)))
        .containsOnly(total);
    assertThat(row).isEqualTo(expandCopies(row)).hasSameHashCodeAs(expandCopies(row));
  }

  @Test
  void rejectsGoodCountBeyondIntRange() {
    Instance instance = Instance.of(Hierarchy.of(Node.of()), List.of(Valuation.of(1)));
    assertThatThrownBy(() -> instance.withCopies(Integer.MAX_VALUE))
        .hasMessageContaining("must sum to less than");
  }

  private static void assertSameVerdicts(Allocation allocation, Condition condition) {
    Allocation expanded = expandCopies(allocation);
    assertThat(Checker.check(allocation, condition)).isEqualTo(Checker.check(expanded, condition));
    assertThat(Checker.isFair(allocation, condition))
        .isEqualTo(Checker.isFair(expanded, condition));
    Alpha maxAlpha = Alpha.parse("2");
    assertThat(Checker.findEnviesUpTo(allocation, condition, maxAlpha).toList())
        .isEqualTo(Checker.findEnviesUpTo(expanded, condition, maxAlpha).toList());
  }

  @Property(seed = "2", tries = 400)
  void verdictsMatchExpandedInstance(
      @ForAll @Generated(leaves = 4, goods = 12, features = Features.COPIES) Allocation allocation,
      @ForAll Notion notion,
      @ForAll(supplier = ConditionsTest.ConditionNames.class) String conjunction,
      @ForAll long conditionSeed) {
    assertSameVerdicts(allocation, notion);
    assertSameVerdicts(allocation, Conditions.parse(conjunction));
    assertSameVerdicts(allocation, RandomConditions.generateCondition(conditionSeed));
  }

  @Provide
  Arbitrary<Allocation> allocationsAmongManySiblings() {
    return ModelArbitraries.from(random -> {
      List<Node> leaves =
          Stream.generate(() -> Node.of().withWeight(1 + random.nextInt(2))).limit(16).toList();
      List<Valuation> rows =
          Stream.generate(() -> Valuation.of(random.longs(2, 0, 4).toArray())).limit(16).toList();
      Instance instance =
          Instance.of(Hierarchy.of(new Node(null, null, leaves)), rows)
              .withCopies(20, 12)
              .withDirection(Direction.values()[random.nextInt(2)]);
      return RandomInstances.generateAllocation(random, instance);
    });
  }

  @Property(seed = "3", tries = 200)
  void deduplicatingSiblingsPreservesVerdicts(
      @ForAll("allocationsAmongManySiblings") Allocation allocation, @ForAll Notion notion) {
    assertSameVerdicts(allocation, notion);
  }

  @Property(seed = "4")
  void copyCountsRoundTrip(
      @ForAll @Generated(leaves = 4, goods = 12, features = Features.COPIES)
          Allocation allocation) {
    DistinctItems items = new DistinctItems(allocation.instance());
    assertThat(items.toAllocation(items.countCopies(allocation)).toMap())
        .isEqualTo(allocation.toMap());
  }

  /// Returns 10,000 leaves with 50 copies of each of two items.
  private static Allocation createMillionGoodAllocation() {
    int leafCount = 10_000;
    Hierarchy flat = Hierarchy.of(new Node(null, null, Collections.nCopies(leafCount, Node.of())));
    Instance instance =
        Instance.of(flat, Collections.nCopies(leafCount, Valuation.of(3, 1)))
            .withCopies(500_000, 500_000);
    DistinctItems items = new DistinctItems(instance);
    int[][] counts = Collections.nCopies(leafCount, new int[] {50, 50}).toArray(int[][]::new);
    return items.toAllocation(counts);
  }

  @Test
  void checksMillionGoodsAmongTenThousandLeaves() {
    Allocation uniform = createMillionGoodAllocation();
    assertThat(Checker.alpha(uniform, Notion.AGNO_WEF1)).isEqualTo(Alpha.parse("200/197"));
  }

  @Test
  void cancellationStopsCheck() {
    Allocation uniform = createMillionGoodAllocation();
    CancellationToken cancellationToken = CancellationToken.afterPolls(0);
    for (String name : List.of("agno-wef1", "agno-wwef1")) {
      assertThatThrownBy(() -> Checker.alpha(uniform, Conditions.parse(name), cancellationToken))
          .isInstanceOf(CancellationException.class);
    }
  }

  @Test
  void rejectsCountsThatExceedCopies() {
    Allocation uniform = createMillionGoodAllocation();
    DistinctItems items = new DistinctItems(uniform.instance());
    int[][] counts = items.countCopies(uniform);
    counts[0][0]++;
    assertThatThrownBy(() -> items.toAllocation(counts))
        .hasMessageContaining("of which 49 are left");
  }
}
