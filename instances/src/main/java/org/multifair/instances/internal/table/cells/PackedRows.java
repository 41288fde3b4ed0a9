package org.multifair.instances.internal.table.cells;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.multifair.instances.internal.table.cells.Sheet.Row;

/// Stores rows in one string buffer and one array, so that the garbage collector sees no object per
/// cell.
final class PackedRows {
  /// Each row starts with its number, its indentation and its count of cells.
  private static final int ROW_FIELDS = 3;

  private final StringBuilder text = new StringBuilder();

  /// For each row its fields, and then the bounds of its cells in the text.
  private int[] offsets = new int[1 << 10];

  private int size;

  void add(Row row) {
    int requiredSize = size + ROW_FIELDS + row.cells().size() + 1;
    if (requiredSize > offsets.length) {
      offsets = Arrays.copyOf(offsets, requiredSize + requiredSize / 2);
    }
    offsets[size++] = Math.toIntExact(row.number());
    offsets[size++] = row.indent();
    offsets[size++] = row.cells().size();
    offsets[size++] = text.length();
    for (String cell : row.cells()) {
      offsets[size++] = text.append(cell).length();
    }
  }

  /// Passes each row to `visitor` until it returns false.
  void forEachRow(Predicate<Row> visitor) {
    int offset = 0;
    while (offset < size) {
      int cellCount = offsets[offset + 2];
      if (!visitor.test(
          new Row(
              offsets[offset],
              createCellView(offset + ROW_FIELDS, cellCount),
              offsets[offset + 1]))) {
        return;
      }
      offset += ROW_FIELDS + cellCount + 1;
    }
  }

  private List<String> createCellView(int firstOffset, int cellCount) {
    return new AbstractList<>() {
      @Override
      public String get(int column) {
        int offset = firstOffset + Objects.checkIndex(column, cellCount);
        return text.substring(offsets[offset], offsets[offset + 1]);
      }

      @Override
      public int size() {
        return cellCount;
      }
    };
  }
}
