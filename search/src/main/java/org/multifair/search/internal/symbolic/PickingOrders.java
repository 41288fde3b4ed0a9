package org.multifair.search.internal.symbolic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.Hierarchy;
import org.multifair.search.internal.enumeration.Assignments;

/// Partitions a weight region into subregions on each of which MWRR's picking order is constant.
///
/// MWRR uses weights only to compare two siblings' picks per weight, and the outcome is a bound on
/// their ratio, strict or not according to the tie rule. A subregion is split until it implies
/// every outcome on which the run on its sample depends. By induction on the picks, all its weights
/// then give that run. Where leaves tie and their utilities decide, the subregion lies exactly on
/// the tie, and is checked for each leaf that may win.
///
/// @param exactTies false to let the first tied leaf pick, which needs fewer subregions, and
///   suffices where the order only numbers the items
public record PickingOrders(int itemCount, boolean exactTies, CancellationToken cancellationToken) {
  /// Visits the subregions lazily and in a fixed order, and returns the first result of `visitor`.
  ///
  /// @throws java.util.concurrent.CancellationException if the token is cancelled
  public <T> Optional<T> searchSubregions(
      WeightRegion region, Function<WeightRegion, Optional<T>> visitor) {
    Optional<RatioBound> cut = findUndecidedBound(region, region.sampleTree(), new int[0]);
    return cut.isEmpty()
        ? visitor.apply(region)
        : searchSubregions(region.with(cut.get()), visitor)
            .or(() -> searchSubregions(region.with(cut.get().negate()), visitor));
  }

  /// Returns a bound on which a pick after `pickers` depends, and that `region` does not imply.
  private Optional<RatioBound> findUndecidedBound(
      WeightRegion region, Hierarchy sample, int[] pickers) {
    cancellationToken.throwIfCancelled();
    if (pickers.length == itemCount) {
      return Optional.empty();
    }
    int[] tied = SymbolicMwrr.findNextPickers(sample, pickers);
    return listRequiredBounds(sample, pickers, tied).stream()
        .filter(ratio -> !region.implies(ratio))
        .findFirst()
        .or(() ->
            SymbolicAlgorithm.findFirst(
                exactTies ? tied : new int[] {tied[0]},
                leaf -> findUndecidedBound(region, sample, Assignments.append(pickers, leaf))));
  }

  /// Returns the bounds under which exactly the leaves `tied` pick next, from the root down.
  private List<RatioBound> listRequiredBounds(Hierarchy tree, int[] pickers, int[] tied) {
    IntFunction<BigFraction> picks =
        node ->
            BigFraction.of(
                Arrays.stream(pickers).filter(leaf -> tree.contains(node, leaf)).count());
    List<RatioBound> bounds = new ArrayList<>();
    for (int chosen = tied[0]; chosen != Hierarchy.ROOT; chosen = tree.parent(chosen)) {
      int[] children = tree.children(tree.parent(chosen));
      boolean byUtility = exactTies && Arrays.stream(children).allMatch(tree::isLeaf);
      for (int other : children) {
        // A node without a pick comes first regardless of the weights.
        if (other != chosen && picks.apply(chosen).signum() > 0) {
          BigFraction bound = picks.apply(other).divide(picks.apply(chosen));
          boolean isTie = byUtility && Arrays.binarySearch(tied, other) >= 0;
          bounds.addFirst(
              new RatioBound(other, chosen, bound, !isTie && (byUtility || other < chosen)));
          if (isTie) {
            bounds.addFirst(new RatioBound(chosen, other, bound.reciprocal(), false));
          }
        }
      }
    }
    return bounds;
  }
}
