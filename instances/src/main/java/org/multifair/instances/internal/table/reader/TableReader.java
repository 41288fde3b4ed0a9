package org.multifair.instances.internal.table.reader;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.TextCells;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

/// Reads a table by following its layout.
public final class TableReader {
  private TableReader() {}

  public static Instance read(TableLayout layout) {
    Instance instance =
        switch (layout.getRowKind()) {
          case AGENTS -> AgentRowsReader.read(layout);
          case ITEMS -> ItemRowsReader.read(layout);
          case PAIRS -> PairRowsReader.read(layout);
        };
    layout.getTable().getSheet().warnOfUnusedRanges();
    return instance;
  }

  /// Passes each non-blank cell of the row with `role` to `action`, with its index among the rating
  /// columns.
  static void forEachRoleCell(
      TableLayout layout, Role role, String noun, BiConsumer<Integer, String> action) {
    Table table = layout.getTable();
    List<Row> rows = layout.getRows(role);
    if (rows.size() > 1) {
      throw table.createError(
          rows.get(1).formatLocation(),
          "row %d already gives the %s".formatted(rows.get(0).number(), noun));
    }
    List<Column> columns = layout.getColumns(Role.RATINGS);
    for (Row row : rows) {
      table.requireWidth(row);
      IntStream.range(0, columns.size())
          .forEach(index ->
              ifCellPresent(table, row, columns.get(index), cell -> action.accept(index, cell)));
    }
  }

  /// Passes the cell to `action` unless it is blank or missing, adding its location to any
  /// [InputException].
  static void ifCellPresent(
      Table table, Row row, @Nullable Column column, Consumer<String> action) {
    if (column != null && CellWords.isMissing(column.getCell(row))) {
      table
          .getSource()
          .warnOnce(
              "missing " + column.getIndex(),
              () ->
                  "%s: %s is read as a blank"
                      .formatted(
                          column.formatLocation(row.number()),
                          MessageFormatter.quote(column.getCell(row))));
    } else if (column != null && !column.getCell(row).isEmpty()) {
      try {
        action.accept(column.getCell(row));
      } catch (InputException e) {
        throw e.withSource(table.getSource().getName(), column.formatLocation(row.number()));
      }
    }
  }

  /// Returns the names in the rating columns' titles, or `prefix` and a number if there is no
  /// header.
  static List<String> readTitles(TableLayout layout, String noun, String prefix) {
    Table table = layout.getTable();
    List<Column> columns = layout.getColumns(Role.RATINGS);
    if (!table.getHeader().isPresent()) {
      return DefaultNames.createNumberedNames(prefix, columns.size());
    }
    // A form's grid repeats its question in every title: "Rank these [Kiln]".
    boolean isGridQuestion =
        layout.getCellKind() == Cells.RANKS
            && columns.stream().allMatch(column -> column.getTitleText().matches("(?s).*\\[.+]"))
            && columns.stream()
                    .map(column ->
                        column.getTitleText().substring(0, column.getTitleText().indexOf('[')))
                    .distinct()
                    .count()
                == 1;
    Set<String> names = new LinkedHashSet<>();
    for (Column column : columns) {
      String title = column.getTitleText();
      String location = table.getHeader().row().formatLocation(column.getIndex());
      if (title.isEmpty()) {
        throw table.createError(
            location,
            "this column holds utilities, but names no " + noun + "; give it a title",
            List.of(table.getSelector().toIgnoreOptions(List.of(column))));
      }
      if (!names.add(
          isGridQuestion
              ? title.substring(title.indexOf('[') + 1, title.length() - 1)
              : TextCells.unescapeName(title))) {
        throw table.createError(
            location, noun + " " + MessageFormatter.quote(title) + " is listed twice");
      }
    }

    return List.copyOf(names);
  }
}
