package org.multifair.search.internal.symbolic;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Hierarchy;

/// Draws and inspects weights and weight regions for tests.
final class TestRegions {
  private TestRegions() {}

  static List<WeightRegion.SiblingPair> listOrderedPairs(Hierarchy tree) {
    return IntStream.range(1, tree.size())
        .boxed()
        .flatMap(
            n -> Arrays.stream(tree.siblings(n)).mapToObj(s -> new WeightRegion.SiblingPair(n, s)))
        .toList();
  }

  static Hierarchy drawWeights(Hierarchy shape, int maxWeight, Random random) {
    return shape.withWeights(
        random.ints(shape.size(), 1, maxWeight + 1).mapToObj(BigFraction::of).toList());
  }

  static BigFraction getRatio(Hierarchy tree, WeightRegion.SiblingPair pair) {
    return tree.weight(pair.first()).divide(tree.weight(pair.second()));
  }

  /// Draws a region that contains the weights of `tree`, some on its bounds, with some ratios free.
  static WeightRegion drawRegionAround(Hierarchy tree, Random random) {
    WeightRegion region = WeightRegion.withMaxRatio(tree, null);
    for (WeightRegion.SiblingPair pair : listOrderedPairs(tree)) {
      int slack = random.nextInt(5);
      if (slack < 4) {
        BigFraction bound = getRatio(tree, pair).multiply(BigFraction.of(8 + slack * slack, 8));
        region = region.with(new RatioBound(pair.first(), pair.second(), bound, slack % 2 == 1));
      }
    }
    return region;
  }

  static boolean containsWeights(WeightRegion region, Hierarchy tree) {
    return listOrderedPairs(tree).stream()
        .noneMatch(
            p -> region.implies(new RatioBound(p.first(), p.second(), getRatio(tree, p), true)));
  }
}
