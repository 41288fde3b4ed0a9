package org.multifair.search.hunt;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.search.internal.cegis.AllocationOracle;
import org.multifair.search.internal.cegis.Cube;
import org.multifair.search.internal.cegis.ExistenceSearch;
import org.multifair.search.internal.cegis.ImplicationSearch;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.smt.ProofRecorder;
import org.multifair.search.internal.smt.RelaxingSolver;
import org.multifair.search.internal.smt.SmtSolver;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.ProofPreconditions;
import org.multifair.search.internal.symbolic.RegionRefinement;
import org.multifair.search.internal.symbolic.RegionRefinement.RegionResult;
import org.multifair.search.internal.symbolic.SymbolicAlgorithm;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.SymbolicMwrr;
import org.multifair.search.internal.symbolic.WeightRegion;

/// Decides, for one tree and one pattern, whether some instance has an α below a threshold.
final class ExactSearch {
  private final Hunt hunt;
  private final Condition condition;
  private final Hierarchy tree;
  private final SymbolicInstance symbolic;
  private final Formula scopeConstraint;
  private final ProofRecorder recorder;
  private final CancellationToken cancellationToken;
  private final ExistenceSearch existence;
  private final @Nullable ImplicationSearch implication;

  /// Creates a search that records no proof.
  ExactSearch(
      Hunt hunt, Hierarchy tree, EqualityPattern pattern, CancellationToken cancellationToken) {
    this(hunt, tree, pattern, new ProofRecorder(false, false), cancellationToken);
  }

  ExactSearch(
      Hunt hunt,
      Hierarchy tree,
      EqualityPattern pattern,
      ProofRecorder recorder,
      CancellationToken cancellationToken) {
    this.hunt = hunt;
    this.tree = tree;
    this.recorder = recorder;
    this.cancellationToken = cancellationToken;
    Direction direction = hunt.scope().direction();
    condition = hunt.condition().forDirection(direction);
    symbolic =
        new SymbolicInstance(
            tree,
            pattern,
            hunt.scope().utilities(),
            direction,
            ProofPreconditions.listEstimates(hunt.getAllConditions(), tree));
    scopeConstraint = hunt.scope().normalized() ? symbolic.encodeNormalization() : Formula.TRUE;
    existence =
        new ExistenceSearch(symbolic, scopeConstraint, condition, recorder, cancellationToken);
    Condition given = hunt.given();
    implication =
        given == null
            ? null
            : new ImplicationSearch(
                symbolic,
                scopeConstraint,
                given.forDirection(direction),
                condition,
                recorder,
                cancellationToken);
  }

  /// Returns an instance of the scope with α below `threshold`, or empty if there is none.
  ///
  /// @throws java.util.concurrent.CancellationException if the token is cancelled
  Optional<Instance> findBelow(BigFraction threshold) {
    return findBelow(threshold, Cube.WHOLE);
  }

  /// Searches only `cube`. Only a hunt against existence has more than one cube.
  Optional<Instance> findBelow(BigFraction threshold, Cube cube) {
    return findBelow(threshold, cube, hunt.scope().maxUtility(), Double.POSITIVE_INFINITY);
  }

  /// Searches the integer utilities up to `maxUtility`, or the reals if that is 0.
  Optional<Instance> findBelow(BigFraction threshold, int maxUtility, double workLimit) {
    return findBelow(threshold, Cube.WHOLE, maxUtility, workLimit);
  }

  private Optional<Instance> findBelow(
      BigFraction threshold, Cube cube, int maxUtility, double workLimit) {
    if (hunt.target() == Hunt.Target.EXISTENCE) {
      return existence.findCounterexample(threshold, cube, maxUtility, workLimit);
    }
    if (implication != null) {
      return implication.findCounterexample(threshold, maxUtility, workLimit);
    }
    try (SmtSolver solver = openSolver(symbolic, maxUtility, workLimit)) {
      return findMwrrFailure(solver, symbolic, threshold);
    }
  }

  /// Searches all weights of `region`, which must contain the tree's; a counterexample has the
  /// tree's weights. If MWRR is the target, its picking order must be constant on `region`.
  RegionResult<Instance> searchRegion(WeightRegion region, BigFraction threshold) {
    int maxUtility = hunt.scope().maxUtility();
    if (hunt.target() == Hunt.Target.EXISTENCE) {
      return existence.searchRegion(region, threshold, maxUtility);
    }
    if (implication != null) {
      return implication.searchRegion(region, threshold, maxUtility);
    }
    SymbolicInstance anyWeights = symbolic.withUnknownWeights();
    try (SmtSolver solver = openSolver(anyWeights, maxUtility, Double.POSITIVE_INFINITY)) {
      if (findMwrrFailure(
              new RelaxingSolver(solver, region, cancellationToken), anyWeights, threshold)
          .isEmpty()) {
        return new RegionRefinement.Proved<>();
      }
      return RegionRefinement.toViolatedOrInconclusive(
          findMwrrFailure(solver, symbolic, threshold));
    }
  }

  private SmtSolver openSolver(SymbolicInstance variables, int maxUtility, double workLimit) {
    SmtSolver solver = recorder.createSolver(variables, maxUtility, workLimit, cancellationToken);
    solver.addAssertion(variables.getDefinitions());
    solver.addAssertion(scopeConstraint);
    return solver;
  }

  private Optional<Instance> findMwrrFailure(
      SmtSolver solver, SymbolicInstance variables, BigFraction threshold) {
    return new SymbolicMwrr()
        .explore(
            variables,
            solver.createExhaustiveExplorer(),
            owners -> findFailureOfRun(solver, variables, owners, threshold));
  }

  /// Returns an instance on which the allocation `owners` of one MWRR run is a counterexample.
  private Optional<Instance> findFailureOfRun(
      SmtSolver solver, SymbolicInstance variables, int[] owners, BigFraction threshold) {
    Formula unfair = variables.encodeAlphaBelow(owners, condition, threshold);
    Optional<Instance> found = solver.solveAssuming(unfair).map(variables::toInstance);
    if (found.isEmpty()
        || hunt.target() == Hunt.Target.MWRR
        || (!variables.hasUnknownWeights() && hasFairAllocation(found.get()))) {
      return found;
    }
    return solver.runWithAssumption(
        unfair, () -> findWithFairAllocation(solver, variables, new int[0]));
  }

  private boolean hasFairAllocation(Instance instance) {
    return new AllocationOracle(condition, cancellationToken)
        .findBest(instance, Alpha.ONE)
        .alpha()
        .isFair();
  }

  /// Returns an instance on which some completion of the partial allocation `prefix` is fair.
  private Optional<Instance> findWithFairAllocation(
      SmtSolver solver, SymbolicInstance variables, int[] prefix) {
    if (prefix.length == variables.getItemCount()) {
      cancellationToken.throwIfCancelled();
      Formula fair = variables.encodeAlphaBelow(prefix, condition, BigFraction.ONE).negate();
      return solver.solveAssuming(fair).map(variables::toInstance);
    }
    return SymbolicAlgorithm.findFirst(
        tree.leaves(),
        leaf -> findWithFairAllocation(solver, variables, Assignments.append(prefix, leaf)));
  }
}
