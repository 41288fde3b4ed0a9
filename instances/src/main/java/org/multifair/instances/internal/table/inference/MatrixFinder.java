package org.multifair.instances.internal.table.inference;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.CellNumbers;
import org.multifair.instances.internal.table.cells.Header;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.DeclaredLayout;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.options.ReaderOptions.Rows;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;

/// Finds the layout of a matrix of numbers with a row per agent. In Spliddit's, a line "n m" comes
/// first and the number of copies of each item comes last.
final class MatrixFinder {
  private static final int SPLIDDIT_POINTS = 1000;

  private MatrixFinder() {}

  /// Returns the layout of the matrix that starts at the row `first`.
  static TableLayout inferLayout(Sheet sheet, Row first) {
    Source source = sheet.getSource();
    boolean mayInferHeader = !source.getOptions().has(ReaderOption.HEADER);
    if (mayInferHeader
        && first.getWidth() == 2
        && first.getNonBlankCells().stream().filter(Numbers::isDigits).count() == 2) {
      // The root is a node too, but Spliddit's first and last rows are none.
      List<Row> rows = sheet.getFirstRows(SizeLimit.NODES.max + 2, first.number());
      if (rows.size() > 1 && startsWithSize(rows, source)) {
        return findSizedLayout(sheet, rows);
      }
    }
    SizeLimit.ITEMS.check(first.getWidth());
    Table table = new Table(sheet, Header.createAbsent(first), row -> false);
    // The first row may end in blank utilities, or in columns that are blank all the way down.
    int itemCount = table.getColumns().size();
    while (itemCount > first.getWidth() && table.getColumns().get(itemCount - 1).isBlank()) {
      itemCount--;
    }
    TableLayout layout = createLayout(table, itemCount);
    if (mayInferHeader && itemCount > 2 && mayNumberColumns(layout, first)) {
      HeaderFinder.addHeaderAmbiguity(source, first);
    }
    ColumnChecks.checkMatrix(layout);
    return layout;
  }

  private static TableLayout createLayout(Table table, int itemCount) {
    SizeLimit.checkFlat(table.getRowCount(), itemCount);
    return DeclaredLayout.of(table, Rows.AGENTS)
        .with(Role.RATINGS, table.getColumns().subList(0, itemCount))
        .withCells(Objects.requireNonNullElse(table.getOptions().getCells(), Cells.UTILITIES));
  }

  /// Returns the layout of `rows` that start with a size line and may end with the copies.
  private static TableLayout findSizedLayout(Sheet sheet, List<Row> rows) {
    Source source = sheet.getSource();
    Row sizeRow = rows.get(0);
    int agentCount = SizeLimit.NODES.parseWithinLimit(sizeRow.getCell(0));
    int itemCount = SizeLimit.ITEMS.parseWithinLimit(sizeRow.getCell(1));
    SizeLimit.checkFlat(agentCount, itemCount);
    int remainingRows = rows.size() - 1;
    if (remainingRows != agentCount && remainingRows != agentCount + 1) {
      throw source.createError(
          sizeRow.formatLocation(),
          "read as a size line, this declares %s of %s, but the file has %s more"
              .formatted(
                  MessageFormatter.formatCount(agentCount, "row"),
                  MessageFormatter.formatCount(itemCount, "item"),
                  MessageFormatter.formatCount(remainingRows, "row")));
    }

    Header header =
        Header.createAbsent(new Row(sizeRow.number(), Collections.nCopies(itemCount, "")));
    List<Row> copies = rows.subList(agentCount + 1, rows.size());
    Table table =
        new Table(
            sheet,
            header,
            row ->
                row.number() == sizeRow.number() || row.number() > rows.get(agentCount).number());
    return createLayout(table, itemCount)
        .withRows(Role.COPIES, copies)
        .withSkippedRows(Map.of(sizeRow.number(), "the size"));
  }

  /// Returns whether `first` reads 0, 1, 2, ... as pandas writes it, or 1, 2, 3, ... past every
  /// number below it.
  private static boolean mayNumberColumns(TableLayout layout, Row first) {
    List<String> cells = first.getNonBlankCells();
    int start = cells.getFirst().equals("0") ? 0 : 1;
    if (!IntStream.range(0, cells.size())
        .allMatch(index -> cells.get(index).equals(Integer.toString(start + index)))) {
      return false;
    }
    List<Row> below =
        layout.getFirstRows(RowChecks.getSampleLength(cells.size())).stream().skip(1).toList();
    CellNumbers numbers =
        layout.getTable().createNumberParser(layout.getColumns(Role.RATINGS), List.of());
    return start == 0
        || (cells.size() > 4
            && below.size() > 2
            && below.stream()
                .flatMap(row -> row.getNonBlankCells().stream())
                .noneMatch(cell -> numbers.parseApproximately(cell) >= cells.size()));
  }

  /// Returns whether the first of `rows` is a size line; records an ambiguity if it may be an
  /// agent.
  private static boolean startsWithSize(List<Row> rows, Source source) {
    Row first = rows.get(0);
    if (!first.getCell(1).equals("2")) {
      return rows.get(1).cells().size() != first.cells().size();
    }
    // With two items, the size line could be an agent; only the whole layout distinguishes them.
    int end = rows.size() - 1;
    Row last = rows.get(end);
    boolean matchesShape =
        first.getCell(0).equals(Integer.toString(end - 1))
            && String.join(",", last.cells()).matches("[1-9]\\d{0,5},[1-9]\\d{0,5},*");
    boolean hasBlankLines =
        followsBlankLine(rows, 1)
            && followsBlankLine(rows, end)
            && (end == 2
                ? last.number() - first.number() == 4
                : last.number() - first.number() < 2L * end);
    boolean isSpliddit =
        matchesShape
            && (hasBlankLines
                || source.getExtension().equals("instance")
                || rows.subList(1, end).stream().allMatch(row -> sumsToSplidditTotal(row, last)));
    ReaderOptions agents = ReaderOptions.of(ReaderOption.HEADER, ReaderOptions.NONE);
    if (!isSpliddit && (matchesShape || first.getCell(0).equals(Integer.toString(end)))) {
      ReaderOptions sized = agents.with(ReaderOption.IGNORE_ROWS, Long.toString(first.number()));
      source.addAmbiguity(
          first.formatLocation() + " may be an agent, or give the matrix's size",
          List.of(
              agents,
              matchesShape
                  ? sized.with(ReaderOption.COPIES_FROM, Long.toString(last.number()))
                  : sized));
    }
    return isSpliddit;
  }

  /// Returns whether a blank line precedes the row at `index`.
  private static boolean followsBlankLine(List<Row> rows, int index) {
    return rows.get(index).number() > rows.get(index - 1).number() + 1;
  }

  /// Returns whether the two utilities in `row`, times `copies`, sum to Spliddit's 1,000 points.
  private static boolean sumsToSplidditTotal(Row row, Row copies) {
    return String.join(",", row.cells()).matches("\\d{1,4},\\d{1,4},*")
        && IntStream.range(0, 2)
                .mapToLong(index ->
                    Long.parseLong(row.getCell(index)) * Long.parseLong(copies.getCell(index)))
                .sum()
            == SPLIDDIT_POINTS;
  }
}
