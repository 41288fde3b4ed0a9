package org.multifair.search.internal.cegis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.smt.ProofRecorder;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.RatioBound;
import org.multifair.search.internal.symbolic.RegionRefinement;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.WeightRegion;

/// Fixes a search's utilities to those of one instance, and sets the threshold just above its best
/// α by brute force. No region that contains the instance's weights may then be proved. They lie at
/// a corner, where any unsound relaxation loses them.
class PinnedUtilitiesTest {
  private static final int ITEMS = 4;
  private static final int ROUNDS = 20;
  private static final BigFraction THRESHOLD_FACTOR = BigFraction.of(1001, 1000);

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {"AGNO_WEF; ((,),)", "AGNO_WEF1; ((,),)", "AGNO_WEFX; ((,),)", "OPT_WEF; ((,),)"})
  void neverProvesRegionThatContainsCounterexample(Notion notion, String shape) {
    Random random = new Random(notion.toString().hashCode());
    int checkedCount = 0;
    for (int round = 0; round < ROUNDS; round++) {
      Instance instance = drawInstance(Newick.parse(shape), random);
      Alpha best = new BruteForce(instance).computeMaxAlpha(notion);
      if (best.equals(Alpha.INFINITE) || best.equals(Alpha.ZERO)) {
        continue;
      }
      WeightRegion region = drawRegionWithCornerAt(instance.hierarchy(), random);
      SymbolicInstance symbolic =
          new SymbolicInstance(
              region.sampleTree(), ITEMS, Valuations.GENERAL, List.of(notion.estimate()));
      ExistenceSearch search =
          new ExistenceSearch(
              symbolic,
              encodeFixedUtilities(symbolic, instance),
              notion,
              new ProofRecorder(false, false),
              Deadline.never());
      assertThat(search.searchRegion(region, best.fraction().multiply(THRESHOLD_FACTOR), 0))
          .as("%s in %s", instance, region)
          .isNotInstanceOf(RegionRefinement.Proved.class);
      checkedCount++;
    }
    assertThat(checkedCount).isGreaterThan(ROUNDS / 2);
  }

  private static Instance drawInstance(Hierarchy shape, Random random) {
    List<Valuation> rows =
        Stream.generate(() -> Valuation.of(drawNumbers(ITEMS, random)))
            .limit(shape.leafCount())
            .toList();
    return Instance.of(shape.withWeights(drawNumbers(shape.size(), random)), rows);
  }

  private static List<BigFraction> drawNumbers(int count, Random random) {
    return random.ints(count, 1, 10).mapToObj(BigFraction::of).toList();
  }

  /// Draws a region narrow enough for products, in which each ratio only rises or only falls.
  private static WeightRegion drawRegionWithCornerAt(Hierarchy tree, Random random) {
    WeightRegion region = WeightRegion.withMaxRatio(tree, null);
    for (int parent = 0; parent < tree.size(); parent++) {
      int[] children = tree.children(parent);
      for (int index = 1; index < children.length; index++) {
        int flip = random.nextInt(2);
        int node = children[index - flip];
        int sibling = children[index - 1 + flip];
        BigFraction ratio = tree.weight(node).divide(tree.weight(sibling));
        region =
            region
                .with(new RatioBound(node, sibling, ratio.multiply(BigFraction.of(3, 2)), false))
                .with(new RatioBound(sibling, node, ratio.reciprocal(), false));
      }
    }
    return region;
  }

  /// Fixes the utilities up to a factor and an order of the items, since the search renames them.
  private static Formula encodeFixedUtilities(SymbolicInstance symbolic, Instance instance) {
    List<Formula> orders = new ArrayList<>();
    int[] leaves = symbolic.getTree().leaves();
    Assignments.listAll(IntStream.range(0, ITEMS).toArray(), ITEMS)
        .filter(order -> IntStream.of(order).distinct().count() == ITEMS)
        .forEach(order -> {
          LinearForm unit =
              symbolic
                  .getUtility(leaves[0], order[0])
                  .dividedBy(instance.utilities(leaves[0]).get(0));
          List<Formula> constraints = new ArrayList<>(List.of(unit.greaterThan(LinearForm.ZERO)));
          for (int leaf : leaves) {
            for (int itemIndex = 0; itemIndex < ITEMS; itemIndex++) {
              LinearForm utility = unit.times(instance.utilities(leaf).get(itemIndex));
              constraints.add(symbolic.getUtility(leaf, order[itemIndex]).equalTo(utility));
            }
          }
          orders.add(Formula.allOf(constraints.stream()));
        });
    return Formula.anyOf(orders.stream());
  }
}
