package org.multifair.algorithms.localsearch;

import static org.multifair.algorithms.localsearch.Exchange.NO_ITEM;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;

/// Local search for higher utilitarian welfare, among the allocations that satisfy the limits and
/// reach a given α. It uses floating point and ignores Pareto optimality, so the caller must verify
/// its results.
public final class WelfareLocalSearch {
  /// Temperatures are relative to the mean, over the items, of an item's highest utility or median
  /// cost.
  private static final double INITIAL_TEMPERATURE = 0.06;

  private static final double FINAL_TEMPERATURE = 0.004;
  private static final double WORK_PER_EFFORT = 8e6;
  private static final int SAMPLES_PER_STEP = 64;
  private static final double PENALTY_FACTOR = 1.05;
  private static final int MAX_TAKERS_PER_WASTED_ITEM = 12;
  private static final int MAX_SWAPS_PER_TAKER = 4;

  private final Hierarchy tree;
  private final MutableAllocation allocation;
  private final CostTable table;
  private final int[] leaves;

  /// 1 for goods, and -1 for chores.
  private final int sign;

  /// Per item, the cached result of [#getRankedTakers].
  private final int[][] rankedTakers;

  /// The work of evaluating a move; applying one takes a few times as much.
  private final int workPerEvaluation;

  /// The approximate number of pairs of an item and its owner.
  private int snapshotSize;

  private SplittableRandom random = new SplittableRandom(0);
  private double welfare;
  private long work;

  /// The welfare equivalent of one unit of the table's cost.
  private double penalty;

  private WelfareLocalSearch(MutableAllocation allocation, CostTable table, double alpha) {
    this.allocation = allocation;
    this.table = table;
    tree = allocation.getInstance().hierarchy();
    leaves = tree.leaves();
    sign = allocation.getInstance().direction().getSign();
    rankedTakers = new int[allocation.distinctItems.getItemCount()][];
    table.setTargetAlpha(alpha, CancellationToken.NONE);
    for (int itemIndex = 0; itemIndex < rankedTakers.length; itemIndex++) {
      snapshotSize += allocation.getOwnerCount(itemIndex);
      for (int position = 0; position < allocation.getOwnerCount(itemIndex); position++) {
        int owner = allocation.getOwner(itemIndex, position);
        welfare +=
            sign
                * table.getUtility(owner, itemIndex)
                * allocation.getOwnedCopyCount(owner, itemIndex);
      }
    }
    long rivalCount = 0;
    for (int node = 1; node < tree.size(); node++) {
      rivalCount += (long) tree.leafCount(node) * tree.childCount(tree.parent(node));
    }
    workPerEvaluation =
        1 + (int) (rivalCount / leaves.length) * (table instanceof EnvyTable ? 1 : 4) / 3;
  }

  /// Returns a search from `start`, which must satisfy the limits but need not be fair. Empty if
  /// the instance has a single node or no goods, or its table would be too large.
  public static Optional<WelfareLocalSearch> from(
      Allocation start, Condition condition, BigFraction alpha) {
    Instance instance = start.instance();
    if (instance.hierarchy().size() == 1
        || instance.itemCount() == 0
        || !CostTable.fitsInMemory(instance, condition)) {
      return Optional.empty();
    }
    MutableAllocation allocation = new MutableAllocation(start);
    double targetAlpha = Math.clamp(alpha.doubleValue(), 1e-100, 1e100);
    return CostTable.createFull(allocation, condition.forDirection(instance.direction()))
        .map(table -> new WelfareLocalSearch(allocation, table, targetAlpha));
  }

  /// Returns whether some leaf owns a good that it values at 0 and another leaf values above 0.
  public static boolean hasWastedGood(Allocation allocation) {
    Instance instance = allocation.instance();
    if (instance.direction() == Direction.CHORES) {
      return false;
    }
    for (int firstGoodIndex : instance.distinctItems()) {
      if (IntStream.range(firstGoodIndex, firstGoodIndex + instance.copies(firstGoodIndex))
              .map(allocation::owner)
              .anyMatch(leaf ->
                  leaf != Allocation.NOBODY
                      && instance.utilities(leaf).numerator(firstGoodIndex).signum() == 0)
          && instance.utilities().stream()
              .anyMatch(utilities -> utilities.numerator(firstGoodIndex).signum() > 0)) {
        return true;
      }
    }
    return false;
  }

  /// Transfers or swaps goods that their owners value at 0, where that lowers no leaf's value and
  /// violates no comparison. Stops after about a second of counted work, and returns empty if
  /// nothing changed. Not valid for chores.
  public Optional<Allocation> reassignWastedGoods(CancellationToken cancellationToken) {
    boolean changed = false;
    for (boolean changedInPass = true; changedInPass && table.getViolatedCount() == 0; ) {
      changedInPass = false;
      for (int itemIndex = 0;
          itemIndex < rankedTakers.length
              && work < WORK_PER_EFFORT
              && !cancellationToken.isCancelled();
          itemIndex++) {
        // Iterate backward, since an owner may be removed. The next pass visits any skipped owner.
        for (int position = allocation.getOwnerCount(itemIndex) - 1;
            position >= 0 && work < WORK_PER_EFFORT;
            position--) {
          int owner = allocation.getOwner(itemIndex, position);
          changedInPass |= table.getUtility(owner, itemIndex) == 0 && tryReassign(owner, itemIndex);
        }
      }
      changed |= changedInPass;
    }
    return changed ? Optional.of(allocation.takeSnapshot().get()) : Optional.empty();
  }

  /// Tries to move `itemIndex` from `owner` to the leaves that value it most, and then to some
  /// whose bundle is empty or begins with an item of utility 0. Returns whether it moved.
  private boolean tryReassign(int owner, int itemIndex) {
    int triedCount = 0;
    for (int leaf : getRankedTakers(itemIndex)) {
      boolean isFirstItemValueZero =
          allocation.getItemCount(leaf) == 0
              || table.getUtility(leaf, allocation.getItem(leaf, 0)) == 0;
      if (triedCount >= (isFirstItemValueZero ? 2 : 1) * MAX_TAKERS_PER_WASTED_ITEM) {
        continue;
      }
      triedCount++;
      for (int position = -1;
          position < Math.min(allocation.getItemCount(leaf), MAX_SWAPS_PER_TAKER);
          position++) {
        int returnItem = position < 0 ? NO_ITEM : allocation.getItem(leaf, position);
        Exchange unit = Exchange.of(owner, leaf, itemIndex, returnItem);
        if (table.getUtility(leaf, itemIndex) > table.getUtility(leaf, returnItem)
            && isValidWithoutCost(unit)) {
          int factor = allocation.getMaxFactor(unit);
          while (factor > 1 && !isValidWithoutCost(unit.multiplyCopies(factor))) {
            factor /= 2;
          }
          applyExchange(unit.multiplyCopies(factor));
          return true;
        }
      }
    }
    return false;
  }

  /// Returns whether `exchange` is a valid move that does not raise the table's cost.
  private boolean isValidWithoutCost(Exchange exchange) {
    return allocation.isValidMove(exchange) && computeCostDelta(exchange) <= 0;
  }

  /// Runs simulated annealing on welfare minus a penalty for envy. The penalty rises while a row is
  /// violated and falls otherwise, which keeps the search near the feasibility boundary, where the
  /// optima are.
  ///
  /// @param allowPartial whether goods may stay unallocated
  /// @param targetWelfare the welfare at which to stop; for chores, the negated total cost
  /// @param effort the budget of counted work, in units of about a second
  /// @return the best allocation visited that violated no row
  public Optional<Allocation> anneal(
      boolean allowPartial,
      BigFraction targetWelfare,
      double effort,
      long seed,
      CancellationToken cancellationToken) {
    random = new SplittableRandom(seed);
    double utilityScale = 0;
    for (int itemIndex = 0; itemIndex < rankedTakers.length; itemIndex++) {
      int[] takers = getRankedTakers(itemIndex);
      // The lowest cost is often 0, so chores take the median.
      utilityScale +=
          takers.length == 0
              ? 0
              : table.getUtility(takers[sign > 0 ? 0 : takers.length / 2], itemIndex)
                  / rankedTakers.length;
    }
    penalty = utilityScale;
    double stopWelfare = targetWelfare.doubleValue() * (1 - sign * 1e-12);
    double bestWelfare = Double.NEGATIVE_INFINITY;
    Supplier<Allocation> best = null;
    double maxWork = effort * WORK_PER_EFFORT;
    while (work < maxWork && bestWelfare < stopWelfare && !cancellationToken.isCancelled()) {
      double coolingFactor =
          StrictMath.pow(FINAL_TEMPERATURE / INITIAL_TEMPERATURE, (double) work / maxWork);
      for (int sample = 0; sample < SAMPLES_PER_STEP; sample++) {
        tryMove(
            utilityScale * INITIAL_TEMPERATURE * coolingFactor * random.nextExponential(),
            allowPartial);
        if (welfare > bestWelfare && table.getViolatedCount() == 0) {
          bestWelfare = welfare;
          best = allocation.takeSnapshot();
          work += snapshotSize / 8;
        }
      }
      penalty *= table.getViolatedCount() > 0 ? PENALTY_FACTOR : 1 / PENALTY_FACTOR;
      penalty = Math.clamp(penalty, utilityScale * 1e-3, utilityScale * 1e4);
    }
    return Optional.ofNullable(best).map(Supplier::get);
  }

  /// Samples one move, and applies it if it lowers the penalized welfare by at most `maxLoss`.
  private void tryMove(double maxLoss, boolean allowPartial) {
    work++;
    int itemIndex = random.nextInt(rankedTakers.length);
    int leaf = sampleTaker(itemIndex, allowPartial);
    int holder = Hierarchy.ROOT;
    boolean isTargeted = table.getViolatedCount() > 0 && random.nextInt(4) == 0;
    if (isTargeted) {
      int violatedRow = table.getViolatedRow(random.nextInt(table.getViolatedCount()));
      int source = table.getIntendedGiver(violatedRow);
      int target = table.getIntendedTaker(violatedRow);
      boolean givesToTarget = random.nextBoolean();
      if (allocation.getItemCount(source) > 0 && (!givesToTarget || random.nextBoolean())) {
        holder = source;
        itemIndex = allocation.getItem(source, random.nextInt(allocation.getItemCount(source)));
      }
      leaf =
          givesToTarget
              ? leaves[tree.leafIndex(target) + random.nextInt(tree.leafCount(target))]
              : sampleTaker(itemIndex, allowPartial);
    }
    int giver = allocation.sampleOwner(holder, itemIndex, random);
    if (leaf == giver) {
      return;
    }
    // 0: transfer, 1: swap, 2: ejection chain.
    int moveType =
        leaf == Hierarchy.ROOT || allocation.getItemCount(leaf) == 0 ? 0 : random.nextInt(3);
    int returnItem =
        moveType == 0
            ? NO_ITEM
            : allocation.getItem(leaf, random.nextInt(allocation.getItemCount(leaf)));
    if (moveType == 2) {
      tryEjectionChain(
          Exchange.of(giver, leaf, itemIndex, NO_ITEM),
          Exchange.of(leaf, sampleTaker(returnItem, allowPartial), returnItem, NO_ITEM),
          maxLoss);
      return;
    }
    Exchange exchange = sampleMultiple(Exchange.of(giver, leaf, itemIndex, returnItem));
    double gain = computeWelfareGain(exchange) + maxLoss;
    // Skip the evaluation of an untargeted move that loses welfare: its cost rarely drops.
    if ((gain >= 0 || isTargeted)
        && allocation.isValidMove(exchange)
        && gain >= penalty * computeCostDelta(exchange)) {
      applyExchange(exchange);
    }
  }

  /// Returns `unit` half the time, and otherwise a multiple with a log-uniform factor.
  private Exchange sampleMultiple(Exchange unit) {
    int maxFactor = allocation.getMaxFactor(unit);
    return maxFactor == 1 || random.nextBoolean()
        ? unit
        : unit.multiplyCopies(
            maxFactor >> random.nextInt(Integer.SIZE - Integer.numberOfLeadingZeros(maxFactor)));
  }

  /// Applies both moves or neither: a leaf gains by `incoming`, and loses an item by `outgoing`.
  private void tryEjectionChain(Exchange incoming, Exchange outgoing, double maxLoss) {
    double gain = computeWelfareGain(incoming) + computeWelfareGain(outgoing) + maxLoss;
    if (gain < 0 || !allocation.isValidMove(outgoing)) {
      return;
    }
    gain -= penalty * computeCostDelta(outgoing);
    applyExchange(outgoing);
    boolean accepted =
        allocation.isValidMove(incoming) && gain >= penalty * computeCostDelta(incoming);
    applyExchange(accepted ? incoming : outgoing.reversed());
  }

  /// Returns a random taker, biased toward high utility. The root stands for unallocated.
  private int sampleTaker(int itemIndex, boolean allowPartial) {
    int[] candidates = getRankedTakers(itemIndex);
    int draw = random.nextInt(16);
    if (draw == 0 || candidates.length == 0) {
      return allowPartial ? Hierarchy.ROOT : leaves[random.nextInt(leaves.length)];
    }
    return candidates[
        random.nextInt(draw < 8 ? candidates.length : 1 + random.nextInt(candidates.length))];
  }

  /// Returns the leaves with a positive utility for `itemIndex`, in descending order of it; for
  /// chores all leaves, the cheapest first.
  private int[] getRankedTakers(int itemIndex) {
    if (rankedTakers[itemIndex] == null) {
      long[] sortKeys = new long[leaves.length];
      int size = 0;
      for (int leaf : leaves) {
        if (sign < 0
            || table.getUtility(leaf, itemIndex)
                > 0) { // The high 32 bits of a positive double preserve its order; the low bits
          // hold the leaf.
          sortKeys[size++] =
              -sign * (Double.doubleToLongBits(table.getUtility(leaf, itemIndex)) >>> 32 << 32)
                  | leaf;
        }
      }
      Arrays.sort(sortKeys, 0, size);
      rankedTakers[itemIndex] = new int[size];
      for (int rank = 0; rank < size; rank++) {
        rankedTakers[itemIndex][rank] = (int) sortKeys[rank];
      }
    }
    return rankedTakers[itemIndex];
  }

  private double computeWelfareGain(Exchange exchange) {
    return sign * (table.computeGiverGain(exchange) + table.computeTakerGain(exchange));
  }

  private double computeCostDelta(Exchange exchange) {
    work += workPerEvaluation;
    return table.computeCostDelta(exchange);
  }

  private void applyExchange(Exchange exchange) {
    work += 2L * workPerEvaluation + rankedTakers.length / 16;
    welfare += computeWelfareGain(exchange);
    table.applyExchange(exchange);
  }
}
