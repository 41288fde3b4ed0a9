package org.multifair.instances.internal.table.cells;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;

/// The rows of a sheet below its header, with statistics of each column. Immutable.
public final class Table {
  private final Sheet sheet;
  private final Header header;
  private final List<Column> columns;
  private final ColumnSelector selector;
  private final SortedMap<Long, Row> excludedRows = new TreeMap<>();
  private long rowCount;
  private boolean isIndented;

  /// Rows that pass `isExcluded` are neither counted nor visited, so their labels do not affect
  /// inference.
  public Table(Sheet sheet, Header header, Predicate<Row> isExcluded) {
    this.sheet = sheet;
    this.header = header;
    columns =
        IntStream.range(0, header.titles().size())
            .mapToObj(
                index -> new Column(index, header.getTitleText(index), header.titles().get(index)))
            .toList();
    selector = new ColumnSelector(sheet.getSource(), columns);
    sheet.forEach(
        header.firstDataRow(),
        row -> {
          if (isExcluded.test(row)) {
            excludedRows.put(row.number(), row);
          } else {
            addRow(row);
          }
        });
    if (rowCount == 0) {
      throw createError(header.row().formatLocation(), "no rows follow this header");
    }
  }

  private void addRow(Row row) {
    requireWidth(row);
    rowCount++;
    isIndented |= row.indent() > 0;
    for (Column column : columns) {
      column.addRow(row);
    }
  }

  /// Throws if `row` has too few cells, or content after the last column.
  public void requireWidth(Row row) {
    boolean isTooWide = row.getWidth() > columns.size();
    if (isTooWide && row.getWidth() <= header.row().cells().size()) {
      throw createError(
          row.formatLocation(row.getWidth() - 1), "this cell is in a column that has no title");
    }
    if (isTooWide || (row.cells().size() < columns.size() && !allowsShortRows())) {
      throw createError(
          row.formatLocation(),
          "this row has %s, but the %s has %d%s"
              .formatted(
                  MessageFormatter.formatCount(
                      isTooWide ? row.getWidth() : row.cells().size(), "cell"),
                  header.isPresent() ? "header" : "first row",
                  columns.size(),
                  isTooWide && sheet.isDelimitedBy(',')
                      ? "; a cell with a comma needs quotes"
                      : ""));
    }
  }

  /// Rejects a formula without a stored result in any of `used`, so that it is no name or word.
  public void requireResults(List<Column> used) {
    for (Column column : sheet.getName().isPresent() ? used : List.<Column>of()) {
      Stream.concat(Stream.of(column.getTitleText()), column.getWordCounts().keySet().stream())
          .filter(Worksheet::lacksResult)
          .findFirst()
          .ifPresent(cell -> {
            throw createError(
                "",
                "a formula has "
                    + cell.substring(1, cell.length() - 1).replace("no result", "no stored result")
                    + "; recalculate the workbook and save it again");
          });
    }
  }

  /// Returns whether rows are lists of choices, which differ in length. A short row of numbers has
  /// lost a cell.
  private boolean allowsShortRows() {
    return getOptions().getCells() == Cells.CHOICES
        || CellWords.parseChoiceRank(columns.getLast().getTitle().words()) > 0;
  }

  public Sheet getSheet() {
    return sheet;
  }

  public Source getSource() {
    return sheet.getSource();
  }

  public ReaderOptions getOptions() {
    return getSource().getOptions();
  }

  public Header getHeader() {
    return header;
  }

  public ColumnSelector getSelector() {
    return selector;
  }

  public List<Column> getColumns() {
    return columns;
  }

  /// Returns the number of data rows, without the excluded ones.
  public long getRowCount() {
    return rowCount;
  }

  public List<Row> getExcludedRows() {
    return List.copyOf(excludedRows.values());
  }

  /// Returns whether the header is the one that `convert` writes, under which names have no special
  /// meaning.
  public boolean hasConvertHeader() {
    return header.origin() == Header.Origin.CONVERT
        || header.origin() == Header.Origin.CONVERT_WITH_LIMITS;
  }

  /// Returns whether the layout may be inferred from titles and contents.
  public boolean allowsInference() {
    return !hasConvertHeader() && !getOptions().has(ReaderOption.PLAIN);
  }

  public boolean isIndented() {
    return isIndented;
  }

  /// Visits the data rows, adding the row's location to any [InputException].
  public void forEach(Consumer<Row> action) {
    sheet.forEach(
        header.firstDataRow(),
        row -> {
          if (excludedRows.isEmpty() || !excludedRows.containsKey(row.number())) {
            action.accept(row);
          }
        });
  }

  public List<Row> findRows(Predicate<Row> test) {
    List<Row> found = new ArrayList<>();
    forEach(row -> {
      if (test.test(row)) {
        found.add(row);
      }
    });
    return found;
  }

  /// Returns the distinct non-empty cells of `column`.
  public Set<String> collectDistinctCells(Column column) {
    Set<String> cells = new HashSet<>();
    forEach(row -> cells.add(column.getCell(row)));
    cells.remove("");
    return cells;
  }

  /// Returns the number of distinct tuples in the `key` columns. This may read the whole file
  /// again.
  public long countDistinct(List<Column> key) {
    if (key.size() == 1 && key.get(0).getTextCount() == rowCount) {
      return key.get(0).getWordCounts().size();
    }
    Set<String> seen = new HashSet<>();
    forEach(row ->
        seen.add(
            key.stream().map(column -> column.getCell(row)).collect(Collectors.joining("\0"))));
    return seen.size();
  }

  public long countDistinct(Column column) {
    return countDistinct(List.of(column));
  }

  /// Returns whether rows that agree in the key agree in this column too.
  public boolean dependsOn(Column column, List<Column> key) {
    return countDistinct(Stream.concat(key.stream(), Stream.of(column)).toList())
        == countDistinct(key);
  }

  /// Returns whether no two rows agree in all of the `key` columns.
  public boolean isUniqueKey(List<Column> key) {
    return countDistinct(key) == rowCount;
  }

  /// Returns a parser for the decimal notation that the `ratings` and `weights` columns imply.
  public CellNumbers createNumberParser(List<Column> ratings, List<Column> weights) {
    return new CellNumbers(sheet, collectEvidence(ratings), collectEvidence(weights));
  }

  private static int collectEvidence(List<Column> columns) {
    return columns.stream().mapToInt(Column::getNotationEvidence).reduce(0, (a, b) -> a | b);
  }

  public void addAmbiguity(String reason, List<ReaderOptions> alternatives) {
    getSource().addAmbiguity(reason, alternatives);
  }

  /// Returns an error for the caller to throw, and records the options that may fix it.
  public InputException createError(String location, String reason, List<ReaderOptions> repairs) {
    getSource().addRepairs(repairs);
    return createError(location, reason);
  }

  public InputException createError(String location, String cause) {
    return getSource().createError(location, cause);
  }
}
