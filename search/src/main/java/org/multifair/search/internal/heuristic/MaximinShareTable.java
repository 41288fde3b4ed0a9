package org.multifair.search.internal.heuristic;

import java.util.Arrays;
import org.multifair.model.Direction;

/// One node's maximin share of each bundle, or for chores its minimax share, in doubles, by
/// memoized dynamic programming.
final class MaximinShareTable {
  private final BundleCodes bundles;
  private final double[] weights;

  /// Negated for chores, as are the `shares`, which turns a minimax into a maximin.
  private final double[] bundleValues;

  /// Indexed by sharer and bundle: the share among the sharers from that one on; NaN if unknown.
  private final double[][] shares;

  /// The work so far, in [StepCounter] steps.
  long steps;

  MaximinShareTable(BundleCodes bundles, double[] byKind, double[] weights, Direction direction) {
    this.bundles = bundles;
    this.weights = weights;
    bundleValues = new double[bundles.bundleCount];
    for (int bundle = 1; bundle < bundleValues.length; bundle++) {
      int kindIndex = bundles.anyKind[bundle];
      bundleValues[bundle] =
          bundleValues[bundle - bundles.singletons[kindIndex]]
              + direction.getSign() * byKind[kindIndex];
    }
    shares = new double[weights.length - 1][bundles.bundleCount];
    Arrays.stream(shares).forEach(row -> Arrays.fill(row, Double.NaN));
    steps = bundles.bundleCount;
  }

  double getShare(int bundle) {
    return Math.abs(getShare(0, bundle));
  }

  private double getShare(int sharer, int bundle) {
    if (sharer == shares.length) {
      return bundleValues[bundle] / weights[sharer];
    }
    if (Double.isNaN(shares[sharer][bundle])) {
      double best = Double.NEGATIVE_INFINITY;
      for (int part : bundles.getSubBundles(bundle)) {
        double own = bundleValues[part] / weights[sharer];
        best =
            own > best ? Math.max(best, Math.min(own, getShare(sharer + 1, bundle - part))) : best;
        steps++;
      }
      shares[sharer][bundle] = best;
    }
    return shares[sharer][bundle];
  }
}
