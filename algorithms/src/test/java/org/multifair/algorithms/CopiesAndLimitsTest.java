package org.multifair.algorithms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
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
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.limits.FeasibilityResult;

class CopiesAndLimitsTest {
  @Property(seed = "1", tries = 300)
  void mwrrMatchesReferenceUnderUpperLimits(
      @ForAll @Generated(leaves = 6, goods = 8, features = Features.UPPER_LIMITS)
          Instance instance) {
    assertThat(Mwrr.allocate(instance).owners()).isEqualTo(runReferenceMwrr(instance));
  }

  @Provide
  Arbitrary<Instance> instancesWithLowerLimitsOrCopies() {
    return ModelArbitraries.from(random ->
        random.nextBoolean()
            ? RandomInstances.generateWithLowerLimits(random, 6, 8)
            : RandomInstances.generateWithCopies(random, 9, 20));
  }

  @Property(seed = "4", tries = 200)
  void mwrrMatchesReferenceWithCopiesOrLowerLimits(
      @ForAll("instancesWithLowerLimitsOrCopies") Instance instance) {
    assertThat(Mwrr.allocate(instance).owners()).isEqualTo(runReferenceMwrr(instance));
  }

  /// Returns each good's owner by the definition of MWRR, which ignores lower limits.
  private static int[] runReferenceMwrr(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    int[] pickCounts = new int[tree.size()];
    while (canPick(instance, owners, Hierarchy.ROOT)) {
      int node = Hierarchy.ROOT;
      while (!tree.isLeaf(node)) {
        Comparator<Integer> priority =
            Comparator.comparing(
                child -> BigFraction.of(pickCounts[child]).divide(tree.weight(child)));
        if (Arrays.stream(tree.children(node)).allMatch(tree::isLeaf)) {
          priority =
              priority.thenComparing(
                  leaf -> instance.utilities(leaf).get(findBestGood(instance, owners, leaf)),
                  Comparator.reverseOrder());
        }
        node =
            Arrays.stream(tree.children(node))
                .filter(child -> canPick(instance, owners, child))
                .boxed()
                .min(priority)
                .orElseThrow();
        pickCounts[node]++;
      }
      owners[findBestGood(instance, owners, node)] = node;
    }
    return owners;
  }

  private static boolean canPick(Instance instance, int[] owners, int node) {
    return Arrays.stream(instance.hierarchy().leaves(node))
        .anyMatch(leaf -> findBestGood(instance, owners, leaf) >= 0);
  }

  /// Returns the best unallocated good that `leaf` may take within the upper limits, or -1.
  private static int findBestGood(Instance instance, int[] owners, int leaf) {
    for (int goodIndex : instance.utilities(leaf).ranking()) {
      int[] extendedOwners = owners.clone();
      extendedOwners[goodIndex] = leaf;
      if (owners[goodIndex] == Allocation.NOBODY
          && new BruteForce(instance)
              .satisfiesUpperLimits(Allocation.of(instance, extendedOwners))) {
        return goodIndex;
      }
    }
    return -1;
  }

  @Property(seed = "2", tries = 400)
  void completionMatchesBruteForceAndDecidesNestedLimits(
      @ForAll @Generated(leaves = 4, goods = 5, features = Features.UPPER_LIMITS)
          Instance instance) {
    BruteForce bruteForce = new BruteForce(instance);
    switch (FeasibilityResult.of(Mwrr.allocate(instance))) {
      case FeasibilityResult.Feasible(Allocation allocation) -> {
        assertThat(allocation.isComplete()).isTrue();
        assertThat(bruteForce.satisfiesLimits(allocation)).isTrue();
      }
      case FeasibilityResult.Infeasible _ ->
          assertThat(bruteForce.enumerateAllocations()).isEmpty();
      case FeasibilityResult.Unknown _ -> {
        List<Limit> itemLimits =
            instance.limits().stream()
                .filter(limit -> limit.items() != null && limit.atMost() > 0)
                .toList();
        assertThat(itemLimits.size() > 1 || itemLimits.getFirst().node() != Limit.EACH_LEAF)
            .isTrue();
      }
    }
  }

  @Provide
  Arbitrary<Instance> instancesWithLimits() {
    return ModelArbitraries.from(random ->
        random.nextBoolean()
            ? RandomInstances.generateWithLowerLimits(random, 6, 14)
            : RandomInstances.generateWithUpperLimits(random, 6, 9));
  }

  @Provide
  Arbitrary<Condition> conditionsWithoutParetoOptimality() {
    return ModelArbitraries.from(random ->
        Conditions.parse(RandomInstances.generateAnyConditionName(random).replace("+po", "")));
  }

  @Property(seed = "3", tries = 300)
  void repairSatisfiesLimits(
      @ForAll("instancesWithLimits") Instance instance,
      @ForAll("conditionsWithoutParetoOptimality") Condition condition,
      @ForAll long seed) {
    FeasibilityResult completion = FeasibilityResult.of(Mwrr.allocate(instance));
    Assume.that(completion instanceof FeasibilityResult.Feasible);
    Allocation start = ((FeasibilityResult.Feasible) completion).allocation();
    Allocation repaired =
        Repair.from(start, condition, seed)
            .orElseThrow()
            .searchUntilAlpha(Alpha.parse("3"), 30, Deadline.never());
    assertThat(new BruteForce(instance).satisfiesLimits(repaired)).isTrue();
    assertThat(Checker.alpha(repaired, condition))
        .isGreaterThanOrEqualTo(Checker.alpha(start, condition));
  }

  @Test
  void identicalLeafAlgorithmsAcceptCopiesAndRejectLimits() {
    Hierarchy tree = Hierarchy.of(Node.of(Node.of(), Node.of()));
    Instance withCopies =
        Instance.of(tree, Collections.nCopies(2, Valuation.of(2, 1))).withCopies(3, 2);
    Instance limited = withCopies.withLimits(List.of(Limit.capacity(1, 4)));
    for (Algorithm algorithm :
        List.of(Algorithm.SM_MWRR, Algorithm.GREEDY_WEFX, Algorithm.SEQUENTIAL_MAXIMIN)) {
      Allocation allocation = algorithm.allocate(withCopies, Notion.AGNO_WEF1, 1, Deadline.never());
      assertThat(Checker.isFair(allocation, Notion.AGNO_WEF1)).isTrue();
      assertThatThrownBy(() -> algorithm.allocate(limited, Notion.AGNO_WEF1, 1, Deadline.never()))
          .hasMessageContaining("does not support limits");
    }
  }
}
