package org.multifair.model.internal.partition;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;

/// A partition that attains a weighted maximin share, or for chores a minimax share. Finding one
/// can take exponential time.
public final class MaximinPartition {
  /// Searches repeat the same problems, so an LRU cache holds solutions up to this total size.
  private static final long MAX_CACHE_SIZE = 1 << 21;

  private static final Map<PartitionProblem, PartitionProblem.Solution> CACHE =
      new LinkedHashMap<>(16, 0.75f, true);
  private static long cacheSize;

  private final List<BigInteger> values;

  /// The part indices in ascending order of weight.
  private final List<Integer> partsByWeight;

  private final PartitionProblem problem;
  private final PartitionProblem.Solution solution;

  /// Searches for an optimal partition of goods with `values` into parts with `weights`. Throws
  /// once [CancellationToken#current] is cancelled.
  ///
  /// @param isMinimax whether to minimize the maximum value per weight, as for chores
  public MaximinPartition(List<BigInteger> values, List<BigFraction> weights, boolean isMinimax) {
    this.values = values;
    partsByWeight =
        IntStream.range(0, weights.size())
            .boxed()
            .sorted(Comparator.comparing(weights::get))
            .toList();
    Map<BigInteger, Integer> copies = new TreeMap<>(Comparator.reverseOrder());
    values.forEach(value -> copies.merge(value, 1, Integer::sum));
    copies.remove(BigInteger.ZERO);
    problem =
        new PartitionProblem(
            List.copyOf(copies.keySet()),
            List.copyOf(copies.values()),
            partsByWeight.stream().map(weights::get).toList(),
            isMinimax);
    solution = solveCached(problem);
  }

  /// Returns the share: the value per weight of the worst part.
  public BigFraction getShare() {
    return solution.worstValuePerWeight();
  }

  /// Returns each good's part index. Goods of value 0 are in the part with the lowest weight.
  public int[] computePartOfEachGood() {
    int[][] remainingCounts =
        Arrays.stream(solution.parts()).map(int[]::clone).toArray(int[][]::new);
    int[] parts = new int[values.size()];
    for (int goodIndex = 0; goodIndex < parts.length; goodIndex++) {
      int valueIndex =
          Collections.binarySearch(
              problem.values(), values.get(goodIndex), Comparator.reverseOrder());
      int part = 0;
      while (valueIndex >= 0 && remainingCounts[part][valueIndex]-- <= 0) {
        part++;
      }
      parts[goodIndex] = partsByWeight.get(part);
    }
    return parts;
  }

  private static PartitionProblem.Solution solveCached(PartitionProblem problem) {
    synchronized (CACHE) {
      PartitionProblem.Solution cached = CACHE.get(problem);
      if (cached != null) {
        return cached;
      }
    }
    PartitionProblem.Solution solution = problem.solve(CancellationToken.current());
    synchronized (CACHE) {
      Iterator<PartitionProblem> oldest = CACHE.keySet().iterator();
      while (cacheSize > MAX_CACHE_SIZE) {
        cacheSize -= estimateSize(oldest.next());
        oldest.remove();
      }
      cacheSize += CACHE.put(problem, solution) == null ? estimateSize(problem) : 0;
    }
    return solution;
  }

  /// Returns the approximate memory of `problem` and its solution, in ints.
  private static long estimateSize(PartitionProblem problem) {
    return (problem.weights().size() + 8L) * (problem.values().size() + 8L);
  }
}
