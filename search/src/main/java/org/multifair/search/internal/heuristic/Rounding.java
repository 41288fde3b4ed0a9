package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/// Rounds a candidate to smaller integers. A `noiseSeed` of 0 rounds to the nearest integer.
final class Rounding {
  /// Slightly above 1, so that even an integer is sometimes rounded to its neighbor.
  private static final double NOISE_WIDTH = 1.2;

  private Rounding() {}

  /// Scales all rows by one factor, so that the highest utility becomes `maxUtility`.
  static CandidateInstance scaleToMax(
      CandidateInstance candidate, long maxUtility, long noiseSeed) {
    double factor = (double) maxUtility / (double) Math.max(1, candidate.findMaxUtility());
    return candidate.withRoot(candidate.root().mapRows(row -> scaleRow(row, factor, noiseSeed)));
  }

  /// Scales each row to exactly `sum`, or returns empty if the item counts do not allow that.
  static Optional<CandidateInstance> scaleToSum(
      CandidateInstance candidate, long sum, long noiseSeed) {
    List<long[]> rows = candidate.root().listDistinctRows();
    List<long[]> rounded = new ArrayList<>();
    for (long[] row : rows) {
      double factor = (double) sum / (double) candidate.sumRow(row);
      long[] scaled = scaleRow(row, factor, noiseSeed);
      long missing = sum - candidate.sumRow(scaled);
      // The kind with the highest total absorbs the difference with the lowest relative error.
      int absorber = -1;
      for (int kindIndex = 0; kindIndex < row.length; kindIndex++) {
        int count = candidate.counts()[kindIndex];
        if (missing % count == 0
            && scaled[kindIndex] + missing / count >= 0
            && (absorber < 0
                || row[kindIndex] * count > row[absorber] * candidate.counts()[absorber])) {
          absorber = kindIndex;
        }
      }
      if (absorber < 0) {
        return Optional.empty();
      }
      scaled[absorber] += missing / candidate.counts()[absorber];
      rounded.add(scaled);
    }
    return Optional.of(
        candidate.withRoot(
            candidate.root().mapRows(row -> rounded.get(Subtree.indexOf(rows, row)))));
  }

  /// Scales `row` by `factor`. Positive entries stay positive, since 0 often changes who envies.
  static long[] scaleRow(long[] row, double factor, long noiseSeed) {
    long[] scaled = new long[row.length];
    Arrays.setAll(
        scaled,
        kindIndex ->
            row[kindIndex] == 0
                ? 0
                : Math.max(
                    1,
                    Math.round(
                        (double) row[kindIndex] * factor + drawNoise(row[kindIndex], noiseSeed))));
    return scaled;
  }

  private static double drawNoise(long value, long noiseSeed) {
    return noiseSeed == 0
        ? 0
        : NOISE_WIDTH * (new SplittableRandom(noiseSeed + value).nextDouble() - 0.5);
  }
}
