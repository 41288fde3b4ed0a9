package org.multifair.search.hunt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.BruteForce;
import org.multifair.model.Notion;
import org.multifair.search.run.Runner;
import org.multifair.search.run.Shard;
import org.multifair.search.run.TimeLimits;
import org.multifair.search.run.WorkerPool;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;

class HeuristicHuntTest {
  private static Find findCounterexample(Hunt hunt, int threads) {
    Runner runner =
        new Runner(
            WorkerPool.local(threads),
            TimeLimits.unlimited(),
            Optional.empty(),
            Shard.WHOLE,
            _ -> {});
    Find counterexample = ((HuntResult.Found) hunt.run(runner)).find();
    assertThat(hunt.scope().contains(counterexample.instance())).isTrue();
    return counterexample;
  }

  @Test
  void findsCounterexampleWithFourLeaves() {
    Scope scope = Scope.upTo(4, 8).withNormalization().withFreeWeights(30);
    Find counterexample =
        findCounterexample(
            Hunt.of(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope).withSeed(23).withRounds(100),
            1);
    assertThat(new BruteForce(counterexample.instance()).computeMaxAlpha(Notion.AGNO_WEF1))
        .isEqualTo(counterexample.alpha());
  }

  @Test
  void growsWorstCaseAndKeepsSmallerCounterexamples() {
    Scope scope = Scope.upTo(9, 8).withNormalization().withFreeWeights(30);
    Hunt hunt = Hunt.of(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope).forWorst().withRounds(2);
    Find worst = findCounterexample(hunt, 2);
    assertThat(worst.alpha().doubleValue()).isLessThan(1.03 * 8 / 15);
    assertThat(worst.engines()).hasSize(2);
    assertThat(worst.smaller())
        .isNotEmpty()
        .isSortedAccordingTo((a, b) -> b.alpha().compareTo(a.alpha()))
        .allMatch(other -> scope.contains(other.instance()) && worst.isWorseThan(other))
        .allSatisfy(other ->
            assertThat(
                    Solver.using(Engine.CPSAT)
                        .bestAlpha(other.instance(), Notion.AGNO_WEF1)
                        .alpha())
                .isEqualTo(other.alpha()));
  }

  static Stream<Scope> narrowScopes() {
    Scope base = Scope.upTo(5, 6);
    return Stream.of(
        Scope.upTo(4, 6).withNormalization().withIntegerUtilities(12),
        base.withIntegerUtilities(3).withFreeWeights(4),
        base.withItemKinds(1).withLeafKinds(2).withFreeWeights(9),
        base.withItems(6, 6).withMaxHeight(2).withNormalization(),
        Scope.of("((a:4.5,b:0.5):2,(c:9,d:1):2)", 5));
  }

  @ParameterizedTest
  @MethodSource("narrowScopes")
  void returnsCounterexampleWithinScope(Scope scope) {
    Hunt hunt = Hunt.of(Hunt.Target.EXISTENCE, Notion.OPT_WEF1, scope);
    Find counterexample =
        findCounterexample(hunt.withMethod(Hunt.Method.HEURISTIC).withRounds(30), 1);
    assertThat(new BruteForce(counterexample.instance()).computeMaxAlpha(Notion.OPT_WEF1))
        .isEqualTo(counterexample.alpha());
  }

  @Test
  void resultIsIndependentOfThreadCount() {
    for (Valuations valuations : List.of(Valuations.ROOT_CHILD_COMMON, Valuations.ALL_COMMON)) {
      Hunt hunt =
          Hunt.of(
                  Hunt.Target.MWRR_WHILE_FAIR_EXISTS,
                  Notion.AGNO_WEFX,
                  Scope.upTo(5, 6).withValuations(valuations))
              .withMethod(Hunt.Method.HEURISTIC);
      assertThat(findCounterexample(hunt, 1)).isEqualTo(findCounterexample(hunt, 3));
    }
  }
}
