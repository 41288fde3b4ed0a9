package org.multifair.search.hunt;

import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.search.internal.enumeration.LeafCopies;
import org.multifair.search.internal.heuristic.HeuristicSearch;
import org.multifair.search.internal.heuristic.SiblingRule;

/// Searches for an instance with leaf-count weights and no fair allocation: finds a small one with
/// free weights, and converts its weights to [copies of its leaves][LeafCopies].
final class LeafCopySearch {
  /// Smaller trees allow few copies, and the heuristic covers them directly.
  private static final int MIN_LEAVES = 10;

  /// The maximum number of leaves before copying. Rounds cycle through the bounds up to it.
  private static final int MAX_WEIGHTED_LEAVES = 8;

  private static final int MIN_WEIGHTED_LEAVES = 3;
  private static final int MAX_WEIGHT = 30;

  private LeafCopySearch() {}

  /// Returns an unverified counterexample in `scope`, or empty if copies do not apply or fail.
  static Optional<Instance> findCandidate(
      Scope scope,
      Condition condition,
      long round,
      SplittableRandom random,
      CancellationToken cancellationToken) {
    if (scope.tree() != null
        || scope.direction() == Direction.CHORES
        || scope.rangesOverWeights()
        || scope.maxLeaves() < MIN_LEAVES
        || scope.maxHeight() < 2
        || !condition.parts().stream().allMatch(part -> SiblingRule.detect(part).isPresent())) {
      return Optional.empty();
    }
    int boundCount = MAX_WEIGHTED_LEAVES - MIN_WEIGHTED_LEAVES + 1;
    // Two rounds per bound, since the heuristic's even and odd rounds differ.
    int leafCount = MIN_WEIGHTED_LEAVES + (int) (round / 2 % boundCount);
    HeuristicSearch weighted =
        HeuristicSearch.forExistence(
            CounterexampleVerifier.toSearchSpace(createWeightedScope(scope, leafCount), false),
            condition,
            random,
            cancellationToken);
    // A lower α tolerates rounding the weights to fewer copies.
    return weighted
        .findFirst(round)
        .map(weighted::lowerAlpha)
        .flatMap(found -> expandWithFewestCopies(found, weighted, scope.maxLeaves()));
  }

  private static Optional<Instance> expandWithFewestCopies(
      Instance found, HeuristicSearch heuristic, int maxLeaves) {
    return IntStream.rangeClosed(found.hierarchy().leafCount(), maxLeaves)
        .mapToObj(leafCount -> LeafCopies.apportionWeights(found, leafCount))
        .flatMap(Optional::stream)
        .filter(heuristic::isApparentCounterexample)
        .findFirst()
        .map(LeafCopies::expandLeaves)
        .filter(copied -> copied.hierarchy().leafCount() <= maxLeaves);
  }

  /// Returns the scope before copying, which is one level lower, since copies add a level.
  private static Scope createWeightedScope(Scope scope, int leafCount) {
    return scope
        .withMaxSize(leafCount, scope.maxItems())
        .withMaxHeight(scope.maxHeight() - 1)
        .withFreeWeights(Math.min(MAX_WEIGHT, scope.maxLeaves()));
  }
}
