package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.Scores;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;

/// Finds the columns that rate items, with numbers, words or choices.
final class RatingsFinder {
  private final TableLayout initialLayout;
  private final Table table;
  private final Scores scores;
  private final List<Column> choices;

  /// The columns of text that rate items.
  private final Set<Column> wordColumns;

  /// Takes a layout whose levels may still be among its unassigned columns.
  RatingsFinder(TableLayout initialLayout) {
    this.initialLayout = initialLayout;
    table = initialLayout.getTable();
    scores = table.getSource().getScores();
    choices = table.hasConvertHeader() ? List.of() : findChoiceColumns();
    wordColumns =
        Set.copyOf(
            choices.isEmpty() && !initialLayout.isFixed(Role.RATINGS)
                ? findWordColumns()
                : choices);
  }

  boolean areChoices() {
    return !choices.isEmpty();
  }

  boolean isRating(Column column) {
    return column.getNumberCount() > 0
        || wordColumns.contains(column)
        || (column.hasConflicts() && column.getTextCount() == 0 && !table.hasConvertHeader());
  }

  /// Returns the columns titled "First choice" and so on, in that order; empty if the cells are no
  /// choices.
  private List<Column> findChoiceColumns() {
    if (initialLayout.getCellKind() != null && initialLayout.getCellKind() != Cells.CHOICES) {
      return List.of();
    }
    boolean areDeclared = initialLayout.isFixed(Role.RATINGS);
    List<Column> candidates =
        areDeclared ? initialLayout.getColumns(Role.RATINGS) : initialLayout.getUnassignedColumns();
    List<Column> titled =
        candidates.stream()
            .filter(column -> parseChoiceRank(column) > 0)
            .sorted(Comparator.comparingInt(RatingsFinder::parseChoiceRank))
            .toList();
    if (initialLayout.getCellKind() != null) {
      return areDeclared
          ? candidates
          : titled.isEmpty() ? findColumnsAfterNames(column -> true) : titled;
    }
    if (titled.isEmpty()) {
      // A form's ranking question puts all the items in one cell.
      List<Column> lists =
          candidates.stream()
              .filter(column ->
                  column.getTitle().mentionsRank()
                      && column.allWordsMatch(word -> word.contains(";")))
              .toList();
      return lists.size() == 1 ? lists : List.of();
    }
    Predicate<String> rating = word -> isScoredOrRank(word) || CellWords.isOnScale(word);
    if (titled.stream().map(RatingsFinder::parseChoiceRank).distinct().count() < titled.size()
        || titled.stream().allMatch(column -> column.isBlank() || column.allWordsMatch(rating))
        || !areMostRowsDistinct(titled)) {
      return List.of();
    }
    if (titled.stream().anyMatch(Column::isText)) {
      return titled.size() > 1 || candidates.stream().noneMatch(Column::isNumeric)
          ? titled
          : List.of();
    }
    if (titled.size() > 1
        && titled.stream()
            .noneMatch(column ->
                column.hasFractions() || column.getTitle().words().startsWith("option"))) {
      throw table.createError(
          table.getHeader().row().formatLocation(titled.get(0).getIndex()),
          "the titles denote choices, but the cells are numbers",
          ReaderOptions.listAlternatives(ReaderOption.CELLS, "choices", "ranks", "utilities"));
    }
    return List.of();
  }

  /// Returns the rank in the title of `column`, or 0 if it has none.
  private static int parseChoiceRank(Column column) {
    String title = column.getTitle().words();
    return column.isText() && !column.hasPersonTitle() && title.matches("\\d+\\p{L}+|\\p{L}+")
        ? CellWords.parseRank(title)
        : CellWords.parseChoiceRank(title);
  }

  /// Returns whether most rows have distinct cells in `columns`, as choices do and ratings need
  /// not.
  private boolean areMostRowsDistinct(List<Column> columns) {
    return 2L * table.findRows(row -> hasDuplicateCell(row, columns)).size() < table.getRowCount();
  }

  private static boolean hasDuplicateCell(Row row, List<Column> columns) {
    Set<String> seen = new HashSet<>();
    return columns.stream()
        .map(column -> column.getCell(row))
        .anyMatch(cell -> !cell.isEmpty() && !CellWords.isMissing(cell) && !seen.add(cell));
  }

  private boolean isScored(String word) {
    return scores.findWordScore(word).isPresent();
  }

  private boolean isScoredOrRank(String word) {
    return isScored(word) || CellWords.parseRank(word) > 0;
  }

  /// Returns the unassigned columns after the agents' names that pass `test`.
  private List<Column> findColumnsAfterNames(Predicate<Column> test) {
    int names = initialLayout.isFixed(Role.LEVELS) ? -1 : findLastNameIndex();
    return initialLayout.getUnassignedColumns(
        test.and(column ->
            column.getIndex() > names
                && !column.hasCategory(HeaderCategory.GROUP, HeaderCategory.REMARK)));
  }

  /// Returns the index of the last column that names the agents; -1 if a skipped key names them.
  private int findLastNameIndex() {
    List<Column> people =
        initialLayout.getUnassignedColumns(
            column -> column.hasPersonTitle() && !column.allWordsMatch(this::isScored));
    if (!people.isEmpty()) {
      return people.get(people.size() - 1).getIndex();
    }
    List<Column> keys = initialLayout.getColumns(Role.SPARE_KEYS);
    if (!keys.stream().allMatch(Column::containsDates)
        && !keys.stream()
            .allMatch(key -> key.isInteger() && !key.hasCategory(HeaderCategory.AGENT))) {
      return -1;
    }
    List<Column> unique =
        initialLayout.getUnassignedColumns(column ->
            column.getTextCount() > 0
                && !column.hasRepeatedText()
                && !column.allWordsMatch(this::isScoredOrRank));
    return (unique.isEmpty() ? initialLayout.getUnassignedColumns() : unique)
        .stream().mapToInt(Column::getIndex).findFirst().orElse(-1);
  }

  /// Returns the columns that rate items with words.
  private List<Column> findWordColumns() {
    if (table.hasConvertHeader() && !scores.hasWordScores()) {
      return List.of();
    }
    List<Column> texts = findColumnsAfterNames(column -> column.getTextCount() > 0);
    List<Column> known =
        texts.stream()
            .filter(
                column -> column.getWordCounts().keySet().stream().anyMatch(this::isScoredOrRank))
            .toList();
    if (scores.hasWordScores()) {
      return known.isEmpty() ? texts : known;
    }
    List<Column> withNumbers =
        initialLayout.getUnassignedColumns(
            column -> column.getNumberCount() > 0 && !column.getTitleText().isEmpty());
    if (withNumbers.isEmpty()) {
      boolean hasNoHeader =
          !table.getHeader().isPresent()
              && !initialLayout.getUnassignedColumns(Column::isNumeric).isEmpty();
      return hasNoHeader
          ? List.of()
          : known.isEmpty() || !MetadataFinder.isForm(initialLayout) ? texts : known;
    }
    List<Column> numeric =
        withNumbers.stream()
            .filter(column ->
                !column.hasCategory(HeaderCategory.GROUP)
                    && (column.getTextCount() == 0 || !known.contains(column)))
            .toList();
    List<Column> fullyKnown =
        known.stream()
            .filter(column -> column.isText() && column.allWordsMatch(this::isScoredOrRank))
            .toList();
    if (fullyKnown.size() <= Math.max(1, numeric.size())) {
      return List.of();
    }
    if (!numeric.isEmpty()) {
      List<Column> both =
          initialLayout.getUnassignedColumns(
              column -> numeric.contains(column) || fullyKnown.contains(column));
      throw table.createError(
          numeric.get(0).formatLocation(numeric.get(0).getFirstNumberRow()),
          "this column holds numbers, but most items have words",
          List.of(
              table.getSelector().toIgnoreOptions(numeric),
              ReaderOptions.of(ReaderOption.ITEMS, table.getSelector().formatSelectors(both))));
    }
    return fullyKnown;
  }

  /// Assigns the ratings among the columns that are no levels, and skips the rest.
  TableLayout assignRatings(TableLayout named) {
    if (areChoices()) {
      TableLayout layout = named.with(Role.RATINGS, choices).withCells(Cells.CHOICES);
      return layout.withSkippedColumns(layout.getUnassignedColumns());
    }
    return CellKinds.infer(named.inferRole(Role.RATINGS, this::assignRemainingColumns));
  }

  private TableLayout assignRemainingColumns(TableLayout named) {
    boolean isTextExpected =
        MetadataFinder.isForm(named)
            || (named.isFixed(Role.LEVELS)
                && !named.getUnassignedColumns(this::isRating).isEmpty());
    TableLayout layout =
        named.withSkippedColumns(
            named.getUnassignedColumns(column ->
                column.isText()
                    && !isRating(column)
                    && (isTextExpected || column.hasCategory(HeaderCategory.REMARK))));
    List<Column> items = layout.getUnassignedColumns();
    for (Column column : items) {
      if (column.getTextCount() > 0
          && !wordColumns.contains(column)
          && !(layout.getCellKind() == Cells.RANKS
              && column.getNumberCount() > 0
              && column.allWordsMatch(word -> CellWords.parseRank(word) > 0))) {
        throw createTextError(layout, column);
      }
    }
    SizeLimit.ITEMS.check(items.size());

    return layout.with(Role.RATINGS, items);
  }

  /// Returns the error for `column`, which has text where ratings should be.
  private InputException createTextError(TableLayout layout, Column column) {
    String location = column.formatLocation(column.getFirstTextRow());
    String text = MessageFormatter.quote(column.getFirstText());
    if (column.getNumberCount() > column.getTextCount()) {
      return table.createError(location, CellKinds.formatNonNumericMessage(column));
    }
    List<Column> textColumns = layout.getUnassignedColumns(Column::isText);
    Set<String> words = new LinkedHashSet<>();
    textColumns.forEach(other -> words.addAll(other.getWordCounts().keySet()));
    if (column.isText()
        && LevelsFinder.shareWords(textColumns)
        && textColumns.size() > layout.getUnassignedColumns(Column::isNumeric).size()
        && textColumns.getLast().getIndex() - column.getIndex() < textColumns.size()) {
      return CellKinds.createScoreError(layout, column, column.getFirstText(), words);
    }
    // Numbers between the levels and a further column of names are levels too, such as a floor.
    boolean isBetween =
        column.isText()
            && layout.getLevels().stream()
                .noneMatch(level -> level.getFirstColumn().hasPersonTitle())
            && !layout
                .getUnassignedColumns(
                    other -> other.isNumeric() && other.getIndex() > column.getIndex())
                .isEmpty();
    List<Column> added =
        isBetween
            ? layout.getUnassignedColumns(other -> other.getIndex() <= column.getIndex())
            : List.of(column);
    List<ReaderOptions> repairs = new ArrayList<>();
    if (textColumns.size() < 2) {
      repairs.add(Level.toOptions(table, LevelsFinder.insertLevels(layout.getLevels(), added)));
    }
    if (column.isText()) {
      repairs.add(table.getSelector().toIgnoreOptions(textColumns));
      return table.createError(
          location,
          text + " is not a number, and this column is not among the leading levels",
          repairs);
    }
    return table.createError(
        location,
        "%s is not a number, but the column holds %s in row %d"
            .formatted(
                text, MessageFormatter.quote(column.getFirstNumber()), column.getFirstNumberRow()),
        repairs);
  }
}
