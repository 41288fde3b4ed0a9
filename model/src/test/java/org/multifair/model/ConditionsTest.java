package org.multifair.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ArbitrarySupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.model.Generated.Features;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Evidence;
import org.multifair.model.limits.FeasibilityResult;
import org.multifair.model.limits.LimitTracker;

/// Tests the built-in conditions and the limits against [BruteForce].
class ConditionsTest {
  /// Supplies the names of built-in conditions and their conjunctions, without `po`.
  static final class ConditionNames implements ArbitrarySupplier<String> {
    @Override
    public Arbitrary<String> get() {
      return ModelArbitraries.from(
          random -> RandomInstances.generateConditionName(random).replace("+po", ""));
    }
  }

  @Property(seed = "1", tries = 300)
  void builtInConditionsMatchBruteForceAndViolationsHaveEvidence(
      @ForAll @Generated(leaves = 4, goods = 4, variant = Generated.Variant.ANY)
          Allocation allocation,
      @ForAll(supplier = ConditionNames.class) String conjunction) {
    Instance instance = allocation.instance();
    BruteForce oracle = new BruteForce(instance);
    for (String name : Conditions.names()) {
      assertThat(Checker.alpha(allocation, Conditions.parse(name)))
          .as("%s on %s", name, instance)
          .isEqualTo(oracle.computeAlpha(allocation, name));
    }
    Condition condition = Conditions.parse(conjunction);
    Verdict verdict = Checker.check(allocation, condition);
    assertThat(verdict.alpha()).isEqualTo(oracle.computeAlpha(allocation, conjunction));
    assertThat(verdict.isFair()).isEqualTo(verdict.alpha().isFair());
    assertThat(Checker.isFair(allocation, condition)).isEqualTo(verdict.isFair());
    for (Envy violation : verdict.violations()) {
      assertThat(Evidence.of(allocation, condition, violation).due()).isNotBlank();
    }
  }

  @Property(seed = "2", tries = 300)
  void fastPathsMatchGeneralEvaluation(
      @ForAll @Generated(leaves = 7, goods = 9, variant = Generated.Variant.ANY)
          Allocation allocation,
      @ForAll Notion notion) {
    Condition general = notion.forDirection(allocation.instance().direction())::comparisons;
    assertThat(Checker.check(allocation, general)).isEqualTo(Checker.check(allocation, notion));
    assertThat(Checker.check(allocation, Conditions.parse("leaves-efx")))
        .isEqualTo(Checker.amongLeaves(allocation, Relaxation.WEFX));
  }

  @Provide
  Arbitrary<List<Allocation>> allocationsOfOneInstance() {
    return ModelArbitraries.from(random -> {
      Instance instance =
          RandomInstances.applyVariant(
              random,
              random.nextBoolean()
                  ? RandomInstances.generateWithUpperLimits(random, 3, 5)
                  : RandomInstances.generateInstance(random, 3, 5),
              Generated.Variant.ANY);
      return Stream.generate(() -> RandomInstances.generateAllocation(random, instance))
          .limit(20)
          .toList();
    });
  }

  @Property(seed = "3", tries = 300)
  void findsDominatingAllocationExactlyWhenOneExists(
      @ForAll("allocationsOfOneInstance") List<Allocation> allocations) {
    Instance instance = allocations.getFirst().instance();
    BruteForce oracle = new BruteForce(instance);
    for (Allocation allocation : allocations) {
      assertThat(Conditions.findDominatingAllocation(allocation, CancellationToken.NONE).isEmpty())
          .as("%s in %s", allocation, instance)
          .isEqualTo(oracle.isParetoOptimal(allocation));
    }
  }

  @Property(seed = "4", tries = 500)
  void checkerAndTrackerMatchBruteForceOnUpperLimits(
      @ForAll @Generated(leaves = 5, goods = 6, features = Features.UPPER_LIMITS)
          Allocation allocation) {
    Instance instance = allocation.instance();
    LimitTracker tracker = new LimitTracker(instance);
    boolean allFit = true;
    for (int goodIndex = 0; goodIndex < instance.itemCount(); goodIndex++) {
      allFit &= tracker.canAdd(allocation.owner(goodIndex), goodIndex);
      tracker.addCopies(allocation.owner(goodIndex), goodIndex, 1);
    }
    boolean expected = new BruteForce(instance).satisfiesLimits(allocation);
    assertThat(Checker.brokenLimits(allocation).isEmpty()).isEqualTo(expected);
    assertThat(allFit).isEqualTo(expected);
  }

  @Property(seed = "4", tries = 500)
  void allocationRoundTripsThroughMap(
      @ForAll @Generated(leaves = 5, goods = 6, features = Features.UPPER_LIMITS)
          Allocation allocation) {
    Instance instance = allocation.instance();
    assertThat(Allocation.of(instance, allocation.toMap()).toMap()).isEqualTo(allocation.toMap());
  }

  @Test
  void skipsDominanceSearchWhenLimitsAreInfeasible() {
    Random random = new Random(1);
    Hierarchy tree = RandomInstances.generateHierarchy(random, 5);
    List<Valuation> rows =
        Stream.generate(() -> Valuation.of(random.longs(24, 1, 100).toArray())).limit(5).toList();
    Instance infeasible =
        Instance.of(tree, rows).withLimits(List.of(Limit.capacity(Limit.EACH_LEAF, 4)));
    CancellationToken cancellationToken = CancellationToken.afterPolls(999);
    assertThat(
            Conditions.findDominatingAllocation(
                Allocation.of(infeasible, Map.of()), cancellationToken))
        .isEmpty();
  }

  @Test
  void explainsInfeasibilityOfLargeInstanceByCapacityOrItem() {
    Hierarchy flat = Hierarchy.of(new Node(null, null, Collections.nCopies(120, Node.of())));
    Instance large = Instance.of(flat, Collections.nCopies(120, Valuation.of(new long[130])));
    assertThat(checkFeasibility(large, Limit.capacity(Limit.EACH_LEAF, 1)))
        .isEqualTo(
            new FeasibilityResult.Infeasible(
                "the leaves have capacity for only 120 of the 130 goods"));
    assertThat(checkFeasibility(large, Limit.forbidden(Hierarchy.ROOT, List.of("g7"))))
        .isEqualTo(new FeasibilityResult.Infeasible("no leaf may take g7"));
    assertThat(checkFeasibility(large, Limit.capacity(Limit.EACH_LEAF, 2)))
        .isInstanceOf(FeasibilityResult.Feasible.class);
  }

  private static FeasibilityResult checkFeasibility(Instance instance, Limit limit) {
    return FeasibilityResult.of(Allocation.of(instance.withLimits(List.of(limit)), Map.of()));
  }

  private static Instance createTwoLeafInstance() {
    Hierarchy tree = Hierarchy.of(Node.of("All", Node.of("Ann"), Node.of("Bob").withWeight(3)));
    return Instance.of(
        tree,
        List.of("rice", "milk", "soap"),
        List.of(Valuation.of(4, 2, 1), Valuation.of(1, 1, 1)));
  }

  @Test
  void zeroesUtilitiesButNotCostsUnderALimitOfZero() {
    Instance chores =
        createTwoLeafInstance()
            .withDirection(Direction.CHORES)
            .withLimits(List.of(Limit.capacity(2, 0)));
    assertThat(chores.utilities()).isEqualTo(createTwoLeafInstance().utilities());
    Instance instance =
        createTwoLeafInstance()
            .withCopies(2, 1, 1)
            .withLimits(List.of(Limit.forbidden(1, List.of("rice")), Limit.capacity(2, 0)));
    assertThat(instance.utilities()).hasToString("[[0, 0, 2, 1], [0, 0, 0, 0]]");
  }

  @Test
  void rejectsAllocatingMoreCopiesThanExist() {
    Instance instance = createTwoLeafInstance().withCopies(2, 1, 1);
    assertThatThrownBy(
            () -> Allocation.of(instance, Map.of("Bob", List.of("rice", "rice", "rice"))))
        .hasMessageContaining("has 2 copies");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "agno-wef1|what it receives, per weight|its value of Bob's bundle without rice, per weight",
        "leaves-efx|what it receives|its value of Bob's bundle without milk",
        "opt-wef:0,1/2|what it receives plus 1/2 of its value of rice from Bob's bundle, per weight|"
            + "its value of Bob's bundle, per weight",
        "opt-wprop1|what it receives plus its value of rice from all the items outside its own|"
            + "its share, 1/4, of its value of all the items"
      })
  void describesBothSidesOfComparison(String name, String own, String due) {
    Allocation allocation = Allocation.of(createTwoLeafInstance(), 2, 2, 1);
    Condition condition = Conditions.parse(name);
    Envy envy =
        Checker.evaluateComparisons(
                allocation, condition.comparisons(createTwoLeafInstance().hierarchy(), 1))
            .getFirst();
    assertThat(Evidence.of(allocation, condition, envy)).isEqualTo(new Evidence(own, due));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "agno-wprop|did you mean agno-wprop1?",
        "pess-wef1+efx|did you mean leaves-efx?",
        "pareto|did you mean po?",
        "opt-wef:1|requires two numbers",
        "opt-wef:2,0|2 must be from 0 to 1",
        "opt-wef:x,0|is not a number"
      })
  void explainsInvalidConditionName(String name, String message) {
    assertThatThrownBy(() -> Conditions.parse(name)).hasMessageContaining(message);
  }

  @Test
  void normalizesParsedNames() {
    assertThat(Conditions.parse("AGNO-wef:1,0")).isSameAs(Notion.AGNO_WEF1);
    assertThat(Conditions.parse("agno-wef:0.5,1/2 + po+po")).hasToString("agno-wef:1/2,1/2+po");
  }

  @Test
  void checkerRejectsParetoOptimality() {
    Allocation dominated = Allocation.of(createTwoLeafInstance(), 2, 2, 1);
    assertThatThrownBy(() -> Checker.isFair(dominated, Conditions.parse("po")))
        .hasMessageContaining("Conditions.isMet");
  }

  @Test
  void dominatedAllocationDoesNotMeetParetoOptimality() {
    Allocation dominated = Allocation.of(createTwoLeafInstance(), 2, 2, 1);
    assertThat(Conditions.isMet(dominated, Conditions.parse("po"))).isFalse();
  }
}
