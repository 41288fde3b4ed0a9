package org.multifair.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.Catalogue;
import org.multifair.instances.Newick;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Generated;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;

/// The contract of every [Engine]. A new constant is tested automatically.
class EngineContractTest {

  private static Instance loadBuiltIn(String name) {
    return Catalogue.find(name).orElseThrow();
  }

  @Property(seed = "1", tries = 70)
  void bestAlphaMatchesBruteForce(
      @ForAll @Generated(leaves = 4, goods = 4) Instance instance, @ForAll Notion notion) {
    Alpha expected = new BruteForce(instance).computeMaxAlpha(notion);
    for (Engine engine : Engine.values()) {
      Solver solver = Solver.using(engine);
      Optimum optimum = solver.bestAlpha(instance, notion, Alpha.INFINITE);
      assertThat(optimum).as("%s on %s", engine, instance).isInstanceOf(Optimum.Optimal.class);
      assertThat(optimum.alpha()).as("%s on %s", engine, instance).isEqualTo(expected);
      assertThat(Checker.alpha(optimum.allocation(), notion)).isEqualTo(expected);
      assertThat(solver.solve(instance, notion))
          .isInstanceOf(expected.isFair() ? Decision.Exists.class : Decision.None.class);
      if (!expected.isInfinite()) {
        assertThat(solver.solve(instance, notion, expected.fraction()))
            .isInstanceOf(Decision.Exists.class);
      }
    }
  }

  @Property(seed = "2", tries = 30)
  void maxWelfareMatchesBruteForce(
      @ForAll @Generated(leaves = 4, goods = 4) Instance instance, @ForAll Notion notion) {
    BruteForce brute = new BruteForce(instance);
    Optional<BigFraction> expected =
        brute
            .enumerateAllocations()
            .filter(allocation -> brute.computeAlpha(allocation, notion).isFair())
            .map(allocation -> allocation.value(Hierarchy.ROOT))
            .max(Comparator.naturalOrder());
    for (Engine engine : Engine.values()) {
      Maximum welfare =
          Solver.using(engine)
              .maximize(instance, notion, BigFraction.ONE, Objective.WELFARE, false);
      assertThat(welfare.getValue()).as("%s on %s", engine, instance).isEqualTo(expected);
      assertThat(welfare.optimal()).isEqualTo(expected.isPresent());
    }
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void refutesTheoremFiveAndSolvesTheoremSix(Engine engine) {
    Solver solver = Solver.using(engine).confirming();
    Decision.None none = (Decision.None) solver.solve(loadBuiltIn("theorem-5"), Notion.AGNO_WEF1);
    assertThat(none.engine()).doesNotContain(none.confirmedBy().orElseThrow());
    assertThat(solver.bestAlpha(loadBuiltIn("theorem-5"), Notion.AGNO_WEF1).alpha())
        .hasToString("9/10");
    assertThat(solver.bestAlpha(loadBuiltIn("theorem-5"), Notion.OPT_WEF1).alpha())
        .hasToString("3/4");
    assertThat(solver.solve(loadBuiltIn("theorem-6"), Notion.AGNO_WEF1))
        .isInstanceOf(Decision.Exists.class);
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void returnsMinimalConflict(Engine engine) {
    Hierarchy tree = Newick.parse("((:9,:1):2,(:9,:1):2)");
    Valuation high = Valuation.of(9, 9, 9, 9, 9);
    Valuation low = Valuation.of(1, 1, 1, 1, 1);
    Instance instance = Instance.of(tree, List.of(high, low, high, low));
    Conflict conflict =
        Solver.using(engine).explain(instance, Notion.AGNO_WEF1, BigFraction.ONE).orElseThrow();
    BruteForce brute = new BruteForce(instance);
    Set<List<SiblingPair>> violatedPairSets =
        brute
            .enumerateAllocations()
            .map(a ->
                conflict.pairs().stream()
                    .filter(pair ->
                        !brute
                            .computePairAlpha(a, Notion.AGNO_WEF1, pair.envier(), pair.rival())
                            .isFair())
                    .toList())
            .collect(Collectors.toSet());
    assertThat(conflict.minimal()).isTrue();
    assertThat(violatedPairSets).doesNotContain(List.of());
    assertThat(conflict.pairs()).allMatch(pair -> violatedPairSets.contains(List.of(pair)));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void decidesInstanceWithThirtySiblings(Engine engine) {
    Hierarchy flat = Hierarchy.of(new Node(null, null, Collections.nCopies(30, Node.of())));
    Instance instance = Instance.of(flat, Collections.nCopies(30, Valuation.of(3, 2, 1, 1)));
    Solver solver = Solver.using(engine);
    assertThat(solver.solve(instance, Notion.OPT_WEFX)).isInstanceOf(Decision.Exists.class);
    assertThat(solver.solve(instance, Notion.OPT_WEF)).isInstanceOf(Decision.None.class);
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void returnsUnknownOnCancellationAndBoundsOnTimeout(Engine engine) {
    // With identical leaves and an odd total, no allocation is envy-free, but only parity shows it.
    long[] values = new Random(1).longs(60, 1L << 40, 1L << 41).toArray();
    values[0] += 1 - Arrays.stream(values).sum() % 2;
    Instance hard = Instance.of(Newick.parse("(,)"), Collections.nCopies(2, Valuation.of(values)));
    CancellationToken cancelled = Deadline.never();
    cancelled.cancel();
    assertThat(Solver.using(engine).withDeadline(cancelled).solve(hard, Notion.OPT_WEF))
        .isInstanceOf(Decision.Unknown.class);
    Optimum optimum =
        Solver.using(engine).withTimeLimit(Duration.ofMillis(200)).bestAlpha(hard, Notion.OPT_WEF);
    assertThat(optimum).isInstanceOf(Optimum.Bounded.class);
    assertThat(Checker.alpha(optimum.allocation(), Notion.OPT_WEF)).isEqualTo(optimum.alpha());
    assertThat(optimum.upperBound()).isGreaterThan(optimum.alpha());
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void isDeterministicForFixedSeed(Engine engine) {
    Solver solver = Solver.using(engine).withSeed(7);
    assertThat(solver.solve(loadBuiltIn("theorem-6"), Notion.AGNO_WEF1))
        .isEqualTo(solver.solve(loadBuiltIn("theorem-6"), Notion.AGNO_WEF1));
  }
}
