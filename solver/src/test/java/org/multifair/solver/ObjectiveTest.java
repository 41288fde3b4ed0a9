package org.multifair.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Newick;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.CancellationToken;
import org.multifair.model.Direction;
import org.multifair.model.Fractions;
import org.multifair.model.Generated;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.branchandcut.TreeSearch;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.objective.ObjectiveFunction;
import org.multifair.solver.internal.portfolio.ObjectiveGoal;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// Compares the objectives with their definitions, and every engine's optimum with brute force.
class ObjectiveTest {
  private static List<BigFraction> computeEntitlements(Hierarchy tree) {
    IntFunction<BigFraction> entitlement =
        leaf ->
            IntStream.iterate(leaf, node -> node > 0, tree::parent)
                .mapToObj(tree::share)
                .reduce(BigFraction.ONE, BigFraction::multiply);
    return Arrays.stream(tree.leaves()).mapToObj(entitlement).toList();
  }

  /// Returns the numbers that `objective` compares; the Nash product is raised to a rational power.
  private static List<BigFraction> computeSortKey(Allocation allocation, Objective objective) {
    Hierarchy tree = allocation.instance().hierarchy();
    List<BigFraction> entitlements = computeEntitlements(tree);
    int sign = allocation.instance().direction() == Direction.GOODS ? 1 : -1;
    List<BigFraction> values =
        Arrays.stream(tree.leaves())
            .mapToObj(leaf -> allocation.value(leaf).multiply(sign))
            .toList();
    IntStream leaves = IntStream.range(0, values.size());
    if (objective == Objective.WELFARE) {
      return List.of(allocation.value(Hierarchy.ROOT).multiply(sign));
    }
    if (objective == Objective.LEXIMIN) {
      return leaves.mapToObj(i -> values.get(i).divide(entitlements.get(i))).sorted().toList();
    }
    BigInteger denominator =
        entitlements.stream()
            .map(BigFraction::getDenominator)
            .reduce(BigInteger.ONE, Fractions::lcm);
    List<BigFraction> powers =
        leaves
            .filter(i -> values.get(i).signum() > 0)
            .mapToObj(i -> values.get(i).pow(entitlements.get(i).multiply(denominator).intValue()))
            .toList();
    return List.of(
        BigFraction.of(powers.size()),
        powers.stream().reduce(BigFraction.ONE, BigFraction::multiply));
  }

  private static int compareLexicographically(List<BigFraction> first, List<BigFraction> second) {
    return Arrays.compare(first.toArray(BigFraction[]::new), second.toArray(BigFraction[]::new));
  }

  private static Instance drawInstance(Random random) {
    return Samples.drawWithBoundedTotals(() ->
        random.nextInt(3) == 0
            ? RandomInstances.generateWithAnyLimits(random, 3, 4)
            : RandomInstances.generateInstance(random, 4, 4));
  }

  /// Six allocations of an instance whose entitlements are short enough to serve as exponents.
  @Provide
  Arbitrary<List<Allocation>> allocations() {
    return ModelArbitraries.from(random -> {
      Instance instance =
          Stream.generate(() -> drawInstance(random))
              .filter(drawn ->
                  computeEntitlements(drawn.hierarchy()).stream()
                      .allMatch(entitlement -> entitlement.getDenominator().bitLength() < 6))
              .findFirst()
              .orElseThrow();
      return Stream.generate(() -> RandomInstances.generateAllocation(random, instance))
          .limit(6)
          .toList();
    });
  }

  @Property(seed = "1", tries = 100)
  void comparisonMatchesDefinition(
      @ForAll("allocations") List<Allocation> allocations, @ForAll Objective objective) {
    Allocation first = allocations.getFirst();
    for (Allocation second : allocations) {
      assertThat(Integer.signum(objective.compare(first, second)))
          .isEqualTo(
              Integer.signum(
                  compareLexicographically(
                      computeSortKey(first, objective), computeSortKey(second, objective))));
    }
  }

  @Test
  void distinguishesNearTiesUnderHugeExponents() {
    BigFraction heavy = BigFraction.of(10).pow(30);
    Hierarchy tree =
        Newick.parse("(,,)").withWeights(List.of(BigFraction.ONE, heavy, heavy, BigFraction.ONE));
    BigFraction tiny = BigFraction.of(10).pow(-60);
    for (int sign = -1; sign <= 1; sign++) {
      // The heavy leaves get 6 and 10, or 15 and about 4.
      List<BigFraction> second =
          List.of(BigFraction.of(4).add(tiny.multiply(sign)), BigFraction.of(10), BigFraction.ZERO);
      Instance instance =
          Instance.of(
              tree, List.of(Valuation.of(6, 15, 0), Valuation.of(second), Valuation.of(0, 0, 7)));
      assertThat(
              Objective.NASH.compare(
                  Allocation.of(instance, 2, 1, 3), Allocation.of(instance, 1, 2, 3)))
          .isEqualTo(sign);
    }
  }

  record Sample(Instance instance, String conditionName, boolean partial, boolean confirm) {}

  @Provide
  Arbitrary<Sample> samples() {
    return ModelArbitraries.from(random ->
        new Sample(
            drawInstance(random),
            RandomInstances.generateAnyConditionName(random).replace("+po", ""),
            random.nextInt(4) == 3,
            random.nextInt(4) == 3));
  }

  @Property(seed = "2", tries = 90)
  void optimumMatchesBruteForce(
      @ForAll("samples") Sample sample,
      @ForAll @IntRange(max = 2) int alphaHalves,
      @ForAll Objective objective,
      @ForAll Engine engine) {
    Instance instance = sample.instance;
    String name = sample.conditionName;
    BigFraction alpha = BigFraction.of(alphaHalves, 2);
    BruteForce brute = new BruteForce(instance);
    Optional<Allocation> expected =
        (sample.partial ? brute.enumeratePartialAllocations() : brute.enumerateAllocations())
            .filter(allocation -> brute.computeAlpha(allocation, name).isAtLeast(Alpha.of(alpha)))
            .max(
                objective == Objective.NASH
                    ? objective
                    : (first, second) ->
                        compareLexicographically(
                            computeSortKey(first, objective), computeSortKey(second, objective)));
    Solver solver = sample.confirm ? Solver.using(engine).confirming() : Solver.using(engine);
    Maximum maximum =
        solver.maximize(instance, Conditions.parse(name), alpha, objective, sample.partial);
    assertThat(maximum.optimal()).isEqualTo(expected.isPresent());
    if (maximum.decision() instanceof Decision.Exists found) {
      assertThat(objective.compare(found.allocation(), expected.orElseThrow())).isZero();
    } else {
      assertThat(maximum.decision()).isInstanceOf(Decision.None.class);
    }
  }

  @Property(seed = "9", tries = 90)
  void optimumOfChoresMatchesBruteForce(
      @ForAll("samples") Sample sample,
      @ForAll @IntRange(max = 2) int alphaHalves,
      @ForAll boolean isLeximin,
      @ForAll Engine engine,
      @ForAll Random random) {
    Instance chores =
        RandomInstances.applyVariant(random, sample.instance, Generated.Variant.CHORES);
    optimumMatchesBruteForce(
        new Sample(chores, sample.conditionName, false, sample.confirm),
        alphaHalves,
        isLeximin ? Objective.LEXIMIN : Objective.WELFARE,
        engine);
  }

  @Provide
  Arbitrary<Instance> fourLeaves() {
    return ModelArbitraries.from(random ->
        Samples.drawUniform(
            random, 4, 2 + random.nextInt(6), 0, List.of(3, 10, 1000).get(random.nextInt(3))));
  }

  /// Runs branch and cut alone, so that no other component can hide a wrongly pruned subproblem.
  @Property(seed = "3", tries = 80)
  void branchAndCutAloneFindsOptimum(
      @ForAll("fourLeaves") Instance goods, @ForAll Objective objective, @ForAll boolean isChores) {
    Instance instance =
        isChores && objective != Objective.NASH ? goods.withDirection(Direction.CHORES) : goods;
    DecisionProblem problem =
        DecisionProblem.of(instance, Notion.PESS_WEF1, Budget.createUnlimited());
    ObjectiveFunction function = objective.createFunction(instance);
    SearchResult.Found best = new SearchResult.Found(Mwrr.allocate(instance), SolverComponent.MWRR);
    for (int stage = 0; stage < function.getStageCount(); stage++) {
      ObjectiveGoal goal = new ObjectiveGoal(problem, function, stage, best);
      TreeSearch search =
          new BranchAndCut(goal.createProblem(goal.getBestScore()), Budget.createUnlimited())
              .createLpSearch(ProofTree.DISCARDED);
      while (search.advance(goal.createProblem(goal.getBestScore()), Double.POSITIVE_INFINITY)
          instanceof SearchResult.Found found) {
        goal.offer(found.allocation(), found.component());
      }
      best = goal.getBestSolution();
    }
    Maximum expected =
        Solver.using(Engine.BACKTRACK)
            .maximize(instance, Notion.PESS_WEF1, BigFraction.ONE, objective, false);
    assertThat(objective.compare(best.allocation(), expected.getAllocation().orElseThrow()))
        .isZero();
  }

  @Provide
  Arbitrary<Instance> fiveLeaves() {
    return ModelArbitraries.from(random -> Samples.drawUniform(random, 5, 10, 1, 1000));
  }

  @Property(seed = "4", tries = 10)
  void upperBoundAfterCancellationIsAtLeastOptimum(
      @ForAll("fiveLeaves") Instance instance, @ForAll Objective objective) {
    Function<Solver, Maximum> run =
        solver -> solver.maximize(instance, Notion.PESS_WEF1, BigFraction.ONE, objective, false);
    Solver auto = Solver.using(Engine.AUTO);
    List<BigFraction> best = objective.evaluate(run.apply(auto).getAllocation().orElseThrow());
    CancellationToken token = Deadline.never();
    List<BigFraction> bound =
        run.apply(auto.withDeadline(token).withListener(_ -> token.cancel())).upperBound();
    assertThat(bound).isNotEmpty();
    assertThat(compareLexicographically(best.subList(0, bound.size()), bound)).isNotPositive();
  }
}
