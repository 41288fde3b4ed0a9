package org.multifair.search.internal.heuristic;

import java.util.Arrays;

/// Encodes each bundle as a mixed-radix number whose digits are its item counts per kind, so that
/// the union and difference of bundles are addition and subtraction.
final class BundleCodes {
  /// A table has one entry per bundle, so with more a candidate takes too long to evaluate.
  static final int MAX_BUNDLES = 1 << 12;

  final int bundleCount;

  /// For each non-empty bundle, the kind of one of its items.
  final int[] anyKind;

  /// For each kind, the bundle of one such item.
  final int[] singletons;

  /// For each bundle, its number of items.
  final int[] sizes;

  private final int[] counts;
  private final int[] digits;
  private final int[][] subBundleCache;

  BundleCodes(int[] counts) {
    this.counts = counts;
    singletons = new int[counts.length];
    Arrays.setAll(
        singletons,
        kindIndex -> kindIndex == 0 ? 1 : singletons[kindIndex - 1] * (counts[kindIndex - 1] + 1));
    bundleCount = (int) countBundles(counts);
    anyKind = new int[bundleCount];
    for (int kindIndex = 1; kindIndex < counts.length; kindIndex++) {
      Arrays.fill(anyKind, singletons[kindIndex], bundleCount, kindIndex);
    }
    sizes = new int[bundleCount];
    for (int bundle = 1; bundle < bundleCount; bundle++) {
      sizes[bundle] = sizes[bundle - singletons[anyKind[bundle]]] + 1;
    }
    int kindCount = counts.length;
    digits = new int[bundleCount * kindCount];
    Arrays.setAll(
        digits,
        index ->
            index / kindCount / singletons[index % kindCount] % (counts[index % kindCount] + 1));
    subBundleCache = new int[bundleCount][];
    subBundleCache[0] = new int[] {0};
  }

  static double countBundles(int[] counts) {
    double product = 1;
    for (int count : counts) {
      product *= count + 1;
    }
    return product;
  }

  int countCopies(int bundle, int kindIndex) {
    return digits[bundle * singletons.length + kindIndex];
  }

  boolean hasCounts(int[] otherCounts) {
    return Arrays.equals(counts, otherCounts);
  }

  /// Returns the sub-bundles of `bundle`, in increasing order.
  int[] getSubBundles(int bundle) {
    if (subBundleCache[bundle] == null) {
      int step = singletons[anyKind[bundle]];
      int[] lower = getSubBundles(bundle % step);
      int[] all = new int[lower.length * (bundle / step + 1)];
      Arrays.setAll(all, index -> index / lower.length * step + lower[index % lower.length]);
      subBundleCache[bundle] = all;
    }
    return subBundleCache[bundle];
  }
}
