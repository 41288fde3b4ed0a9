package org.multifair.model.limits;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Converts between good indices and item indices, and between allocations and copy counts. If no
/// item has two copies, the two indices are equal.
public final class DistinctItems {
  private final Instance instance;
  private final int[] firstGoods;
  private final boolean hasCopies;

  public DistinctItems(Instance instance) {
    this.instance = instance;
    firstGoods = instance.distinctItems();
    hasCopies = firstGoods.length < instance.itemCount();
  }

  public int getItemCount() {
    return firstGoods.length;
  }

  public boolean hasCopies() {
    return hasCopies;
  }

  public int getFirstGood(int itemIndex) {
    return firstGoods[itemIndex];
  }

  public int getCopyCount(int itemIndex) {
    return instance.copies(firstGoods[itemIndex]);
  }

  String getName(int itemIndex) {
    return instance.items().get(firstGoods[itemIndex]);
  }

  public int getItemIndex(int goodIndex) {
    return hasCopies ? Arrays.binarySearch(firstGoods, instance.firstCopy(goodIndex)) : goodIndex;
  }

  public Map<String, Integer> getIndicesByName() {
    Map<String, Integer> indices = new HashMap<>();
    for (int itemIndex = 0; itemIndex < getItemCount(); itemIndex++) {
      indices.put(getName(itemIndex), itemIndex);
    }
    return indices;
  }

  /// Returns the utilities of node `leaf`, indexed by item. They share the instance's memory.
  public Valuation getUtilities(int leaf) {
    return hasCopies ? instance.utilities(leaf).select(firstGoods) : instance.utilities(leaf);
  }

  /// Returns the copy counts of `allocation`, indexed by leaf index and item.
  public int[][] countCopies(Allocation allocation) {
    Hierarchy tree = instance.hierarchy();
    int[][] counts = new int[tree.leafCount()][getItemCount()];
    for (int itemIndex = 0; itemIndex < getItemCount(); itemIndex++) {
      int end = firstGoods[itemIndex] + getCopyCount(itemIndex);
      for (int goodIndex = firstGoods[itemIndex]; goodIndex < end; goodIndex++) {
        if (allocation.owner(goodIndex) != Allocation.NOBODY) {
          counts[tree.leafIndex(allocation.owner(goodIndex))][itemIndex]++;
        }
      }
    }
    return counts;
  }

  /// Returns the allocation with `counts[leafIndex][itemIndex]` copies. Each item's copies go to
  /// the leaves from left to right, and any remaining ones are unallocated.
  ///
  /// @throws IllegalArgumentException if a count is negative, or an item has too few copies
  public Allocation toAllocation(int[][] counts) {
    int[] leaves = instance.hierarchy().leaves();
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    int[] assigned = new int[getItemCount()];
    for (int leafIndex = 0; leafIndex < leaves.length; leafIndex++) {
      for (int itemIndex = 0; itemIndex < assigned.length; itemIndex++) {
        int count = counts[leafIndex][itemIndex];
        if (count < 0 || count > getCopyCount(itemIndex) - assigned[itemIndex]) {
          throw new IllegalArgumentException(
              "leaf \"%s\" cannot get %d copies of \"%s\", of which %d are left"
                  .formatted(
                      instance.hierarchy().label(leaves[leafIndex]),
                      count,
                      getName(itemIndex),
                      getCopyCount(itemIndex) - assigned[itemIndex]));
        }
        int nextGood = firstGoods[itemIndex] + assigned[itemIndex];
        Arrays.fill(owners, nextGood, nextGood + count, leaves[leafIndex]);
        assigned[itemIndex] += count;
      }
    }
    return Allocation.of(instance, owners);
  }
}
