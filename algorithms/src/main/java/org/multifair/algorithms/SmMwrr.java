package org.multifair.algorithms;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// SM-MWRR (the paper's Algorithm 3): [SequentialMaximin] builds one bundle per leaf, and [Mwrr]
/// allocates each bundle as one representative good, valued at its excess over the minimum.
///
/// The result is complete, M-WEF1, and EFX among all the leaves (Theorem 2). Ties go to the lowest
/// index. It takes O(leaves × (nodes + goods)) steps plus sorting.
final class SmMwrr {
  private SmMwrr() {}

  /// Returns the allocation. If cancelled while building the bundles, returns the partial result of
  /// [SequentialMaximin]; if cancelled while allocating them, an empty allocation.
  ///
  /// @throws org.multifair.model.UnsupportedFeatureException unless `instance` has goods, no
  ///   limits, the same utilities for all leaves, and each node's leaf count as its weight
  static Allocation allocate(Instance instance, CancellationToken cancellationToken) {
    Hierarchy tree = instance.hierarchy();
    Preconditions.requireCommonValuation(instance, "SM-MWRR");
    Preconditions.requireLeafCountWeights(tree, "SM-MWRR");
    Allocation bundles = SequentialMaximin.allocate(instance, cancellationToken);
    if (!bundles.isComplete()) {
      return bundles;
    }
    List<BigFraction> values = Arrays.stream(tree.leaves()).mapToObj(bundles::value).toList();
    BigFraction minValue = Collections.min(values);
    Valuation excess =
        Valuation.of(values.stream().map(value -> value.subtract(minValue)).toList());
    Allocation representatives =
        Mwrr.allocate(
            Instance.of(tree, Collections.nCopies(tree.leafCount(), excess)), cancellationToken);
    if (!representatives.isComplete()) {
      return Allocation.of(instance, Map.of());
    }
    int[] owners = bundles.owners();
    Arrays.setAll(owners, goodIndex -> representatives.owner(tree.leafIndex(owners[goodIndex])));
    return Allocation.of(instance, owners);
  }
}
