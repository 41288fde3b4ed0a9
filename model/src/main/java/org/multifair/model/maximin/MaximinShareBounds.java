package org.multifair.model.maximin;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Amount;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Direction;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Replaces maximin shares by linear bounds in estimated goods. A share of all the goods does not
/// depend on the allocation, so both its bounds are exact.
public final class MaximinShareBounds {
  private MaximinShareBounds() {}

  public static boolean hasMaximinShare(Comparison comparison) {
    return streamMaximinShares(comparison).findAny().isPresent();
  }

  public static Stream<Goods.MaximinShare> streamMaximinShares(Comparison comparison) {
    return comparison
        .streamTerms()
        .map(Amount.Term::goods)
        .filter(Goods.MaximinShare.class::isInstance)
        .map(Goods.MaximinShare.class::cast);
  }

  /// Returns the exact value of `share` in `allocation`, by a search that can take exponential
  /// time.
  public static BigFraction computeExactShare(Allocation allocation, Goods.MaximinShare share) {
    Comparison comparison =
        Comparison.of(share.judge(), share.holder(), new Amount(List.of()), share.total());
    return Checker.evaluateComparisons(allocation, List.of(comparison)).getFirst().envied();
  }

  /// Returns a relaxation of `comparisons`: each result holds whenever the original does.
  public static List<Comparison> replaceWithLowerBounds(
      Instance instance, List<Comparison> comparisons) {
    return replaceShares(instance, comparisons, true);
  }

  /// Returns a restriction of `comparisons`: each result implies the original.
  public static List<Comparison> replaceWithUpperBounds(
      Instance instance, List<Comparison> comparisons) {
    return replaceShares(instance, comparisons, false);
  }

  private static List<Comparison> replaceShares(
      Instance instance, List<Comparison> comparisons, boolean isRelaxation) {
    UnaryOperator<Comparison.Inequality> replaceInequality =
        original ->
            new Comparison.Inequality(
                replaceShares(instance, original.own(), !isRelaxation),
                replaceShares(instance, original.due(), isRelaxation));
    return comparisons.stream()
        .map(original ->
            hasMaximinShare(original)
                ? new Comparison(
                    original.envier(),
                    original.rival(),
                    original.alternatives().stream().map(replaceInequality).toList())
                : original)
        .toList();
  }

  private static Amount replaceShares(Instance instance, Amount amount, boolean isLowerBound) {
    return new Amount(
        amount.terms().stream()
            .flatMap(term ->
                term.goods() instanceof Goods.MaximinShare share
                    ? createBound(instance, share, isLowerBound)
                        .times(term.factor(instance.hierarchy()))
                        .terms()
                        .stream()
                    : Stream.of(term))
            .toList());
  }

  /// Returns a lower or an upper bound on `share`. The proportional share is an upper bound. For n
  /// nodes, the proportional share of all but the n − 1 highest goods is a lower bound: order the
  /// other goods and cut the sequence proportionally. A part that ends inside a good passes it to
  /// the next part, and takes one of the highest goods instead.
  ///
  /// For chores the proportional share is a lower bound. The same cut exceeds each part by less
  /// than one chore, which gives an upper bound.
  private static Amount createBound(
      Instance instance, Goods.MaximinShare share, boolean isLowerBound) {
    Hierarchy tree = instance.hierarchy();
    if (share.holder() == Hierarchy.ROOT) {
      Valuation estimate = share.estimate().of(instance, share.judge());
      BigFraction exact = computeExactShare(Allocation.of(instance, Map.of()), share);
      return Goods.estimated(share.estimate(), share.judge(), Hierarchy.ROOT)
          .total()
          .times(exact.signum() == 0 ? exact : exact.divide(estimate.total()));
    }
    boolean isChores = instance.direction() == Direction.CHORES;
    int droppedCount = isLowerBound && !isChores ? (int) share.sharers(tree).count() - 1 : 0;
    List<BigFraction> weights = share.sharers(tree).mapToObj(tree::weight).toList();
    BigFraction totalWeight = weights.stream().reduce(BigFraction.ZERO, BigFraction::add);
    BigFraction excessFactor =
        isChores && !isLowerBound ? Collections.min(weights).reciprocal() : BigFraction.ZERO;
    return share
        .holders()
        .mapToObj(holder -> Goods.estimated(share.estimate(), share.judge(), holder))
        .map(goods ->
            goods
                .withoutHighest(droppedCount)
                .times(totalWeight.reciprocal())
                .plus(goods.highest(1).times(excessFactor)))
        .reduce(Amount::plus)
        .orElseThrow();
  }
}
