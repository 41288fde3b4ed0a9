package org.multifair.search.hunt;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.CancellationToken;
import org.multifair.model.Direction;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.search.internal.cegis.Cube;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.enumeration.PatternEnumerator;
import org.multifair.search.internal.smt.ProofRecorder;
import org.multifair.search.internal.symbolic.PickingOrders;
import org.multifair.search.internal.symbolic.ProofPreconditions;
import org.multifair.search.internal.symbolic.RegionRefinement;
import org.multifair.search.internal.symbolic.RegionRefinement.RegionResult;
import org.multifair.search.internal.symbolic.WeightRegion;
import org.multifair.search.proof.ProofLog;
import org.multifair.search.proof.RealWeights;

/// One unit of the exact method: its subproblems, and the log of their proofs.
final class ExactUnit {
  private final Hunt hunt;
  private final Scope scope;
  private final UnitIndex.UnitScope unit;
  private final CancellationToken cancellationToken;
  private final ProofRecorder recorder;
  private boolean hasOpenRegions;
  private long subproblemCount;

  /// A subset of the unit's instances.
  interface Subproblem {
    /// Returns an instance with α below `threshold`. Returns empty if there is none, or if
    /// [#hasOpenRegions] has become true.
    ///
    /// @throws java.util.concurrent.CancellationException if the token is cancelled
    Optional<Instance> findBelow(BigFraction threshold);
  }

  ExactUnit(Hunt hunt, UnitIndex.UnitScope unit, CancellationToken cancellationToken) {
    this.hunt = hunt;
    this.unit = unit;
    this.cancellationToken = cancellationToken;
    scope = hunt.scope();
    ProofOptions options = hunt.proofOptions();
    boolean keepsSteps =
        options.keepsQueries() && CertifiedClaim.findUnsupportedReason(hunt).isEmpty();
    recorder = new ProofRecorder(options.confirms(), options.keepsQueries(), keepsSteps);
  }

  /// Passes each subproblem to `visitor`, until that returns false.
  void visitSubproblems(Predicate<Subproblem> visitor) {
    for (Hierarchy tree : unit.trees()) {
      for (EqualityPattern pattern : listPatterns(tree)) {
        cancellationToken.throwIfCancelled();
        if (findSubproblem(tree, pattern, visitor.negate()).isPresent()) {
          return;
        }
      }
    }
  }

  /// Returns the first subproblem of `tree` and `pattern` that `stopsAt` accepts.
  private Optional<Subproblem> findSubproblem(
      Hierarchy tree, EqualityPattern pattern, Predicate<Subproblem> stopsAt) {
    if (unit.coversWeights() && hunt.given() != null) {
      return Optional.of(createRegionSubproblem(createWeightRegion(tree), pattern)).filter(stopsAt);
    }
    if (unit.coversWeights()) {
      // MWRR's picking order is a good first split for existence too: its allocation is often fair.
      boolean utilitiesBreakTies = !isExistenceHunt() && scope.direction() == Direction.GOODS;
      return new PickingOrders(unit.itemCount(), utilitiesBreakTies, cancellationToken)
          .searchSubregions(
              createWeightRegion(tree),
              region ->
                  claimNextSubproblem()
                      ? Optional.of(createRegionSubproblem(region, pattern)).filter(stopsAt)
                      : Optional.empty());
    }
    if (scope.boundsKinds() && !claimNextSubproblem()) {
      return Optional.empty();
    }
    Cube cube = scope.boundsKinds() ? Cube.WHOLE : new Cube(unit.partIndex(), unit.partCount());
    return Optional.of(createFixedWeightSubproblem(tree, pattern, cube)).filter(stopsAt);
  }

  /// Advances the subproblem counter, and returns whether that subproblem belongs to this part. A
  /// tree's patterns and weight regions are assigned to its parts in round-robin order.
  private boolean claimNextSubproblem() {
    return subproblemCount++ % unit.partCount() == unit.partIndex();
  }

  private boolean isExistenceHunt() {
    return hunt.target() == Hunt.Target.EXISTENCE;
  }

  private PatternEnumerator listPatterns(Hierarchy tree) {
    PatternEnumerator patterns = hunt.listPatterns(tree, unit.itemCount());
    boolean siblingOrderMatters =
        unit.coversWeights() || !ProofPreconditions.ignoresOrder(hunt.getAllConditions());
    return patterns.order() == PatternEnumerator.Ordering.NONE && siblingOrderMatters
        ? new PatternEnumerator(
            tree,
            patterns.itemCount(),
            patterns.valuations(),
            patterns.maxLeafKinds(),
            patterns.maxItemKinds(),
            PatternEnumerator.Ordering.SIBLINGS)
        : patterns;
  }

  private WeightRegion createWeightRegion(Hierarchy tree) {
    ProofPreconditions.requireMultilinear(hunt.getAllConditions(), tree);
    RealWeights realWeights = scope.realWeights();
    WeightRegion all =
        WeightRegion.withMaxRatio(
            tree, realWeights == null ? BigFraction.of(scope.maxWeight()) : realWeights.maxRatio());
    boolean unordered =
        !hunt.runsAlgorithm() && ProofPreconditions.ignoresOrder(hunt.getAllConditions());
    return unordered ? all.breakSiblingSymmetry() : all;
  }

  private Subproblem createFixedWeightSubproblem(
      Hierarchy tree, EqualityPattern pattern, Cube cube) {
    ExactSearch search = new ExactSearch(hunt, tree, pattern, recorder, cancellationToken);
    return threshold -> {
      Optional<Instance> found = search.findBelow(threshold, cube);
      recorder.finishAttempt(
          found.isEmpty(),
          () ->
              describeSubproblem(WeightRegion.formatTree(tree), pattern, threshold)
                  + cube.describe());
      return found;
    };
  }

  private Subproblem createRegionSubproblem(WeightRegion region, EqualityPattern pattern) {
    return threshold -> {
      Consumer<WeightRegion> recordOpen =
          openRegion -> {
            hasOpenRegions = true;
            recorder.addOpen(describeSubproblem(openRegion.toString(), pattern, threshold));
          };
      return new RegionRefinement(scope.maxWeight(), cancellationToken, recordOpen)
          .search(
              region,
              (subregion, weightedTree) ->
                  searchSubregion(subregion, weightedTree, pattern, threshold));
    };
  }

  private RegionResult<Instance> searchSubregion(
      WeightRegion subregion,
      Hierarchy weightedTree,
      EqualityPattern pattern,
      BigFraction threshold) {
    ExactSearch search = new ExactSearch(hunt, weightedTree, pattern, recorder, cancellationToken);
    RegionResult<Instance> result =
        subregion.isPoint()
            ? RegionRefinement.toResult(search.findBelow(threshold))
            : search.searchRegion(subregion, threshold);
    recorder.finishAttempt(
        result instanceof RegionRefinement.Proved,
        () -> describeSubproblem(subregion.toString(), pattern, threshold));
    return result;
  }

  private String describeSubproblem(String tree, EqualityPattern pattern, BigFraction threshold) {
    return tree
        + "; "
        + MessageFormatter.formatCount(
            unit.itemCount(), scope.direction() == Direction.CHORES ? "chore" : "item")
        + (scope.boundsKinds()
            ? "; kinds of leaf " + pattern.leafKinds() + " and of item " + pattern.itemKinds()
            : "")
        + (threshold.equals(BigFraction.ONE) ? "" : "; alpha below " + Fractions.format(threshold));
  }

  /// Returns whether some weights stayed undecided, so that an empty result is no proof for them.
  boolean hasOpenRegions() {
    return hasOpenRegions;
  }

  /// Returns the log of a finished unit, after any confirmation.
  ProofLog finishLog() {
    return recorder.finish(cancellationToken);
  }

  /// Returns the log of a cancelled unit, which lists the unit and its undecided weights as open.
  ProofLog createCancelledLog() {
    List<String> open =
        Stream.concat(Stream.of(unit.describe()), recorder.getOpen().stream()).toList();
    return new ProofLog(List.of(), open, List.of(), List.of());
  }
}
