package org.multifair.model.internal.pareto;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;

/// Searches for positive leaf weights under which every good's owner has the maximum weighted
/// utility, or the minimum weighted cost. The allocation then maximizes weighted welfare, so it is
/// Pareto optimal. Limits only remove competing allocations, so they are ignored.
final class SupportingWeights {
  private SupportingWeights() {}

  /// Returns whether such weights exist, by queue-based Bellman-Ford on exact products, in
  /// O(leaves² × goods) arithmetic operations.
  static boolean existFor(Allocation allocation, CancellationToken cancellationToken) {
    Instance instance = allocation.instance();
    Hierarchy tree = instance.hierarchy();
    if (!allocation.isComplete()) {
      return false;
    }
    Direction direction = instance.direction();
    int[] leaves = tree.leaves();
    BigFraction[] weights = new BigFraction[tree.size()];
    Arrays.fill(weights, BigFraction.ONE);
    int[] pathLengths = new int[tree.size()];
    boolean[] isQueued = new boolean[tree.size()];
    Deque<Integer> queue = new ArrayDeque<>();
    for (int leaf : leaves) {
      isQueued[leaf] = queue.add(leaf);
    }
    while (!queue.isEmpty()) {
      int holder = queue.remove();
      isQueued[holder] = false;
      for (int goodIndex : getOneGoodPerItem(allocation, holder)) {
        cancellationToken.throwIfCancelled();
        BigFraction price = weights[holder].multiply(allocation.utility(goodIndex));
        for (int leaf : leaves) {
          BigFraction utility = instance.utilities(leaf).get(goodIndex);
          if (direction.compare(weights[leaf].multiply(utility), price) > 0) {
            pathLengths[leaf] = pathLengths[holder] + 1;
            // A path that repeats a leaf is a negative cycle: the weights would never converge.
            if (price.signum() == 0
                || utility.signum() == 0
                || pathLengths[leaf] >= leaves.length) {
              return false;
            }
            weights[leaf] = price.divide(utility);
            isQueued[leaf] = isQueued[leaf] || queue.add(leaf);
          }
        }
      }
    }
    return true;
  }

  /// Returns one good of each item in the bundle of `leaf`.
  static int[] getOneGoodPerItem(Allocation allocation, int leaf) {
    int[] bundle = allocation.bundle(leaf);
    Instance instance = allocation.instance();
    return IntStream.range(0, bundle.length)
        .filter(i -> i == 0 || instance.firstCopy(bundle[i]) > bundle[i - 1])
        .map(i -> bundle[i])
        .toArray();
  }
}
