package org.multifair.search.hunt;

import org.jspecify.annotations.Nullable;
import org.multifair.model.UnsupportedFeatureException;

/// Divides a hunt into work units: first `leadingRounds` rounds of the heuristic, then `exactCount`
/// units of the exact method.
final class HuntPlan {
  // These thresholds determine the numbering of units, so journals depend on their values.
  // A scope's size is leaves × items; its utilities are the distinct ones among those.

  // Within all of these limits the exact method is expected to finish, so auto uses it.
  private static final long MAX_TRACTABLE_PROBLEMS = 3000;
  private static final int MAX_EXISTENCE_SIZE = 36;
  private static final int MAX_MWRR_SIZE = 56;

  /// Integer weights up to this value cost little more than fixed weights.
  private static final int MAX_CHEAP_WEIGHT = 3;

  /// Weight regions are quick to prove only up to this number of distinct utilities.
  private static final int MAX_UTILITIES_WITH_REGIONS = 16;

  /// On one tree with more utilities, the heuristic tends to succeed before the exact method.
  private static final int MAX_UTILITIES_WITHOUT_ROUNDS = 20;

  // Otherwise a proof may still be quick up to this size, or on one tree with this many utilities.
  private static final int MAX_SIZE_FOR_EARLY_PROOF = 20;
  private static final int MAX_UTILITIES_FOR_EARLY_PROOF = 80;

  // The slower a proof may be, the more heuristic rounds precede it.
  private static final int ROUNDS_BEFORE_ONE_TREE = 10;
  private static final int ROUNDS_BEFORE_REGIONS = 20;
  private static final int ROUNDS_BEFORE_EARLY_PROOF = 40;

  private final Hunt hunt;
  final @Nullable UnitIndex exactUnits;
  final long leadingRounds;
  final long exactCount;
  final boolean isSingleProblem;
  final boolean citesTheorem;

  /// Plans the units of `hunt`.
  ///
  /// @param supportsExact whether the exact method supports the hunted algorithm
  HuntPlan(Hunt hunt, boolean supportsExact) {
    this.hunt = hunt;
    Scope scope = hunt.scope();
    boolean existence = hunt.target() == Hunt.Target.EXISTENCE;
    citesTheorem = hunt.findGuaranteedAlgorithm().isPresent();
    boolean searchesExactly =
        hunt.method() != Hunt.Method.HEURISTIC && supportsExact && !citesTheorem;
    UnitIndex allUnits = searchesExactly ? new UnitIndex(hunt) : null;
    boolean isEnumerable = allUnits != null && allUnits.isComplete() && isProvable(allUnits);
    if (needsProof() && !isEnumerable) {
      throw new UnsupportedFeatureException(
          "this scope has too many trees, weights or utilities for the exact method; narrow it, or use the method auto");
    }
    long problemCount = allUnits == null ? 0 : allUnits.getProblemCount();
    boolean coversWeights = allUnits != null && allUnits.coversWeights();
    boolean isOneWeightedTree = problemCount == 1 && !coversWeights;
    boolean isTractable =
        isEnumerable
            && problemCount <= MAX_TRACTABLE_PROBLEMS
            && (hasSmallIntegerWeights(scope)
                || (coversWeights && scope.getMaxDistinctUtilities() <= MAX_UTILITIES_WITH_REGIONS))
            && scope.maxLeaves() * scope.maxItems()
                <= (existence ? MAX_EXISTENCE_SIZE : MAX_MWRR_SIZE);
    boolean exactOnly = hunt.method() == Hunt.Method.EXACT || isTractable;
    exactUnits =
        exactOnly || (isEnumerable && (isOneWeightedTree || !hunt.worst())) ? allUnits : null;
    long unitCount = exactUnits == null ? 0 : exactUnits.size();
    exactCount = citesTheorem ? 1 : unitCount;
    isSingleProblem = exactUnits != null && problemCount == 1;
    leadingRounds =
        citesTheorem
            ? 0
            : Math.min(hunt.rounds(), countLeadingRounds(isTractable, isOneWeightedTree));
  }

  /// Returns whether the unit `unitIndex` belongs to the exact method.
  boolean isExact(long unitIndex) {
    return unitIndex >= leadingRounds;
  }

  private static boolean hasSmallIntegerWeights(Scope scope) {
    return scope.realWeights() == null && scope.maxWeight() <= MAX_CHEAP_WEIGHT;
  }

  /// Returns whether a proof of `allUnits` would be sound; if not and one is required, throws.
  private boolean isProvable(UnitIndex allUnits) {
    try {
      allUnits.requireProvable();
      return true;
    } catch (UnsupportedFeatureException unsupported) {
      if (needsProof()) {
        throw unsupported;
      }
      return false;
    }
  }

  private boolean needsProof() {
    return Hunt.needsProof(hunt.method(), hunt.proofOptions());
  }

  /// Returns the number of heuristic rounds before the exact units: few where a proof may be quick,
  /// and none where they could hide the smallest counterexample.
  private int countLeadingRounds(boolean isTractable, boolean isOneWeightedTree) {
    Scope scope = hunt.scope();
    int utilities = scope.getMaxDistinctUtilities();
    boolean existence = hunt.target() == Hunt.Target.EXISTENCE;
    if (hunt.method() == Hunt.Method.EXACT) {
      return 0;
    }
    if (isTractable && !hasSmallIntegerWeights(scope)) {
      // Weight regions are slow to bisect on α, and slow to prove on a large pattern.
      return hunt.worst() || scope.maxLeaves() * scope.maxItems() > MAX_UTILITIES_WITH_REGIONS
          ? ROUNDS_BEFORE_REGIONS
          : 0;
    }
    if (isTractable) {
      return existence && isOneWeightedTree && utilities > MAX_UTILITIES_WITHOUT_ROUNDS
          ? ROUNDS_BEFORE_ONE_TREE
          : 0;
    }
    if (hunt.proofOptions().splitsTrees()
        && exactCount > 0
        && scope.maxLeaves() * scope.maxItems() <= MAX_SIZE_FOR_EARLY_PROOF) {
      return ROUNDS_BEFORE_EARLY_PROOF;
    }
    boolean patterned = scope.itemKinds() > 0 && scope.leafKinds() > 0;
    boolean proofMayBeQuick =
        (existence && !patterned)
            ? exactCount > 0 && isOneWeightedTree && utilities <= MAX_UTILITIES_FOR_EARLY_PROOF
            : exactCount > 0 && !scope.rangesOverWeights();
    return proofMayBeQuick ? ROUNDS_BEFORE_EARLY_PROOF : hunt.rounds();
  }
}
