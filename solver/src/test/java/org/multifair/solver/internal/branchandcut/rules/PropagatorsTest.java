package org.multifair.solver.internal.branchandcut.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Catalogue;
import org.multifair.instances.Newick;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Envy;
import org.multifair.model.Estimate;
import org.multifair.model.Generated;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomConditions;
import org.multifair.model.RandomInstances;
import org.multifair.model.Relaxation;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.branchandcut.lp.MultiplierSearch;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.ThresholdType;

/// Runs each propagator on bounds around an allocation that only just solves its problem. None may
/// exclude that solution, and no cut may be stronger there than its exact premise.
class PropagatorsTest {
  private static final Budget BUDGET = Budget.createUnlimited();
  private static final BigFraction ALMOST_ONE =
      BigFraction.ONE.subtract(BigFraction.of(10).pow(-40));

  /// A problem, one solution with its variable values, and random bounds that contain it.
  record Fixture(
      DecisionProblem problem,
      Allocation solution,
      CountVariables variables,
      int[] point,
      VariableBounds bounds) {

    /// Returns nothing if the instance is trivial, or if the allocation is not a solution.
    static Optional<Fixture> draw(Random random) {
      int maxLeaves = 2 + random.nextInt(random.nextBoolean() ? 3 : 11);
      Instance instance = RandomInstances.generateInstance(random, maxLeaves, 4 + 2 * maxLeaves);
      if (instance.hierarchy().size() == 1 || instance.itemCount() == 0) {
        return Optional.empty();
      }
      Condition condition =
          random.nextInt(4) == 0
              ? RandomConditions.generateCondition(random.nextLong())
              : Conditions.parse(RandomInstances.generateConditionName(random).replace("+po", ""));
      Allocation solution =
          switch (random.nextInt(5)) {
            case 0, 1 -> Mwrr.allocate(instance);
            case 2, 3 -> RandomInstances.generateAllocation(random, instance);
            // With one allocated good, no other rounding can compensate for a wrong one.
            default ->
                Allocation.of(
                    instance,
                    Map.of(
                        instance.hierarchy().label(instance.hierarchy().leaves()[0]),
                        List.of("g1")));
          };
      BigFraction alpha = Checker.alpha(solution, condition).min(Alpha.parse("1000")).fraction();
      DecisionProblem base = DecisionProblem.of(instance, condition, BUDGET);
      base =
          solution.isComplete()
              ? base.withMinAlpha(alpha)
              : base.withMinAlpha(alpha).withPartialAllowed();
      DecisionProblem problem =
          switch (random.nextInt(3)) {
            case 0 ->
                base.withAlphaAbove(
                    random.nextBoolean() ? alpha.multiply(ALMOST_ONE) : alpha.divide(2));
            case 1 ->
                base.withThreshold(
                    ThresholdType.WELFARE, solution.value(Hierarchy.ROOT).multiply(ALMOST_ONE));
            default -> base;
          };
      if (!problem.isSolution(solution)) {
        return Optional.empty();
      }
      CountVariables variables = new CountVariables(problem, BUDGET);
      int[] point = Points.of(solution, variables);
      VariableBounds bounds = new VariableBounds(variables);
      double fixRate = random.nextDouble();
      for (int variable = 0; variable < point.length; variable++) {
        if (random.nextDouble() < fixRate * fixRate) {
          bounds.tighten(
              List.of(
                  new Step.Bound(
                      variables.toGoodCount(variable), random.nextBoolean(), point[variable])));
        }
      }
      return Optional.of(new Fixture(problem, solution, variables, point, bounds));
    }

    void assertPreservedBy(Optional<Step> step) {
      assertThat(Points.isPreservedBy(point, step, variables))
          .as("%s in %s", step, solution)
          .isTrue();
    }

    /// Returns the solution's point, or a convex combination of it with another.
    double[] drawNearbyPoint(Random random) {
      int[] other = Points.of(Mwrr.allocate(variables.instance), variables);
      double weight = random.nextBoolean() ? 0 : random.nextDouble();
      return IntStream.range(0, point.length)
          .mapToDouble(variable -> (1 - weight) * point[variable] + weight * other[variable])
          .toArray();
    }
  }

  @Provide
  Arbitrary<Fixture> fixtures() {
    return ModelArbitraries.from(Fixture::draw).filter(Optional::isPresent).map(Optional::get);
  }

  @Property(seed = "1", tries = 600)
  void sizePropagationPreservesSolution(@ForAll("fixtures") Fixture fixture) {
    SizePropagator propagator = new SizePropagator(fixture.problem, fixture.variables);
    // Cached state from a stricter problem must not affect the result.
    propagator.propagate(fixture.bounds, fixture.problem.withMinAlpha(BigFraction.of(1000)), 100);
    for (int maxSteps : new int[] {5, 40, 100_000}) {
      fixture.assertPreservedBy(propagator.propagate(fixture.bounds, fixture.problem, maxSteps));
    }
  }

  @Property(seed = "2", tries = 400)
  void cutIsImpliedByItsComparison(@ForAll("fixtures") Fixture fixture, @ForAll Random random) {
    DecisionProblem problem = fixture.problem;
    Iterator<ComparisonSeparator> separators =
        ComparisonSeparator.createAll(
                problem, ScaledValueTable.ofFixedPoint(fixture.variables, problem))
            .iterator();
    for (int envier = 1; envier < problem.getTree().size(); envier++) {
      for (Comparison comparison : problem.getComparisons(envier)) {
        ComparisonSeparator separator = separators.next();
        if (!separator.getCutTerms().isEmpty()) {
          separator.computeViolation(fixture.drawNearbyPoint(random), fixture.bounds, 0);
          Cut cut = separator.createCut(fixture.bounds);
          long surplus = Points.computeSurplus(fixture.point, cut, fixture.variables);
          for (Comparison.Inequality inequality : comparison.alternatives()) {
            BigFraction exact =
                computeExactSurplus(inequality, fixture)
                    .multiply(BigFraction.of(2).pow(cut.exponent));
            assertThat(BigFraction.of(surplus)).isGreaterThanOrEqualTo(exact);
          }
          assertThat(surplus)
              .isGreaterThanOrEqualTo(
                  problem.isStrict() ? separator.getStrictSurplus(cut, fixture.bounds) : 0);
        }
      }
    }
  }

  /// Checks single coefficients, since in a whole cut one rounding can hide another.
  @Property(seed = "6", tries = 100)
  void roundsEachCoefficientUp(
      @ForAll @Generated(leaves = 4, goods = 8) Instance instance,
      @ForAll Notion notion,
      @ForAll @IntRange(min = 1, max = 9) int alphaSevenths) {
    Estimate estimate = notion.estimate();
    DecisionProblem problem =
        DecisionProblem.of(instance, Notion.of(estimate, Relaxation.WEF), BUDGET)
            .withMinAlpha(BigFraction.of(alphaSevenths, 7));
    CountVariables variables = new CountVariables(problem, BUDGET);
    for (ComparisonSeparator separator :
        ComparisonSeparator.createAll(problem, ScaledValueTable.ofFixedPoint(variables, problem))) {
      Cut cut = separator.createCut(new VariableBounds(variables));
      int envier = separator.pair.envier();
      int rival = separator.pair.rival();
      int ownLeaf = variables.tree.leaves(envier)[0];
      for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
        BigFraction unit = BigFraction.of(2).pow(-cut.exponent);
        BigFraction rightHandSide =
            variables
                .kinds
                .getEstimates(estimate, envier)
                .get(kindIndex)
                .multiply(problem.getRate(envier, rival));
        assertThat(
                unit.multiply(cut.getCoefficient(variables.tree.leafIndex(rival), kindIndex))
                    .add(rightHandSide)
                    .signum())
            .isNotNegative();
        assertThat(unit.multiply(cut.getCoefficient(variables.getHolder(ownLeaf), kindIndex)))
            .isGreaterThanOrEqualTo(variables.kinds.getUtilities(ownLeaf).get(kindIndex));
      }
    }
  }

  /// Returns `left − α · right` at the solution, divided by the factor of the first left term.
  private static BigFraction computeExactSurplus(
      Comparison.Inequality inequality, Fixture fixture) {
    Envy sides =
        Checker.evaluateComparisons(
                fixture.solution, List.of(new Comparison(1, 1, List.of(inequality))))
            .getFirst();
    BigFraction first = inequality.own().terms().getFirst().factor(fixture.variables.tree);
    return sides.own().subtract(sides.envied().multiply(fixture.problem.alpha())).divide(first);
  }

  @Property(seed = "3", tries = 200)
  void valueCutIsTightAtItsValue(@ForAll("fixtures") Fixture fixture, @ForAll Random random) {
    int node = random.nextInt(fixture.variables.tree.size());
    ScaledValueTable valueTable = ScaledValueTable.ofFixedPoint(fixture.variables, fixture.problem);
    Cut cut =
        Cut.ofValue(valueTable, node, fixture.solution.value(node), new Premise.WelfareThreshold());
    assertThat(Points.computeSurplus(fixture.point, cut, fixture.variables))
        .isBetween(0L, fixture.variables.instance.itemCount() + 1L);
  }

  @Property(seed = "4", tries = 600)
  void lagrangianPreservesPointWhereEveryCutIsTight(
      @ForAll("fixtures") Fixture fixture, @ForAll Random random) {
    CountVariables variables = fixture.variables;
    int cutCount = 1 + random.nextInt(4);
    LagrangianBound sum =
        new LagrangianBound(
            fixture.bounds,
            cutCount,
            random.nextBoolean()
                ? LagrangianBound.SHORT_PRECISION
                : LagrangianBound.FULL_PRECISION);
    long unit = 1L << (random.nextBoolean() ? 3 : Cut.getBitsPerGood(variables) - 1);
    // A higher bias toward the solution's columns leaves the sum less slack.
    long bias = random.nextInt(3) * unit / 2;
    for (int remaining = cutCount; remaining > 0; remaining--) {
      long[][] rows = new long[variables.ownerCount][variables.kindCount];
      long value = 0;
      for (int owner = 0; owner < variables.ownerCount; owner++) {
        for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
          int count = fixture.point[variables.indexOf(owner, kindIndex)];
          rows[owner][kindIndex] = random.nextLong(-unit / 2, unit / 2) + (count > 0 ? bias : 0);
          value += count * rows[owner][kindIndex];
        }
      }
      sum.addCut(
          new Cut(rows, value, new Premise.WelfareThreshold(), 0, null), 0, random.nextDouble());
    }
    fixture.assertPreservedBy(sum.propagate());
  }

  @Property(seed = "5", tries = 100)
  void multipliersNeverRefuteSatisfiableProblem(@ForAll("fixtures") Fixture fixture) {
    Assume.that(!fixture.problem.partial());
    MultiplierSearch search =
        new MultiplierSearch(fixture.problem, new VariableBounds(fixture.variables));
    assertThat(search.findRefutation(BUDGET.withEffort(1e-3))).isEmpty();
  }

  @Test
  void sizePropagationDistinguishesDroppingTwoGoodsFromOne() {
    Instance theorem5 = Catalogue.find("theorem-5").orElseThrow();
    Function<Integer, DecisionProblem> dropping =
        count ->
            DecisionProblem.of(
                theorem5,
                (tree, j) ->
                    Arrays.stream(tree.siblings(j))
                        .mapToObj(k ->
                            Comparison.of(
                                j,
                                k,
                                Goods.receivedBy(j).total().perWeight(j),
                                Goods.estimated(Estimate.AGNO, j, k)
                                    .withoutHighest(count)
                                    .perWeight(k)))
                        .toList(),
                BUDGET);
    Predicate<DecisionProblem> refuted =
        problem -> new BranchAndCut(problem, BUDGET).refuteBySizes(problem).isPresent();
    assertThat(dropping.apply(1)).matches(refuted);
    assertThat(dropping.apply(2)).matches(refuted.negate());
    // The best α under WEF2 is 12/5.
    assertThat(dropping.apply(2).withMinAlpha(BigFraction.of(12, 5))).matches(refuted.negate());
    assertThat(dropping.apply(2).withAlphaAbove(BigFraction.of(12, 5))).matches(refuted);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "agno-wef1",
        "opt-wefx",
        "agno-wwef1",
        "pess-wef:1/2,1/2",
        "agno-wprop1",
        "leaves-ef1"
      })
  void sizesAndMultipliersRefuteAlphaOfTwo(String name) {
    Valuation row = Valuation.of(LongStream.rangeClosed(100, 139).toArray());
    Instance instance = Instance.of(Newick.parse("(,,,)"), Collections.nCopies(4, row));
    DecisionProblem problem =
        DecisionProblem.of(instance, Conditions.parse(name), BUDGET)
            .withMinAlpha(BigFraction.of(2));
    BranchAndCut branchAndCut = new BranchAndCut(problem, BUDGET);
    assertThat(branchAndCut.refuteBySizes(problem)).isPresent();
    assertThat(branchAndCut.createMultiplierSearch(problem).findRefutation(BUDGET)).isPresent();
  }
}
