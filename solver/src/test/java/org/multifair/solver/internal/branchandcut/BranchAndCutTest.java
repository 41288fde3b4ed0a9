package org.multifair.solver.internal.branchandcut;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomConditions;
import org.multifair.model.RandomInstances;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.Engine;
import org.multifair.solver.Objective;
import org.multifair.solver.Samples;
import org.multifair.solver.Solver;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.ThresholdType;

/// Runs branch and cut alone, so that no heuristic can hide a wrongly pruned subproblem.
class BranchAndCutTest {
  private static final Budget BUDGET = Budget.createUnlimited();
  private static final double UNLIMITED_EFFORT = Double.POSITIVE_INFINITY;

  private boolean usesLp;

  @Provide
  Arbitrary<Instance> smallInstances() {
    return ModelArbitraries.from(random ->
            random.nextBoolean()
                ? RandomInstances.generateWithAnyLimits(random, 3, 5)
                : RandomInstances.generateInstance(random, 3, 5))
        .filter(instance -> instance.hierarchy().size() > 1 && instance.itemCount() > 0);
  }

  @Provide
  Arbitrary<Condition> conditions() {
    return ModelArbitraries.from(random ->
        switch (random.nextInt(3)) {
          case 0 -> Notion.values()[random.nextInt(Notion.values().length)];
          case 1 -> RandomConditions.generateCondition(random.nextLong());
          default -> Conditions.parse(RandomInstances.generateConditionName(random));
        });
  }

  @Provide
  Arbitrary<Boolean> mostlyTrue() {
    return ModelArbitraries.from(random -> random.nextInt(4) > 0);
  }

  /// Runs one search, tightens its problem by `tighten` after each solution, and returns the last.
  private Optional<Allocation> findLastSolution(
      DecisionProblem first, Function<Allocation, Optional<DecisionProblem>> tighten) {
    BranchAndCut branchAndCut = new BranchAndCut(first, BUDGET);
    TreeSearch search =
        usesLp
            ? branchAndCut.createLpSearch(ProofTree.DISCARDED)
            : branchAndCut.createTopDownSearch(ProofTree.DISCARDED);
    Optional<Allocation> best = Optional.empty();
    for (Optional<DecisionProblem> next = Optional.of(first);
        next.isPresent()
            && search.advance(next.get(), UNLIMITED_EFFORT) instanceof SearchResult.Found found;
        next = best.flatMap(tighten)) {
      best = Optional.of(found.allocation());
    }
    return best;
  }

  /// Asserts that the search reaches `expected`, starting from 0, from it, and from just below it.
  private void assertBestAlpha(DecisionProblem problem, Optional<Alpha> expected) {
    Function<Allocation, Alpha> alpha = found -> Checker.alpha(found, problem.condition());
    Function<Allocation, Optional<DecisionProblem>> tighten =
        alpha.andThen(a ->
            a.isInfinite() ? Optional.empty() : Optional.of(problem.withAlphaAbove(a.fraction())));
    assertThat(findLastSolution(problem.withMinAlpha(BigFraction.ZERO), tighten).map(alpha))
        .isEqualTo(expected);
    if (expected.isPresent()
        && !expected.get().isInfinite()
        && expected.get().fraction().signum() > 0) {
      // At these thresholds the cuts are tight, so any wrong rounding loses the solution.
      BigFraction exact = expected.get().fraction();
      BigFraction justBelow = exact.subtract(exact.divide(1_000_000_000_000L));
      assertThat(findLastSolution(problem.withMinAlpha(exact), tighten).map(alpha))
          .isEqualTo(expected);
      assertThat(findLastSolution(problem.withAlphaAbove(justBelow), tighten).map(alpha))
          .isEqualTo(expected);
    }
  }

  /// Asserts that the search reaches `expected`; a welfare of 0 does not exceed the first
  /// threshold.
  private void assertBestWelfare(DecisionProblem problem, Optional<BigFraction> expected) {
    Function<Allocation, BigFraction> welfare = found -> found.value(Hierarchy.ROOT);
    Function<Allocation, Optional<DecisionProblem>> tighten =
        welfare.andThen(value -> Optional.of(problem.withThreshold(ThresholdType.WELFARE, value)));
    Optional<BigFraction> positive = expected.filter(value -> value.signum() > 0);
    assertThat(
            findLastSolution(
                    problem.withThreshold(ThresholdType.WELFARE, BigFraction.ZERO), tighten)
                .map(welfare))
        .isEqualTo(positive);
    positive
        .map(value -> value.subtract(value.divide(1_000_000_000_000L)))
        .ifPresent(justBelow ->
            assertThat(
                    findLastSolution(
                            problem.withThreshold(ThresholdType.WELFARE, justBelow), tighten)
                        .map(welfare))
                .isEqualTo(expected));
  }

  @Property(seed = "1", tries = 110)
  void bestAlphaMatchesBruteForce(
      @ForAll("smallInstances") Instance instance,
      @ForAll("conditions") Condition condition,
      @ForAll("mostlyTrue") boolean withRelaxation) {
    usesLp = withRelaxation;
    BruteForce brute = new BruteForce(instance);
    assertBestAlpha(
        DecisionProblem.of(instance, condition, BUDGET),
        brute
            .enumerateCandidates(condition.needsParetoOptimality() ? "po" : "")
            .map(allocation -> Checker.alpha(allocation, condition))
            .reduce(Alpha::max));
  }

  @Property(seed = "2", tries = 110)
  void maxWelfareMatchesBruteForce(
      @ForAll("smallInstances") Instance instance,
      @ForAll("conditions") Condition condition,
      @ForAll @IntRange(min = 1, max = 3) int alphaHalves,
      @ForAll boolean partial,
      @ForAll("mostlyTrue") boolean withRelaxation) {
    usesLp = withRelaxation;
    BigFraction alpha = BigFraction.of(alphaHalves, 2);
    BruteForce brute = new BruteForce(instance);
    DecisionProblem problem = DecisionProblem.of(instance, condition, BUDGET).withMinAlpha(alpha);
    assertBestWelfare(
        partial ? problem.withPartialAllowed() : problem,
        (partial ? brute.enumeratePartialAllocations() : brute.enumerateAllocations())
            .filter(a -> Checker.alpha(a, condition).isAtLeast(Alpha.of(alpha)))
            .sorted(
                Comparator.<Allocation, BigFraction>comparing(a -> a.value(Hierarchy.ROOT))
                    .reversed())
            .filter(a -> !condition.needsParetoOptimality() || brute.isParetoOptimal(a))
            .map(allocation -> allocation.value(Hierarchy.ROOT))
            .findFirst());
  }

  /// Instances large enough for the search to branch and to meet many ties.
  @Provide
  Arbitrary<Instance> largerInstances() {
    return ModelArbitraries.from(random -> {
      int minUtility = List.of(0, 0, 995).get(random.nextInt(3));
      int spread = List.of(4, 10, 1000).get(random.nextInt(3));
      return Samples.drawUniform(random, 3 + random.nextInt(3), 9, minUtility, minUtility + spread);
    });
  }

  @Property(seed = "3", tries = 60)
  void matchesBacktrackingOnLargerInstances(
      @ForAll("largerInstances") Instance instance, @ForAll Notion notion) {
    usesLp = true;
    Solver backtrack = Solver.using(Engine.BACKTRACK);
    DecisionProblem problem = DecisionProblem.of(instance, notion, BUDGET);
    assertBestAlpha(
        problem, Optional.of(backtrack.bestAlpha(instance, notion, Alpha.INFINITE).alpha()));
    assertBestWelfare(
        problem,
        backtrack.maximize(instance, notion, BigFraction.ONE, Objective.WELFARE, false).getValue());
  }

  @Provide
  Arbitrary<Allocation> allocations() {
    return ModelArbitraries.from(random -> {
      Instance instance = Samples.drawUniform(random, 3, 6, 1, 1000);
      int[] leaves = instance.hierarchy().leaves();
      return Allocation.of(instance, random.ints(6, 0, 3).map(index -> leaves[index]).toArray());
    });
  }

  @Property(seed = "5", tries = 50)
  void neighbourhoodSearchMovesOnlyFreeGoods(@ForAll("allocations") Allocation start) {
    DecisionProblem problem =
        DecisionProblem.of(start.instance(), Notion.OPT_WEF, BUDGET)
            .withoutCondition()
            .withThreshold(ThresholdType.WELFARE, BigFraction.ZERO);
    BitSet firstTwo = BitSet.valueOf(new long[] {3});
    SearchResult result =
        new BranchAndCut(problem, BUDGET)
            .createNeighbourhoodSearch(start, firstTwo)
            .advance(problem, UNLIMITED_EFFORT);
    assertThat(((SearchResult.Found) result).allocation().owners())
        .endsWith(start.owner(2), start.owner(3), start.owner(4), start.owner(5));
  }
}
