package org.multifair.algorithms;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Sequential Maximin for leaves with equal utilities (the paper's Algorithm 2): the best remaining
/// good goes to the leaf with the least value, ignoring the tree and weights. Ties go to the lowest
/// index.
///
/// The result is complete and EFX among all the leaves, in O(goods × log(leaves × goods)) steps.
final class SequentialMaximin {
  private SequentialMaximin() {}

  /// Returns the allocation, partial if cancelled. Throws for chores, for limits, and if two leaves
  /// have different utilities.
  static Allocation allocate(Instance instance, CancellationToken cancellationToken) {
    Valuation valuation = Preconditions.requireCommonValuation(instance, "Sequential Maximin");
    BigInteger[] values = new BigInteger[instance.hierarchy().size()];
    Arrays.fill(values, BigInteger.ZERO);
    PriorityQueue<Integer> leavesByValue =
        new PriorityQueue<>(
            Comparator.<Integer, BigInteger>comparing(leaf -> values[leaf])
                .thenComparing(leaf -> leaf));
    Arrays.stream(instance.hierarchy().leaves()).forEach(leavesByValue::add);
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    CancellationToken token =
        cancellationToken.ignoringFirstPolls(Algorithm.countUninterruptedPolls(instance));
    for (int goodIndex : valuation.ranking()) {
      if (token.isCancelled()) {
        break;
      }
      int leaf = leavesByValue.remove();
      owners[goodIndex] = leaf;
      values[leaf] = values[leaf].add(valuation.numerator(goodIndex));
      leavesByValue.add(leaf);
    }
    return Allocation.of(instance, owners);
  }
}
