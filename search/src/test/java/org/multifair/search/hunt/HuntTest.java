package org.multifair.search.hunt;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Catalogue;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.TreeEnumerator;
import org.multifair.search.run.Runner;
import org.multifair.search.run.Shard;
import org.multifair.search.run.TimeLimits;
import org.multifair.search.run.WorkerPool;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;

class HuntTest {
  private static final Scope BALANCED_SCOPE = Scope.of("((,),(,))", 5);

  private static HuntResult runHunt(Hunt.Target target, Notion notion, Scope scope) {
    return Hunt.of(target, notion, scope).run(Runner.local());
  }

  private static Find getCounterexample(HuntResult result, Scope scope) {
    Find counterexample = ((HuntResult.Found) result).find();
    assertThat(scope.contains(counterexample.instance())).isTrue();
    assertThat(counterexample.alpha().isFair()).isFalse();
    return counterexample;
  }

  @Test
  void findsTheSmallestFailureOfMwrr() {
    Scope scope = Scope.upTo(4, 5).withNormalization();
    HuntResult result = runHunt(Hunt.Target.MWRR, Notion.AGNO_WEF1, scope);
    Instance instance = getCounterexample(result, scope).instance();
    assertThat(List.of(instance.hierarchy().leafCount(), instance.itemCount()))
        .containsExactly(4, 5);
    assertThat(((HuntResult.Found) result).smallest()).isTrue();
    assertThat(
            new BruteForce(instance)
                .computeAlpha(Mwrr.allocate(instance), Notion.AGNO_WEF1)
                .isFair())
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "MWRR; OPT_WEF1; (,(,)); 4; true; true",
        "MWRR; OPT_WEF1; ((,),); 4; true; false",
        "EXISTENCE; AGNO_WEF1; ((:9,:1):2,(:9,:1):2); 5; false; true",
        "EXISTENCE; AGNO_WEF1; ((,),(,)); 5; true; false",
        "EXISTENCE; OPT_WEF1; ((,),(,)); 5; true; true",
        "EXISTENCE; PESS_WEFX; (,); 4; false; false",
        "MWRR_WHILE_FAIR_EXISTS; AGNO_WEF; (,); 1; true; false",
        "MWRR_WHILE_FAIR_EXISTS; AGNO_WEF; (,); 3; true; true"
      })
  void decidesOneTreeOverTheReals(
      Hunt.Target target,
      Notion notion,
      String tree,
      int itemCount,
      boolean normalized,
      boolean expectsFound) {
    Scope scope =
        normalized ? Scope.of(tree, itemCount).withNormalization() : Scope.of(tree, itemCount);
    HuntResult result = runHunt(target, notion, scope);
    assertThat(result).isInstanceOf(expectsFound ? HuntResult.Found.class : HuntResult.None.class);
    if (expectsFound && target != Hunt.Target.MWRR) {
      Alpha best =
          new BruteForce(getCounterexample(result, scope).instance()).computeMaxAlpha(notion);
      assertThat(best.isFair()).isEqualTo(target != Hunt.Target.EXISTENCE);
    }
  }

  /// Enumerates every instance with utilities 0 and 1, as an independent check of each "none".
  @ParameterizedTest
  @EnumSource(Notion.class)
  void agreesWithEnumerationOfBinaryInstances(Notion notion) {
    String newick = "((:1,:1):1,:2)";
    Hierarchy tree = Newick.parse(newick);
    List<Instance> all =
        IntStream.range(0, 1 << 9)
            .mapToObj(code ->
                IntStream.range(0, 3)
                    .mapToObj(leaf ->
                        Valuation.of(
                            LongStream.range(0, 3)
                                .map(itemIndex -> (code >> (3 * leaf + itemIndex)) & 1)
                                .toArray()))
                    .toList())
            .map(rows -> Instance.of(tree, rows))
            .toList();

    Scope scope = Scope.of(newick, 3).withIntegerUtilities(1);
    assertThat(runHunt(Hunt.Target.EXISTENCE, notion, scope) instanceof HuntResult.Found)
        .isEqualTo(
            all.stream()
                .anyMatch(instance ->
                    new BruteForce(instance)
                        .enumerateAllocations()
                        .noneMatch(allocation -> Checker.isFair(allocation, notion))));
    assertThat(runHunt(Hunt.Target.MWRR, notion, scope) instanceof HuntResult.Found)
        .isEqualTo(
            all.stream().anyMatch(instance -> !Checker.isFair(Mwrr.allocate(instance), notion)));
  }

  @Test
  void commonValuationsAndFreeWeightsChangeTheAnswer() {
    assertThat(
            runHunt(
                Hunt.Target.MWRR,
                Notion.OPT_WEF1,
                BALANCED_SCOPE.withValuations(Valuations.ROOT_CHILD_COMMON)))
        .isInstanceOf(HuntResult.None.class);
    assertThat(runHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, BALANCED_SCOPE))
        .isInstanceOf(HuntResult.None.class);
    Scope free = BALANCED_SCOPE.withFreeWeights(2);
    getCounterexample(runHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, free), free);
  }

  @Test
  void boundsWorstAlphaWithinPrecision() {
    Scope scope = Scope.of("(,(,))", 4).withNormalization();
    HuntResult.Found worst =
        (HuntResult.Found)
            Hunt.of(Hunt.Target.MWRR, Notion.OPT_WEF1, scope).forWorst().run(Runner.local());
    BigFraction gap =
        getCounterexample(worst, scope)
            .alpha()
            .fraction()
            .subtract(worst.lowerBound().orElseThrow().fraction());
    assertThat(gap).isBetween(BigFraction.ZERO, BigFraction.of(1, 1000));
  }

  @Test
  void heuristicFindsNormalizedInstanceWithoutFairAllocation() {
    Scope scope = Scope.upTo(9, 8).withNormalization().withFreeWeights(30);
    Find counterexample =
        getCounterexample(runHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope), scope);
    assertThat(counterexample.engines()).hasSize(2).doesNotHaveDuplicates();
    assertThat(
            Solver.using(Engine.CHOCO)
                .bestAlpha(counterexample.instance(), Notion.AGNO_WEF1)
                .alpha())
        .isEqualTo(counterexample.alpha());
  }

  @Test
  void reportsUnknownForHeuristicOnlyOrUnfinishedRun() {
    Hunt hunt = Hunt.of(Hunt.Target.MWRR, Notion.PESS_WEF1, Scope.upTo(3, 3));
    assertThat(hunt.run(Runner.local())).isInstanceOf(HuntResult.None.class);
    assertThat(hunt.withMethod(Hunt.Method.HEURISTIC).withRounds(1).run(Runner.local()))
        .isInstanceOf(HuntResult.Unknown.class);
    assertThat(hunt.run(Runner.local().withTimeLimit(Duration.ZERO)))
        .isInstanceOf(HuntResult.Unknown.class);
    TimeLimits zeroTimeout = new TimeLimits(Deadline.never(), Optional.of(Duration.ZERO));
    assertThat(
            hunt.run(
                new Runner(
                    WorkerPool.local(2), zeroTimeout, Optional.empty(), Shard.WHOLE, _ -> {})))
        .isInstanceOf(HuntResult.Unknown.class);
  }

  @Test
  void huntsCustomAlgorithmAndShrinksCounterexample() {
    Function<Instance, Allocation> dictator =
        instance ->
            Allocation.of(
                instance,
                IntStream.range(0, instance.itemCount())
                    .map(_ -> instance.hierarchy().leaves()[0])
                    .toArray());
    Scope scope = Scope.upTo(6, 6);
    HuntResult result =
        Hunt.of(Hunt.Target.MWRR, Notion.PESS_WEF1, scope)
            .runAgainst("dictator", dictator, Runner.local());
    Instance instance = getCounterexample(result, scope).instance();
    assertThat(List.of(instance.hierarchy().leafCount(), instance.itemCount()))
        .containsExactly(2, 2);
  }

  @Test
  void enumeratesEachTreeOnce() {
    assertThat(
            IntStream.rangeClosed(2, 7).map(n -> new TreeEnumerator(false).listTrees(n, n).size()))
        .containsExactly(1, 2, 5, 12, 33, 90);
    assertThat(
            IntStream.rangeClosed(2, 7).map(n -> new TreeEnumerator(true).listTrees(n, n).size()))
        .containsExactly(1, 3, 11, 45, 197, 903);
    assertThat(new TreeEnumerator(false).listTrees(6, 2)).hasSize(10).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({
    "normalized-none, AGNO_WEF1, 27/28",
    "normalized-none-leaf-count, AGNO_WEF1, 27/28",
    "normalized-none-5-leaves, AGNO_WEF1, 2431/2432",
    "normalized-none-6-items, AGNO_WEF1, 5115/5428",
    "normalized-none-worst, AGNO_WEF1, 3/4",
    "normalized-none-4-leaves, AGNO_WEF1, 704/705",
    "normalized-worst-8-leaves, AGNO_WEF1, 8016/15001",
    "normalized-worst-12-leaves, AGNO_WEF1, 11033/30003",
    "normalized-worst-15-leaves, AGNO_WEF1, 1132864/3433365",
    "normalized-worst-leaf-count, AGNO_WEF1, 2505/3002",
    "normalized-none-opt, OPT_WEF1, 17/18",
    "none-3-leaves, AGNO_WEF1, 56/57",
    "none-leaf-count, AGNO_WEF1, 9/10"
  })
  void builtInCounterexamplesHaveNoFairAllocation(String name, Notion notion, String alpha) {
    Instance instance = Catalogue.find(name).orElseThrow();
    assertThat(instance.isNormalized()).isEqualTo(name.startsWith("normalized"));
    assertThat(instance.hierarchy().hasLeafCountWeights())
        .isEqualTo(instance.description().contains("leaf-count"));
    assertThat(instance.description()).contains(alpha);
    for (Engine engine : List.of(Engine.BACKTRACK, Engine.CPSAT)) {
      assertThat(Solver.using(engine).bestAlpha(instance, notion).alpha()).hasToString(alpha);
    }
  }

  @ParameterizedTest
  @CsvSource({"normalized-mwrr, 2/3", "mwrr-zero, 0"})
  void mwrrFailsOnBuiltInCounterexamples(String name, String alpha) {
    Instance instance = Catalogue.find(name).orElseThrow();
    assertThat(Scope.upTo(6, 5).withNormalization().contains(instance)).isTrue();
    assertThat(Checker.alpha(Mwrr.allocate(instance), Notion.AGNO_WEF1)).hasToString(alpha);
  }
}
