package org.multifair.instances.internal.table.inference;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Table;

/// Distinguishes a list of pairs from a table of utilities by the cells alone.
final class PairDetector {
  /// If independent numbers would repeat this many pairs on average, no repeat is significant.
  private static final int EXPECTED_REPEATS = 7;

  private PairDetector() {}

  /// Returns whether `first` and `second` form a cross product, as agents and items do.
  static boolean arePairs(Table table, Column first, Column second, boolean hasValueTitle) {
    if (Stream.of(first, second)
        .anyMatch(column ->
            column.hasCategory(HeaderCategory.GROUP)
                || !(column.getTextCount() > 0 || column.isInteger()))) {
      return false;
    }
    long rowCount = table.getRowCount();
    long firstCount = table.countDistinct(first);
    long secondCount = table.countDistinct(second);
    if (!table.isUniqueKey(List.of(first, second))
        || Math.min(firstCount, secondCount) == rowCount) {
      return false;
    }
    boolean bothRepeat = Math.max(firstCount, secondCount) < rowCount;
    if (first.getTextCount() > 0 || second.getTextCount() > 0) {
      return bothRepeat
          || (second.getTextCount() > 0 && (hasValueTitle || !table.getHeader().isPresent()));
    }
    // Small utilities form a cross product by chance, so numeric columns need more evidence.
    boolean areDisjoint =
        Collections.disjoint(table.collectDistinctCells(first), table.collectDistinctCells(second));
    return bothRepeat
        && Math.min(firstCount, secondCount) > 1
        && (hasValueTitle
            || (rowCount == firstCount * secondCount && (rowCount > 4 || areDisjoint))
            || (areDisjoint
                && rowCount >= 2 * Math.min(firstCount, secondCount)
                && first.getFirstNumber().length() + second.getFirstNumber().length() > 3)
            || (areDisjoint
                && rowCount >= 8
                && rowCount >= 2 * Math.min(firstCount, secondCount)
                && 2 * rowCount >= 3 * Math.max(firstCount, secondCount))
            || rowCount * rowCount >= 2 * EXPECTED_REPEATS * firstCount * secondCount);
  }
}
