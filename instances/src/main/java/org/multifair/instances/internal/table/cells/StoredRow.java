package org.multifair.instances.internal.table.cells;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.multifair.instances.internal.table.cells.Sheet.Row;

/// The cells of one row that have content. The blank ones between them take no memory.
final class StoredRow {
  private final long number;

  /// Its level in the outline, plus the indentation of its first cell.
  private final int indent;

  /// The ascending column index of each of `texts`; any further elements are unused.
  private int[] columns = new int[1];

  private final List<String> texts = new ArrayList<>();

  StoredRow(long number, int indent) {
    this.number = number;
    this.indent = indent;
  }

  public long getNumber() {
    return number;
  }

  /// Returns the text in `column`; empty if it has none.
  public String getCell(int column) {
    int index = Arrays.binarySearch(columns, 0, texts.size(), column);
    return index < 0 ? "" : texts.get(index);
  }

  /// Returns the row that saving the sheet as CSV would give; empty if it is blank or a comment.
  Optional<Row> toRow(int width) {
    List<String> cells =
        new AbstractList<>() {
          @Override
          public String get(int column) {
            return Sheet.trim(getCell(column));
          }

          @Override
          public int size() {
            return width;
          }
        };
    boolean isComment = texts.size() == 1 && cells.getFirst().startsWith("#");
    return isComment || texts.stream().map(Sheet::trim).allMatch(String::isEmpty)
        ? Optional.empty()
        : Optional.of(new Row(number, cells, indent + Sheet.measureIndent(texts.getFirst())));
  }

  void setCell(int column, String text) {
    int found = Arrays.binarySearch(columns, 0, texts.size(), column);
    if (found >= 0) {
      texts.set(found, text);
      return;
    }
    if (texts.size() == columns.length) {
      columns = Arrays.copyOf(columns, 2 * columns.length);
    }
    int index = -found - 1;
    System.arraycopy(columns, index, columns, index + 1, texts.size() - index);
    columns[index] = column;
    texts.add(index, text);
  }
}
