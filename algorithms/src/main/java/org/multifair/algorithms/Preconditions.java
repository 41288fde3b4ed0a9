package org.multifair.algorithms;

import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Direction;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.model.Valuation;

/// Checks the algorithms' preconditions, and throws [UnsupportedFeatureException] if one fails.
final class Preconditions {
  private Preconditions() {}

  static void requireGoodsWithoutLimits(Instance instance, String algorithmName) {
    if (instance.direction() == Direction.CHORES) {
      throw new UnsupportedFeatureException(
          algorithmName + " is defined for goods, but the instance has chores; use mwrr or repair");
    }
    if (!instance.limits().isEmpty()) {
      throw new UnsupportedFeatureException(
          "%s does not support limits, but the instance has %d; use mwrr or repair"
              .formatted(algorithmName, instance.limits().size()));
    }
  }

  /// Returns the valuation that all leaves share. Also requires that `instance` has goods, and no
  /// limits.
  static Valuation requireCommonValuation(Instance instance, String algorithmName) {
    requireGoodsWithoutLimits(instance, algorithmName);
    Hierarchy tree = instance.hierarchy();
    int[] leaves = tree.leaves();
    Valuation common = instance.utilities(leaves[0]);
    for (int leaf : leaves) {
      if (!instance.utilities(leaf).equals(common)) {
        throw new UnsupportedFeatureException(
            "%s requires identical leaves, but leaf \"%s\" differs in utilities from \"%s\"; use mwrr"
                .formatted(algorithmName, tree.label(leaf), tree.label(leaves[0])));
      }
    }
    return common;
  }

  static void requireLeafCountWeights(Hierarchy tree, String algorithmName) {
    for (int node = 1; node < tree.size(); node++) {
      if (!tree.weight(node).equals(BigFraction.of(tree.leafCount(node)))) {
        throw new UnsupportedFeatureException(
            "%s requires leaf-count weights, but node \"%s\" has weight %s, not %d; use mwrr"
                .formatted(
                    algorithmName,
                    tree.label(node),
                    Fractions.format(tree.weight(node)),
                    tree.leafCount(node)));
      }
    }
  }
}
