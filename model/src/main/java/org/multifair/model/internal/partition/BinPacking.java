package org.multifair.model.internal.partition;

import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.CancellationToken;

/// Decides bin packing exactly: whether all the goods fit into bins of given capacities.
///
/// The backtracking search fills one bin at a time (bin completion), in descending order of value,
/// and takes exponential time at worst. Each bin starts with the highest remaining good, and its
/// unused capacity must not exceed the slack that the earlier bins have left.
final class BinPacking {
  private final List<BigInteger> values;
  private final List<BigInteger> capacities;

  /// The number of unpacked copies of each item.
  private final int[] remainingCopies;

  private final boolean[] isBinStarted;
  private final Deque<Step> path = new ArrayDeque<>();
  private long unpackedCount;

  /// A decision that adds `copies` of an item, possibly none, to `bin`.
  ///
  /// @param freeCapacity the bin's unused capacity before this step
  /// @param slack the total capacity that this bin and the later ones may leave unused
  /// @param supply the value of the unpacked goods of this and lower items, before this step
  private record Step(
      int bin,
      int itemIndex,
      int copies,
      boolean startsBin,
      BigInteger freeCapacity,
      BigInteger slack,
      BigInteger supply) {}

  /// Requires positive `values` in descending order, and `capacities` in ascending order.
  BinPacking(List<BigInteger> values, List<Integer> copies, List<BigInteger> capacities) {
    this.values = values;
    this.capacities = capacities;
    remainingCopies = copies.stream().mapToInt(Integer::intValue).toArray();
    unpackedCount = Arrays.stream(remainingCopies).asLongStream().sum();
    isBinStarted = new boolean[capacities.size()];
  }

  /// Returns each bin's copies of each item; empty if the goods do not fit.
  Optional<int[][]> findPacking(CancellationToken cancellationToken) {
    BigInteger slack =
        capacities.stream().reduce(BigInteger.ZERO, BigInteger::add).subtract(sumRemainingValues());
    if (slack.signum() < 0) {
      return Optional.empty();
    }
    Step step = startBin(0, slack);
    while (unpackedCount > 0) {
      cancellationToken.throwIfCancelled();
      if (step != null) {
        path.push(step);
        applyStep(step, 1);
        step = getSuccessor(step);
      } else if (path.isEmpty()) {
        return Optional.empty();
      } else {
        Step last = path.pop();
        applyStep(last, -1);
        step = getAlternative(last);
      }
    }
    int[][] bins = new int[capacities.size()][remainingCopies.length];
    path.forEach(taken -> bins[taken.bin][taken.itemIndex] = taken.copies);
    return Optional.of(bins);
  }

  /// Takes `step` if `sign` is 1, and undoes it if `sign` is -1.
  private void applyStep(Step step, int sign) {
    remainingCopies[step.itemIndex] -= sign * step.copies;
    unpackedCount -= (long) sign * step.copies;
    isBinStarted[step.bin] = sign > 0 || !step.startsBin;
  }

  /// Returns the step that puts the highest unpacked good into the first empty bin from `firstBin`
  /// on that fits it, skipping a bin that equals its empty predecessor.
  private @Nullable Step startBin(int firstBin, BigInteger slack) {
    int itemIndex =
        IntStream.range(0, remainingCopies.length)
            .filter(index -> remainingCopies[index] > 0)
            .findFirst()
            .orElse(-1);
    for (int bin = firstBin; bin < isBinStarted.length && itemIndex >= 0; bin++) {
      BigInteger capacity = capacities.get(bin);
      boolean isDuplicate =
          bin > 0 && !isBinStarted[bin - 1] && capacities.get(bin - 1).equals(capacity);
      if (!isBinStarted[bin] && !isDuplicate && countFittingCopies(itemIndex, capacity) > 0) {
        return new Step(
            bin,
            itemIndex,
            countFittingCopies(itemIndex, capacity),
            true,
            capacity,
            slack,
            sumRemainingValues());
      }
    }
    return null;
  }

  /// Returns the step after `step`, which has been taken; null if the bin would waste too much.
  private @Nullable Step getSuccessor(Step step) {
    BigInteger freeCapacity = step.freeCapacity.subtract(getValue(step.itemIndex, step.copies));
    BigInteger supply =
        step.supply.subtract(
            getValue(step.itemIndex, remainingCopies[step.itemIndex] + step.copies));
    if (freeCapacity.subtract(supply).compareTo(step.slack) > 0) {
      return null;
    }
    int next = step.itemIndex + 1;
    return next < remainingCopies.length
        ? new Step(
            step.bin,
            next,
            countFittingCopies(next, freeCapacity),
            false,
            freeCapacity,
            step.slack,
            supply)
        : startBin(0, step.slack.subtract(freeCapacity));
  }

  /// Returns the step to try after `step` has failed, or null to backtrack.
  private @Nullable Step getAlternative(Step step) {
    if (step.copies > (step.startsBin ? 1 : 0)) {
      return new Step(
          step.bin,
          step.itemIndex,
          step.copies - 1,
          step.startsBin,
          step.freeCapacity,
          step.slack,
          step.supply);
    }
    return step.startsBin ? startBin(step.bin + 1, step.slack) : null;
  }

  private int countFittingCopies(int itemIndex, BigInteger freeCapacity) {
    return freeCapacity
        .divide(values.get(itemIndex))
        .min(BigInteger.valueOf(remainingCopies[itemIndex]))
        .intValueExact();
  }

  private BigInteger getValue(int itemIndex, int copies) {
    return values.get(itemIndex).multiply(BigInteger.valueOf(copies));
  }

  private BigInteger sumRemainingValues() {
    return IntStream.range(0, remainingCopies.length)
        .mapToObj(index -> getValue(index, remainingCopies[index]))
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
