package org.multifair.model.internal.pareto;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.model.limits.DistinctItems;
import org.multifair.model.limits.ItemKinds;
import org.multifair.model.limits.LimitTracker;
import org.multifair.model.math.Rationals;

/// Depth-first branch and bound for an allocation that Pareto-dominates a given one. It assigns one
/// good per level, in O(leaves ^ goods) nodes at worst.
///
/// Each leaf's utilities are scaled to integers by a positive weight. A branch is pruned when a
/// leaf can no longer reach its current value, or when the remaining goods, each at its maximum
/// scaled utility, cannot cover the total deficit. Any weights are sound; floating point only
/// selects ones that tighten the bound. Utilities are rounded up and deficits down, and every
/// complete assignment is verified exactly. A cost counts as a negative utility.
final class DominanceSearch {
  private static final int SCALE_BITS = 50;
  private static final int TUNING_ROUNDS = 300;
  private static final int STEPS_PER_CANCELLATION_CHECK = 1 << 10;

  private final Allocation allocation;
  private final Instance instance;

  /// 1 for goods, and -1 for chores.
  private final int valueSign;

  private final CancellationToken cancellationToken;
  private final int[] leaves;
  private final LimitTracker limitTracker;
  private final DistinctItems items;

  /// Indexed by leaf index and item.
  private final long[][] scaledUtilities;

  /// Per leaf, the scaled utility that it still lacks to reach its value in [#allocation].
  private final long[] deficits;

  /// Per leaf, the most that the unassigned goods can add to its scaled utility.
  private final long[] remainingUtilities;

  /// The good at each depth; the goods of one kind are consecutive.
  private final int[] goodOrder;

  /// Per depth, whether the good has the same kind as the previous one.
  private final boolean[] repeatsKind;

  /// Per depth, the leaf indices in descending order of scaled utility.
  private final int[][] leafOrders;

  /// Per depth, the sum of the maximum scaled utilities of the goods from that depth on.
  private final long[] suffixUpperBounds;

  /// Whether no value was rounded, so that any improvement is at least 1.
  private boolean isExact = true;

  DominanceSearch(Allocation allocation, CancellationToken cancellationToken) {
    this.allocation = allocation;
    this.cancellationToken = cancellationToken;
    instance = allocation.instance();
    valueSign = instance.direction().getSign();
    leaves = instance.hierarchy().leaves();
    limitTracker = new LimitTracker(instance);
    items = new DistinctItems(instance);
    int goodCount = instance.itemCount();
    scaledUtilities = new long[leaves.length][items.getItemCount()];
    remainingUtilities = new long[leaves.length];
    deficits = new long[leaves.length];
    double[] weights = computeLeafWeights();
    for (int leafIndex = 0; leafIndex < leaves.length; leafIndex++) {
      cancellationToken.throwIfCancelled();
      scaleUtilities(leafIndex, weights[leafIndex]);
    }
    List<int[]> kinds =
        ItemKinds.of(instance, cancellationToken).stream()
            .sorted(
                Comparator.comparingLong(
                    kind -> -Math.abs(getMaxUtility(items.getItemIndex(kind[0])))))
            .toList();
    goodOrder = kinds.stream().flatMapToInt(Arrays::stream).toArray();
    repeatsKind = new boolean[goodCount];
    leafOrders = new int[goodCount][];
    int depth = 0;
    for (int[] kind : kinds) {
      cancellationToken.throwIfCancelled();
      Arrays.fill(repeatsKind, depth + 1, depth + kind.length, true);
      Arrays.fill(
          leafOrders, depth, depth + kind.length, sortLeavesByUtility(items.getItemIndex(kind[0])));
      depth += kind.length;
    }
    suffixUpperBounds = new long[goodCount + 1];
    for (depth = goodCount - 1; depth >= 0; depth--) {
      suffixUpperBounds[depth] =
          suffixUpperBounds[depth + 1]
              + scaledUtilities[leafOrders[depth][0]][items.getItemIndex(goodOrder[depth])];
    }
  }

  private long getMaxUtility(int itemIndex) {
    return Arrays.stream(scaledUtilities).mapToLong(row -> row[itemIndex]).max().orElseThrow();
  }

  private int[] sortLeavesByUtility(int itemIndex) {
    return IntStream.range(0, leaves.length)
        .boxed()
        .sorted(Comparator.comparingLong(leafIndex -> -scaledUtilities[leafIndex][itemIndex]))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /// Returns each leaf's scaled total utility, at most 1. Multiplicative updates lower the weight
  /// of a leaf that exceeds its current value when each good goes to its highest weighted utility.
  private double[] computeLeafWeights() {
    double[][] normalized = new double[leaves.length][];
    double[] targets = new double[leaves.length];
    for (int i = 0; i < leaves.length; i++) {
      Valuation row = instance.utilities(leaves[i]);
      BigFraction unit = row.total().signum() == 0 ? BigFraction.ONE : row.total().reciprocal();
      normalized[i] = items.getUtilities(leaves[i]).times(unit).approximate();
      targets[i] = allocation.value(leaves[i]).multiply(unit).doubleValue();
    }
    double[] weights = new double[leaves.length];
    Arrays.fill(weights, 1);
    int rounds = Math.min(TUNING_ROUNDS, leaves.length * instance.itemCount() / 4);
    for (int round = 0; round < rounds; round++) {
      cancellationToken.throwIfCancelled();
      double[] received = new double[leaves.length];
      for (int itemIndex = 0; itemIndex < items.getItemCount(); itemIndex++) {
        int bestLeaf = 0;
        for (int i = 1; i < leaves.length; i++) {
          double difference =
              weights[i] * normalized[i][itemIndex]
                  - weights[bestLeaf] * normalized[bestLeaf][itemIndex];
          bestLeaf = valueSign * difference > 0 ? i : bestLeaf;
        }
        received[bestLeaf] += normalized[bestLeaf][itemIndex] * items.getCopyCount(itemIndex);
      }
      for (int i = 0; i < leaves.length; i++) {
        double excess = (received[i] - targets[i]) / (received[i] + targets[i] + 1e-300);
        weights[i] *= 1 - valueSign * excess * 2 / (round + 6);
      }
    }
    double maxWeight = Arrays.stream(weights).max().orElseThrow();
    return Arrays.stream(weights).map(weight -> Math.max(weight / maxWeight, 1e-6)).toArray();
  }

  /// Initializes the integer data of one leaf, so that its total is about `weight` × 2^bits.
  private void scaleUtilities(int leafIndex, double weight) {
    Valuation row = instance.utilities(leaves[leafIndex]);
    BigInteger total = row.total().multiply(row.denominator()).getNumerator().max(BigInteger.ONE);
    int bits = Math.min(SCALE_BITS, Long.numberOfLeadingZeros(leaves.length) - 3);
    BigInteger targetTotal = BigInteger.valueOf((long) Math.scalb(weight, bits));
    boolean isIntegerScale = targetTotal.compareTo(total) >= 0;
    isExact &= isIntegerScale;
    BigInteger multiplier =
        (isIntegerScale ? targetTotal.divide(total) : targetTotal)
            .multiply(BigInteger.valueOf(valueSign));
    BigInteger divisor = isIntegerScale ? BigInteger.ONE : total;
    for (int itemIndex = 0; itemIndex < items.getItemCount(); itemIndex++) {
      BigInteger scaled = row.numerator(items.getFirstGood(itemIndex)).multiply(multiplier);
      scaledUtilities[leafIndex][itemIndex] = Rationals.ceiling(scaled, divisor).longValueExact();
      remainingUtilities[leafIndex] +=
          Math.max(0, scaledUtilities[leafIndex][itemIndex]) * items.getCopyCount(itemIndex);
    }
    BigInteger currentValue =
        allocation
            .value(leaves[leafIndex])
            .multiply(row.denominator())
            .getNumerator()
            .multiply(multiplier);
    deficits[leafIndex] = Rationals.floor(currentValue, divisor).longValueExact();
  }

  /// Returns a dominating allocation, if one exists. Iterative, since there may be many goods.
  Optional<Allocation> findDominating() {
    int[] choices = new int[goodOrder.length + 1];
    int[] owners = new int[goodOrder.length];
    long stepCount = 0;
    for (int depth = 0; depth >= 0; ) {
      if (++stepCount % STEPS_PER_CANCELLATION_CHECK == 0) {
        cancellationToken.throwIfCancelled();
      }
      if (depth == goodOrder.length) {
        Allocation candidate = Allocation.of(instance, owners);
        if (Dominance.dominates(candidate, allocation)) {
          return Optional.of(candidate);
        }
      }
      if (depth == goodOrder.length || choices[depth] == leaves.length) {
        if (--depth >= 0) {
          updateAssignment(depth, leafOrders[depth][choices[depth]++], -1);
        }
        continue;
      }
      int leafIndex = leafOrders[depth][choices[depth]];
      if (!limitTracker.canAdd(leaves[leafIndex], goodOrder[depth])) {
        choices[depth]++;
        continue;
      }
      updateAssignment(depth, leafIndex, 1);
      owners[goodOrder[depth]] = leaves[leafIndex];
      if (mayDominate(depth + 1)) {
        depth++;
        // Symmetry breaking: the goods of one kind take leaves in non-decreasing order.
        choices[depth] = depth < goodOrder.length && repeatsKind[depth] ? choices[depth - 1] : 0;
      } else {
        updateAssignment(depth, leafIndex, -1);
        choices[depth]++;
      }
    }
    return Optional.empty();
  }

  /// Assigns the good at `depth` to the leaf with index `receiver` if `sign` is 1, and undoes that
  /// if it is -1.
  private void updateAssignment(int depth, int receiver, int sign) {
    int itemIndex = items.getItemIndex(goodOrder[depth]);
    limitTracker.addCopies(leaves[receiver], goodOrder[depth], sign);
    deficits[receiver] -= sign * scaledUtilities[receiver][itemIndex];
    for (int leafIndex = 0; leafIndex < leaves.length; leafIndex++) {
      remainingUtilities[leafIndex] -= sign * Math.max(0, scaledUtilities[leafIndex][itemIndex]);
    }
  }

  /// Returns false if no assignment of the goods from `depth` on can give a dominating allocation.
  private boolean mayDominate(int depth) {
    long totalDeficit = 0;
    long slack = suffixUpperBounds[depth];
    int deficitCount = 0;
    for (int leafIndex = 0; leafIndex < leaves.length; leafIndex++) {
      if (deficits[leafIndex] > remainingUtilities[leafIndex]) {
        return false;
      }
      totalDeficit += Math.max(0, deficits[leafIndex]);
      deficitCount += deficits[leafIndex] > 0 ? 1 : 0;
      slack -= deficits[leafIndex];
    }
    return totalDeficit <= Math.max(0, suffixUpperBounds[depth])
        && deficitCount <= goodOrder.length - depth
        && (slack > 0 || (!isExact && slack == 0))
        && limitTracker.canReachLowerBounds(goodOrder.length - depth);
  }
}
