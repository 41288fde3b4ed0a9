package org.multifair.search.internal.symbolic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.search.internal.symbolic.TestRegions.containsWeights;
import static org.multifair.search.internal.symbolic.TestRegions.drawWeights;
import static org.multifair.search.internal.symbolic.TestRegions.getRatio;
import static org.multifair.search.internal.symbolic.TestRegions.listOrderedPairs;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Newick;
import org.multifair.model.DefectException;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.RandomInstances;

/// Tests that splitting a weight region loses no weights.
class RegionRefinementTest {
  /// Small weights make ties common.
  @Provide
  Arbitrary<Instance> instancesWithSmallWeights() {
    return ModelArbitraries.from(random -> {
      Instance drawn = RandomInstances.generateInstance(random, 4, 5);
      return Instance.of(drawWeights(drawn.hierarchy(), 4, random), drawn.utilities());
    });
  }

  @Property(seed = "2", tries = 60)
  void pickingOrdersPartitionWeightsByMwrrRun(@ForAll("instancesWithSmallWeights") Instance drawn) {
    Hierarchy tree = drawn.hierarchy();
    List<WeightRegion> subregions = new ArrayList<>();
    new PickingOrders(drawn.itemCount(), true, Deadline.never())
        .searchSubregions(
            WeightRegion.withMaxRatio(tree, null),
            subregion ->
                Optional.of(subregion)
                    .filter(each -> containsWeights(each, tree) && !subregions.add(each)));
    assertThat(subregions).hasSize(1);
    Hierarchy sample = subregions.getFirst().sampleTree();
    assertThat(containsWeights(subregions.getFirst(), sample)).isTrue();
    assertThat(Mwrr.allocate(Instance.of(sample, drawn.utilities())).owners())
        .isEqualTo(Mwrr.allocate(drawn).owners());
  }

  @Provide
  Arbitrary<Hierarchy> integerWeightedTrees() {
    return ModelArbitraries.from(random ->
        drawWeights(RandomInstances.generateHierarchy(random, random.nextInt(2, 5)), 7, random));
  }

  @Property(seed = "3", tries = 50)
  void refinementReachesAnyViolatingIntegerWeights(
      @ForAll("integerWeightedTrees") Hierarchy violating, @ForAll Random hints) {
    Optional<Hierarchy> found =
        new RegionRefinement(7, Deadline.never(), open -> assertThat(open).isNull())
            .search(
                WeightRegion.withMaxRatio(violating, BigFraction.of(7)),
                (subregion, weights) -> {
                  if (!containsWeights(subregion, violating)) {
                    return new RegionRefinement.Proved<>();
                  }
                  return subregion.isPoint()
                      ? new RegionRefinement.Violated<>(weights)
                      : new RegionRefinement.Inconclusive<>(_ -> hints.nextBoolean());
                });
    assertThat(found).isPresent();
    assertThat(listOrderedPairs(violating))
        .allMatch(pair -> getRatio(found.get(), pair).equals(getRatio(violating, pair)));
  }

  @Test
  void reportsUndecidedRegion() {
    List<WeightRegion> open = new ArrayList<>();
    Hierarchy violating = Newick.parse("(:2,:1)");
    Optional<Hierarchy> found =
        new RegionRefinement(0, Deadline.never(), open::add)
            .search(
                WeightRegion.withMaxRatio(violating, null),
                (subregion, _) ->
                    containsWeights(subregion, violating) && !subregion.isPoint()
                        ? new RegionRefinement.Inconclusive<>(_ -> true)
                        : new RegionRefinement.Proved<>());
    assertThat(found).isEmpty();
    assertThat(open)
        .singleElement()
        .asString()
        .startsWith("(:w1,:w2) with ")
        .endsWith("w1/w2 <= 2");
    assertThat(open.getFirst().getWidth()).isLessThan(BigFraction.of(1, 1000));
  }

  @Test
  void siblingsAreSymmetricOnlyWithEqualShapesAndFixedInnerRatios() {
    Hierarchy tree = Newick.parse("((,),(,))");
    WeightRegion equalTop =
        WeightRegion.withMaxRatio(tree, null).fixRatio(new WeightRegion.SiblingPair(1, 4), tree);
    assertThat(equalTop.areSymmetric(1, 4)).isFalse();
    assertThat(equalTop.fixAllRatios(tree).areSymmetric(1, 4)).isTrue();
    assertThat(WeightRegion.of(Newick.parse("(((,),):1,(,(,)):1)")).areSymmetric(1, 6)).isFalse();
  }

  @Test
  void skipsRegionWithoutIntegerWeights() {
    WeightRegion between =
        WeightRegion.withMaxRatio(Newick.parse("(,)"), null)
            .with(new RatioBound(1, 2, BigFraction.of(2), true))
            .with(new RatioBound(2, 1, BigFraction.ONE, true));
    Function<Integer, Optional<Hierarchy>> search =
        maxWeight ->
            new RegionRefinement(maxWeight, Deadline.never(), open -> assertThat(open).isNull())
                .search(between, (_, weights) -> new RegionRefinement.Violated<>(weights));
    assertThat(search.apply(2)).isEmpty();
    assertThat(getRatio(search.apply(3).orElseThrow(), new WeightRegion.SiblingPair(1, 2)))
        .isEqualTo(BigFraction.of(3, 2));
  }

  @Test
  void rejectsInconclusiveResultOnSinglePoint() {
    RegionRefinement refinement = new RegionRefinement(0, Deadline.never(), _ -> {});
    assertThatThrownBy(() ->
            refinement.search(
                WeightRegion.of(Newick.parse("(,)")),
                (_, _) -> new RegionRefinement.Inconclusive<>(_ -> true)))
        .isInstanceOf(DefectException.class);
  }
}
