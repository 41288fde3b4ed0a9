package org.multifair.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.Engine;
import org.multifair.solver.Objective;
import org.multifair.solver.Solver;

class BaselineOptimizerTest {
  @Test
  void matchesSolverOnNashWelfareAndLeximin() {
    Instance instance =
        Generator.of(Trees.withNodes("balanced", 7), 8, Preferences.parse("correlated:0.2,0.2"))
            .withWeights(Weights.RANDOM)
            .generate(1, 0);
    for (Objective objective : List.of(Objective.NASH, Objective.LEXIMIN)) {
      BaselineMip.Result baseline =
          BaselineOptimizer.maximize(instance, objective, Duration.ofHours(1));
      Allocation expected =
          Solver.using(Engine.AUTO)
              .maximize(instance, Notion.AGNO_WEF1, BigFraction.ONE, objective, false)
              .getAllocation()
              .orElseThrow();
      assertThat(baseline.optimal()).isTrue();
      assertThat(objective.compare(baseline.allocation().orElseThrow(), expected)).isZero();
    }
  }

  @Test
  void matchesSolverOnWelfare() {
    Instance instance = OptimizationBenchmark.generateInstances(1).values().iterator().next();
    BaselineMip.Result baseline =
        BaselineOptimizer.maximize(instance, Objective.WELFARE, Duration.ofHours(1));
    assertThat(baseline.optimal()).isTrue();
    assertThat(baseline.allocation().map(allocation -> allocation.value(Hierarchy.ROOT)))
        .isEqualTo(
            Solver.using(Engine.AUTO)
                .maximize(instance, Notion.AGNO_WEF1, BigFraction.ONE, Objective.WELFARE, false)
                .getValue());
  }
}
