package org.multifair.algorithms;

import java.util.Arrays;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Greedy M-WEFX for leaves with equal utilities (the paper's Theorem 1): each good, in descending
/// order of value, descends from the root to the child with the least value per weight. Ties go to
/// the lowest index.
///
/// The result is complete and M-WEFX for any weights, in O(goods × nodes) steps plus sorting.
final class GreedyWefx {
  private GreedyWefx() {}

  /// Returns the allocation, partial if cancelled. Throws for chores, for limits, and if two leaves
  /// have different utilities.
  static Allocation allocate(Instance instance, CancellationToken cancellationToken) {
    Valuation valuation = Preconditions.requireCommonValuation(instance, "greedy M-WEFX");
    Hierarchy tree = instance.hierarchy();
    BigFraction[] valuesPerWeight = new BigFraction[tree.size()];
    Arrays.fill(valuesPerWeight, BigFraction.ZERO);
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    CancellationToken token =
        cancellationToken.ignoringFirstPolls(Algorithm.countUninterruptedPolls(instance));
    for (int goodIndex : valuation.ranking()) {
      if (token.isCancelled()) {
        break;
      }
      BigFraction value = BigFraction.of(valuation.numerator(goodIndex));
      int node = Hierarchy.ROOT;
      while (!tree.isLeaf(node)) {
        int minChild = tree.child(node, 0);
        for (int child : tree.children(node)) {
          minChild =
              valuesPerWeight[child].compareTo(valuesPerWeight[minChild]) < 0 ? child : minChild;
        }
        node = minChild;
        valuesPerWeight[node] = valuesPerWeight[node].add(value.divide(tree.weight(node)));
      }
      owners[goodIndex] = node;
    }
    return Allocation.of(instance, owners);
  }
}
