package org.multifair.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.instances.Newick;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.RandomInstances;
import org.multifair.model.conditions.Conditions;

/// The engines encode only bounds on a maximin share, and must still give exact answers.
class MaximinSharesTest {
  private static final Condition MIXED =
      Conditions.define(
          "mixed: for k in siblings: value(j) / w(j) >= pmms(opt) / 2 + mms(pess) * 2/3 or value(j) >= agno(k)");

  @Provide
  Arbitrary<Instance> instances() {
    return ModelArbitraries.from(random ->
        random.nextInt(3) == 0
            ? RandomInstances.generateWithAnyLimits(random, 3, 5)
            : RandomInstances.generateInstance(random, 4, 4));
  }

  @Provide
  Arbitrary<Condition> conditions() {
    return ModelArbitraries.from(random ->
        random.nextInt(4) == 0
            ? MIXED
            : Conditions.parse(RandomInstances.generateMaximinConditionName(random)));
  }

  @Property(seed = "1", tries = 40)
  void bestAlphaAndCountMatchBruteForce(
      @ForAll("instances") Instance instance,
      @ForAll("conditions") Condition condition,
      @ForAll Engine engine,
      @ForAll boolean confirm) {
    List<Alpha> alphas =
        new BruteForce(instance)
            .enumerateCandidates(condition.toString())
            .map(allocation -> Checker.alpha(allocation, condition))
            .toList();
    Optional<Alpha> expected = alphas.stream().reduce(Alpha::max);
    Solver solver = confirm ? Solver.using(engine).confirming() : Solver.using(engine);
    assertThat(solver.solve(instance, condition, BigFraction.ONE))
        .isInstanceOf(
            expected.filter(Alpha::isFair).isPresent()
                ? Decision.Exists.class
                : Decision.None.class);
    assertThat(solver.count(instance, condition, BigFraction.ONE).fairCount())
        .isEqualTo(alphas.stream().filter(Alpha::isFair).count());
    if (expected.isPresent()) {
      Optimum optimum = solver.bestAlpha(instance, condition, Alpha.INFINITE);
      assertThat(optimum).isInstanceOf(Optimum.Optimal.class);
      assertThat(optimum.alpha()).isEqualTo(expected.get());
    }
  }

  @Test
  void returnsUnknownWhenShareComputationTimesOut() {
    Random random = new Random(1);
    Instance instance =
        Samples.createInstance(
            Newick.parse("(,)"), () -> random.longs(60, 1, Long.MAX_VALUE).toArray());
    Solver solver = Solver.using(Engine.AUTO).withTimeLimit(Duration.ofMillis(100));
    assertThat(solver.solve(instance, Conditions.parse("agno-mms"), BigFraction.ONE))
        .isInstanceOf(Decision.Unknown.class);
  }
}
