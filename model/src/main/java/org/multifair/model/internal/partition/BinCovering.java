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

/// Decides bin covering exactly: whether the goods can fill every bin to its demand. The
/// backtracking search fills one bin at a time, in descending order of value, and takes exponential
/// time at worst.
///
/// Each bin starts with the highest remaining good. That loses no solution: if no later bin had
/// that good, it could replace any other.
final class BinCovering {
  private static final int STEPS_PER_CANCELLATION_CHECK = 1024;

  private final List<BigInteger> values;
  private final List<BigInteger> demands;

  /// The number of unused copies of each item.
  private final int[] remainingCopies;

  private final boolean[] isBinStarted;
  private final Deque<Step> path = new ArrayDeque<>();

  /// A decision that adds `copies` of an item to `bin`.
  ///
  /// @param startsBin whether they are the bin's first goods
  /// @param deficit the bin's unmet demand before this step
  /// @param slack the total by which this bin and the later ones may exceed their demands
  /// @param supply the value of the unused goods of this and lower items, before this step
  private record Step(
      int bin,
      int itemIndex,
      int copies,
      boolean startsBin,
      BigInteger deficit,
      BigInteger slack,
      BigInteger supply) {}

  /// Requires positive `values` in descending order, and positive `demands`.
  BinCovering(List<BigInteger> values, List<Integer> copies, List<BigInteger> demands) {
    this.values = values;
    this.demands = demands;
    remainingCopies = copies.stream().mapToInt(Integer::intValue).toArray();
    isBinStarted = new boolean[demands.size()];
  }

  /// Returns each bin's copies of each item, possibly leaving goods unused; empty if infeasible.
  Optional<int[][]> findCover(CancellationToken cancellationToken) {
    BigInteger slack =
        sumRemainingFrom(0).subtract(demands.stream().reduce(BigInteger.ZERO, BigInteger::add));
    if (slack.signum() < 0
        || Arrays.stream(remainingCopies).asLongStream().sum() < demands.size()) {
      return Optional.empty();
    }
    int coveredBins = 0;
    Step step = startNextBin(0, slack);
    for (long stepCount = 0; step != null || !path.isEmpty(); stepCount++) {
      if (stepCount % STEPS_PER_CANCELLATION_CHECK == 0) {
        cancellationToken.throwIfCancelled();
      }
      if (step == null) {
        Step last = path.pop();
        remainingCopies[last.itemIndex] += last.copies;
        isBinStarted[last.bin] = !last.startsBin;
        coveredBins -= getDeficitAfter(last).signum() <= 0 ? 1 : 0;
        step = getNextAlternative(last);
      } else if (getDeficitAfter(step).add(step.slack).signum() < 0) {
        step = getNextAlternative(step);
      } else {
        path.push(step);
        remainingCopies[step.itemIndex] -= step.copies;
        isBinStarted[step.bin] = true;
        BigInteger deficit = getDeficitAfter(step);
        if (deficit.signum() > 0) {
          step = advanceToNextItem(step, remainingCopies[step.itemIndex] + step.copies, deficit);
        } else if (++coveredBins < demands.size()) {
          step = startNextBin(0, step.slack.add(deficit));
        } else {
          return Optional.of(toCopyCounts());
        }
      }
    }
    return Optional.empty();
  }

  /// Returns the bin's deficit after `step`, which is negative if it exceeds its demand.
  private BigInteger getDeficitAfter(Step step) {
    return step.deficit.subtract(getValue(step.itemIndex, step.copies));
  }

  /// Returns the first step of the first empty bin from `firstBin` on, skipping a bin whose
  /// predecessor is empty and has the same demand.
  private @Nullable Step startNextBin(int firstBin, BigInteger slack) {
    int itemIndex =
        IntStream.range(0, remainingCopies.length)
            .filter(i -> remainingCopies[i] > 0)
            .findFirst()
            .orElse(-1);
    for (int bin = firstBin; bin < isBinStarted.length && itemIndex >= 0; bin++) {
      if (!isBinStarted[bin]
          && (bin == 0
              || isBinStarted[bin - 1]
              || !demands.get(bin - 1).equals(demands.get(bin)))) {
        BigInteger deficit = demands.get(bin);
        return new Step(
            bin,
            itemIndex,
            countCopiesToCover(itemIndex, deficit),
            true,
            deficit,
            slack,
            sumRemainingFrom(itemIndex));
      }
    }
    return null;
  }

  /// Returns the step to try after `step` has failed, or null to backtrack.
  private @Nullable Step getNextAlternative(Step step) {
    if (step.copies > 1) {
      return new Step(
          step.bin,
          step.itemIndex,
          step.copies - 1,
          step.startsBin,
          step.deficit,
          step.slack,
          step.supply);
    }
    return step.startsBin
        ? startNextBin(step.bin + 1, step.slack)
        : advanceToNextItem(step, remainingCopies[step.itemIndex], step.deficit);
  }

  /// Returns the step that adds the next lower item to the same bin, or null if the lower items
  /// cannot cover `deficit`. `availableCopies` counts the item of `step` before that step.
  private @Nullable Step advanceToNextItem(Step step, int availableCopies, BigInteger deficit) {
    BigInteger supply = step.supply.subtract(getValue(step.itemIndex, availableCopies));
    if (supply.compareTo(deficit) < 0) {
      return null;
    }
    int itemIndex = step.itemIndex + 1;
    while (remainingCopies[itemIndex] == 0) {
      itemIndex++;
    }
    return new Step(
        step.bin,
        itemIndex,
        countCopiesToCover(itemIndex, deficit),
        false,
        deficit,
        step.slack,
        supply);
  }

  /// Returns the number of copies that cover `deficit`, or all remaining copies if they do not.
  private int countCopiesToCover(int itemIndex, BigInteger deficit) {
    if (remainingCopies[itemIndex] == 1) {
      return 1;
    }
    BigInteger requiredCopies =
        deficit.subtract(BigInteger.ONE).divide(values.get(itemIndex)).add(BigInteger.ONE);
    return requiredCopies.min(BigInteger.valueOf(remainingCopies[itemIndex])).intValueExact();
  }

  private BigInteger getValue(int itemIndex, int copies) {
    return copies == 1
        ? values.get(itemIndex)
        : values.get(itemIndex).multiply(BigInteger.valueOf(copies));
  }

  private BigInteger sumRemainingFrom(int itemIndex) {
    return IntStream.range(itemIndex, remainingCopies.length)
        .mapToObj(i -> getValue(i, remainingCopies[i]))
        .reduce(BigInteger.ZERO, BigInteger::add);
  }

  private int[][] toCopyCounts() {
    int[][] bins = new int[demands.size()][remainingCopies.length];
    path.forEach(step -> bins[step.bin][step.itemIndex] = step.copies);
    return bins;
  }
}
