package org.multifair.model.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.multifair.model.Allocation;
import org.multifair.model.BruteForce;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Generated;
import org.multifair.model.Generated.Features;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Node;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;
import org.multifair.model.internal.pareto.Dominance;

/// Tests minimum loads, required items and credits against [BruteForce].
class LowerBoundsTest {
  private static final int UNBOUNDED = Integer.MAX_VALUE;

  /// North is node 1, its leaves 2 and 3, and Nice is 4.
  private static final Instance CHARITY =
      Instance.of(
              Hierarchy.of(
                  Node.of(
                      "all",
                      Node.of("North", Node.of("Lille"), Node.of("Arras")),
                      Node.of("Nice"))),
              List.of("rice", "van"),
              Collections.nCopies(3, Valuation.of(1, 1)))
          .withCopies(4, 1);

  @Property(seed = "1", tries = 500)
  void checkerAndTrackerMatchBruteForce(
      @ForAll @Generated(leaves = 4, goods = 7, features = Features.LOWER_LIMITS)
          Allocation allocation) {
    Instance instance = allocation.instance();
    BruteForce oracle = new BruteForce(instance);
    assertThat(Checker.brokenLimits(allocation).isEmpty())
        .isEqualTo(oracle.satisfiesLimits(allocation));
    LimitTracker tracker = new LimitTracker(instance);
    boolean allFit = true;
    for (int goodIndex = 0; goodIndex < instance.itemCount(); goodIndex++) {
      allFit &= tracker.canAdd(allocation.owner(goodIndex), goodIndex);
      tracker.addCopies(allocation.owner(goodIndex), goodIndex, 1);
    }
    assertThat(allFit).isEqualTo(oracle.satisfiesUpperLimits(allocation));
    assertThat(allFit && tracker.canReachLowerBounds(0))
        .isEqualTo(oracle.satisfiesLimits(allocation));
  }

  @Property(seed = "2", tries = 300)
  void allowsExchangeExactlyWhenLimitsStaySatisfied(
      @ForAll @Generated(leaves = 3, goods = 5, features = Features.LOWER_LIMITS) Instance instance,
      @ForAll @IntRange(max = 1023) int choice) {
    BruteForce oracle = new BruteForce(instance);
    List<Allocation> feasible = oracle.enumeratePartialAllocations().toList();
    Assume.that(!feasible.isEmpty() && instance.itemCount() > 0);
    Allocation before = feasible.get(choice % feasible.size());
    LimitTracker tracker = LimitTracker.of(before);
    for (int goodIndex = 0; goodIndex < instance.itemCount(); goodIndex++) {
      for (int otherGood = 0; otherGood < instance.itemCount(); otherGood++) {
        for (int returnedCopies = 0; returnedCopies <= 1; returnedCopies++) {
          int[] owners = before.owners();
          owners[goodIndex] = before.owner(otherGood);
          owners[otherGood] = before.owner(returnedCopies == 1 ? goodIndex : otherGood);
          assertThat(
                  tracker.canExchange(
                      before.owner(goodIndex),
                      before.owner(otherGood),
                      goodIndex,
                      1,
                      otherGood,
                      returnedCopies))
              .isEqualTo(oracle.satisfiesLimits(Allocation.of(instance, owners)));
        }
      }
    }
  }

  @Property(seed = "3", tries = 1000)
  void flowRepairsAnyAllocationAndDecidesLaminarLimits(
      @ForAll @Generated(leaves = 3, goods = 5, features = Features.LOWER_LIMITS) Allocation start,
      @ForAll boolean allowPartial) {
    Instance instance = start.instance();
    BruteForce oracle = new BruteForce(instance);
    FeasibilityResult result =
        allowPartial
            ? FeasibilityResult.ofPartial(start, CancellationToken.NONE)
            : FeasibilityResult.of(start);
    switch (result) {
      case FeasibilityResult.Feasible(Allocation repaired) -> {
        assertThat(allowPartial || repaired.isComplete()).isTrue();
        assertThat(oracle.satisfiesLimits(repaired)).isTrue();
      }
      case FeasibilityResult.Infeasible(String reason) -> {
        assertThat(
                allowPartial ? oracle.enumeratePartialAllocations() : oracle.enumerateAllocations())
            .isEmpty();
        assertThat(reason).doesNotContain("-", "  ");
      }
      case FeasibilityResult.Unknown() -> assertThat(mayNeedRelaxation(instance)).isTrue();
    }
  }

  /// Returns whether a limit has credits, or the limits on subsets of the items may not be laminar.
  private static boolean mayNeedRelaxation(Instance instance) {
    int itemCount = instance.distinctItems().length;
    List<Limit> subsetLimits =
        instance.limits().stream()
            .filter(limit ->
                limit.items() != null
                    && limit.items().size() > 1
                    && limit.items().size() < itemCount)
            .toList();
    return instance.limits().stream().anyMatch(limit -> !limit.credits().isEmpty())
        || subsetLimits.size() > 1
        || subsetLimits.stream()
            .anyMatch(limit -> limit.node() >= 0 && !instance.hierarchy().isLeaf(limit.node()));
  }

  @Provide
  Arbitrary<Allocation> mostlyFeasibleAllocations() {
    return ModelArbitraries.from(random -> {
      Instance instance =
          RandomInstances.applyVariant(
              random, RandomInstances.generateWithLowerLimits(random, 3, 5), Generated.Variant.ANY);
      List<Allocation> feasible = new BruteForce(instance).enumerateAllocations().toList();
      return feasible.isEmpty() || random.nextInt(4) == 0
          ? RandomInstances.generateAllocation(random, instance)
          : feasible.get(random.nextInt(feasible.size()));
    });
  }

  @Property(seed = "4", tries = 400)
  void findsDominatingAllocationExactlyWhenOneExists(
      @ForAll("mostlyFeasibleAllocations") Allocation allocation) {
    assertThat(Dominance.findDominating(allocation, CancellationToken.NONE).isEmpty())
        .isEqualTo(new BruteForce(allocation.instance()).isParetoOptimal(allocation));
  }

  @Property(seed = "5", tries = 200)
  void maxCopiesAndCapacitiesBoundEveryFeasibleAllocation(
      @ForAll @Generated(leaves = 3, goods = 5, features = Features.LOWER_LIMITS)
          Instance instance) {
    List<Allocation> feasible = new BruteForce(instance).enumerateAllocations().toList();
    Assume.that(!feasible.isEmpty());
    int[] firstGoods = instance.distinctItems();
    int[][] maxCopies = LimitTracker.computeMaxCopies(instance, firstGoods);
    int[] capacities = LimitTracker.computeCapacities(instance);
    for (Allocation allocation : feasible) {
      for (int node = 0; node < capacities.length; node++) {
        int[] bundle = allocation.bundle(node);
        assertThat(bundle.length).isLessThanOrEqualTo(capacities[node]);
        for (int itemIndex = 0; itemIndex < firstGoods.length; itemIndex++) {
          int firstGood = firstGoods[itemIndex];
          assertThat(
                  Arrays.stream(bundle)
                      .filter(goodIndex -> instance.firstCopy(goodIndex) == firstGood)
                      .count())
              .isLessThanOrEqualTo(maxCopies[node][itemIndex]);
        }
      }
    }
  }

  @Test
  void differentCreditsSeparateKinds() {
    Set<String> both = Set.of("rice", "van");
    Limit equalCredits = new Limit(1, both, 0, 9, Map.of("rice", 2, "van", 2));
    Limit differentCredits = new Limit(1, both, 0, 9, Map.of("van", 2));
    assertThat(ItemKinds.of(CHARITY.withLimits(List.of(equalCredits)), CancellationToken.NONE))
        .hasSize(1);
    assertThat(ItemKinds.of(CHARITY.withLimits(List.of(differentCredits)), CancellationToken.NONE))
        .hasSize(2);
  }

  @Test
  void creditsDefaultToOneForCountedItems() {
    Limit limit = new Limit(1, Set.of("rice", "van"), 0, 9, Map.of("rice", 1, "van", 2));
    assertThat(List.of("rice", "van", "milk")).map(limit::credits).containsExactly(1, 2, 0);
    assertThat(new Limit(1, Set.of("van"), 0, 9, Map.of("van", 1)))
        .isEqualTo(new Limit(1, Set.of("van"), 9));
  }

  @Test
  void rejectsZeroCreditsAndCreditsOfUncountedItem() {
    assertThatThrownBy(() -> new Limit(1, Set.of("van"), 0, 9, Map.of("van", 0)))
        .hasMessageContaining("at least 1");
    assertThatThrownBy(() -> new Limit(1, null, 0, 9, Map.of("van", 2)))
        .hasMessageContaining("does not name it");
  }

  private static void assertInfeasible(String reason, Limit... limits) {
    assertThat(FeasibilityResult.of(Allocation.of(CHARITY.withLimits(List.of(limits)), Map.of())))
        .isEqualTo(new FeasibilityResult.Infeasible(reason));
  }

  @Test
  void explanationNamesConflictingBounds() {
    assertInfeasible(
        "each leaf must hold at least 2 goods, which makes 6, but there are only 5",
        Limit.leastLoad(Limit.EACH_LEAF, 2));
    assertInfeasible(
        "Nice must hold at least 3 goods, but can hold at most 2",
        Limit.leastLoad(4, 3),
        Limit.capacity(Limit.EACH_LEAF, 2));
    assertInfeasible(
        "the lower limits of North, Nice ask for 2 copies of van, but the copies and the other limits leave only 1 for that",
        new Limit(1, Set.of("van"), 1, UNBOUNDED, Map.of()),
        new Limit(4, Set.of("van"), 1, UNBOUNDED, Map.of()));
    assertInfeasible(
        "the lower limits of Lille, Arras ask for 4 goods, but the copies and the other limits leave only 3 for that",
        Limit.leastLoad(2, 2),
        Limit.leastLoad(3, 2),
        Limit.capacity(1, 3));
    assertInfeasible(
        "all may hold at most 10 credits, but there are 11",
        new Limit(Hierarchy.ROOT, Set.of("rice", "van"), 0, 10, Map.of("rice", 2, "van", 3)));
  }

  @Test
  void largeFlowRepairsMinimumLoadsAndIsCancellable() {
    int leafCount = 5000;
    Hierarchy flat = Hierarchy.of(new Node(null, null, Collections.nCopies(leafCount, Node.of())));
    Instance instance =
        Instance.of(flat, Collections.nCopies(leafCount, Valuation.of(1, 2)))
            .withCopies(leafCount, leafCount)
            .withLimits(
                List.of(
                    new Limit(Limit.EACH_LEAF, Set.of("g2"), 1, UNBOUNDED, Map.of()),
                    Limit.leastLoad(Limit.EACH_LEAF, 2)));
    int[] owners = new int[2 * leafCount];
    Arrays.fill(owners, 1);
    Allocation allToOneLeaf = Allocation.of(instance, owners);
    assertThat(
            ((FeasibilityResult.Feasible) FeasibilityResult.of(allToOneLeaf))
                .allocation()
                .toMap()
                .values())
        .containsOnly(List.of("g1", "g2"));
    assertThatThrownBy(() -> FeasibilityResult.of(allToOneLeaf, CancellationToken.afterPolls(0)))
        .isInstanceOf(CancellationException.class);
  }
}
