package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/// Simplifies a counterexample while its α stays below a threshold.
final class Shrinker {
  /// High, since a counterexample is shrunk only once.
  private static final int STALL_LIMIT = 400;

  /// Randomized attempts per grid, since rounding to the nearest may lose the counterexample.
  private static final int NOISY_ROUNDINGS = 20;

  /// Finer grids are hard to read, so they get one attempt each, and some are skipped.
  private static final long FINEST_NOISY_GRID = 300;

  /// Each of those grids is finer than the last by the reciprocal of this value.
  private static final int GRID_GROWTH = 20;

  /// An α below this value has enough margin for rounding to small integers.
  private static final double TARGET_ALPHA = 0.85;

  /// Weights are scaled down only to below this value; larger ones are no more readable.
  private static final int MAX_READABLE_WEIGHT = 100;

  /// About the length of a round.
  private static final long MAX_STEPS = 100_000_000;

  private final SearchSpace space;
  private final Annealer annealer;
  private final SizeMoves sizeMoves;
  private final SplittableRandom random;
  private final StepCounter stepCounter;
  private final double threshold;
  private final long stepLimit;

  Shrinker(
      SearchSpace space,
      Annealer annealer,
      SplittableRandom random,
      StepCounter stepCounter,
      double threshold) {
    this.space = space;
    this.annealer = annealer;
    this.random = random;
    this.stepCounter = stepCounter;
    this.threshold = threshold;
    sizeMoves = new SizeMoves(space, random);
    stepLimit = stepCounter.getStepCount() + MAX_STEPS;
  }

  /// Removes leaves and items, annealing where necessary, and then calls [#simplify].
  CandidateInstance shrink(CandidateInstance start) {
    CandidateInstance candidate = reduceKinds(repeatUntilEmpty(start, this::findSmaller));
    // A counterexample with a lower α tolerates coarser rounding.
    return simplify(
        annealer
            .evaluate(candidate, threshold)
            .map(scored ->
                annealer.annealWithinPattern(scored, STALL_LIMIT, TARGET_ALPHA).candidate())
            .orElse(candidate));
  }

  /// Removes unneeded leaves and items, and reduces the kinds, weights and integers.
  CandidateInstance simplify(CandidateInstance start) {
    CandidateInstance reduced =
        reduceWeights(
            reduceKinds(
                repeatUntilEmpty(
                    start, current -> findFirstBelow(sizeMoves.listSmaller(current)))));
    return reduceWeights(roundToGrid(reduced).orElse(reduced));
  }

  /// Scales or caps each row to its own smallest integers, for a rule that reads one row at a time.
  CandidateInstance roundEachRow(CandidateInstance start) {
    CandidateInstance candidate = start;
    for (long[] row : start.root().listDistinctRows()) {
      CandidateInstance current = candidate;
      long maxUtility = Arrays.stream(row).max().orElseThrow();
      candidate =
          LongStream.range(1, Math.min(maxUtility, FINEST_NOISY_GRID))
              .boxed()
              .flatMap(grid ->
                  Stream.of(
                      Rounding.scaleRow(row, (double) grid / (double) maxUtility, 0),
                      Arrays.stream(row).map(utility -> Math.min(utility, grid)).toArray()))
              .flatMap(rounded ->
                  keepIfBelow(current.withRoot(current.root().replaceRow(row, rounded))).stream())
              .findFirst()
              .orElse(current);
    }
    return candidate;
  }

  private static CandidateInstance repeatUntilEmpty(
      CandidateInstance start, Function<CandidateInstance, Optional<CandidateInstance>> step) {
    CandidateInstance candidate = start;
    for (Optional<CandidateInstance> next = step.apply(candidate);
        next.isPresent();
        next = step.apply(candidate)) {
      candidate = next.get();
    }
    return candidate;
  }

  private Optional<CandidateInstance> keepIfBelow(CandidateInstance candidate) {
    return annealer.evaluate(candidate, threshold).map(ScoredCandidate::candidate);
  }

  private Optional<CandidateInstance> findFirstBelow(List<CandidateInstance> options) {
    return options.stream().flatMap(option -> keepIfBelow(option).stream()).findFirst();
  }

  private Optional<CandidateInstance> findSmaller(CandidateInstance candidate) {
    List<CandidateInstance> options = sizeMoves.listSmaller(candidate);
    return findFirstBelow(options)
        .or(() ->
            options.stream()
                .takeWhile(_ -> stepCounter.isWithin(stepLimit))
                .flatMap(option -> annealer.evaluate(option, Annealer.MAX_START_ALPHA).stream())
                .map(start -> annealer.annealAcrossPatterns(start, STALL_LIMIT, threshold))
                .filter(annealed -> annealed.alpha() < threshold)
                .map(ScoredCandidate::candidate)
                .findFirst());
  }

  private CandidateInstance reduceKinds(CandidateInstance start) {
    return repeatUntilEmpty(
        start,
        current ->
            stepCounter.isWithin(stepLimit)
                ? findFirstBelow(listMerges(current))
                : Optional.empty());
  }

  /// Returns all variants with one kind of item, kind of leaf or positive utility fewer.
  private static List<CandidateInstance> listMerges(CandidateInstance candidate) {
    List<CandidateInstance> options = new ArrayList<>();
    int[] counts = candidate.counts();
    for (int kindIndex = 0; kindIndex < counts.length; kindIndex++) {
      for (int other = 0; other < counts.length; other++) {
        if (other != kindIndex) {
          options.add(
              candidate
                  .withCount(kindIndex, counts[kindIndex] + counts[other])
                  .withCount(other, 0));
        }
      }
    }
    List<long[]> rows = candidate.root().listDistinctRows();
    for (long[] row : rows) {
      List<long[]> others = new ArrayList<>(rows);
      others.remove(row);
      for (int kindIndex = 0; kindIndex < row.length; kindIndex++) {
        if (row[kindIndex] > 0) {
          others.add(row.clone());
          others.getLast()[kindIndex] = 0;
        }
      }
      others.stream()
          .filter(other -> Arrays.stream(other).anyMatch(value -> value > 0))
          .forEach(
              other -> options.add(candidate.withRoot(candidate.root().replaceRow(row, other))));
    }
    return options;
  }

  /// Scales the weights of each group of siblings down as far as α stays below the threshold.
  private CandidateInstance reduceWeights(CandidateInstance start) {
    return space.hasFreeWeights() ? repeatUntilEmpty(start, this::reduceOneGroup) : start;
  }

  private Optional<CandidateInstance> reduceOneGroup(CandidateInstance candidate) {
    for (Subtree part : candidate.root().listDistinctSubtrees()) {
      double maxWeight = part.children.stream().mapToDouble(Subtree::getWeight).max().orElse(0);
      for (int newMaxWeight = 1;
          newMaxWeight < Math.min(maxWeight, MAX_READABLE_WEIGHT);
          newMaxWeight++) {
        double scale = newMaxWeight / maxWeight;
        Subtree reduced =
            part.mapChildren(
                child -> child.withWeight(Math.max(1, Math.rint(child.getWeight() * scale))));
        Optional<CandidateInstance> kept =
            keepIfBelow(candidate.withRoot(candidate.root().replaceAll(part, reduced)));
        if (kept.isPresent()) {
          return kept;
        }
      }
    }
    return Optional.empty();
  }

  /// Rounds to increasingly fine grids, until α stays below the threshold.
  private Optional<CandidateInstance> roundToGrid(CandidateInstance candidate) {
    long finest = space.getUtilityLimit() * (space.normalized() ? candidate.countItems() : 1);
    for (long grid = 1;
        grid <= finest && stepCounter.isActive();
        grid = computeNextGrid(grid, candidate)) {
      boolean noisy = grid < FINEST_NOISY_GRID && stepCounter.isWithin(stepLimit);
      for (long noiseSeed : noisy ? drawNoiseSeeds() : new long[] {0}) {
        Optional<CandidateInstance> rounded =
            (space.normalized()
                    ? Rounding.scaleToSum(candidate, grid, noiseSeed)
                    : Optional.of(Rounding.scaleToMax(candidate, grid, noiseSeed)))
                .flatMap(this::keepIfBelow);
        if (rounded.isPresent()) {
          return rounded;
        }
      }
    }
    return Optional.empty();
  }

  /// Returns the next grid. Fine grids are multiples of the counts, which preserves equal values.
  private static long computeNextGrid(long grid, CandidateInstance candidate) {
    if (grid < FINEST_NOISY_GRID) {
      return grid + 1;
    }
    long step = (long) candidate.countItems() * Arrays.stream(candidate.counts()).max().orElse(1);
    return (grid + grid / GRID_GROWTH + step) / step * step;
  }

  /// Returns 0, which means no noise, followed by [#NOISY_ROUNDINGS] random seeds.
  private long[] drawNoiseSeeds() {
    return LongStream.concat(LongStream.of(0), random.longs(NOISY_ROUNDINGS)).toArray();
  }
}
