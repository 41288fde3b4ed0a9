package org.multifair.search.theorems;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Generated;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.SymbolicAlgorithm;
import org.multifair.search.internal.symbolic.SymbolicInstance;

/// Compares the formulas with the production code, so that the proofs apply to that code.
class SymbolicTest {
  @Property(seed = "1", tries = 400)
  void instanceFollowsOnePathToTheConcreteAllocation(
      @ForAll @Generated(leaves = 6, goods = 8) Instance drawn, @ForAll Algorithm algorithm) {
    AlgorithmModel model = AlgorithmModel.of(algorithm, Notion.AGNO_WEF1);
    if (model.counterpart().isEmpty()) {
      assertThat(algorithm)
          .isIn(Algorithm.REPAIR, Algorithm.QUOTA, Algorithm.WRR_QUOTA, Algorithm.WRR_OWN);
      return;
    }
    Hypotheses hypotheses =
        algorithm == Algorithm.MWRR
            ? Hypotheses.NONE
            : Hypotheses.NONE.withValuations(Valuations.ALL_COMMON);

    Instance instance =
        (algorithm == Algorithm.SM_MWRR ? hypotheses.withLeafCountWeights() : hypotheses)
            .createInstance(drawn.hierarchy(), drawn.utilities())
            .orElseThrow();
    List<Mwrr.Pick> picks = new ArrayList<>();
    Mwrr.allocate(instance, picks::add);
    int[] order =
        algorithm == Algorithm.MWRR
            ? picks.stream().mapToInt(Mwrr.Pick::item).toArray()
            : instance.utilities().getFirst().ranking();
    SymbolicInstance symbolic =
        new SymbolicInstance(
            instance.hierarchy(), order.length, hypotheses.valuations(), List.of());
    List<BigFraction> values = symbolic.extractValues(instance.selectGoods(order));
    SymbolicAlgorithm.Explorer concrete =
        new SymbolicAlgorithm.Explorer() {
          @Override
          public <T> Optional<T> enterBranch(
              Formula condition, Supplier<Optional<T>> continuation) {
            return condition.evaluate(values) ? continuation.get() : Optional.empty();
          }
        };
    List<int[]> pathEnds = new ArrayList<>();
    model
        .counterpart()
        .get()
        .explore(symbolic, concrete, owners -> Optional.of(owners).filter(o -> !pathEnds.add(o)));
    Allocation expected = model.concrete().apply(instance);
    assertThat(pathEnds).containsExactly(Arrays.stream(order).map(expected::owner).toArray());
  }

  @Property(seed = "2", tries = 300)
  void formulasAgreeWithChecker(
      @ForAll @Generated(leaves = 5, goods = 6) Allocation drawn,
      @ForAll boolean usesMwrr,
      @ForAll Notion notion) {
    Instance instance = drawn.instance();
    Allocation allocation = usesMwrr ? Mwrr.allocate(instance) : drawn;
    SymbolicInstance symbolic =
        new SymbolicInstance(
            instance.hierarchy(),
            instance.itemCount(),
            Valuations.GENERAL,
            List.of(notion.estimate()));
    List<BigFraction> values = symbolic.extractValues(instance);
    assertThat(symbolic.getDefinitions().evaluate(values)).isTrue();
    assertThat(symbolic.encodeNormalization().evaluate(values)).isEqualTo(instance.isNormalized());
    Alpha alpha = Checker.alpha(allocation, notion);
    BigFraction tie =
        alpha.isInfinite() || alpha.equals(Alpha.ZERO) ? BigFraction.of(3) : alpha.fraction();
    for (BigFraction threshold : List.of(BigFraction.ONE, tie, tie.add(tie.divide(1_000_000)))) {
      Formula isBelow = symbolic.encodeAlphaBelow(allocation.owners(), notion, threshold);
      assertThat(isBelow.evaluate(values)).isEqualTo(!alpha.isAtLeast(Alpha.of(threshold)));
      assertThat(isBelow.negate().evaluate(values)).isEqualTo(alpha.isAtLeast(Alpha.of(threshold)));
    }
    assertThat(
            symbolic
                .encodeAlphaBelow(
                    allocation.owners(),
                    Conditions.amongLeaves(notion.relaxation()),
                    BigFraction.ONE)
                .evaluate(values))
        .isEqualTo(!Checker.isFairAmongLeaves(allocation, notion.relaxation()));
  }
}
