package org.multifair.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Mwrr;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Multilevel weighted round robin (MWRR), transcribed from the paper's Algorithm 1 with sets and
/// fractions. Each pick rescans the remaining goods, so the time is quadratic in their number. It
/// is the speed baseline for [Mwrr], which must make the same picks.
final class ReferenceMwrr {
  private ReferenceMwrr() {}

  /// Returns the picks in order. Assumes goods without limits.
  static List<Mwrr.Pick> computePicks(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    List<Mwrr.Pick> picks = new ArrayList<>();
    int[] pickCounts = new int[tree.size()];
    Set<Integer> remainingGoods = new LinkedHashSet<>();
    IntStream.range(0, instance.itemCount()).forEach(remainingGoods::add);
    while (!remainingGoods.isEmpty()) {
      int node = Hierarchy.ROOT;
      while (!tree.isLeaf(node)) {
        node = selectChild(instance, node, pickCounts, remainingGoods);
      }
      int goodIndex = findBestGood(instance.utilities(node), remainingGoods);
      picks.add(new Mwrr.Pick(node, goodIndex));
      for (; node != Hierarchy.ROOT; node = tree.parent(node)) {
        pickCounts[node]++;
      }
      remainingGoods.remove(goodIndex);
    }
    return picks;
  }

  /// Returns the child of `node` with the fewest picks per weight. If all children are leaves, ties
  /// go to the highest utility for a remaining good; other ties go to the lowest index.
  private static int selectChild(
      Instance instance, int node, int[] pickCounts, Set<Integer> remainingGoods) {
    Hierarchy tree = instance.hierarchy();
    List<Integer> children = Arrays.stream(tree.children(node)).boxed().toList();
    Comparator<Integer> order =
        Comparator.comparing(child -> BigFraction.of(pickCounts[child]).divide(tree.weight(child)));
    if (children.stream().allMatch(tree::isLeaf)) {
      order =
          order.thenComparing(
              leaf ->
                  instance
                      .utilities(leaf)
                      .get(findBestGood(instance.utilities(leaf), remainingGoods)),
              Comparator.reverseOrder());
    }
    return Collections.min(children, order.thenComparing(Comparator.naturalOrder()));
  }

  /// Returns the good in `remainingGoods` with the highest utility, the first one on ties.
  private static int findBestGood(Valuation utilities, Set<Integer> remainingGoods) {
    int bestGoodIndex = -1;
    BigFraction maxUtility = BigFraction.of(-1);
    for (int goodIndex : remainingGoods) {
      BigFraction utility = utilities.get(goodIndex);
      if (utility.compareTo(maxUtility) > 0) {
        bestGoodIndex = goodIndex;
        maxUtility = utility;
      }
    }
    return bestGoodIndex;
  }
}
