package org.multifair.search.hunt;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Instance;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.heuristic.HeuristicSearch;

/// One round of the heuristic, followed by an exact search of its most promising pattern.
final class HeuristicRound {
  // Beyond these sizes an exact search can take longer than the round.
  private static final int MAX_VARIABLES = 8;
  private static final int MAX_UTILITIES = 200;

  /// Only a hunt that is cancelled in its first rounds has no earlier counterexample to report.
  private static final int ROUNDS_WITH_FALLBACK = 4;

  /// How often the exact method may lower the round's worst α, so that the round stays short.
  private static final int MAX_IMPROVEMENTS = 4;

  /// Each improvement must multiply α by at most this factor, to avoid tiny gains.
  private static final BigFraction IMPROVEMENT_FACTOR = BigFraction.of(997, 1000);

  /// The denominator of all thresholds, which keeps the formulas' coefficients short.
  private static final int THRESHOLD_DENOMINATOR = 1_000_000;

  private final Hunt hunt;
  private final CounterexampleVerifier verifier;
  private final long index;
  private final CancellationToken cancellationToken;
  private final HeuristicSearch heuristic;
  private final CounterexampleSimplifier simplifier;
  private final List<Find> counterexamples = new ArrayList<>();

  /// Verified before the long part of the round, in case a timeout prevents a better one.
  private Optional<Find> fallback = Optional.empty();

  private boolean isComplete = true;

  HeuristicRound(
      Hunt hunt, CounterexampleVerifier verifier, long index, CancellationToken cancellationToken) {
    this.hunt = hunt;
    this.verifier = verifier;
    this.index = index;
    this.cancellationToken = cancellationToken;
    SplittableRandom random = hunt.createRandom(index);
    heuristic = verifier.createHeuristic(random, cancellationToken);
    simplifier = new CounterexampleSimplifier(hunt, verifier, random.split(), cancellationToken);
  }

  HuntJob.UnitResult run() {
    try {
      if (hunt.worst()) {
        minimizeAlpha();
      } else {
        heuristic
            .findFirst(index)
            .or(this::searchNearMiss)
            .or(this::searchByCopyingLeaves)
            .flatMap(simplifier::shrink)
            .ifPresent(counterexamples::add);
      }
    } catch (CancellationException _) {
      isComplete = false;
    }
    return new HuntJob.UnitResult(
        isComplete && !cancellationToken.isCancelled(),
        Find.mergeWorst(counterexamples).or(() -> fallback).orElse(null),
        Alpha.ZERO);
  }

  /// Searches the pattern of the heuristic's lowest-α instance exactly, for an α below 1.
  private Optional<Instance> searchNearMiss() {
    return heuristic.getLowest().flatMap(nearMiss -> searchPatternOf(nearMiss, BigFraction.ONE));
  }

  private Optional<Instance> searchByCopyingLeaves() {
    // No unit has a negative index, so this random stream is independent of every round's.
    return hunt.usesTheorems() && hunt.target() == Hunt.Target.EXISTENCE
        ? LeafCopySearch.findCandidate(
            hunt.scope(), hunt.condition(), index, hunt.createRandom(-1 - index), cancellationToken)
        : Optional.empty();
  }

  /// Runs a worst-case round, and adds its verified results to [#counterexamples].
  private void minimizeAlpha() {
    Optional<Instance> sampled = heuristic.sampleWorst(index);
    if (index < ROUNDS_WITH_FALLBACK) {
      fallback = sampled.flatMap(this::tryVerify);
    }
    List<Instance> bySize = heuristic.growWorst(index);
    if (bySize.isEmpty()) {
      searchNearMiss()
          .or(this::searchByCopyingLeaves)
          .map(heuristic::lowerAlpha)
          .flatMap(verifier::verify)
          .ifPresent(counterexamples::add);
    }
    for (Instance instance : bySize) {
      // Only the worst can become the hunt's answer, so only it needs a second engine.
      if (counterexamples.isEmpty()) {
        tryVerify(cancellationToken.isCancelled() ? simplifier.roundUtilities(instance) : instance)
            .ifPresent(counterexamples::add);
      } else {
        verifier
            .verifyWithOneEngine(instance)
            .filter(counterexamples.getFirst()::isWorseThan)
            .ifPresent(counterexamples::add);
      }
      cancellationToken.throwIfCancelled();
    }
    Optional<Find> worst = counterexamples.stream().findFirst();
    for (int iteration = 0; iteration < MAX_IMPROVEMENTS && worst.isPresent(); iteration++) {
      worst = improveExactly(worst.get());
      worst.ifPresent(counterexamples::add);
    }
  }

  /// Verifies `instance`, or returns empty on timeout so that smaller instances are still tried.
  private Optional<Find> tryVerify(Instance instance) {
    try {
      return verifier.verify(instance);
    } catch (CancellationException _) {
      isComplete = false;
      return Optional.empty();
    }
  }

  /// Returns a counterexample in the pattern of `current` with a clearly lower α, if any.
  private Optional<Find> improveExactly(Find current) {
    long numerator =
        current
            .alpha()
            .fraction()
            .multiply(IMPROVEMENT_FACTOR)
            .multiply(THRESHOLD_DENOMINATOR)
            .longValue();
    return Optional.of(BigFraction.of(numerator, THRESHOLD_DENOMINATOR))
        .filter(threshold -> threshold.signum() > 0)
        .flatMap(threshold -> searchPatternOf(current.instance(), threshold))
        .map(heuristic::lowerAlpha)
        .flatMap(verifier::verify)
        .filter(lower -> lower.isWorseThan(current));
  }

  /// Searches the tree, weights and pattern of `instance` exactly, for an α below `threshold`.
  /// Returns empty if there is none, or if the search is unsupported or exceeds the size limits.
  private Optional<Instance> searchPatternOf(Instance instance, BigFraction threshold) {
    EqualityPattern pattern = EqualityPattern.of(instance);
    boolean isTractable =
        hunt.method() == Hunt.Method.AUTO
            && hunt.target() == Hunt.Target.EXISTENCE
            && verifier.supportsExactSearch(instance)
            && hunt.scope().maxUtility() == 0
            && pattern.countLeafKinds() * pattern.countItemKinds() <= MAX_VARIABLES
            && instance.hierarchy().leafCount() * instance.itemCount() <= MAX_UTILITIES;
    return isTractable
        ? new ExactSearch(hunt, instance.hierarchy(), pattern, cancellationToken)
            .findBelow(threshold)
        : Optional.empty();
  }
}
