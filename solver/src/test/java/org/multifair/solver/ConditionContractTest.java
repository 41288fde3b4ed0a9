package org.multifair.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.multifair.instances.Newick;
import org.multifair.model.Alpha;
import org.multifair.model.Amount;
import org.multifair.model.BruteForce;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Generated;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomConditions;
import org.multifair.model.RandomInstances;
import org.multifair.model.RandomTexts;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;

/// Compares every engine with brute force, on every condition and under limits, for goods and
/// chores, with and without own rows.
class ConditionContractTest {
  static List<String> listConditionNames() {
    return Conditions.names();
  }

  /// Utilities of 25 digits already overflow rows; [EngineContractTest] covers those of 400.
  private static Instance drawInstance(Random random, int maxLeaves, boolean hasLimits) {
    Instance drawn =
        Samples.drawWithBoundedTotals(() ->
            hasLimits
                ? RandomInstances.generateWithAnyLimits(random, maxLeaves, 4)
                : RandomInstances.generateInstance(random, maxLeaves, 4));
    return RandomInstances.applyVariant(random, drawn, Generated.Variant.ANY);
  }

  @Provide
  Arbitrary<Instance> threeLeaves() {
    return ModelArbitraries.from(random -> drawInstance(random, 3, false));
  }

  @Provide
  Arbitrary<Instance> fourLeaves() {
    return ModelArbitraries.from(random -> drawInstance(random, 4, false));
  }

  @Provide
  Arbitrary<Instance> threeLeavesWithLimits() {
    return ModelArbitraries.from(random -> drawInstance(random, 3, true));
  }

  @Provide
  Arbitrary<Instance> fourLeavesWithLimits() {
    return ModelArbitraries.from(random -> drawInstance(random, 4, true));
  }

  @Provide
  Arbitrary<String> conditionNames() {
    return ModelArbitraries.from(RandomInstances::generateConditionName);
  }

  @ParameterizedTest
  @MethodSource("listConditionNames")
  void findsBestAlphaOfEveryBuiltInCondition(String name) {
    assertBestAlpha(drawInstance(new Random(name.hashCode()), 3, false), name);
  }

  @Property(seed = "1", tries = 40)
  void findsBestAlphaOfConjunctions(
      @ForAll("fourLeaves") Instance instance, @ForAll("conditionNames") String name) {
    assertBestAlpha(instance, name);
  }

  @Property(seed = "2", tries = 100)
  void findsBestAlphaUnderLimits(
      @ForAll("fourLeavesWithLimits") Instance instance, @ForAll("conditionNames") String name) {
    assertBestAlpha(instance, name);
  }

  @Property(seed = "3", tries = 60)
  void findsBestAlphaOfCustomConditions(
      @ForAll("threeLeaves") Instance instance, @ForAll long conditionSeed) {
    Condition condition = RandomConditions.generateCondition(conditionSeed);
    assertBestAlpha(
        instance,
        condition,
        new BruteForce(instance)
            .enumerateAllocations()
            .map(allocation -> RandomConditions.computeReferenceAlpha(allocation, condition))
            .reduce(Alpha::max));
  }

  @Provide
  Arbitrary<RandomTexts.Sample> texts() {
    return ModelArbitraries.from(RandomTexts::generateSample);
  }

  @Property(seed = "7", tries = 80)
  void findsBestAlphaAndCountOfRandomRules(
      @ForAll("fourLeavesWithLimits") Instance instance,
      @ForAll("texts") RandomTexts.Sample sample) {
    Condition condition = Conditions.define(sample.text());
    List<Alpha> alphas =
        new BruteForce(instance)
            .enumerateAllocations()
            .map(
                allocation -> RandomConditions.computeReferenceAlpha(allocation, sample.expected()))
            .toList();
    assertBestAlpha(instance, condition, alphas.stream().reduce(Alpha::max));
    assertThat(Solver.using(Engine.AUTO).count(instance, condition, BigFraction.ONE).fairCount())
        .isEqualTo(alphas.stream().filter(Alpha::isFair).count());
  }

  @Test
  void refutesGroupConditionWithoutEnumeratingLeaves() {
    // Two groups of 20 leaves: 2^12 splits between the groups, but 40^12 allocations.
    String group = "(" + ",".repeat(19) + ")";
    Instance instance =
        Instance.of(
            Newick.parse("(" + group + "," + group + ")"),
            Collections.nCopies(
                40, Valuation.of(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048)));
    Condition groups =
        Conditions.define("groups: for k in siblings(parent): agno(parent) >= agno(k)");
    for (Engine engine : Engine.values()) {
      assertThat(Solver.using(engine).solve(instance, groups))
          .as(engine.toString())
          .isInstanceOf(Decision.None.class);
    }
  }

  @Test
  void rejectsNashAndPartialAllocationsForChores() {
    Instance chores =
        Instance.of(Newick.parse("(,)"), Collections.nCopies(2, Valuation.of(1, 2)))
            .withDirection(Direction.CHORES);
    Solver solver = Solver.using(Engine.AUTO);
    assertThatThrownBy(
            () -> solver.maximize(chores, Notion.AGNO_WEF1, BigFraction.ONE, Objective.NASH, false))
        .hasMessageContaining("nash is for goods only");
    assertThatThrownBy(() ->
            solver.maximize(chores, Notion.AGNO_WEF1, BigFraction.ONE, Objective.WELFARE, true))
        .hasMessageContaining("partial allocations are for goods only");
  }

  private static void assertBestAlpha(Instance instance, String name) {
    BruteForce brute = new BruteForce(instance);
    Optional<Alpha> expected =
        brute.enumerateCandidates(name).map(a -> brute.computeAlpha(a, name)).reduce(Alpha::max);
    assertBestAlpha(instance, Conditions.parse(name), expected);
  }

  /// Asserts every engine's decision and best α; an empty `expected` means infeasible limits.
  private static void assertBestAlpha(
      Instance instance, Condition condition, Optional<Alpha> expected) {
    for (Engine engine : Engine.values()) {
      Solver solver = Solver.using(engine);
      String description = engine + " for " + condition + " on " + instance;
      Decision decision = solver.solve(instance, condition);
      if (expected.isEmpty()) {
        assertThat(((Decision.None) decision).isInfeasible()).as(description).isTrue();
        assertThatThrownBy(() -> solver.bestAlpha(instance, condition))
            .hasMessageEndingWith(solver.whyInfeasible(instance).orElseThrow());
        continue;
      }
      Optimum optimum = solver.bestAlpha(instance, condition, Alpha.INFINITE);
      assertThat(optimum).as(description).isInstanceOf(Optimum.Optimal.class);
      assertThat(optimum.alpha()).as(description).isEqualTo(expected.get());
      if (expected.get().isFair()) {
        assertThat(Conditions.isMet(((Decision.Exists) decision).allocation(), condition)).isTrue();
      } else {
        assertThat(((Decision.None) decision).isInfeasible()).as(description).isFalse();
      }
    }
  }

  @Property(seed = "4", tries = 40)
  void maximizesWelfareUnderLimits(
      @ForAll("threeLeavesWithLimits") Instance instance,
      @ForAll("conditionNames") String name,
      @ForAll boolean prefersPartial) {
    boolean partial = prefersPartial && instance.direction() == Direction.GOODS;
    Condition condition = Conditions.parse(name);
    BruteForce brute = new BruteForce(instance);
    Optional<BigFraction> expected =
        (partial ? brute.enumeratePartialAllocations() : brute.enumerateAllocations())
            .filter(a -> brute.computeAlpha(a, name).isFair())
            .filter(a -> !condition.needsParetoOptimality() || brute.isParetoOptimal(a))
            .map(allocation -> allocation.value(Hierarchy.ROOT))
            .max(instance.direction()::compare);
    for (Engine engine : Engine.values()) {
      Maximum welfare =
          Solver.using(engine)
              .maximize(instance, condition, BigFraction.ONE, Objective.WELFARE, partial);
      assertThat(welfare.getValue())
          .as("%s for %s on %s", engine, name, instance)
          .isEqualTo(expected);
      assertThat(welfare.optimal()).isEqualTo(expected.isPresent());
    }
  }

  @Property(seed = "5", tries = 150)
  void countAndBacktrackingMatchBruteForce(
      @ForAll
          @Generated(
              leaves = 3,
              goods = 5,
              features = Generated.Features.MIXED,
              variant = Generated.Variant.ANY)
          Instance instance,
      @ForAll("conditionNames") String name) {
    Condition condition = Conditions.parse(name);
    BruteForce brute = new BruteForce(instance);
    long fairCount =
        brute.enumerateCandidates(name).filter(a -> brute.computeAlpha(a, name).isFair()).count();
    Count count = Solver.using(Engine.AUTO).count(instance, condition, BigFraction.ONE);
    assertThat(count).isInstanceOf(Count.Exactly.class);
    assertThat(count.fairCount()).as("%s on %s", name, instance).isEqualTo(fairCount);
    assertThat(Solver.using(Engine.BACKTRACK).solve(instance, condition) instanceof Decision.Exists)
        .isEqualTo(fairCount > 0);
  }

  @Property(seed = "6", tries = 60)
  void fastPathsMatchGeneralComparisons(
      @ForAll @Generated(leaves = 4, goods = 5) Instance instance, @ForAll Notion notion) {
    Condition general = notion::comparisons;
    Alpha cap = Alpha.parse("3");
    assertThat(Solver.using(Engine.BACKTRACK).bestAlpha(instance, general, cap).alpha())
        .isEqualTo(Solver.using(Engine.AUTO).bestAlpha(instance, notion, cap).alpha());
  }

  @Test
  void rejectsMalformedCondition() {
    Condition malformed =
        (tree, node) -> {
          Amount all = Goods.estimated(Estimate.AGNO, node, 0).total();
          Amount invalid = Goods.estimated(Estimate.AGNO, node, node).outside(0).total();
          return List.of(Comparison.of(node, 0, Goods.receivedBy(node).total(), all.plus(invalid)));
        };
    Instance instance =
        Instance.of(Newick.parse("(,)"), Collections.nCopies(2, Valuation.of(1, 1)));
    assertThatThrownBy(
            () -> Solver.using(Engine.BACKTRACK).count(instance, malformed, BigFraction.ONE))
        .hasMessageContaining("not below its holder");
  }

  @Test
  void breaksNoSymmetryBetweenSiblingsWithDifferentLimits() {
    Instance instance =
        Instance.of(Newick.parse("(,)"), Collections.nCopies(2, Valuation.of(1, 1, 1)))
            .withLimits(List.of(Limit.capacity(1, 1)));
    assertThat(Solver.using(Engine.CPSAT).solve(instance, Notion.AGNO_WEF1))
        .isInstanceOf(Decision.Exists.class);
  }

  @Test
  void explainsInfeasibleLimits() {
    Instance papers =
        Instance.of(
                Newick.parse("(,,)"),
                List.of("P1", "P7"),
                Collections.nCopies(3, Valuation.of(1, 1)))
            .withCopies(1, 3);
    Limit once = new Limit(Limit.EACH_LEAF, Set.of("P7"), 1);
    Solver solver = Solver.using(Engine.AUTO).confirming();
    Instance conflicted = papers.withLimits(List.of(once, Limit.forbidden(1, List.of("P7"))));
    assertThat(solver.whyInfeasible(conflicted))
        .hasValue("the 3 copies of P7 can go to only 2 leaves");
    assertThat(solver.solve(conflicted, Notion.AGNO_WEF1))
        .isEqualTo(new Decision.None("limits", Optional.of("backtrack")));
    assertThat(solver.whyInfeasible(papers.withLimits(List.of(Limit.capacity(Limit.EACH_LEAF, 1)))))
        .hasValue("the leaves can take only 3 of the 4 goods");
    assertThat(solver.whyInfeasible(papers.withLimits(List.of(once)))).isEmpty();
  }

  @Test
  void explainsConflictBetweenTwoNotions() {
    Instance units =
        Instance.of(Newick.parse("(:5,:1,:1)"), Collections.nCopies(3, Valuation.of(1, 1, 1)));
    Condition both = Conditions.parse("agno-wef1+agno-wprop1");
    Solver solver = Solver.using(Engine.AUTO).confirming();
    assertThat(solver.bestAlpha(units, both).alpha()).hasToString("14/15");
    assertThat(solver.explain(units, both, BigFraction.ONE).orElseThrow().pairs())
        .containsExactly(new SiblingPair(1, 0), new SiblingPair(2, 1), new SiblingPair(3, 1));
  }

  @Test
  void rejectsExportOfParetoOptimality() {
    Instance units = Instance.of(Newick.parse("(,)"), Collections.nCopies(2, Valuation.of(1, 1)));
    assertThatThrownBy(() -> ExportFormat.LP.write(units, Conditions.parse("po"), BigFraction.ONE))
        .hasMessageContaining("po cannot be exported");
  }

  /// The root's received goods include the unallocated ones, at the value 0.
  @Property(seed = "7", tries = 20)
  void countsUnallocatedGoodsInRootsReceivedGoods(
      @ForAll @Generated(leaves = 3, goods = 4) Instance instance, @ForAll Engine engine) {
    Goods all = Goods.receivedBy(Hierarchy.ROOT);
    Condition condition =
        (_, node) ->
            List.of(
                Comparison.of(
                    node,
                    Hierarchy.ROOT,
                    Goods.receivedBy(node).total().plus(all.lowest(1)),
                    all.withoutLowest(1).times(BigFraction.of(2, 3))));
    Optional<BigFraction> expected =
        new BruteForce(instance)
            .enumeratePartialAllocations()
            .filter(allocation ->
                RandomConditions.computeReferenceAlpha(allocation, condition).isFair())
            .map(allocation -> allocation.value(Hierarchy.ROOT))
            .max(Comparator.naturalOrder());
    Maximum welfare =
        Solver.using(engine)
            .maximize(instance, condition, BigFraction.ONE, Objective.WELFARE, true);
    assertThat(welfare.optimal()).isTrue();
    assertThat(welfare.getValue()).isEqualTo(expected);
  }

  @Test
  void findsParetoOptimumWithGoodThatNoLeafValues() {
    Instance instance =
        Instance.of(Newick.parse("(,)"), Collections.nCopies(2, Valuation.of(0, 1)));
    assertThat(Solver.using(Engine.CPSAT).solve(instance, Conditions.parse("po")))
        .isInstanceOf(Decision.Exists.class);
  }
}
