package org.multifair.instances.internal.table.cells;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.options.ReaderOption;
import org.multifair.model.InputException;

/// A source as rows of trimmed cells, without its blank rows.
public final class Sheet {
  /// Rows are visited several times, so they are cached if the heap is this many times the file
  /// size.
  private static final int MIN_MEMORY_RATIO = 64;

  /// One row.
  ///
  /// @param number the row number in a spreadsheet, from 1
  /// @param indent the indentation of its first text, in any unit
  public record Row(long number, List<String> cells, int indent) {
    public Row(long number, List<String> cells) {
      this(number, cells, 0);
    }

    public String getCell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }

    /// Returns the number of cells up to the last one that is not blank.
    public int getWidth() {
      int width = cells.size();
      while (width > 0 && cells.get(width - 1).isEmpty()) {
        width--;
      }
      return width;
    }

    public List<String> getNonBlankCells() {
      return cells.stream().filter(cell -> !cell.isEmpty()).toList();
    }

    public String formatLocation() {
      return "row " + number;
    }

    public String formatLocation(int column) {
      return formatLocation() + ", column " + (column + 1);
    }
  }

  private final Source source;

  /// Null for a workbook.
  private final @Nullable DelimitedText text;

  /// Passes each row to a visitor until it returns false.
  private final Consumer<Predicate<Row>> rowIterator;

  private final List<RowSelector.Range> ignoredRanges;
  private final SortedSet<Long> ignoredRows = new TreeSet<>();

  /// Null for delimited text.
  private final @Nullable Worksheet worksheet;

  public Sheet(Source source) throws IOException {
    this.source = source;
    ignoredRanges = RowSelector.parseRanges(source.getOptions().getList(ReaderOption.IGNORE_ROWS));
    text = source.isZip() ? null : new DelimitedText(source);
    worksheet = text == null ? Workbook.read(source) : null;
    if (text == null) {
      List<Row> cachedRows = Objects.requireNonNull(worksheet).getRows();

      rowIterator = visitor -> visitRows(cachedRows, visitor);
    } else if (source.getSize() <= Runtime.getRuntime().maxMemory() / MIN_MEMORY_RATIO) {
      PackedRows cachedRows = new PackedRows();
      text.forEachRow(row -> {
        cachedRows.add(row);
        return true;
      });
      rowIterator = cachedRows::forEachRow;
    } else {
      rowIterator = text::forEachRow;
    }
  }

  /// Returns the numbers of a workbook's hidden rows with content, except the ignored ones.
  public List<Long> getHiddenRows() {
    return worksheet == null
        ? List.of()
        : worksheet.getHiddenRows().stream()
            .filter(row -> ignoredRanges.stream().noneMatch(range -> range.contains(row)))
            .toList();
  }

  public boolean isHiddenColumn(int column) {
    return worksheet != null && worksheet.isHiddenColumn(column);
  }

  /// Returns whether a workbook's outline has each group's row below its members.
  public boolean hasSummariesBelow() {
    return worksheet != null && worksheet.hasSummariesBelow();
  }

  /// Returns whether some cell of this column spans several rows.
  public boolean isMergedDown(int column) {
    return worksheet != null && worksheet.isMergedDown(column);
  }

  /// Returns the name of a workbook's sheet; empty for delimited text.
  public Optional<String> getName() {
    return Optional.ofNullable(worksheet).map(Worksheet::getName);
  }

  /// Returns the rows skipped so far because `--ignore-rows` lists their numbers.
  public SortedSet<Long> getIgnoredRows() {
    return ignoredRows;
  }

  /// Warns of each `--ignore-rows` range that matched no row. Call after visiting all rows.
  public void warnOfUnusedRanges() {
    for (RowSelector.Range range : ignoredRanges) {
      if (ignoredRows.stream().noneMatch(range::contains)) {
        source.warn("--ignore-rows lists row " + range.first() + ", which is blank or missing");
      }
    }
  }

  public List<Row> getRowsBefore(long number) {
    List<Row> rows = new ArrayList<>();
    visitRows(row -> row.number() < number && rows.add(row));
    return rows;
  }

  public Source getSource() {
    return source;
  }

  public boolean isDelimitedBy(char delimiter) {
    return text != null && text.getDelimiter() == delimiter;
  }

  public boolean startsWithQuote() {
    return text != null && text.startsWithQuote();
  }

  /// Returns up to `count` rows whose numbers are at least `minRow`.
  public List<Row> getFirstRows(int count, long minRow) {
    List<Row> rows = new ArrayList<>();
    visitRows(row -> row.number() < minRow || (rows.add(row) && rows.size() < count));
    return rows;
  }

  /// Visits the rows from number `minRow` on, adding the row's location to any [InputException].
  public void forEach(long minRow, Consumer<Row> action) {
    visitRows(row -> {
      try {
        if (row.number() >= minRow) {
          action.accept(row);
        }
        return true;
      } catch (InputException e) {
        throw e.withSource(source.getName(), row.formatLocation());
      }
    });
  }

  private void visitRows(Predicate<Row> visitor) {
    rowIterator.accept(row -> {
      source.getCancellationToken().throwIfCancelled();
      return isIgnored(row) || visitor.test(row);
    });
  }

  private boolean isIgnored(Row row) {
    for (RowSelector.Range range : ignoredRanges) {
      if (range.contains(row.number())) {
        ignoredRows.add(row.number());
        return true;
      }
    }
    return false;
  }

  private static void visitRows(List<Row> cachedRows, Predicate<Row> visitor) {
    for (Row row : cachedRows) {
      if (!visitor.test(row)) {
        return;
      }
    }
  }

  /// Strips white space, including the no-break and zero-width characters that pasting leaves.
  public static String trim(String cell) {
    int start = measureIndent(cell);
    int end = cell.length();
    while (start < end && isSpace(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  static int measureIndent(String cell) {
    int count = 0;
    while (count < cell.length() && isSpace(cell.charAt(count))) {
      count++;
    }
    return count;
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\u200b' || c == '\ufeff';
  }
}
