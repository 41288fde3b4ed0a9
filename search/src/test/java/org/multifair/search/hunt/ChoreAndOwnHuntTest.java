package org.multifair.search.hunt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Newick;
import org.multifair.model.Allocation;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Definitions;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.proof.RealWeights;
import org.multifair.search.run.Runner;
import org.multifair.search.run.Shard;
import org.multifair.search.run.TimeLimits;
import org.multifair.search.run.WorkerPool;

/// Tests hunts on chores, own rows and mixed estimates against enumeration of all small instances.
class ChoreAndOwnHuntTest {
  private static final Definitions DEFINITIONS =
      Definitions.NONE.with(
          """
          estimate mix = 1/2*pess + 1/3*opt + 1/4*agno
          couples: for k in siblings(parent): agno(parent) >= without_highest(1, agno(k))
          level: for k in cousins: value(j) / w(j) >= without_highest(1, mix(k)) / w(k)
          """);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "CHORES|pess-wef1|((,),)|3|1", "CHORES|opt-wef1|((,),)|3|1",
            "CHORES|agno-wefx|((:2,:1):1,:2)|3|1", "CHORES|agno-wprop1|(:1,:2)|3|2",
        "CHORES|leaves-efx+po|(,)|3|2", "CHORES|mix-wef1|((,),)|3|1", "GOODS|mix-wef1|((,),)|3|1",
            "CHORES|own-wef1+opt-wef1|((,),)|2|1",
        "GOODS|own-wefx+pess-wef1|((,),)|2|2", "GOODS|level|((:1,:1):1,(:2,:2):1)|2|1",
            "GOODS|couples|((,),(,))|2|1"
      })
  void exactHuntAgreesWithEnumeration(
      Direction direction, String name, String newick, int itemCount, int maxUtility) {
    Condition condition = Conditions.parse(name, DEFINITIONS);
    Scope scope = Scope.of(newick, itemCount).withDirection(direction);
    List<Instance> instances = listInstances(scope, maxUtility, name.startsWith("own"));
    for (Hunt.Target target : List.of(Hunt.Target.EXISTENCE, Hunt.Target.MWRR)) {
      boolean hasCounterexample =
          instances.stream()
              .anyMatch(instance ->
                  listAllocations(instance, target)
                      .noneMatch(allocation -> Conditions.isMet(allocation, condition)));
      assertThat(
              runHunt(target, condition, scope.withIntegerUtilities(maxUtility), Hunt.Method.EXACT))
          .as("%s", target)
          .isInstanceOf(hasCounterexample ? HuntResult.Found.class : HuntResult.None.class);
      if (hasCounterexample) {
        assertThat(runHunt(target, condition, scope, Hunt.Method.EXACT))
            .isInstanceOf(HuntResult.Found.class);
      }
    }
  }

  private static Stream<Allocation> listAllocations(Instance instance, Hunt.Target target) {
    return target == Hunt.Target.MWRR
        ? Stream.of(Mwrr.allocate(instance))
        : Assignments.listAll(instance.hierarchy().leaves(), instance.itemCount())
            .map(owners -> Allocation.of(instance, owners));
  }

  /// Returns all instances with integers up to `maxUtility`; node 1 has an own row if `hasOwnRow`.
  private static List<Instance> listInstances(Scope scope, int maxUtility, boolean hasOwnRow) {
    Hierarchy tree = Newick.parse(scope.tree());
    int itemCount = scope.maxItems();
    int rowCount = tree.leafCount() + (hasOwnRow ? 1 : 0);
    return Assignments.listAll(IntStream.rangeClosed(0, maxUtility).toArray(), rowCount * itemCount)
        .map(values -> {
          List<Valuation> rows =
              IntStream.range(0, rowCount)
                  .mapToObj(row ->
                      Valuation.of(
                          IntStream.of(values)
                              .skip((long) row * itemCount)
                              .limit(itemCount)
                              .asLongStream()
                              .toArray(),
                          1))
                  .toList();
          return Instance.of(tree, rows.subList(0, tree.leafCount()))
              .withDirection(scope.direction())
              .withOwnUtilities(hasOwnRow ? Map.of(1, rows.getLast()) : Map.of());
        })
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "CHORES|opt-wef1|((,),)|4|0",
        "CHORES|leaves-efx+po|(,)|4|0",
        "GOODS|own-wef1+pess-wef1|((),)|4|0",
        "GOODS|own-wef1+pess-wef1|((),)|4|3"
      })
  void bothMethodsFindKnownCounterexample(
      Direction direction, String name, String newick, int itemCount, int itemKinds) {
    Scope anyKinds = Scope.of(newick, itemCount).withDirection(direction).withFreeWeights(4);
    Scope scope = itemKinds == 0 ? anyKinds : anyKinds.withItemKinds(itemKinds);
    for (Hunt.Method method : List.of(Hunt.Method.EXACT, Hunt.Method.HEURISTIC)) {
      HuntResult result = runHunt(Hunt.Target.EXISTENCE, Conditions.parse(name), scope, method);
      assertThat(result).as("%s", method).isInstanceOf(HuntResult.Found.class);
      assertThat(((HuntResult.Found) result).find().instance().direction()).isEqualTo(direction);
    }
  }

  @Test
  void heuristicFindsThreeCouplesWithoutEf1() {
    assertThat(
            runHunt(
                Hunt.Target.EXISTENCE,
                Conditions.parse("couples", DEFINITIONS),
                Scope.of("((,),(,),(,))", 5),
                Hunt.Method.HEURISTIC))
        .isInstanceOf(HuntResult.Found.class);
  }

  @Test
  void reversedMwrrIsPessimisticallyFairForAllWeights() {
    Scope scope =
        Scope.upTo(3, 4).withDirection(Direction.CHORES).withRealWeights(new RealWeights(null));
    assertThat(runHunt(Hunt.Target.MWRR, Notion.PESS_WEF1, scope, Hunt.Method.EXACT))
        .isInstanceOf(HuntResult.None.class);
    assertThat(runHunt(Hunt.Target.MWRR, Notion.AGNO_WEF1, scope, Hunt.Method.EXACT))
        .isInstanceOf(HuntResult.Found.class);
  }

  @Test
  void choresCiteNoTheoremAndRefuseAlgorithmsForGoods() {
    Scope scope = Scope.upTo(3, 3).withDirection(Direction.CHORES);
    assertThat(
            Hunt.of(Hunt.Target.EXISTENCE, Conditions.parse("agno-wef:1,1"), scope)
                .findGuaranteedAlgorithm())
        .isEmpty();
    assertThatThrownBy(
            () -> Hunt.of(Hunt.Target.MWRR, Notion.AGNO_WEF1, scope).withAlgorithm("quota"))
        .isInstanceOf(UnsupportedFeatureException.class);
  }

  @Test
  void ruleOnCousinsWeightsIsRefusedForRealWeights() {
    Scope scope = Scope.upTo(4, 2).withRealWeights(new RealWeights(null));
    assertThatThrownBy(() ->
            runHunt(
                Hunt.Target.EXISTENCE,
                Conditions.parse("level", DEFINITIONS),
                scope,
                Hunt.Method.EXACT))
        .isInstanceOf(UnsupportedFeatureException.class);
  }

  private static HuntResult runHunt(
      Hunt.Target target, Condition condition, Scope scope, Hunt.Method method) {
    return Hunt.of(target, condition, scope)
        .withMethod(method)
        .withRounds(30)
        .run(
            new Runner(
                WorkerPool.local(1),
                TimeLimits.unlimited(),
                Optional.empty(),
                Shard.WHOLE,
                _ -> {}));
  }
}
