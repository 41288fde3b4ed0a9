package org.multifair.search.internal.symbolic;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Hierarchy;

/// Enumerates, by index, the ways to give a tree's nodes integer weights up to a bound.
public final class IntegerWeightings {
  /// The value at which counts saturate.
  public static final long MAX_COUNT = 1L << 50;

  private IntegerWeightings() {}

  /// Returns `maxWeight` to the power `nodeCount - 1`, saturated at [#MAX_COUNT]. This includes the
  /// weightings that [#streamWeightedTrees] omits.
  public static long countIndices(int nodeCount, int maxWeight) {
    return BigInteger.valueOf(maxWeight)
        .pow(nodeCount - 1)
        .min(BigInteger.valueOf(MAX_COUNT))
        .longValue();
  }

  /// Returns the weighted trees from `startIndex` to `endIndex`, exclusive. It omits those in which
  /// siblings' weights have a common factor, since only their ratios matter.
  public static Stream<Hierarchy> streamWeightedTrees(
      Hierarchy tree, int maxWeight, long startIndex, long endIndex) {
    return LongStream.range(startIndex, Math.min(endIndex, countIndices(tree.size(), maxWeight)))
        .mapToObj(index -> decodeWeights(tree, maxWeight, index))
        .filter(IntegerWeightings::isInLowestTerms);
  }

  /// Reads `index` in base `maxWeight`, least significant digit first: each digit plus 1 is the
  /// weight of the next node, from node 1. The root's weight is the leaf count.
  private static Hierarchy decodeWeights(Hierarchy tree, int maxWeight, long index) {
    List<BigFraction> weights = new ArrayList<>(List.of(BigFraction.of(tree.leafCount())));
    for (long remainingDigits = index; weights.size() < tree.size(); remainingDigits /= maxWeight) {
      weights.add(BigFraction.of(1 + remainingDigits % maxWeight));
    }
    return tree.withWeights(weights);
  }

  private static boolean isInLowestTerms(Hierarchy tree) {
    return IntStream.range(0, tree.size())
        .mapToObj(node ->
            Arrays.stream(tree.children(node))
                .mapToObj(child -> tree.weight(child).getNumerator())
                .reduce(BigInteger.ZERO, BigInteger::gcd))
        .allMatch(divisor -> divisor.bitLength() <= 1);
  }
}
