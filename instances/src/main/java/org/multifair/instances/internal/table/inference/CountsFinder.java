package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.CellNumbers;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Header;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.Title;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions.Rows;
import org.multifair.instances.support.MessageFormatter;

/// Finds the row or column that holds the items' copies or the agents' capacities.
final class CountsFinder {
  private CountsFinder() {}

  /// Returns whether `row` has a label such as "copies" and otherwise only numbers and remarks.
  /// Under the header of `convert`, it warns and returns false.
  static boolean isCountRow(Row row, Header header, Source source) {
    String label = findLabel(row, header);
    if (label == null
        || !isCountLabel(label)
        || row.cells().stream().noneMatch(CellNumbers::isNumber)) {
      return false;
    }
    if (mayBeName(label)
        && (source.getOptions().getRows() == Rows.AGENTS
            || header.titles().get(0).hasCategory(HeaderCategory.GROUP))) {
      return false;
    }
    if (header.origin() == Header.Origin.CONVERT) {
      source.warn(
          row.formatLocation()
              + " is read as an agent, as under this header it always was; for it to give copies, put a column called capacity before the weights");
      return false;
    }
    return true;
  }

  /// Returns the only text in `row`; null if it has none or several, or if it is in a column of
  /// item names.
  private static @Nullable String findLabel(Row row, Header header) {
    String found = null;
    for (int index = 0; index < header.titles().size(); index++) {
      String cell = row.getCell(index);
      Title title = header.titles().get(index);
      if (cell.isEmpty()
          || CellNumbers.isNumber(cell)
          || CellWords.isMissing(cell)
          || title.hasCategory(HeaderCategory.REMARK)) {
        continue;
      }
      if (found != null
          || (index > 0 && title.hasCategory(HeaderCategory.GOOD, HeaderCategory.ITEM))) {
        return null;
      }
      found = cell;
    }
    return found;
  }

  private static boolean isCountLabel(String label) {
    return !Character.isDigit(label.charAt(label.length() - 1))
        && Title.of(label).hasCategory(HeaderCategory.COPIES, HeaderCategory.CAPACITY);
  }

  /// Returns whether `label` may also be a name: Supply may be a department, and Stock a person.
  static boolean mayBeName(String label) {
    return label.matches("(?i)supply|stock|units|places|quota");
  }

  /// Assigns the excluded count row to copies, or to capacities if the rows are items.
  static TableLayout assignCountRow(TableLayout layout) {
    Table table = layout.getTable();
    Role role = layout.getRowKind() == Rows.ITEMS ? Role.CAPACITIES : Role.COPIES;
    List<Row> rows = new ArrayList<>(table.getExcludedRows());
    rows.removeIf(row -> layout.getSkippedRows().containsKey(row.number()));
    rows.removeAll(layout.getRows(Role.WEIGHTS));
    if (rows.isEmpty() || layout.isFixed(role)) {
      return layout;
    }
    String location = rows.get(0).formatLocation();
    if (layout.getRowKind() == Rows.PAIRS) {
      throw table.createError(
          location, "where each row is an agent and an item, copies go in a column of that name");
    }
    boolean isOfAgents = layout.getRowKind() == Rows.ITEMS;
    String label = Objects.requireNonNull(findLabel(rows.getFirst(), table.getHeader()));
    if (table.allowsInference()
        && (mayBeName(label)
            || (isOfAgents && !Title.of(label).hasCategory(HeaderCategory.CAPACITY)))) {
      ReaderOption option = isOfAgents ? ReaderOption.CAPACITY_FROM : ReaderOption.COPIES_FROM;
      String meanings =
          isOfAgents ? "an item, or the agents' capacities" : "an agent, or the items' copies";
      layout.addAmbiguity(
          location + ": " + MessageFormatter.quote(label) + " may be " + meanings,
          option,
          rows.getFirst().number(),
          "none");
    }
    return layout.withRows(role, rows);
  }

  /// Assigns the first unassigned column that has a capacity's title and no text.
  static TableLayout assignCapacityColumn(TableLayout layout) {
    Table table = layout.getTable();
    TableLayout found =
        layout.assignFirstMatch(
            Role.CAPACITIES,
            column -> column.hasCategory(HeaderCategory.CAPACITY) && column.getTextCount() == 0);
    Column column = found.getFirstColumn(Role.CAPACITIES);
    if (column != null && table.getHeader().origin() == Header.Origin.CONVERT) {
      table
          .getSource()
          .warn(
              "column %s is read as an item, as under this header it always was; for it to give capacities, move it before the weights"
                  .formatted(column.getDisplayName()));
      return layout;
    }

    return found;
  }
}
