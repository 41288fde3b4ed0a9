package org.multifair.model.internal.storage;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/// Maps between goods and distinct items. Immutable. All of an instance's valuations share one
/// table, so that each stores only one value per item.
public final class CopyTable {
  /// The first good of each item, followed by the number of goods.
  private final int[] starts;

  private final int[] itemOfGood;

  /// Takes each item's number of copies, at least 1. The sum must fit in an int.
  public CopyTable(int[] copyCounts) {
    starts = new int[copyCounts.length + 1];
    for (int itemIndex = 0; itemIndex < copyCounts.length; itemIndex++) {
      starts[itemIndex + 1] = starts[itemIndex] + copyCounts[itemIndex];
    }
    itemOfGood = new int[starts[copyCounts.length]];
    for (int itemIndex = 0; itemIndex < copyCounts.length; itemIndex++) {
      Arrays.fill(itemOfGood, starts[itemIndex], starts[itemIndex + 1], itemIndex);
    }
  }

  public int getGoodCount() {
    return itemOfGood.length;
  }

  public int getItemCount() {
    return starts.length - 1;
  }

  public int getItemIndex(int goodIndex) {
    return itemOfGood[goodIndex];
  }

  public int getFirstGood(int itemIndex) {
    return starts[itemIndex];
  }

  public int getCopyCount(int itemIndex) {
    return starts[itemIndex + 1] - starts[itemIndex];
  }

  public int[] getFirstGoods() {
    return Arrays.copyOf(starts, getItemCount());
  }

  /// Returns whether `goodIndices` equals [#getFirstGoods].
  public boolean areFirstGoods(int[] goodIndices) {
    return Arrays.equals(goodIndices, 0, goodIndices.length, starts, 0, getItemCount());
  }

  /// Returns all the copies of `itemIndices`, in that order.
  public int[] expandToGoods(int[] itemIndices) {
    int[] goodIndices = new int[Arrays.stream(itemIndices).map(this::getCopyCount).sum()];
    int size = 0;
    for (int itemIndex : itemIndices) {
      for (int goodIndex = starts[itemIndex]; goodIndex < starts[itemIndex + 1]; goodIndex++) {
        goodIndices[size++] = goodIndex;
      }
    }
    return goodIndices;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CopyTable that && Arrays.equals(starts, that.starts);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(starts);
  }
}
