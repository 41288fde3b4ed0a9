package org.multifair.search.hunt;

import java.math.BigInteger;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.Instance;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.enumeration.InstanceEdits;
import org.multifair.solver.cpsat.CpSatSettings;

/// Simplifies a counterexample to the most readable form that passes verification.
record CounterexampleSimplifier(
    Hunt hunt,
    CounterexampleVerifier verifier,
    SplittableRandom random,
    CancellationToken cancellationToken) {
  /// The maximum of leaves × items at which CP-SAT searches for smaller integers.
  private static final int MAX_UTILITIES = 30;

  /// With more items, CP-SAT keeps the instance's own pattern, which has few variables.
  private static final int MAX_ITEMS_WITHOUT_PATTERN = 5;

  /// With more distinct utilities, CP-SAT takes seconds and rarely finds smaller integers.
  private static final int MAX_DISTINCT_UTILITIES = 20;

  private static final BigInteger MAX_READABLE_INTEGER = BigInteger.valueOf(1000);

  /// CP-SAT's deterministic time per attempt, in about seconds, so that results are reproducible.
  private static final double WORK_LIMIT = 0.1;

  /// Minimizes `instance` regardless of its α. Returns empty if it fails verification.
  Optional<Find> shrink(Instance instance) {
    Instance small =
        verifier.createHeuristic(random, verifier.getCancellationToken()).shrink(instance);
    return Stream.concat(minimizeIntegers(small).stream(), Stream.of(small, instance))
        .flatMap(variant -> verifier.verify(InstanceEdits.scaleToIntegers(variant)).stream())
        .findFirst();
  }

  /// Returns a simpler form of `original` that is no larger and has no higher α.
  Find simplify(Find original) {
    return verifier
        .verify(
            verifier
                .createHeuristic(random, verifier.getCancellationToken())
                .simplify(original.instance(), original.alpha()))
        .filter(simplified -> !original.isWorseThan(simplified))
        .orElse(original);
  }

  /// Rounds a worst case that a timeout has left with large integers.
  Instance roundUtilities(Instance instance) {
    return verifier.createHeuristic(random, verifier.getCancellationToken()).lowerAlpha(instance);
  }

  /// Returns an unverified counterexample with a lower maximum utility, found by CP-SAT. Returns
  /// empty if it finds none, is unavailable, or `instance` exceeds the size limits.
  private Optional<Instance> minimizeIntegers(Instance instance) {
    Optional<Instance> best = Optional.empty();
    Scope scope = hunt.scope();
    EqualityPattern ownPattern = EqualityPattern.of(instance);
    if (!verifier.supportsExactSearch(instance)
        || ownPattern.countLeafKinds() * ownPattern.countItemKinds() > MAX_DISTINCT_UTILITIES
        || instance.hierarchy().leafCount() * instance.itemCount() > MAX_UTILITIES
        || !CpSatSettings.isAvailable()) {
      return best;
    }
    EqualityPattern pattern =
        // With one variable per utility, the search could take longer than the hunt.
        scope.itemKinds() + scope.leafKinds() > 0
                || instance.itemCount() > MAX_ITEMS_WITHOUT_PATTERN
            ? ownPattern
            : EqualityPattern.ofValuations(
                instance.hierarchy(), instance.itemCount(), scope.valuations());

    try {
      ExactSearch search = new ExactSearch(hunt, instance.hierarchy(), pattern, cancellationToken);
      for (int maxUtility = findMaxUtility(instance); maxUtility > 1; ) {
        Optional<Instance> smaller = search.findBelow(BigFraction.ONE, maxUtility - 1, WORK_LIMIT);
        maxUtility =
            smaller
                .map(InstanceEdits::scaleToIntegers)
                .map(CounterexampleSimplifier::findMaxUtility)
                .orElse(0);
        best = smaller.isPresent() ? smaller : best;
      }
      return best;
    } catch (CancellationException | UnsupportedFeatureException _) {
      return best;
    }
  }

  /// Returns the greatest numerator of a utility, saturated at [#MAX_READABLE_INTEGER].
  private static int findMaxUtility(Instance instance) {
    return instance.getAllRows().stream()
        .flatMap(row -> IntStream.range(0, row.size()).mapToObj(row::numerator))
        .reduce(BigInteger.ZERO, BigInteger::max)
        .min(MAX_READABLE_INTEGER)
        .intValue();
  }
}
