package org.multifair.instances.internal.table.inference;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.multifair.instances.internal.io.Scores;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.Title;
import org.multifair.instances.internal.table.layout.DeclaredLayout;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;

/// Recognizes a table with a row per item and a column per agent.
final class ItemRowsFinder {
  static final List<ReaderOptions> ROW_KINDS =
      ReaderOptions.listAlternatives(ReaderOption.ROWS, "agents", "items");

  private ItemRowsFinder() {}

  /// Returns the column most likely to name the items.
  private static Optional<Column> findNameColumn(TableLayout layout) {
    List<Column> unassigned = layout.getUnassignedColumns();
    boolean anyText = unassigned.stream().anyMatch(Column::isText);
    Predicate<Column> index =
        column ->
            anyText
                && column.isRowCounter()
                && (column.getTitleText().isEmpty() || column.hasCategory(HeaderCategory.INDEX));
    return unassigned.stream()
        .takeWhile(column -> column.isText() && !column.hasPersonTitle())
        .filter(column -> column.hasCategory(HeaderCategory.GOOD))
        .findFirst()
        .or(() -> unassigned.stream().dropWhile(index).findFirst());
  }

  /// Returns whether the titles imply that the rows are items; records an ambiguity if they allow
  /// either.
  static boolean detectItemRows(TableLayout layout) {
    Table table = layout.getTable();
    Column first = findNameColumn(layout).orElse(null);
    if (first == null
        || layout.isFixed(Role.LEVELS)
        || layout.isFixed(Role.RATINGS)
        || !table.getHeader().isPresent()) {
      return false;
    }
    List<Column> rest =
        layout.getUnassignedColumns(column ->
            column.getIndex() > first.getIndex()
                && !column.hasCategory(
                    HeaderCategory.COPIES, HeaderCategory.CAPACITY, HeaderCategory.REMARK));
    // A corner such as "item \ agent" names the rows first.
    Title corner = Title.of(first.getTitleText().replaceFirst("[\\\\/].*", ""));
    boolean isNumbered =
        first.isInteger()
            && (corner.isKey()
                || corner.hasCategory(HeaderCategory.GOOD)
                || first.isRowCounter()
                || first.getFirstNumber().length() > 2);
    if (rest.isEmpty()
        || !(first.getTextCount() > 0 || isNumbered)
        || rest.stream().anyMatch(column -> column.isText() && column.hasPersonTitle())) {
      return false;
    }
    boolean mayBeItems =
        corner.hasCategory(HeaderCategory.ITEM) && table.isUniqueKey(List.of(first));
    Predicate<Column> copies =
        column ->
            column.hasCategory(HeaderCategory.COPIES)
                && !CountsFinder.mayBeName(column.getTitleText());
    boolean areItemRows =
        corner.hasCategory(HeaderCategory.GOOD)
            || (!corner.hasCategory(HeaderCategory.AGENT, HeaderCategory.GROUP)
                && rest.stream()
                    .allMatch(
                        column -> column.getTitle().getStemCategory() == HeaderCategory.AGENT))
            || (mayBeItems && layout.getUnassignedColumns().stream().anyMatch(copies));
    // Rooms and projects can be agents too, and only agents have weights.
    if (!areItemRows
        && mayBeItems
        && rest.stream().noneMatch(column -> column.hasCategory(HeaderCategory.WEIGHT))) {
      table.addAmbiguity(
          "column " + first.getDisplayName() + " may name the agents or the items", ROW_KINDS);
    }
    return areItemRows;
  }

  /// Completes `declared` as a layout whose rows are items.
  static TableLayout inferLayout(TableLayout declared) {
    Table table = declared.getTable();
    TableLayout named =
        DeclaredLayout.validate(declared)
            .inferRole(
                Role.ITEM_NAMES,
                open ->
                    open.with(
                        Role.ITEM_NAMES,
                        findNameColumn(open).filter(column -> containsNames(table, column))))
            .assignFirstMatch(
                Role.COPIES,
                column ->
                    column.hasCategory(HeaderCategory.COPIES, HeaderCategory.CAPACITY)
                        && column.getTextCount() == 0);
    TableLayout layout = named.withSkippedColumns(findNonAgentColumns(named));

    layout =
        CellKinds.infer(
            layout
                .inferRole(Role.WEIGHTS, ItemRowsFinder::assignWeightRow)
                .with(Role.RATINGS, layout.getUnassignedColumns()));
    if (!layout.isFixed(Role.LEVELS)) {
      checkRowsAbove(layout);
    }
    return CountsFinder.assignCountRow(ColumnChecks.checkColumns(RowChecks.checkRows(layout)));
  }

  private static boolean containsNames(Table table, Column column) {
    boolean hasItemTitle =
        column.getTitleText().isEmpty()
            || column.getTitle().isKey()
            || column.hasCategory(HeaderCategory.GOOD, HeaderCategory.ITEM);
    return column.getTextCount() > 0 || (table.getHeader().isPresent() && hasItemTitle);
  }

  /// Returns the unassigned columns that describe the items, such as prices and remarks.
  private static List<Column> findNonAgentColumns(TableLayout layout) {
    Column names = layout.getFirstColumn(Role.ITEM_NAMES);
    int nameIndex = names == null || layout.isFixed(Role.ITEM_NAMES) ? 0 : names.getIndex();
    Scores scores = layout.getTable().getSource().getScores();
    boolean hasNumericAgents =
        layout.getUnassignedColumns().stream()
            .anyMatch(column -> column.isNumeric() && column.hasCategory(HeaderCategory.NONE));
    return layout.getUnassignedColumns(column ->
        (column.getIndex() < nameIndex && (column.isRowCounter() || column.isText()))
            || column.hasCategory(
                HeaderCategory.WEIGHT, HeaderCategory.PRICE, HeaderCategory.REMARK)
            || column.getTitle().words().equals("title")
            || (hasNumericAgents
                && column.isText()
                && !column.allWordsMatch(word -> scores.findWordScore(word).isPresent())));
  }

  private static TableLayout assignWeightRow(TableLayout layout) {
    Table table = layout.getTable();
    Column names = layout.getFirstColumn(Role.ITEM_NAMES);
    if (names == null) {
      return layout;
    }
    List<Row> rows =
        table.findRows(row -> Title.of(names.getCell(row)).hasCategory(HeaderCategory.WEIGHT));
    for (Row row : rows) {
      if (names.getCell(row).equalsIgnoreCase("weights")) {
        layout.addAmbiguity(
            row.formatLocation() + " may be an item, or the agents' weights",
            ReaderOption.WEIGHTS,
            row.number(),
            "none");
      }
    }
    return layout.withRows(Role.WEIGHTS, rows);
  }

  /// Records an ambiguity if rows above the header may group the agents.
  private static void checkRowsAbove(TableLayout layout) {
    Table table = layout.getTable();
    Column agent = layout.getFirstColumn(Role.RATINGS);
    String rows =
        table.getSheet().getRowsBefore(table.getHeader().row().number()).stream()
            .filter(row -> agent != null && !agent.getCell(row).isEmpty())
            .filter(row -> row.getCell(0).isEmpty() && row.getNonBlankCells().size() > 1)
            .map(row -> Long.toString(row.number()))
            .collect(Collectors.joining(","));
    if (!rows.isEmpty()) {
      layout.addAmbiguity(
          "the rows above the header may group the agents", ReaderOption.LEVELS, "none", rows);
    }
  }
}
