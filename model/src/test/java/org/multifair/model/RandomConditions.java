package org.multifair.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;

/// Generates arbitrary conditions, with received and estimated goods and every part on both sides.
public final class RandomConditions {
  private RandomConditions() {}

  /// Returns a condition with at most one comparison per node, determined by `seed` and the node.
  public static Condition generateCondition(long seed) {
    return (tree, node) -> {
      Random random = new Random(31 * seed + node);
      if (random.nextBoolean()) {
        return List.of();
      }
      Comparison comparison =
          Comparison.of(
              node,
              tree.parent(node),
              generateAmount(random, tree, node),
              generateAmount(random, tree, node));
      return List.of(
          random.nextInt(4) > 0
              ? comparison
              : comparison.or(
                  generateAmount(random, tree, node), generateAmount(random, tree, node)));
    };
  }

  private static Amount generateAmount(Random random, TreeShape tree, int node) {
    int leaf = tree.leaves()[random.nextInt(tree.leaves().length)];
    int holder = List.of(node, tree.parent(node), leaf).get(random.nextInt(3));
    Goods.Estimated estimated = Goods.estimated(Estimate.values()[random.nextInt(4)], node, holder);
    Goods goods =
        random.nextInt(3) == 0
            ? Goods.receivedBy(holder)
            : holder == tree.parent(node) && random.nextBoolean()
                ? estimated.outside(node)
                : estimated;
    int count = 1 + random.nextInt(2);
    Amount amount =
        List.of(
                goods.total(),
                goods.highest(count),
                goods.lowest(count),
                goods.withoutHighest(count),
                goods.withoutLowest(count))
            .get(random.nextInt(5))
            .times(BigFraction.of(1 + random.nextInt(3), 1 + random.nextInt(3)));
    amount = random.nextBoolean() ? amount.perWeight(leaf) : amount;
    amount = random.nextInt(4) == 0 ? amount.timesShare(node) : amount;
    return random.nextInt(3) == 0 ? amount.plus(generateAmount(random, tree, node)) : amount;
  }

  /// Returns the α of `condition` by its definition, sorting the goods of every term.
  public static Alpha computeReferenceAlpha(Allocation allocation, Condition condition) {
    Hierarchy tree = allocation.instance().hierarchy();
    return IntStream.range(1, tree.size())
        .boxed()
        .flatMap(node -> condition.comparisons(tree, node).stream())
        .map(comparison ->
            comparison.alternatives().stream()
                .map(side ->
                    Alpha.ratio(
                        evaluateAmount(allocation, side.own()),
                        evaluateAmount(allocation, side.due())))
                .reduce(Alpha.ZERO, Alpha::max))
        .reduce(Alpha.INFINITE, Alpha::min);
  }

  private static BigFraction evaluateAmount(Allocation allocation, Amount amount) {
    BigFraction sum = BigFraction.ZERO;
    for (Amount.Term term : amount.terms()) {
      IntFunction<BigFraction> valueOf =
          switch (term.goods()) {
            case Goods.Received _ -> allocation::utility;
            case Goods.Estimated(Estimator estimate, int judge, _, _) ->
                estimate.of(allocation.instance(), judge)::get;
            case Goods.MaximinShare _ -> throw new IllegalArgumentException("unsupported " + term);
          };
      Stream<BigFraction> ranked =
          Arrays.stream(allocation.items(term.goods()))
              .mapToObj(valueOf)
              .sorted(
                  term.part().selectsHighest()
                      ? Comparator.reverseOrder()
                      : Comparator.naturalOrder());
      BigFraction part =
          (term.part().dropsSelected() ? ranked.skip(term.count()) : ranked.limit(term.count()))
              .reduce(BigFraction.ZERO, BigFraction::add);
      sum = sum.add(part.multiply(term.factor(allocation.instance().hierarchy())));
    }
    return sum;
  }
}
