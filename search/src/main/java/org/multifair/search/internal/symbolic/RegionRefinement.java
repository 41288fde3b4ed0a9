package org.multifair.search.internal.symbolic;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.model.Hierarchy;

/// Proves a weight region by branch and bound: splits it until each subregion is proved as a whole.
///
/// Over integer weights this terminates, since a subregion with few of them is enumerated. Over the
/// reals it need not: where fairness is tight along a curve or in a limit, subregions of any size
/// stay inconclusive. So the number and the width of subregions are bounded.
public final class RegionRefinement {
  /// Over the reals, ends the work on a region that is tight along a whole curve.
  private static final int MAX_SUBREGIONS = 3000;

  /// Over the reals, ends the work around one point that cannot be proved.
  private static final BigFraction MIN_WIDTH = BigFraction.of(1, 2000);

  /// No ratio is split while another is this many times as wide, so subregions shrink to points.
  private static final int MAX_ASPECT_RATIO = 6;

  /// Proving a region costs about as much as this number of fixed weightings.
  private static final int MAX_ENUMERATED = 2;

  private final int maxWeight;
  private final CancellationToken cancellationToken;
  private final Consumer<WeightRegion> onUndecided;

  /// The result of an attempt on a whole subregion.
  public sealed interface RegionResult<T> {}

  /// No weights of the subregion have a counterexample.
  public record Proved<T>() implements RegionResult<T> {}

  /// A counterexample with the weights that were passed to the attempt.
  public record Violated<T>(T counterexample) implements RegionResult<T> {}

  /// Neither proved nor violated, which must not happen on a single point.
  ///
  /// @param isBlocking a hint for splitting: whether fixing a ratio would allow a proof
  public record Inconclusive<T>(Predicate<WeightRegion.SiblingPair> isBlocking)
      implements RegionResult<T> {}

  /// Converts the result of a search with fixed weights, which is never inconclusive.
  public static <T> RegionResult<T> toResult(Optional<T> counterexample) {
    return counterexample.<RegionResult<T>>map(Violated::new).orElse(new Proved<>());
  }

  /// Converts the result of a search of one sample, after the region's relaxation was satisfiable.
  public static <T> RegionResult<T> toViolatedOrInconclusive(Optional<T> counterexample) {
    return counterexample.<RegionResult<T>>map(Violated::new).orElse(new Inconclusive<>(_ -> true));
  }

  /// @param maxWeight 0 for all real weights of a region; otherwise its integers up to it
  /// @param onUndecided receives a region that contains all weights left undecided
  public RegionRefinement(
      int maxWeight, CancellationToken cancellationToken, Consumer<WeightRegion> onUndecided) {
    this.maxWeight = maxWeight;
    this.cancellationToken = cancellationToken;
    this.onUndecided = onUndecided;
  }

  /// Returns a counterexample, or empty if `region` has none outside the undecided part. The search
  /// is breadth-first, so a subregion that cannot be proved hides no counterexample elsewhere.
  ///
  /// @param attempt takes a subregion, and weights in it for a counterexample to use
  /// @throws java.util.concurrent.CancellationException if the token is cancelled
  public <T> Optional<T> search(
      WeightRegion region, BiFunction<WeightRegion, Hierarchy, RegionResult<T>> attempt) {
    Deque<WeightRegion> queue = new ArrayDeque<>(List.of(region));
    List<WeightRegion> tooNarrow = new ArrayList<>();
    try {
      for (int visitedCount = 0;
          !queue.isEmpty() && (maxWeight > 0 || visitedCount < MAX_SUBREGIONS);
          visitedCount++) {
        cancellationToken.throwIfCancelled();
        WeightRegion subregion = queue.element();
        List<Hierarchy> weightsToTry = selectWeightings(subregion);
        if (maxWeight > 0 && weightsToTry.size() <= MAX_ENUMERATED && !subregion.isPoint()) {
          weightsToTry.forEach(tree -> queue.add(subregion.fixAllRatios(tree)));
        } else if (!weightsToTry.isEmpty()) {
          switch (attempt.apply(subregion, weightsToTry.getFirst())) {
            case Proved<T> _ -> {}
            case Violated<T>(T counterexample) -> {
              queue.clear();
              tooNarrow.clear();
              return Optional.of(counterexample);
            }
            case Inconclusive<T>(var isBlocking) -> {
              List<WeightRegion> halves = splitRegion(subregion, isBlocking);
              // Samples are interior points, but a counterexample may need a ratio on the boundary.
              queue.addAll(halves.isEmpty() ? List.of(subregion.findSimplestPoint()) : halves);
              tooNarrow.addAll(halves.isEmpty() ? List.of(subregion) : List.of());
            }
          }
        }
        queue.remove();
      }
      return Optional.empty();
    } finally {
      Stream.concat(tooNarrow.stream(), queue.stream())
          .reduce(WeightRegion::computeHull)
          .ifPresent(onUndecided);
    }
  }

  private List<Hierarchy> selectWeightings(WeightRegion subregion) {
    Hierarchy sample = subregion.sampleTree();
    if (maxWeight == 0) {
      return List.of(sample);
    }
    List<Hierarchy> weightings =
        new ArrayList<>(
            subregion.listIntegerTrees(maxWeight, MAX_ENUMERATED + 1, cancellationToken));
    if (weightings.size() > MAX_ENUMERATED
        && IntStream.range(1, sample.size())
            .allMatch(node -> sample.weight(node).compareTo(BigFraction.of(maxWeight)) <= 0)) {
      weightings.set(0, sample);
    }
    return weightings;
  }

  /// Returns two subregions that partition `subregion`, or none if it is too narrow to split.
  private List<WeightRegion> splitRegion(
      WeightRegion subregion, Predicate<WeightRegion.SiblingPair> isBlocking) {
    if (subregion.isPoint()) {
      throw new DefectException("the attempt on fixed weights was inconclusive: " + subregion);
    }
    Function<WeightRegion.SiblingPair, BigFraction> width = subregion::getWidth;
    List<WeightRegion.SiblingPair> pairs =
        subregion.listPairs().stream().sorted(Comparator.comparing(width).reversed()).toList();
    BigFraction maxWidth = subregion.getWidth();
    if (maxWeight == 0 && maxWidth.compareTo(MIN_WIDTH) < 0) {
      return List.of();
    }
    WeightRegion.SiblingPair pair =
        pairs.stream()
            .filter(each -> width.apply(each).multiply(MAX_ASPECT_RATIO).compareTo(maxWidth) >= 0)
            .filter(isBlocking)
            .findFirst()
            .orElse(pairs.getFirst());
    RatioBound cut =
        new RatioBound(
            pair.first(), pair.second(), subregion.getInterval(pair).findSplitPoint(), false);
    return List.of(subregion.with(cut), subregion.with(cut.negate()));
  }
}
