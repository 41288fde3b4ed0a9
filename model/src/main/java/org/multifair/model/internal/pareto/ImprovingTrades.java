package org.multifair.model.internal.pareto;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.OptionalInt;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.model.limits.LimitTracker;

/// A heuristic search for a Pareto improvement: a transfer of one good, or a trading cycle in which
/// each leaf swaps one good for one that is at least as good. Every result is verified against all
/// the limits.
final class ImprovingTrades {
  private static final int UNVISITED = -2;
  private static final int CYCLE_START = -1;

  /// The search is cubic in the number of goods, so large instances try only the first start goods.
  private static final long MAX_STEPS = 200_000_000;

  private final Allocation allocation;
  private final Instance instance;
  private final int[] leaves;
  private final LimitTracker limitTracker;

  /// One good per leaf and item that it holds.
  private final int[] goods;

  /// 1 for goods, and -1 for chores.
  private final int sign;

  private long stepCount;

  private ImprovingTrades(Allocation allocation) {
    this.allocation = allocation;
    instance = allocation.instance();
    sign = instance.direction().getSign();
    leaves = instance.hierarchy().leaves();
    limitTracker = LimitTracker.of(allocation);
    goods =
        Arrays.stream(leaves)
            .flatMap(leaf -> Arrays.stream(SupportingWeights.getOneGoodPerItem(allocation, leaf)))
            .toArray();
  }

  /// Returns a dominating allocation, if the heuristic finds one. An empty result proves nothing.
  static Optional<Allocation> findDominating(
      Allocation allocation, CancellationToken cancellationToken) {
    if (!allocation.isComplete()) {
      return Optional.of(completeGreedily(allocation, cancellationToken))
          .filter(completed -> Dominance.dominates(completed, allocation));
    }
    ImprovingTrades trades = new ImprovingTrades(allocation);
    Optional<Allocation> found = Optional.empty();
    for (int i = 0; i < trades.goods.length && found.isEmpty(); i++) {
      cancellationToken.throwIfCancelled();
      found = trades.findTransfer(trades.goods[i]);
    }
    for (int i = 0;
        i < trades.goods.length && found.isEmpty() && trades.stepCount < MAX_STEPS;
        i++) {
      found = trades.findCycle(trades.goods[i], cancellationToken);
    }
    return found;
  }

  /// Assigns each unallocated good to a leaf with capacity, preferring one with positive utility.
  private static Allocation completeGreedily(
      Allocation partialAllocation, CancellationToken cancellationToken) {
    Instance instance = partialAllocation.instance();
    LimitTracker tracker = LimitTracker.of(partialAllocation);
    int[] owners = partialAllocation.owners();
    int receiver = Allocation.NOBODY;
    int previousFirstCopy = -1;
    for (int goodIndex = 0; goodIndex < owners.length; goodIndex++) {
      if (owners[goodIndex] == Allocation.NOBODY) {
        // Capacity only decreases, so the previous copy's receiver stays valid until it is full.
        if (instance.firstCopy(goodIndex) != previousFirstCopy
            || (receiver >= 0 && !tracker.canAdd(receiver, goodIndex))) {
          cancellationToken.throwIfCancelled();
          previousFirstCopy = instance.firstCopy(goodIndex);
          receiver = selectReceiver(instance, tracker, goodIndex);
        }
        owners[goodIndex] = receiver;
        tracker.addCopies(receiver, goodIndex, 1);
      }
    }
    return Allocation.of(instance, owners);
  }

  /// Returns the last leaf that can take the good and has a positive number for it, or else the
  /// first that can take it, or else [Allocation#NOBODY].
  private static int selectReceiver(Instance instance, LimitTracker tracker, int goodIndex) {
    int receiver = Allocation.NOBODY;
    for (int leaf : instance.hierarchy().leaves()) {
      if (tracker.canAdd(leaf, goodIndex)
          && (receiver < 0 || instance.utilities(leaf).numerator(goodIndex).signum() > 0)) {
        receiver = leaf;
      }
    }
    return receiver;
  }

  /// Tries to move a good of utility 0 for its owner to a leaf with positive utility, or a chore of
  /// positive cost to a leaf with the cost 0.
  private Optional<Allocation> findTransfer(int goodIndex) {
    if ((allocation.utility(goodIndex).signum() > 0) == (sign > 0)) {
      return Optional.empty();
    }
    int giver = allocation.owner(goodIndex);
    OptionalInt receiver =
        Arrays.stream(leaves)
            .filter(
                leaf -> (instance.utilities(leaf).numerator(goodIndex).signum() > 0) == (sign > 0))
            .filter(leaf -> limitTracker.canExchange(giver, leaf, goodIndex, 1, goodIndex, 0))
            .findFirst();
    if (receiver.isEmpty()) {
      return Optional.empty();
    }
    int[] owners = allocation.owners();
    owners[goodIndex] = receiver.getAsInt();
    return toAllocationIfDominating(owners);
  }

  /// Searches breadth first for a trading cycle in which the owner of `startGood` strictly gains.
  private Optional<Allocation> findCycle(int startGood, CancellationToken cancellationToken) {
    int[] predecessors = new int[instance.itemCount()];
    Arrays.fill(predecessors, UNVISITED);
    stepCount += predecessors.length - goods.length;
    predecessors[startGood] = CYCLE_START;
    Deque<Integer> queue = new ArrayDeque<>();
    queue.add(startGood);
    while (!queue.isEmpty() && stepCount < MAX_STEPS) {
      cancellationToken.throwIfCancelled();
      int current = queue.remove();
      Valuation utilities = instance.utilities(allocation.owner(current));
      if (current != startGood && sign * utilities.compare(startGood, current) >= 0) {
        int[] owners = allocation.owners();
        owners[startGood] = allocation.owner(current);
        for (int goodIndex = current; goodIndex != startGood; goodIndex = predecessors[goodIndex]) {
          owners[goodIndex] = allocation.owner(predecessors[goodIndex]);
        }
        Optional<Allocation> found = toAllocationIfDominating(owners);
        if (found.isPresent()) {
          return found;
        }
      }
      stepCount += goods.length;
      for (int goodIndex : goods) {
        if (predecessors[goodIndex] == UNVISITED
            && allocation.owner(goodIndex) != allocation.owner(current)
            && sign * utilities.compare(goodIndex, current) >= (current == startGood ? 1 : 0)) {
          predecessors[goodIndex] = current;
          queue.add(goodIndex);
        }
      }
    }
    return Optional.empty();
  }

  private Optional<Allocation> toAllocationIfDominating(int[] owners) {
    stepCount += 100L * owners.length + (long) leaves.length * instance.limits().size();
    return Optional.of(Allocation.of(instance, owners))
        .filter(traded -> Dominance.dominates(traded, allocation));
  }
}
