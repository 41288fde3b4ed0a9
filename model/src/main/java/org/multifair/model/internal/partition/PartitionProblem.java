package org.multifair.model.internal.partition;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.math.Rationals;

/// Weighted max-min number partitioning: maximizes the minimum value per weight of a part, or
/// minimizes the maximum.
///
/// @param values positive, in descending order
/// @param copies the number of goods with each value
/// @param weights in ascending order
record PartitionProblem(
    List<BigInteger> values, List<Integer> copies, List<BigFraction> weights, boolean isMinimax) {
  /// A partition of all the goods.
  ///
  /// @param parts per part, its number of goods of each value
  @SuppressWarnings("ArrayRecordComponent")
  record Solution(int[][] parts, BigFraction worstValuePerWeight) {}

  /// Returns an optimal partition, by bisection over [BinCovering] or [BinPacking] problems. Each
  /// round first tests for any improvement, whose absence proves optimality, and then tests the
  /// midpoint.
  Solution solve(CancellationToken cancellationToken) {
    Solution best = completeGreedily(new int[weights.size()][values.size()]);
    BigFraction bound =
        BigFraction.of(sumValues(copies.stream().mapToInt(Integer::intValue).toArray()))
            .divide(weights.stream().reduce(BigFraction.ZERO, BigFraction::add));
    for (Optional<Solution> better =
            findBetterSolution(best.worstValuePerWeight, cancellationToken);
        better.isPresent();
        better = findBetterSolution(best.worstValuePerWeight, cancellationToken)) {
      best = better.get();
      BigFraction midpoint = best.worstValuePerWeight.add(bound).divide(2);
      Optional<Solution> beyondMidpoint = findBetterSolution(midpoint, cancellationToken);
      best = beyondMidpoint.orElse(best);
      bound = beyondMidpoint.isPresent() ? bound : midpoint;
    }
    return best;
  }

  /// Returns a partition whose worst value per weight is strictly better than `threshold`, if any.
  private Optional<Solution> findBetterSolution(
      BigFraction threshold, CancellationToken cancellationToken) {
    if (isMinimax) {
      List<BigInteger> capacities =
          weights.stream()
              .map(weight -> Rationals.ceiling(threshold.multiply(weight)).subtract(BigInteger.ONE))
              .toList();
      return new BinPacking(values, copies, capacities)
          .findPacking(cancellationToken)
          .map(this::completeGreedily);
    }
    List<BigInteger> demands =
        weights.stream()
            .map(weight -> Rationals.floor(threshold.multiply(weight)).add(BigInteger.ONE))
            .toList();
    return new BinCovering(values, copies, demands)
        .findCover(cancellationToken)
        .map(this::completeGreedily);
  }

  /// Adds the unused goods, in batches, to the part with the minimum value per weight.
  private Solution completeGreedily(int[][] parts) {
    List<BigFraction> perWeight = new ArrayList<>();
    for (int part = 0; part < parts.length; part++) {
      perWeight.add(BigFraction.of(sumValues(parts[part])).divide(weights.get(part)));
    }
    PriorityQueue<Integer> queue =
        new PriorityQueue<>(
            Comparator.<Integer, BigFraction>comparing(perWeight::get)
                .thenComparing(Comparator.reverseOrder()));
    IntStream.range(0, parts.length).forEach(queue::add);
    for (int itemIndex = 0; itemIndex < values.size(); itemIndex++) {
      int remaining = copies.get(itemIndex);
      for (int[] part : parts) {
        remaining -= part[itemIndex];
      }
      while (remaining > 0) {
        int part = queue.remove();
        int batchSize = Math.max(1, remaining / (2 * parts.length));
        parts[part][itemIndex] += batchSize;
        remaining -= batchSize;
        perWeight.set(
            part,
            perWeight
                .get(part)
                .add(
                    BigFraction.of(values.get(itemIndex))
                        .multiply(batchSize)
                        .divide(weights.get(part))));
        queue.add(part);
      }
    }
    return new Solution(
        parts, isMinimax ? Collections.max(perWeight) : perWeight.get(queue.element()));
  }

  private BigInteger sumValues(int[] counts) {
    return IntStream.range(0, counts.length)
        .mapToObj(
            itemIndex -> values.get(itemIndex).multiply(BigInteger.valueOf(counts[itemIndex])))
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
