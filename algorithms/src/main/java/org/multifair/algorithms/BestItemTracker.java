package org.multifair.algorithms;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.BitSlicedIndex;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.model.limits.DistinctItems;
import org.multifair.model.limits.LimitTracker;

/// Tracks the remaining items, and lazily finds each leaf's best item among those that it may take.
///
/// Most leaves pick only a few times, so they search with a [BitSlicedIndex] instead of sorting. A
/// leaf sorts once its searches have cost about as much as a sort, so no leaf spends more than
/// O(items) steps. For chores the best item is the cheapest, and only [#canPick] and
/// [#takeBestGood] apply. For chores or under limits every leaf sorts, and skips ineligible items
/// permanently, since residual capacity never grows.
///
/// An item remains until its last copy is taken.
final class BestItemTracker {
  private static final int UNKNOWN = -1;
  private static final int NO_ITEM = -2;
  private static final int STEPS_PER_ITEM_BEFORE_SORT = 2;

  private final boolean isChores;
  private final Valuation[] utilities;
  private final @Nullable LimitTracker limitTracker;

  private final DistinctItems items;

  private final int[] takenCopyCounts;

  /// A bit set, by item index.
  private final long[] remainingItems;

  private final int[] candidateBuffer;

  /// Per leaf, its best item at the last lookup. The current best has no higher utility.
  private final int[] cachedBestItems;

  private final @Nullable BitSlicedIndex[] bitSlicedIndices;
  private final int[] indexStepCounts;
  private final int[] @Nullable [] rankings;

  /// Per leaf, the index in its ranking before which no item is available to it.
  private final int[] cursors;

  private long work;

  BestItemTracker(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    isChores = instance.direction() == Direction.CHORES;
    limitTracker = instance.limits().isEmpty() ? null : new LimitTracker(instance);
    utilities = new Valuation[tree.size()];
    items = new DistinctItems(instance);
    takenCopyCounts = new int[items.getItemCount()];
    for (int leaf : tree.leaves()) {
      utilities[leaf] = items.getUtilities(leaf);
    }
    BitSet allItems = new BitSet();
    allItems.set(0, items.getItemCount());
    remainingItems = allItems.toLongArray();
    candidateBuffer = new int[items.getItemCount()];
    cachedBestItems = new int[tree.size()];
    Arrays.fill(cachedBestItems, UNKNOWN);
    bitSlicedIndices = new BitSlicedIndex[tree.size()];
    indexStepCounts = new int[tree.size()];
    rankings = new int[tree.size()][];
    cursors = new int[tree.size()];
  }

  /// Removes the first remaining copy of the best item of `leaf`, and returns its good index.
  int takeBestGood(int leaf) {
    int itemIndex = getBestItem(leaf);
    int goodIndex = items.getFirstGood(itemIndex) + takenCopyCounts[itemIndex]++;
    if (takenCopyCounts[itemIndex] == items.getCopyCount(itemIndex)) {
      remainingItems[itemIndex / Long.SIZE] &= ~(1L << itemIndex);
    }
    if (limitTracker != null) {
      limitTracker.addCopies(leaf, goodIndex, 1);
    }
    return goodIndex;
  }

  /// Returns the approximate number of items visited.
  long getWork() {
    return work;
  }

  /// Returns whether `leaf` may take a remaining item, and updates its cached best item.
  boolean canPick(int leaf) {
    return getBestItem(leaf) != NO_ITEM;
  }

  /// Returns whether `leaf` values its best item more than `otherLeaf` its own. Both must exist.
  boolean hasHigherBestUtility(int leaf, int otherLeaf) {
    int otherItemIndex = getBestItem(otherLeaf);
    if (cachedBestItems[leaf] != UNKNOWN
        && utilities[leaf].compare(cachedBestItems[leaf], utilities[otherLeaf], otherItemIndex)
            <= 0) {
      return false;
    }
    return utilities[leaf].compare(getBestItem(leaf), utilities[otherLeaf], otherItemIndex) > 0;
  }

  boolean hasCopies() {
    return items.hasCopies();
  }

  /// Updates the cached best item of `leaf`, and returns whether it changed.
  boolean refreshBestItem(int leaf) {
    int cached = cachedBestItems[leaf];
    return getBestItem(leaf) != cached;
  }

  /// Orders leaves by descending utility of their cached best items. Neither may be `UNKNOWN`.
  int compareCachedBestUtilities(int leaf, int otherLeaf) {
    if (cachedBestItems[leaf] == NO_ITEM || cachedBestItems[otherLeaf] == NO_ITEM) {
      return Boolean.compare(
          cachedBestItems[leaf] == NO_ITEM, cachedBestItems[otherLeaf] == NO_ITEM);
    }
    return utilities[otherLeaf].compare(
        cachedBestItems[otherLeaf], utilities[leaf], cachedBestItems[leaf]);
  }

  /// Returns the best item available to `leaf`, or `NO_ITEM`. Updates a stale cache entry.
  private int getBestItem(int leaf) {
    int cached = cachedBestItems[leaf];
    if (cached == UNKNOWN || (cached != NO_ITEM && !isAvailableTo(leaf, cached))) {
      cachedBestItems[leaf] = findBestItem(leaf);
    }
    return cachedBestItems[leaf];
  }

  private int findBestItem(int leaf) {
    return !isChores
            && limitTracker == null
            && indexStepCounts[leaf] / STEPS_PER_ITEM_BEFORE_SORT <= candidateBuffer.length
        ? findBestItemByBitSlicedIndex(leaf)
        : findBestItemByRanking(leaf);
  }

  private int findBestItemByBitSlicedIndex(int leaf) {
    BitSlicedIndex bitSlicedIndex = bitSlicedIndices[leaf];
    if (bitSlicedIndex == null) {
      bitSlicedIndex = utilities[leaf].createBitSlicedIndex();
      bitSlicedIndices[leaf] = bitSlicedIndex;
      work += candidateBuffer.length;
    }
    int candidateCount = bitSlicedIndex.findMaxCandidates(remainingItems, candidateBuffer);
    indexStepCounts[leaf] += candidateCount + remainingItems.length;
    work += candidateCount + remainingItems.length;
    return candidateBuffer[utilities[leaf].positionOfBest(candidateBuffer, candidateCount)];
  }

  private int findBestItemByRanking(int leaf) {
    int[] ranking = rankings[leaf];
    if (ranking == null) {
      ranking = isChores ? rankAscending(utilities[leaf]) : utilities[leaf].ranking();
      rankings[leaf] = ranking;
      work += ranking.length;
    }
    int rank = cursors[leaf];
    while (rank < ranking.length && !isAvailableTo(leaf, ranking[rank])) {
      rank++;
    }
    work += rank - cursors[leaf];
    cursors[leaf] = rank;
    return rank < ranking.length ? ranking[rank] : NO_ITEM;
  }

  /// Returns the item indices in ascending order of cost, the lowest index on a tie.
  private static int[] rankAscending(Valuation costs) {
    int last = costs.size() - 1;
    int[] descending =
        costs.select(IntStream.rangeClosed(0, last).map(index -> last - index).toArray()).ranking();
    return IntStream.rangeClosed(0, last).map(rank -> last - descending[last - rank]).toArray();
  }

  private boolean isAvailableTo(int leaf, int itemIndex) {
    return (remainingItems[itemIndex / Long.SIZE] & (1L << itemIndex)) != 0
        && (limitTracker == null || limitTracker.canAdd(leaf, items.getFirstGood(itemIndex)));
  }
}
