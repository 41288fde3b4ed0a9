package org.multifair.search.internal.cegis;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.search.internal.cdcl.CdclSolver;
import org.multifair.search.internal.cdcl.GaveUpException;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.smt.ProofRecorder;
import org.multifair.search.internal.smt.RelaxingSolver;
import org.multifair.search.internal.smt.SmtSolver;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.ProductRelaxation;
import org.multifair.search.internal.symbolic.RegionRefinement;
import org.multifair.search.internal.symbolic.RegionRefinement.RegionResult;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.WeightRegion;

/// Searches for utilities on which some allocation meets `given` but has an α below a threshold
/// under `condition`, with one query per allocation.
///
/// @param scopeConstraint a constraint on the utilities, invariant under renaming items and leaves
public record ImplicationSearch(
    SymbolicInstance symbolic,
    Formula scopeConstraint,
    Condition given,
    Condition condition,
    ProofRecorder recorder,
    CancellationToken cancellationToken) {
  /// Returns such an instance with the tree's weights, or empty if there is none. `maxValue` and
  /// `workLimit` are as in [ProofRecorder#createSolver].
  ///
  /// @throws java.util.concurrent.CancellationException if the token is cancelled
  public Optional<Instance> findCounterexample(
      BigFraction threshold, int maxValue, double workLimit) {
    try (SmtSolver solver = openSolver(symbolic, maxValue, workLimit)) {
      return searchAllocations(
              owners -> solver.solveAssuming(encodeViolation(symbolic, owners, threshold)))
          .map(symbolic::toInstance);
    }
  }

  /// Proves that no weights in `region` admit a violation, or finds one at the tree's weights,
  /// which `region` must contain. Otherwise the result is inconclusive.
  public RegionResult<Instance> searchRegion(
      WeightRegion region, BigFraction threshold, int maxValue) {
    SymbolicInstance withUnknownWeights = symbolic.withUnknownWeights();
    try (SmtSolver solver = openSolver(withUnknownWeights, maxValue, Double.POSITIVE_INFINITY)) {
      SmtSolver relaxed = new RelaxingSolver(solver, region, cancellationToken);
      Optional<Formula> unrefuted =
          searchAllocations(owners ->
              Optional.of(encodeViolation(withUnknownWeights, owners, threshold))
                  .filter(violation -> relaxed.solveAssuming(violation).isPresent())
                  // Products need not be integers, so they are checked over real utilities.
                  .filter(violation ->
                      !isRefutedByProductRelaxation(withUnknownWeights, violation, region)));
      if (unrefuted.isEmpty()) {
        return new RegionRefinement.Proved<>();
      }
    }
    return RegionRefinement.toViolatedOrInconclusive(
        findCounterexample(threshold, maxValue, Double.POSITIVE_INFINITY));
  }

  /// Returns true if `violation` is unsatisfiable with a variable for each product of a share and a
  /// utility. Returns false if it is satisfiable, too large, or the solver gives up.
  private boolean isRefutedByProductRelaxation(
      SymbolicInstance withUnknownWeights, Formula violation, WeightRegion region) {
    List<Integer> parents =
        region.listUnfixedPairs(Hierarchy.ROOT).stream()
            .map(pair -> withUnknownWeights.getTree().parent(pair.first()))
            .distinct()
            .toList();
    ProductRelaxation products =
        new ProductRelaxation(region, parents, withUnknownWeights.getNames(), cancellationToken);
    if (products.countVariables() > CdclSolver.MAX_REAL_VARIABLES) {
      return false;
    }
    try (SmtSolver solver = recorder.createCdclSolver(products.listNames(), cancellationToken)) {
      solver.addAssertion(products.encodeLinkingConstraints());
      Stream.of(withUnknownWeights.getDefinitions(), scopeConstraint, violation)
          .map(products::relax)
          .forEach(solver::addAssertion);
      return solver.solve().isEmpty();
    } catch (GaveUpException _) {
      return false;
    }
  }

  private SmtSolver openSolver(SymbolicInstance variables, int maxValue, double workLimit) {
    SmtSolver solver = recorder.createSolver(variables, maxValue, workLimit, cancellationToken);
    solver.addAssertion(variables.getDefinitions());
    solver.addAssertion(scopeConstraint);
    return solver;
  }

  private Formula encodeViolation(SymbolicInstance variables, int[] owners, BigFraction threshold) {
    return Formula.and(
        variables.encodeAlphaBelow(owners, condition, threshold),
        variables.encodeAlphaBelow(owners, given, BigFraction.ONE).negate());
  }

  /// Returns the first result of `attempt` over all allocations, up to renaming the items.
  private <T> Optional<T> searchAllocations(Function<int[], Optional<T>> attempt) {
    int[] leaves = symbolic.getTree().leaves();
    EqualityPattern pattern = symbolic.getPattern();
    Stream<int[]> allocations =
        pattern.allowsRenamingItems()
            ? Assignments.listSorted(leaves, pattern.getItemCount())
            : Assignments.listSortedWithinKinds(leaves, pattern.itemKinds());
    return allocations
        .map(owners -> {
          cancellationToken.throwIfCancelled();
          return attempt.apply(owners);
        })
        .flatMap(Optional::stream)
        .findFirst();
  }
}
