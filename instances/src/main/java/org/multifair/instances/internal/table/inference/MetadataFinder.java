package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Header;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.Times;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOptions.Cells;

/// Finds the metadata columns that tools add to the answers: timestamps, row numbers, email
/// addresses and keys.
final class MetadataFinder {
  /// Each time a data frame is saved and loaded again, it may gain one more index.
  private static final int MAX_INDEX_COLUMNS = 4;

  private MetadataFinder() {}

  /// Returns the layout with the metadata columns skipped.
  static TableLayout skipMetadata(TableLayout initialLayout) {
    if (initialLayout.getTable().hasConvertHeader()) {
      return initialLayout;
    }
    List<Column> timestamps =
        initialLayout.getUnassignedColumns(column -> isTimestamp(initialLayout, column));
    TableLayout layout =
        initialLayout.with(Role.TIMESTAMPS, timestamps).withSkippedColumns(timestamps);
    if (isForm(layout)) {
      layout =
          layout.withSkippedColumns(
              layout.getUnassignedColumns(
                  column -> isFormMetadata(initialLayout.getTable(), column)));
    }
    List<Column> keys = findKeyColumns(layout);
    List<Column> numbers = findIndexColumns(layout.withSkippedColumns(keys));
    return layout
        .withSkippedColumns(keys)
        .withSkippedColumns(numbers)
        .with(Role.SPARE_KEYS, Stream.of(keys, numbers, timestamps).flatMap(List::stream).toList());
  }

  /// Returns whether a form wrote the table, so that columns of free text are to be expected.
  static boolean isForm(TableLayout layout) {
    return layout.getTable().getHeader().origin() == Header.Origin.SURVEY
        || layout.getFirstColumn(Role.TIMESTAMPS) != null;
  }

  private static boolean isFormMetadata(Table table, Column column) {
    if (column.hasCategory(HeaderCategory.BOOKKEEPING)) {
      return table.getHeader().origin() == Header.Origin.SURVEY
          || !column.isNumeric()
          || column.getTitleText().contains(" ");
    }
    boolean isAnonymous = column.isBlank() || column.allWordsMatch("anonymous"::equalsIgnoreCase);
    return column.hasCategory(HeaderCategory.PERSONAL)
        || (isAnonymous
            && (column.hasPersonTitle()
                || column.hasCategory(HeaderCategory.EMAIL, HeaderCategory.REMARK)));
  }

  /// Returns whether `column` holds timestamps. Dates are a level only if each has several agents,
  /// or distinguishes equal names.
  private static boolean isTimestamp(TableLayout layout, Column column) {
    if (!column.containsDates()) {
      return column.hasCategory(HeaderCategory.STAMP)
          || (column.hasCategory(HeaderCategory.TIME)
              && column.isNumeric()
              && Times.isNumericTime(column.getFirstNumber()));
    }
    if (column.hasCategory(HeaderCategory.STAMP) || column.containsTimestamps()) {
      return true;
    }
    if (layout.getCellKind() == Cells.CHOICES
        ? column.getIndex() > 0 && !column.hasCategory(HeaderCategory.TIME)
        : CellWords.parseChoiceRank(column.getTitle().words()) > 0) {
      // The dates are the items that the agents choose.
      return false;
    }
    if (layout.isFixed(Role.LEVELS)) {
      return true;
    }
    List<Column> names =
        layout.getUnassignedColumns(other ->
            other.isText() && other.getIndex() > column.getIndex() && !other.containsDates());
    boolean formsGroups =
        column.getWordCounts().size() > 1 && !column.getWordCounts().containsValue(1);
    if (names.isEmpty()) {
      return !formsGroups;
    }
    return !(formsGroups && names.size() == 1)
        && !column.hasCategory(HeaderCategory.PERIOD)
        && layout.getTable().isUniqueKey(names);
  }

  /// Returns the columns of email addresses, response IDs, and codes such as S01 beside the agents'
  /// names.
  private static List<Column> findKeyColumns(TableLayout layout) {
    long rows = layout.getTable().getRowCount();
    boolean hasNames =
        layout.getUnassignedColumns().stream()
            .anyMatch(
                column -> column.isText() && column.hasPersonTitle() && !column.getTitle().isKey());
    return layout.getUnassignedColumns(column ->
        column.containsEmails()
            || (column.hasCategory(HeaderCategory.EMAIL) && column.isText())
            || column.hasCategory(HeaderCategory.RESPONSE)
            || (hasNames
                && isAgentKey(column)
                && rows > 1
                && column.getWordCounts().size() == rows));
  }

  private static boolean isAgentKey(Column column) {
    return column.getTitle().isKey()
        && column.hasCategory(HeaderCategory.NONE, HeaderCategory.AGENT);
  }

  /// Returns the leading columns of row numbers, and the columns titled as agents' numbers.
  private static List<Column> findIndexColumns(TableLayout layout) {
    Table table = layout.getTable();
    List<Column> found = new ArrayList<>();
    boolean isLeading = true;
    for (Column column : layout.getUnassignedColumns()) {
      boolean isInteger =
          column.isInteger()
              && column.getNumberCount() == table.getRowCount()
              && !column.hasCategory(HeaderCategory.GROUP);
      if (isInteger
          && (isAgentKey(column)
              ? isAgentNumber(layout, column)
              : isLeading && isIndex(layout, column))) {
        found.add(column);
      }
      isLeading &= mayBeIndex(table, column) && column.getIndex() < MAX_INDEX_COLUMNS;
    }
    return found;
  }

  /// Returns whether `column` numbers the agents. A bare "id" may be an item, unless another column
  /// describes the agents.
  private static boolean isAgentNumber(TableLayout layout, Column column) {
    boolean hasAgentColumn =
        layout.isFixed(Role.LEVELS)
            ? !layout.getLevels().isEmpty()
            : column.hasCategory(HeaderCategory.AGENT)
                || layout.getFirstColumn(Role.SKIPPED) != null
                || !layout.getUnassignedColumns(Column::isText).isEmpty();
    return hasAgentColumn && layout.getTable().isUniqueKey(List.of(column));
  }

  private static boolean isIndex(TableLayout layout, Column column) {
    Table table = layout.getTable();
    if (column.getTitleText().startsWith("Unnamed: ") || column.getTitleText().equals("...1")) {
      return true;
    }
    if (column.hasCategory(HeaderCategory.AGENT)) {
      return !layout.isFixed(Role.LEVELS) && table.isUniqueKey(List.of(column));
    }
    List<Column> texts = layout.getUnassignedColumns(Column::isText);
    boolean beforeNames =
        table.getColumns().stream()
            .skip(column.getIndex() + 1L)
            .filter(other -> !mayBeIndex(table, other))
            .limit(1)
            .anyMatch(
                next -> texts.contains(next) || layout.getColumns(Role.LEVELS).contains(next));
    if (mayBeIndex(table, column) && (beforeNames || layout.getFirstColumn(Role.SKIPPED) != null)) {
      // Joined data frames repeat their indices.
      List<Column> names = texts.stream().filter(other -> !other.getTitleText().isEmpty()).toList();
      return table.isUniqueKey(List.of(column))
          || (column.getFirstNumber().equals("0") && !names.isEmpty() && table.isUniqueKey(names));
    }
    return column.isRowCounter()
        && table.getRowCount() > 1
        && (beforeNames
            || (column.hasCategory(HeaderCategory.INDEX) && column.getTitleText().length() > 1));
  }

  private static boolean mayBeIndex(Table table, Column column) {
    boolean isUntitled = column.getTitleText().isEmpty() && table.getHeader().isPresent();
    return column.isInteger()
        && (isUntitled || column.hasCategory(HeaderCategory.INDEX) || column.getTitle().isKey());
  }
}
