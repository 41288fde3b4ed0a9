package org.multifair.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Generated;
import org.multifair.model.Generated.Features;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;

class RepairTest {
  @Property(seed = "1")
  void neverLowersAlphaAndIsDeterministic(
      @ForAll @Generated(leaves = 6, goods = 8) Instance instance,
      @ForAll Notion notion,
      @ForAll long seed) {
    Allocation start = Mwrr.allocate(instance);
    Supplier<Allocation> repair =
        () ->
            Repair.from(start, notion, seed)
                .orElseThrow()
                .searchUntilAlpha(Alpha.ONE, 50, Deadline.never());
    Allocation repaired = repair.get();
    assertThat(repaired.isComplete()).isTrue();
    assertThat(Checker.alpha(repaired, notion))
        .isGreaterThanOrEqualTo(Checker.alpha(start, notion));
    assertThat(repair.get()).isEqualTo(repaired);
  }

  @Property(seed = "2", tries = 100)
  void returnsParetoOptimalAllocation(
      @ForAll @Generated(leaves = 4, goods = 5) Instance instance, @ForAll long seed) {
    assertRepairIsParetoOptimal(instance, seed);
  }

  private static void assertRepairIsParetoOptimal(Instance instance, long seed) {
    Allocation repaired =
        Repair.from(Mwrr.allocate(instance), Conditions.parse("agno-wef1+po"), seed)
            .orElseThrow()
            .searchUntilAlpha(Alpha.ONE, 100, Deadline.never());
    assertThat(new BruteForce(instance).isParetoOptimal(repaired)).isTrue();
  }

  @Test
  void repairsTreeWithTooManySiblingPairsForFullTable() {
    int leafCount = 1100;
    Hierarchy tree = Hierarchy.of(new Node(null, null, Collections.nCopies(leafCount, Node.of())));
    Instance instance = Instance.of(tree, Collections.nCopies(leafCount, Valuation.of(3, 2, 2, 1)));
    Allocation start = Allocation.of(instance, 1, 1, 1, 1);
    Allocation repaired =
        Repair.from(start, Notion.OPT_WEF1, 1)
            .orElseThrow()
            .searchUntilAlpha(Alpha.ONE, 500, Deadline.never());
    assertThat(Checker.isFair(repaired, Notion.OPT_WEF1)).isTrue();
  }

  @Test
  void repairsUnfairMwrrAllocations() {
    Random random = new Random(2);
    int unfairCount = 0;
    for (int trial = 0; trial < 100; trial++) {
      Hierarchy tree = RandomInstances.generateHierarchy(random, 12);
      List<Valuation> utilities =
          Stream.generate(() -> Valuation.of(random.longs(24, 50, 100).toArray()))
              .limit(12)
              .toList();
      Instance instance = Instance.of(tree, utilities);
      unfairCount += Checker.isFair(Mwrr.allocate(instance), Notion.OPT_WEF1) ? 0 : 1;
      Allocation repaired = Repair.allocate(instance, Notion.OPT_WEF1, 1, Deadline.never());
      assertThat(Checker.isFair(repaired, Notion.OPT_WEF1)).isTrue();
    }
    assertThat(unfairCount).isPositive();
  }

  @Property(seed = "3", tries = 60)
  void returnsParetoOptimalAllocationWithCopies(
      @ForAll @Generated(leaves = 3, goods = 6, features = Features.COPIES) Instance instance,
      @ForAll long seed) {
    assertRepairIsParetoOptimal(instance, seed);
  }

  private static Allocation allocateAllToFirstLeaf(Instance instance) {
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, 1);
    return Allocation.of(instance, owners);
  }

  private static Instance createFlatInstance(int leafCount, int... copyCounts) {
    Random random = new Random(1);
    Hierarchy tree = Hierarchy.of(new Node(null, null, Collections.nCopies(leafCount, Node.of())));
    return Instance.of(
            tree,
            Stream.generate(() -> Valuation.of(random.longs(copyCounts.length, 1, 20).toArray()))
                .limit(leafCount)
                .toList())
        .withCopies(copyCounts);
  }

  @Test
  void movesManyCopiesPerStep() {
    for (String name : List.of("agno-wef1", "agno-wwef1")) {
      Condition condition = Conditions.parse(name);
      Allocation repaired =
          Repair.from(
                  allocateAllToFirstLeaf(createFlatInstance(6, 100_000, 100_000, 100_000)),
                  condition,
                  1)
              .orElseThrow()
              .searchUntilAlpha(Alpha.ONE, 300, Deadline.never());
      assertThat(Checker.isFair(repaired, condition)).isTrue();
    }
  }

  @Test
  void repairsWideTreeWithCopies() {
    Allocation repaired =
        Repair.from(allocateAllToFirstLeaf(createFlatInstance(1100, 30, 30)), Notion.OPT_WEF1, 1)
            .orElseThrow()
            .searchUntilAlpha(Alpha.ONE, 500, Deadline.never());
    assertThat(Checker.isFair(repaired, Notion.OPT_WEF1)).isTrue();
  }

  /// The checker alone would take minutes over these 400 million comparisons.
  @Test
  @Timeout(20)
  void returnsStartOnWideTreeWhenCancelled() {
    Allocation start = Mwrr.allocate(createFlatInstance(20_000, 10_000, 10_000));
    Repair repair = Repair.from(start, Conditions.parse("agno-wef:1,1"), 1).orElseThrow();
    assertThat(repair.searchUntilAlpha(Alpha.INFINITE, 1000, Deadline.after(Duration.ZERO)))
        .isSameAs(start);
  }

  @Test
  void repairsLowerLimitThatMwrrViolates() {
    Instance instance =
        createFlatInstance(3, 4, 2)
            .withLimits(List.of(new Limit(3, Set.of("g2"), 2, Integer.MAX_VALUE, Map.of())));
    assertThat(Checker.brokenLimits(Mwrr.allocate(instance))).hasSize(1);
    assertThat(
            Checker.brokenLimits(Repair.allocate(instance, Notion.AGNO_WEF1, 1, Deadline.never())))
        .isEmpty();
  }
}
