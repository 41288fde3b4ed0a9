package org.multifair.model.internal.pareto;

import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.DefectException;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.limits.FeasibilityResult;

/// Decides Pareto optimality exactly. It tries [SupportingWeights], then [ImprovingTrades], and
/// only then the exponential [DominanceSearch].
public final class Dominance {
  private Dominance() {}

  /// Returns a complete allocation within the limits that dominates `allocation`, if one exists.
  public static Optional<Allocation> findDominating(
      Allocation allocation, CancellationToken cancellationToken) {
    if (SupportingWeights.existFor(allocation, cancellationToken)) {
      return Optional.empty();
    }
    Optional<Allocation> dominating = ImprovingTrades.findDominating(allocation, cancellationToken);
    if (dominating.isEmpty() && mayBeFeasible(allocation, cancellationToken)) {
      dominating = new DominanceSearch(allocation, cancellationToken).findDominating();
    }
    if (dominating.isPresent() && !dominates(dominating.get(), allocation)) {
      throw new DefectException(dominating.get() + " does not dominate " + allocation);
    }
    return dominating;
  }

  /// Returns false if a flow proves the limits infeasible, which the search could only enumerate.
  private static boolean mayBeFeasible(Allocation allocation, CancellationToken cancellationToken) {
    return allocation.instance().limits().isEmpty()
        || !(FeasibilityResult.of(allocation, cancellationToken)
            instanceof FeasibilityResult.Infeasible);
  }

  /// Returns whether `candidate` is complete, satisfies the limits, and is better than `allocation`
  /// for one leaf and worse for none.
  static boolean dominates(Allocation candidate, Allocation allocation) {
    Direction direction = allocation.instance().direction();
    for (int leaf : allocation.instance().hierarchy().leaves()) {
      if (direction.compare(candidate.value(leaf), allocation.value(leaf)) < 0) {
        return false;
      }
    }
    return candidate.isComplete()
        && direction.compare(candidate.value(Hierarchy.ROOT), allocation.value(Hierarchy.ROOT)) > 0
        && Checker.brokenLimits(candidate).isEmpty();
  }
}
