package org.multifair.solver.internal.portfolio;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.model.Allocation;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.Generated;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Maximum;
import org.multifair.solver.Objective;
import org.multifair.solver.Samples;
import org.multifair.solver.Solver;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.objective.Utilitarian;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// Compares each upper bound on welfare with the true optimum.
class WelfareBoundsTest {
  private static final Budget BUDGET = Budget.createUnlimited();

  private static Optional<BigFraction> findMaxWelfare(Stream<Allocation> allocations) {
    return allocations.map(a -> a.value(Hierarchy.ROOT)).max(Comparator.naturalOrder());
  }

  @Property(seed = "1", tries = 200)
  void limitRelaxationBoundsEveryAllocation(
      @ForAll @Generated(leaves = 3, goods = 5, features = Generated.Features.ANY_LIMITS)
          Instance instance) {
    List<Limit> duplicated =
        Stream.concat(instance.limits().stream(), instance.limits().stream()).toList();
    Optional<LimitRelaxation.Result> relaxed =
        LimitRelaxation.solve(instance.withLimits(duplicated), BUDGET);
    assertThat(relaxed.isPresent())
        .isEqualTo(instance.utilities().stream().anyMatch(row -> row.total().signum() > 0));
    BruteForce brute = new BruteForce(instance);
    BigFraction maxWelfare = findMaxWelfare(brute.enumeratePartialAllocations()).orElse(null);
    Statistics.collect(relaxed.isPresent() && maxWelfare != null);
    Statistics.coverage(checker -> checker.check(true).percentage(percent -> percent > 70));
    if (relaxed.isEmpty() || maxWelfare == null) {
      return;
    }
    assertThat(relaxed.get().bound()).isGreaterThanOrEqualTo(maxWelfare);
    boolean hasOnlyCapacities =
        instance.limits().stream()
            .allMatch(limit -> limit.atLeast() == 0 && limit.credits().isEmpty());
    assertThat(!hasOnlyCapacities || brute.satisfiesLimits(relaxed.get().allocation())).isTrue();
    if (hasOnlyCapacities && instance.limits().size() == 1) {
      assertThat(relaxed.get().bound()).isLessThan(maxWelfare.add(maxWelfare.divide(1000)));
    }
  }

  @Test
  void maximizesPartialAllocationOnSingleNode() {
    List<Limit> overlapping =
        List.of(
            new Limit(Limit.EACH_LEAF, Set.of("g1", "g2"), 1),
            new Limit(Limit.EACH_LEAF, Set.of("g1", "g3"), 1));
    Instance instance =
        Instance.of(Hierarchy.of(Node.of()), List.of(Valuation.of(42, 41, 40)))
            .withLimits(overlapping);
    assertThat(
            Solver.using(Engine.AUTO)
                .maximize(instance, Notion.AGNO_WEF1, BigFraction.ONE, Objective.WELFARE, true)
                .getValue())
        .hasValue(BigFraction.of(81));
  }

  @Property(seed = "2", tries = 120)
  void unconstrainedWelfareRespectsLimits(
      @ForAll @Generated(leaves = 3, goods = 5, features = Generated.Features.ANY_LIMITS)
          Instance instance,
      @ForAll boolean partial) {
    Solver solver = Solver.using(Engine.AUTO);
    Maximum welfare =
        solver.maximize(instance, Notion.AGNO_WEF1, BigFraction.ONE, Objective.WELFARE, partial);
    BruteForce brute = new BruteForce(instance);
    boolean fairExists =
        (partial ? brute.enumeratePartialAllocations() : brute.enumerateAllocations())
            .anyMatch(allocation -> Checker.isFair(allocation, Notion.AGNO_WEF1));
    assertThat(welfare.optimal()).isEqualTo(fairExists);
    Statistics.collect(fairExists);
    Statistics.coverage(checker -> checker.check(true).percentage(percent -> percent > 30));
    if (!fairExists) {
      return;
    }
    Maximum.WelfareBound unconstrained = welfare.unconstrainedWelfare().orElseThrow();
    assertThat(
            findMaxWelfare(
                partial ? brute.enumeratePartialAllocations() : brute.enumerateAllocations()))
        .hasValue(unconstrained.value());
    assertThat(unconstrained.attained()).isTrue();
    assertThat(welfare.getValue()).hasValue(welfare.upperBound().getFirst());
    assertThat(welfare.getRelativeGap()).hasValue(BigFraction.ZERO);
  }

  @Provide
  Arbitrary<Instance> fiveLeaves() {
    return ModelArbitraries.from(random ->
        Samples.createInstance(
            RandomInstances.generateHierarchy(random, 5),
            () -> random.longs(10, 0, 10L << random.nextInt(4)).toArray()));
  }

  @Property(seed = "3", tries = 30)
  void upperBoundSearchAlwaysBracketsOptimum(@ForAll("fiveLeaves") Instance instance) {
    Notion notion = Notion.PESS_WEF1;
    Solver backtrack = Solver.using(Engine.BACKTRACK);
    Maximum expected =
        backtrack.maximize(instance, notion, BigFraction.ONE, Objective.WELFARE, false);
    BigFraction optimum = expected.getValue().orElseThrow();
    Allocation start = ((Decision.Exists) backtrack.solve(instance, notion)).allocation();
    ObjectiveGoal goal =
        new ObjectiveGoal(
            DecisionProblem.of(instance, notion, BUDGET),
            new Utilitarian(instance),
            0,
            new SearchResult.Found(start, SolverComponent.BACKTRACK));
    UpperBoundSearch search =
        new UpperBoundSearch(goal, new BranchAndCut(goal.createProblem(optimum), BUDGET));
    while (!goal.isMet() && search.advance(1e-5) instanceof SearchResult.Unknown) {
      assertThat(optimum).isBetween(goal.getBestScore(), goal.getUpperBound());
    }
    assertThat(goal.getBestScore()).isEqualTo(optimum);
  }
}
