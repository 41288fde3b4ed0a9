package org.multifair.solver.internal.backtracking;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.TooLargeException;

/// Utilities and estimates as longs, for backtracking. If they do not fit exactly, utilities are
/// rounded up and estimates down, so that every fair allocation remains a solution.
final class ScaledValues {
  final RequiredValues requiredValues;
  final Hierarchy tree;

  /// By node and good, the highest utility of a leaf in the node's subtree.
  final long[][] maxUtilities;

  /// By node and good, the node's estimate.
  final long[][] estimates;

  /// The goods in search order: by descending value, with identical ones adjacent.
  final int[] goodOrder;

  /// By good, the first index in `goodOrder` of a good with the same scaled values and credits.
  final int[] kindOf;

  final long minWelfare;

  /// Null if the instance has no limits.
  final @Nullable Instance instanceWithLimits;

  /// By node, the first of its twins, possibly itself; empty if symmetry breaking is off.
  final int[] firstTwins;

  /// Takes the leaves' utilities twice: rounded up, and rounded down.
  private ScaledValues(
      RequiredValues requiredValues,
      long[][] roundedUp,
      long[][] roundedDown,
      long minWelfare,
      @Nullable Instance instanceWithLimits,
      int[] firstTwins) {
    this.firstTwins = firstTwins;
    this.instanceWithLimits = instanceWithLimits;
    this.requiredValues = requiredValues;
    this.minWelfare = minWelfare;
    tree = requiredValues.tree;
    maxUtilities = new long[tree.size()][];
    estimates = new long[tree.size()][];
    for (int node = tree.size() - 1; node >= 0; node--) {
      if (tree.isLeaf(node)) {
        maxUtilities[node] = roundedUp[tree.leafIndex(node)];
        estimates[node] = roundedDown[tree.leafIndex(node)];
      } else {
        aggregateChildren(node);
      }
    }
    goodOrder = new int[roundedUp[0].length];
    kindOf = new int[goodOrder.length];
    sortGoods(roundedUp, roundedDown);
  }

  /// Throws [TooLargeException] if the tables or the recursion for `instance` would not fit.
  static void checkTableSize(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    long entryCount = (long) tree.size() * instance.itemCount();
    if (entryCount > Runtime.getRuntime().maxMemory() / 200
        || (long) tree.height() * instance.itemCount() > 2_000_000) {
      throw new TooLargeException(
          "backtracking cannot hold tables for %d nodes and %d goods"
              .formatted(tree.size(), instance.itemCount()));
    }
  }

  /// Scales the values of `problem`, whose condition must be one of the paper's notions.
  static ScaledValues of(DecisionProblem problem, Budget budget) {
    Instance instance = problem.instance();
    checkTableSize(instance);
    List<Valuation> rows = instance.utilities();
    Instance instanceWithLimits = instance.limits().isEmpty() ? null : instance;
    BigInteger denominator = instance.commonDenominator(Hierarchy.ROOT);
    BigFraction total = Estimate.OPT.of(instance, Hierarchy.ROOT).total();
    int bits = total.multiply(denominator).getNumerator().bitLength();
    RequiredValues requiredValues = RequiredValues.of(problem, bits, budget.cancellationToken());
    BigFraction scale =
        requiredValues.isExact || total.signum() == 0
            ? BigFraction.of(denominator)
            : BigFraction.of(denominator).multiply(BigFraction.of(2).pow(60 - bits));
    long[][] roundedUp = new long[rows.size()][instance.itemCount()];
    long[][] roundedDown = new long[rows.size()][instance.itemCount()];
    for (int leafIndex = 0; leafIndex < rows.size(); leafIndex++) {
      budget.throwIfCancelled();
      BigFraction unit = scale.divide(rows.get(leafIndex).denominator());
      for (int goodIndex = 0; goodIndex < instance.itemCount(); goodIndex++) {
        BigInteger[] division =
            rows.get(leafIndex)
                .numerator(goodIndex)
                .multiply(unit.getNumerator())
                .divideAndRemainder(unit.getDenominator());
        roundedDown[leafIndex][goodIndex] = division[0].longValueExact();
        roundedUp[leafIndex][goodIndex] = roundedDown[leafIndex][goodIndex] + division[1].signum();
      }
    }
    long minWelfare =
        Rationals.ceiling(problem.getMinWelfare().orElse(BigFraction.ZERO).multiply(scale))
            .longValueExact();
    // A problem on a subset of the pairs may distinguish twins.
    int[] firstTwins = problem.pairs() == null ? Symmetry.findFirstTwins(instance) : new int[0];
    return new ScaledValues(
        requiredValues, roundedUp, roundedDown, minWelfare, instanceWithLimits, firstTwins);
  }

  /// Computes `maxUtilities` and `estimates` of the internal `node` from those of its children.
  private void aggregateChildren(int node) {
    Estimate estimate = requiredValues.notion.estimate();
    long[] maxima = maxUtilities[node + 1].clone();
    long[] aggregate = new long[maxima.length];
    for (int child = node + 1; child < tree.end(node); child = tree.end(child)) {
      long meanFactor = requiredValues.meanFactors[child];
      for (int goodIndex = 0; goodIndex < maxima.length; goodIndex++) {
        maxima[goodIndex] = Math.max(maxima[goodIndex], maxUtilities[child][goodIndex]);
        long childEstimate = estimates[child][goodIndex];
        if (estimate == Estimate.AGNO) {
          childEstimate =
              requiredValues.isExact
                  ? meanFactor * childEstimate
                  : Math.multiplyHigh(meanFactor, childEstimate << 2);
        }
        aggregate[goodIndex] =
            child == node + 1
                ? childEstimate
                : estimate
                    .getAggregation(Direction.GOODS)
                    .fold(aggregate[goodIndex], childEstimate);
      }
    }
    maxUtilities[node] = maxima;
    estimates[node] = aggregate;
  }

  /// Fills `goodOrder` and `kindOf`.
  private void sortGoods(long[][] roundedUp, long[][] roundedDown) {
    long[] maxima = maxUtilities[Hierarchy.ROOT];
    int[] limitClasses =
        instanceWithLimits == null
            ? new int[maxima.length]
            : Symmetry.classifyByLimits(instanceWithLimits);
    Comparator<Integer> byValue =
        (first, second) -> {
          int sign = Long.compare(maxima[second], maxima[first]);
          for (int leafIndex = 0; sign == 0 && leafIndex < roundedUp.length; leafIndex++) {
            sign =
                Long.compare(
                    roundedUp[leafIndex][second] + roundedDown[leafIndex][second],
                    roundedUp[leafIndex][first] + roundedDown[leafIndex][first]);
          }
          return sign != 0 ? sign : Integer.compare(limitClasses[first], limitClasses[second]);
        };
    Integer[] goods = new Integer[goodOrder.length];
    Arrays.setAll(goods, goodIndex -> goodIndex);
    Arrays.sort(goods, byValue);
    for (int index = 0; index < goods.length; index++) {
      goodOrder[index] = goods[index];
      boolean isSameKind = index > 0 && byValue.compare(goods[index - 1], goods[index]) == 0;
      kindOf[goods[index]] = isSameKind ? kindOf[goods[index - 1]] : index;
    }
  }
}
