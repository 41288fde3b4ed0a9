package org.multifair.solver.internal.branchandcut.lp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.RandomInstances;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.Engine;
import org.multifair.solver.Objective;
import org.multifair.solver.Samples;
import org.multifair.solver.Solver;
import org.multifair.solver.internal.backtracking.Enumeration;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.Points;
import org.multifair.solver.internal.branchandcut.rules.SizePropagator;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;
import org.multifair.solver.internal.problem.ThresholdType;

/// Dives from the root toward a solution, on instances where the LP branches. At each depth, every
/// cut and every propagation must be valid for all remaining solutions.
class LinearRelaxationTest {
  private static final Budget BUDGET = Budget.createUnlimited();

  @Provide
  Arbitrary<DecisionProblem> problems() {
    return ModelArbitraries.from(LinearRelaxationTest::drawNearlyOptimalProblem);
  }

  @Property(seed = "1", tries = 120)
  void cutsAndPropagationPreserveEverySolution(
      @ForAll("problems") DecisionProblem problem, @ForAll Random random) {
    List<Allocation> solutions = new ArrayList<>();
    new Enumeration(problem, EffortMeter.of(BUDGET), BUDGET)
        .run((solution, _) -> solutions.add(solution) && solutions.size() < 200);
    Assume.that(!solutions.isEmpty());
    CountVariables variables = new CountVariables(problem, BUDGET);
    List<int[]> points =
        solutions.stream().map(solution -> Points.of(solution, variables)).toList();
    int branchCount = 0;
    for (int dive = 0; dive < 3; dive++) {
      branchCount += followRandomPath(problem, variables, points, random);
    }
    Statistics.label("branches")
        .collect(branchCount >= 6)
        .coverage(coverage -> coverage.check(true).percentage(percent -> percent > 25));
  }

  /// Draws a threshold just below the optimum, so that solutions are few and cuts are tight.
  private static DecisionProblem drawNearlyOptimalProblem(Random random) {
    int leafCount = 3 + random.nextInt(2);

    int minUtility = List.of(0, 0, 995).get(random.nextInt(3));
    int spread = List.of(5, 20, 1000).get(random.nextInt(3));
    Instance instance =
        Samples.drawUniform(random, leafCount, 12 - leafCount, minUtility, minUtility + spread);
    if (random.nextInt(4) == 0) {
      instance =
          instance.withLimits(List.of(new Limit(Limit.EACH_LEAF, Set.of("g1", "g2", "g3"), 1)));
    }
    Condition condition =
        Conditions.parse(RandomInstances.generateConditionName(random).replace("+po", ""));
    Solver solver = Solver.using(Engine.BACKTRACK);
    BigFraction best = solver.bestAlpha(instance, condition, Alpha.parse("50")).alpha().fraction();
    BigFraction almostOne =
        BigFraction.ONE.subtract(BigFraction.of(1, random.nextBoolean() ? 50 : 1_000_000_000));
    DecisionProblem base = DecisionProblem.of(instance, condition, BUDGET);
    BigFraction alpha = best.multiply(BigFraction.of(9, 10));
    return switch (random.nextInt(3)) {
      case 0 -> base.withMinAlpha(best);
      case 1 -> base.withAlphaAbove(best.multiply(almostOne));
      default ->
          base.withMinAlpha(alpha)
              .withThreshold(
                  ThresholdType.WELFARE,
                  solver
                      .maximize(instance, condition, alpha, Objective.WELFARE, false)
                      .getValue()
                      .orElseThrow()
                      .multiply(almostOne));
    };
  }

  /// Follows one random path toward a solution, and returns the number of branches taken.
  private static int followRandomPath(
      DecisionProblem problem, CountVariables variables, List<int[]> solutions, Random random) {
    LinearRelaxation relaxation = new LinearRelaxation(problem, variables);
    Brancher brancher = new Brancher(relaxation);
    SizePropagator propagator = new SizePropagator(problem, variables);
    VariableBounds bounds = new VariableBounds(variables);
    Tableau tableau = relaxation.createTableau(bounds);
    List<int[]> points = solutions;
    for (int branchCount = 0; ; branchCount++) {
      if (random.nextBoolean()) {
        applyAndCheck(propagator.propagate(bounds, problem, 500), points, bounds);
      }
      tableau.applyBounds(bounds);
      DualSimplex.Status status = relaxation.solve(tableau, bounds);
      assertCutsHold(tableau, problem, points, bounds);
      if (status == DualSimplex.Status.OPTIMAL) {
        applyAndCheck(relaxation.pruneTies(tableau, bounds), points, bounds);
      }
      applyAndCheck(
          relaxation.createLagrangian(tableau, status, bounds).propagate(), points, bounds);
      tableau.applyBounds(bounds);
      Optional<Brancher.Choice> choice =
          status == DualSimplex.Status.OPTIMAL
              ? brancher.selectBranch(tableau, bounds)
              : Optional.empty();
      // Symmetry breaking may keep only a permutation of a solution, so stop at twins.
      if (choice.isEmpty() || !choice.get().branch().twins().isEmpty()) {
        return branchCount;
      }
      Step.Branch branch = choice.get().branch();
      Predicate<int[]> isUp =
          point -> Points.evaluateCount(point, branch.count(), variables) > branch.atMost();
      if (choice.get().otherPruneStep().isPresent()) {
        assertThat(points).allMatch(point -> isUp.test(point) == choice.get().up());
      }
      boolean up = isUp.test(points.get(random.nextInt(points.size())));
      points = points.stream().filter(point -> isUp.test(point) == up).toList();
      bounds.applyBranch(branch, up);
      tableau.applyBounds(bounds);
      tableau.addBranch(branch, up);
    }
  }

  private static void assertCutsHold(
      Tableau tableau, DecisionProblem problem, List<int[]> points, VariableBounds bounds) {
    Stream.concat(
            Arrays.stream(tableau.basicCuts, 0, tableau.rowCount),
            Arrays.stream(tableau.nonbasicCuts, 0, tableau.columnCount))
        .filter(Objects::nonNull)
        .forEach(cut -> {
          long surplus =
              problem.isStrict() && cut.source != null
                  ? cut.source.getStrictSurplus(cut, bounds)
                  : 0;
          assertThat(points)
              .allMatch(point -> Points.computeSurplus(point, cut, bounds.variables) >= surplus);
        });
  }

  /// Applies `step` to `bounds`, and asserts that it excludes none of `points`.
  private static void applyAndCheck(
      Optional<Step> step, List<int[]> points, VariableBounds bounds) {
    assertThat(points)
        .as("%s", step)
        .allMatch(point -> Points.isPreservedBy(point, step, bounds.variables));
    step.ifPresent(propagation -> bounds.tighten(((Step.Propagate) propagation).bounds()));
    for (int[] point : points) {
      assertThat(IntStream.range(0, point.length))
          .allMatch(variable ->
              bounds.lower[variable] <= point[variable]
                  && point[variable] <= bounds.upper[variable]);
    }
  }
}
