package org.multifair.instances.internal.io;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.multifair.model.Valuation;

/// What a file says of one node: its utilities, and the items that it may not get.
///
/// @param missing the indexes of the items for which the file has no number; `utilities` has 0
///   there
public record LeafRow(Valuation utilities, List<Integer> forbidden, BitSet missing) {
  public LeafRow(Valuation utilities, List<Integer> forbidden) {
    this(utilities, forbidden, new BitSet());
  }

  /// Returns a row of `itemCount` items without any number.
  public static LeafRow createBlank(int itemCount) {
    BitSet missing = new BitSet();
    missing.set(0, itemCount);
    return new LeafRow(Valuation.of(new long[itemCount]), List.of(), missing);
  }

  public boolean hasNumbers() {
    return missing.cardinality() < utilities.size();
  }

  /// Returns the row of the items at `indexes`, in which `newForbidden` are forbidden.
  public LeafRow select(int[] indexes, List<Integer> newForbidden) {
    BitSet selected = new BitSet();
    for (int index = 0; index < indexes.length; index++) {
      selected.set(index, missing.get(indexes[index]));
    }
    return new LeafRow(utilities.select(indexes), newForbidden, selected);
  }

  /// Expands a sparse row to `itemCount` items. This row has a value for each of `itemIndexes`, and
  /// then a missing value that stands for all other items.
  public LeafRow expand(List<Integer> itemIndexes, int itemCount) {
    int[] sourceIndexes = new int[itemCount];
    Arrays.fill(sourceIndexes, itemIndexes.size());
    for (int index = 0; index < itemIndexes.size(); index++) {
      sourceIndexes[itemIndexes.get(index)] = index;
    }
    return select(sourceIndexes, forbidden.stream().map(itemIndexes::get).toList());
  }
}
