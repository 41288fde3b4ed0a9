package org.multifair.search.theorems;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.enumeration.TreeEnumerator;
import org.multifair.search.internal.smt.ProofRecorder;
import org.multifair.search.internal.smt.RelaxingSolver;
import org.multifair.search.internal.smt.SmtSolver;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.IntegerWeightings;
import org.multifair.search.internal.symbolic.PickingOrders;
import org.multifair.search.internal.symbolic.ProofPreconditions;
import org.multifair.search.internal.symbolic.RegionRefinement;
import org.multifair.search.internal.symbolic.RegionRefinement.RegionResult;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.WeightRegion;
import org.multifair.search.proof.ProofLog;
import org.multifair.search.proof.RealWeights;

/// Proves a universal claim for all real utilities, on each tree within `bounds`.
record BoundedProof(Claim.Universal claim, Conclusion.Symbolic conclusion, Bounds bounds) {
  /// The maximum number of units per tree; the number doubles with each leaf.
  private static final int MAX_PARTS = 8;

  /// Returns the trees that the proof must cover, smallest first.
  List<Node> listTrees() {
    TreeEnumerator enumerator = new TreeEnumerator(conclusion.dependsOnOrder());
    return IntStream.rangeClosed(2, bounds.maxLeaves())
        .boxed()
        .flatMap(leaves -> enumerator.listTrees(leaves, claim.hypotheses().maxHeight()).stream())
        .toList();
  }

  private Optional<RealWeights> getRealWeights() {
    return Optional.ofNullable(bounds.realWeights())
        .filter(_ -> !claim.hypotheses().leafCountWeights());
  }

  /// Returns the work units: one per tree, or with real weights several that divide its regions.
  ///
  /// @throws org.multifair.model.UnsupportedFeatureException if a condition cannot be proved within
  ///   the bounds
  List<Function<CancellationToken, Validation.Finding>> createUnits() {
    List<Function<CancellationToken, Validation.Finding>> units = new ArrayList<>();
    for (Node root : listTrees()) {
      Hierarchy shape = Hierarchy.of(root);
      conclusion
          .conditions()
          .forEach(condition -> requireProvable(condition.forDirection(claim.direction()), shape));
      int partCount =
          getRealWeights().isPresent() ? Math.min(MAX_PARTS, 1 << (shape.leafCount() - 2)) : 1;
      for (int part = 0; part < partCount; part++) {
        int partIndex = part;
        units.add(cancellationToken ->
            new TreeProof(this, shape, partIndex, partCount, cancellationToken).run());
      }
    }
    return units;
  }

  private void requireProvable(Condition condition, Hierarchy shape) {
    ProofPreconditions.requireFewAllocations(condition, shape.leafCount(), bounds.maxItems());
    if (getRealWeights().isPresent()) {
      ProofPreconditions.requireMultilinear(condition, shape);
    } else if (!claim.hypotheses().leafCountWeights()) {
      ProofPreconditions.requireOnlyRatios(condition, shape);
    }
  }

  private SymbolicInstance createSymbolicInstance(Hierarchy tree, int itemCount) {
    return new SymbolicInstance(
        tree,
        EqualityPattern.ofValuations(tree, itemCount, claim.hypotheses().valuations()),
        UtilityClass.ANY,
        claim.direction(),
        conclusion.listEstimates(tree));
  }

  /// Returns `shape` with leaf-count weights, and then its other integer weightings, unless the
  /// claim assumes leaf counts or the proof covers real weights.
  private Stream<Hierarchy> listWeightings(Hierarchy shape) {
    boolean usesIntegerWeights =
        !claim.hypotheses().leafCountWeights() && getRealWeights().isEmpty();
    return Stream.concat(
        Stream.of(shape),
        IntegerWeightings.streamWeightedTrees(
                shape, bounds.maxWeight(), 0, usesIntegerWeights ? IntegerWeightings.MAX_COUNT : 0)
            .filter(tree -> !tree.hasLeafCountWeights()));
  }

  /// One unit of the proof. A case is an item count with fixed weights, or with a weight region.
  private static final class TreeProof {
    private final BoundedProof proof;
    private final Hierarchy shape;
    private final int partIndex;
    private final int partCount;
    private final CancellationToken cancellationToken;
    private final ProofRecorder recorder;
    private long caseCount;
    private long regionCount;

    TreeProof(
        BoundedProof proof,
        Hierarchy shape,
        int partIndex,
        int partCount,
        CancellationToken cancellationToken) {
      this.proof = proof;
      this.shape = shape;
      this.partIndex = partIndex;
      this.partCount = partCount;
      this.cancellationToken = cancellationToken;
      recorder = new ProofRecorder(proof.bounds.confirms(), false);
    }

    Validation.Finding run() {
      for (int itemCount = 1; itemCount <= proof.bounds.maxItems(); itemCount++) {
        Optional<Instance> counterexample = findCounterexample(itemCount);
        if (counterexample.isPresent()) {
          return new RandomTester(proof.claim, cancellationToken)
              .shrinkToRefutation(counterexample.get());
        }
      }
      ProofLog log = recorder.finish(cancellationToken);
      Ruling.Status status = log.open().isEmpty() ? Ruling.Status.CONFIRMED : Ruling.Status.UNKNOWN;
      return new Validation.Finding(status, caseCount, "", null, log);
    }

    private Optional<Instance> findCounterexample(int itemCount) {
      // Weights affect neither the variables nor their definitions, so one solver serves all.
      SymbolicInstance shared = proof.createSymbolicInstance(shape, itemCount);
      try (SmtSolver solver = recorder.createSolver(shared, 0, 0, cancellationToken)) {
        solver.addAssertion(shared.getDefinitions());
        solver.addAssertion(
            proof.claim.hypotheses().normalized() ? shared.encodeNormalization() : Formula.TRUE);
        Iterator<Hierarchy> trees = proof.listWeightings(shape).iterator();
        while (partIndex == 0 && trees.hasNext()) {
          Hierarchy tree = trees.next();
          Optional<Instance> found =
              findViolation(proof.createSymbolicInstance(tree, itemCount), solver);
          recordCase(found.isEmpty(), () -> WeightRegion.formatTree(tree), itemCount);
          if (found.isPresent()) {
            return found;
          }
        }
        return proof
            .getRealWeights()
            .flatMap(realWeights -> searchRegions(realWeights, itemCount, solver));
      }
    }

    private Optional<Instance> searchRegions(
        RealWeights realWeights, int itemCount, SmtSolver solver) {
      WeightRegion all = WeightRegion.withMaxRatio(shape, realWeights.maxRatio());
      RegionRefinement refinement =
          new RegionRefinement(
              0,
              cancellationToken,
              openRegion -> recorder.addOpen(describeCase(openRegion.toString(), itemCount)));
      // A tree's regions are assigned to its parts in round-robin order.
      Function<WeightRegion, Optional<Instance>> search =
          region ->
              regionCount++ % partCount != partIndex
                  ? Optional.empty()
                  : refinement.search(
                      region,
                      (subregion, weighted) ->
                          searchSubregion(
                              subregion,
                              proof.createSymbolicInstance(weighted, itemCount),
                              solver));
      if (proof.conclusion.dependence() == Conclusion.Dependence.PICKING_ORDER) {
        boolean utilitiesBreakTies = proof.claim.direction() == Direction.GOODS;
        return new PickingOrders(itemCount, utilitiesBreakTies, cancellationToken)
            .searchSubregions(all, search);
      }
      return search.apply(proof.conclusion.dependsOnOrder() ? all : all.breakSiblingSymmetry());
    }

    private RegionResult<Instance> searchSubregion(
        WeightRegion subregion, SymbolicInstance symbolic, SmtSolver solver) {
      RegionResult<Instance> result = new RegionRefinement.Proved<>();
      if (subregion.isPoint()) {
        result = RegionRefinement.toResult(findViolation(symbolic, solver));
      } else if (findViolation(
              symbolic.withUnknownWeights(),
              new RelaxingSolver(solver, subregion, cancellationToken))
          .isPresent()) {
        result = RegionRefinement.toViolatedOrInconclusive(findViolation(symbolic, solver));
      }
      recordCase(
          result instanceof RegionRefinement.Proved, subregion::toString, symbolic.getItemCount());
      return result;
    }

    private Optional<Instance> findViolation(SymbolicInstance symbolic, SmtSolver solver) {
      cancellationToken.throwIfCancelled();
      return proof.conclusion.search().apply(symbolic, solver).map(symbolic::toInstance);
    }

    private void recordCase(boolean isProved, Supplier<String> tree, int itemCount) {
      caseCount += isProved ? 1 : 0;
      recorder.finishAttempt(isProved, () -> describeCase(tree.get(), itemCount));
    }

    private static String describeCase(String tree, int itemCount) {
      return tree + "; " + MessageFormatter.formatCount(itemCount, "item");
    }
  }

  /// Describes what a finished proof covers, and which solvers it relies on.
  ///
  /// @param log empty if some units come from a journal of release 0.1.0, which has no logs
  String describe(long caseCount, Optional<ProofLog> log) {
    return String.format(
        Locale.ROOT,
        "all real %s on the %d %s with 2 to %d leaves and no only child, 1 to %d items, leaf-count weights%s (%,d cases%s)",
        claim.direction() == Direction.GOODS ? "utilities" : "costs",
        listTrees().size(),
        describeTrees(),
        bounds.maxLeaves(),
        bounds.maxItems(),
        claim.hypotheses().leafCountWeights()
            ? ""
            : " and "
                + getRealWeights()
                    .map(RealWeights::describe)
                    .orElse("all integer weights up to " + bounds.maxWeight()),
        caseCount,
        log.map(present -> ", " + describeSolvers(present)).orElse(""));
  }

  private String describeTrees() {
    int height = claim.hypotheses().maxHeight();
    if (height == 1) {
      return "flat trees";
    }
    return (conclusion.dependsOnOrder() ? "ordered trees" : "tree shapes")
        + (height < bounds.maxLeaves() - 1 ? " of a height up to " + height : "");
  }

  private String describeSolvers(ProofLog log) {
    if (log.provedBy().isEmpty()) {
      return conclusion.solverFreeMethod();
    }
    String solvers = String.join(" and ", log.provedBy());
    if (!bounds.confirms()) {
      return solvers;
    }
    return solvers
        + (log.unconfirmed().isEmpty()
            ? ", confirmed by " + ProofLog.SECOND_SOLVER + " and its proof checker"
            : "; "
                + ProofLog.SECOND_SOLVER
                + " could not repeat "
                + Validation.formatAbbreviated(log.unconfirmed()));
  }
}
