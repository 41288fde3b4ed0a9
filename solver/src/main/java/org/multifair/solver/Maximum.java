package org.multifair.solver;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;

/// The result of maximizing an [Objective] over the fair allocations.
///
/// @param decision holds the best fair allocation found, if there is one
/// @param optimal whether it is proved that no fair allocation is better
/// @param upperBound a prefix of the numbers of [Objective#evaluate]: all but the last are optimal,
///   and the last bounds every fair allocation that has those. Empty without a fair allocation. For
///   chores the numbers are costs, so the last is a lower bound.
/// @param confirmedBy the second engine that repeated the last proof
/// @param unconstrainedWelfare for [Objective#WELFARE], the bound without fairness
public record Maximum(
    Objective objective,
    Decision decision,
    boolean optimal,
    List<BigFraction> upperBound,
    Optional<String> confirmedBy,
    Optional<WelfareBound> unconstrainedWelfare) {
  /// An upper bound on the welfare of every allocation within the limits, fair or not. For chores,
  /// a lower bound on the total cost.
  ///
  /// @param attained whether some allocation is known to have this welfare
  public record WelfareBound(BigFraction value, boolean attained) {}

  public Maximum {
    upperBound = List.copyOf(upperBound);
  }

  /// Returns the best fair allocation found.
  public Optional<Allocation> getAllocation() {
    return switch (decision) {
      case Decision.Exists(Allocation allocation, _) -> Optional.of(allocation);
      case Decision.None _, Decision.Unknown _ -> Optional.empty();
    };
  }

  /// Returns the number of the best allocation that the last entry of `upperBound` bounds. For
  /// [Objective#WELFARE] that is its welfare.
  public Optional<BigFraction> getValue() {
    return getAllocation().map(best -> objective.evaluate(best).get(upperBound.size() - 1));
  }

  /// Returns the distance from [#getValue] to its bound, as a fraction of the larger.
  public Optional<BigFraction> getRelativeGap() {
    return getValue()
        .map(value -> {
          BigFraction bound = upperBound.getLast();
          BigFraction larger = Collections.max(List.of(bound, value));
          return larger.signum() == 0 ? larger : bound.subtract(value).abs().divide(larger);
        });
  }

  /// Returns the unconstrained welfare divided by the best fair one, or for chores the fair cost
  /// divided by the unconstrained one, and 1 if both are 0. Empty unless both are proved, or if the
  /// ratio is infinite.
  public Optional<BigFraction> getPriceOfFairness() {
    WelfareBound unconstrained = unconstrainedWelfare.orElse(null);
    if (unconstrained == null || !optimal) {
      return Optional.empty();
    }
    BigFraction fair = getValue().orElseThrow();
    List<BigFraction> both = List.of(fair, unconstrained.value());
    if (Collections.max(both).signum() == 0) {
      return Optional.of(BigFraction.ONE);
    }
    return Optional.of(Collections.min(both))
        .filter(smaller -> unconstrained.attained() && smaller.signum() > 0)
        .map(Collections.max(both)::divide);
  }
}
