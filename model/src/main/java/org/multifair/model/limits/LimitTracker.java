package org.multifair.model.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;

/// Tracks the load of every limit incrementally, as a search assigns and unassigns goods.
public final class LimitTracker {
  private static final LimitCounter[] NO_COUNTERS = {};

  /// One limit, with the load (total credits) of each node that it applies to.
  private static final class LimitCounter {
    final int node;
    final long atLeast;
    final long atMost;
    final int maxCredits;

    /// The item indices that count; null for all.
    final @Nullable BitSet countedItems;

    /// Null if every counted item has 1 credit.
    final int @Nullable [] creditsByItem;

    /// Indexed by slot: the leaf index for [Limit#EACH_LEAF], otherwise 0.
    final long[] loads;

    /// The sum of the amounts by which the loads are below the lower bound.
    long totalDeficit;

    LimitCounter(Limit limit, Map<String, Integer> itemIndices, int slotCount) {
      node = limit.node();
      atLeast = limit.atLeast();
      atMost = limit.atMost() == Integer.MAX_VALUE ? Long.MAX_VALUE : limit.atMost();
      maxCredits = limit.credits().values().stream().reduce(1, Math::max);
      loads = new long[slotCount];
      totalDeficit = atLeast * slotCount;
      Set<String> names = limit.items();
      BitSet items = new BitSet();
      int[] itemCredits = new int[maxCredits == 1 ? 0 : itemIndices.size()];
      for (String name : names == null ? Set.<String>of() : names) {
        int itemIndex = Objects.requireNonNull(itemIndices.get(name));
        items.set(itemIndex);
        if (maxCredits > 1) {
          itemCredits[itemIndex] = limit.credits(name);
        }
      }
      countedItems = names == null ? null : items;
      creditsByItem = maxCredits == 1 ? null : itemCredits;
    }

    /// Returns the load of one copy of `itemIndex`: 0 if the limit does not count it.
    long getCredits(int itemIndex) {
      if (creditsByItem != null) {
        return creditsByItem[itemIndex];
      }
      return countedItems == null || countedItems.get(itemIndex) ? 1 : 0;
    }

    boolean canAdd(int slot, int itemIndex) {
      long delta = getCredits(itemIndex);
      return delta == 0 || loads[slot] + delta <= atMost;
    }

    /// Returns the maximum number of copies of the item in an otherwise empty bundle.
    long getMaxCopies(int itemIndex) {
      return getCredits(itemIndex) == 0 ? Long.MAX_VALUE : atMost / getCredits(itemIndex);
    }

    void addLoad(int slot, long delta) {
      totalDeficit -= Math.max(0, atLeast - loads[slot]);
      loads[slot] += delta;
      totalDeficit += Math.max(0, atLeast - loads[slot]);
    }

    /// Returns whether `delta` moves the load of `slot` past a bound, or further past it.
    boolean isViolatedBy(int slot, long delta) {
      return delta > 0 ? loads[slot] + delta > atMost : delta < 0 && loads[slot] + delta < atLeast;
    }
  }

  private final Hierarchy tree;
  private final DistinctItems items;
  private final boolean hasLimits;

  /// Per node, the limits on that node alone.
  private final LimitCounter[][] countersByNode;

  /// Per item, the [Limit#EACH_LEAF] limits that count it.
  private final LimitCounter[][] leafCountersByItem;

  private final List<LimitCounter> lowerBoundedCounters = new ArrayList<>();

  /// Creates a tracker with no good assigned.
  public LimitTracker(Instance instance) {
    tree = instance.hierarchy();
    items = new DistinctItems(instance);
    hasLimits = !instance.limits().isEmpty();
    Map<String, Integer> itemIndices = hasLimits ? items.getIndicesByName() : Map.of();
    Map<Integer, List<LimitCounter>> byNode = new HashMap<>();
    Map<Integer, List<LimitCounter>> byItem = new HashMap<>();
    for (Limit limit : instance.limits()) {
      boolean isPerLeaf = limit.node() == Limit.EACH_LEAF;
      LimitCounter counter = new LimitCounter(limit, itemIndices, isPerLeaf ? tree.leafCount() : 1);
      if (isPerLeaf) {
        Collection<String> names = limit.items() == null ? itemIndices.keySet() : limit.items();
        names.forEach(name ->
            byItem.computeIfAbsent(itemIndices.get(name), _ -> new ArrayList<>()).add(counter));
      } else {
        byNode.computeIfAbsent(limit.node(), _ -> new ArrayList<>()).add(counter);
      }
      if (limit.atLeast() > 0) {
        lowerBoundedCounters.add(counter);
      }
    }
    countersByNode = toArrayTable(byNode, tree.size());
    leafCountersByItem = toArrayTable(byItem, items.getItemCount());
  }

  /// Returns a tracker with the goods of `allocation` assigned.
  public static LimitTracker of(Allocation allocation) {
    LimitTracker tracker = new LimitTracker(allocation.instance());
    for (int goodIndex = 0;
        tracker.hasLimits && goodIndex < allocation.instance().itemCount();
        goodIndex++) {
      tracker.addCopies(allocation.owner(goodIndex), goodIndex, 1);
    }
    return tracker;
  }

  /// Returns, per node and element of `goodIndices`, the maximum number of copies that the upper
  /// bounds allow in an otherwise empty bundle.
  public static int[][] computeMaxCopies(Instance instance, int[] goodIndices) {
    LimitTracker tracker = new LimitTracker(instance);
    Hierarchy tree = instance.hierarchy();
    int[] itemIndices = Arrays.stream(goodIndices).map(tracker.items::getItemIndex).toArray();
    int[][] maxCopies = new int[tree.size()][goodIndices.length];
    for (int node = 0; node < tree.size(); node++) {
      for (int i = 0; i < goodIndices.length; i++) {
        long bound =
            node == Hierarchy.ROOT ? instance.itemCount() : maxCopies[tree.parent(node)][i];
        for (LimitCounter counter : tracker.countersByNode[node]) {
          bound = Math.min(bound, counter.getMaxCopies(itemIndices[i]));
        }
        for (LimitCounter counter : tracker.getLeafCounters(node, itemIndices[i])) {
          bound = Math.min(bound, counter.getMaxCopies(itemIndices[i]));
        }
        maxCopies[node][i] = (int) bound;
      }
    }
    return maxCopies;
  }

  /// Returns each node's maximum number of goods under its own limits on all the items. With
  /// credits, this is only an upper bound.
  static int[] computeCapacities(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    int itemCount = instance.distinctItems().length;
    int[] capacities = new int[tree.size()];
    Arrays.fill(capacities, instance.itemCount());
    for (Limit limit : instance.limits()) {
      Set<String> names = limit.items();
      if (names == null || names.size() == itemCount) {
        int maxGoodCount = computeMaxGoodCount(limit);
        for (int node : limit.nodes(tree)) {
          capacities[node] = Math.min(capacities[node], maxGoodCount);
        }
      }
    }
    return capacities;
  }

  /// Returns an upper bound on the number of counted goods in a bundle that satisfies `limit`.
  static int computeMaxGoodCount(Limit limit) {
    Set<String> names = limit.items();
    if (names == null || limit.atMost() == Integer.MAX_VALUE) {
      return limit.atMost();
    }
    return limit.atMost() / names.stream().mapToInt(limit::credits).min().orElse(1);
  }

  /// Returns a lower bound on the number of counted goods in a bundle that satisfies `limit`.
  static int computeMinGoodCount(Limit limit) {
    return Math.ceilDiv(limit.atLeast(), limit.credits().values().stream().reduce(1, Math::max));
  }

  private static LimitCounter[][] toArrayTable(Map<Integer, List<LimitCounter>> lists, int size) {
    LimitCounter[][] table = new LimitCounter[size][];
    Arrays.fill(table, NO_COUNTERS);
    lists.forEach((key, list) -> table[key] = list.toArray(NO_COUNTERS));
    return table;
  }

  private LimitCounter[] getLeafCounters(int node, int itemIndex) {
    return tree.isLeaf(node) ? leafCountersByItem[itemIndex] : NO_COUNTERS;
  }

  /// Returns whether one more copy of the good fits the upper bounds of `leaf` and its ancestors.
  public boolean canAdd(int leaf, int goodIndex) {
    int itemIndex = hasLimits ? items.getItemIndex(goodIndex) : 0;
    for (int node = leaf; node >= 0 && hasLimits; node = tree.parent(node)) {
      if (!canAddItem(node, itemIndex)) {
        return false;
      }
    }
    return true;
  }

  /// Returns whether one more copy of the good fits the upper bounds of `node` alone.
  public boolean canAddAtNode(int node, int goodIndex) {
    return canAddItem(node, items.getItemIndex(goodIndex));
  }

  private boolean canAddItem(int node, int itemIndex) {
    for (LimitCounter counter : countersByNode[node]) {
      if (!counter.canAdd(0, itemIndex)) {
        return false;
      }
    }
    for (LimitCounter counter : getLeafCounters(node, itemIndex)) {
      if (!counter.canAdd(tree.leafIndex(node), itemIndex)) {
        return false;
      }
    }
    return true;
  }

  /// Adds `copies` of the good to `leaf` and its ancestors; a negative number removes them.
  public void addCopies(int leaf, int goodIndex, int copies) {
    int itemIndex = hasLimits ? items.getItemIndex(goodIndex) : 0;
    for (int node = leaf; node >= 0 && hasLimits; node = tree.parent(node)) {
      addItemCopies(node, itemIndex, copies);
    }
  }

  /// Adds `copies` of the good to `node` alone.
  public void addCopiesAtNode(int node, int goodIndex, int copies) {
    addItemCopies(node, items.getItemIndex(goodIndex), copies);
  }

  private void addItemCopies(int node, int itemIndex, int copies) {
    for (LimitCounter counter : countersByNode[node]) {
      counter.addLoad(0, counter.getCredits(itemIndex) * copies);
    }
    for (LimitCounter counter : getLeafCounters(node, itemIndex)) {
      counter.addLoad(tree.leafIndex(node), counter.getCredits(itemIndex) * copies);
    }
  }

  /// Returns whether an exchange violates no bound that holds now: `giver` transfers `copies` of
  /// `goodIndex` to `receiver`, and gets `returnedCopies` of `returnedGood`. Either leaf may be
  /// [Allocation#NOBODY].
  public boolean canExchange(
      int giver, int receiver, int goodIndex, int copies, int returnedGood, int returnedCopies) {
    if (!hasLimits) {
      return true;
    }
    int itemIndex = items.getItemIndex(goodIndex);
    int returnedItem = items.getItemIndex(returnedGood);
    return canExchangeOnPath(receiver, giver, itemIndex, copies, returnedItem, returnedCopies)
        && canExchangeOnPath(giver, receiver, returnedItem, returnedCopies, itemIndex, copies);
  }

  /// Checks the nodes from `leaf` up to its common ancestor with `partner`, where no load changes.
  private boolean canExchangeOnPath(
      int leaf, int partner, int addedItem, int addedCopies, int removedItem, int removedCopies) {
    for (int node = leaf; node >= 0 && !tree.contains(node, partner); node = tree.parent(node)) {
      int slot = tree.leafIndex(node);
      if (isAnyViolated(
              getLeafCounters(node, addedItem),
              slot,
              addedItem,
              addedCopies,
              removedItem,
              removedCopies)
          || isAnyViolated(
              getLeafCounters(node, removedItem),
              slot,
              addedItem,
              addedCopies,
              removedItem,
              removedCopies)
          || isAnyViolated(
              countersByNode[node], 0, addedItem, addedCopies, removedItem, removedCopies)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isAnyViolated(
      LimitCounter[] counters,
      int slot,
      int addedItem,
      int addedCopies,
      int removedItem,
      int removedCopies) {
    for (LimitCounter counter : counters) {
      if (counter.isViolatedBy(
          slot,
          counter.getCredits(addedItem) * addedCopies
              - counter.getCredits(removedItem) * removedCopies)) {
        return true;
      }
    }
    return false;
  }

  /// Returns whether a bundle of exactly `goodIndices` satisfies the lower bounds on `node`.
  public boolean satisfiesLowerBounds(int node, int[] goodIndices) {
    for (LimitCounter counter : lowerBoundedCounters) {
      if (counter.node == node || (counter.node == Limit.EACH_LEAF && tree.isLeaf(node))) {
        long load = 0;
        for (int goodIndex : goodIndices) {
          load += counter.getCredits(items.getItemIndex(goodIndex));
        }
        if (load < counter.atLeast) {
          return false;
        }
      }
    }
    return true;
  }

  /// Returns false if `remainingGoods` more goods cannot meet the lower bounds; exact for 0 goods.
  public boolean canReachLowerBounds(int remainingGoods) {
    for (LimitCounter counter : lowerBoundedCounters) {
      if (counter.totalDeficit > (long) remainingGoods * counter.maxCredits) {
        return false;
      }
    }
    return true;
  }
}
