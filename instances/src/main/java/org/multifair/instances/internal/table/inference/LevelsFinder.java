package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;

/// Finds the columns that name the nodes, in a table with a row per node.
final class LevelsFinder {

  private final TableLayout layout;
  private final Table table;
  private final RatingsFinder ratings;
  private final boolean isForm;
  private final boolean areItemsDeclared;

  private LevelsFinder(TableLayout layout, RatingsFinder ratings) {
    this.layout = layout;
    this.ratings = ratings;
    table = layout.getTable();
    isForm = MetadataFinder.isForm(layout);
    areItemsDeclared = layout.getFirstColumn(Role.RATINGS) != null;
  }

  static TableLayout inferLevels(TableLayout layout, RatingsFinder ratings) {
    return new LevelsFinder(layout, ratings).assignLevels();
  }

  private TableLayout assignLevels() {
    List<Column> leading = findLeadingColumns();
    if (table.hasConvertHeader()) {
      return layout.withLevels(leading.stream().map(Level::of).toList());
    }
    List<Column> later = findLaterColumns(leading);
    List<Column> names = Stream.concat(leading.stream(), later.stream()).toList();
    List<Column> informative = new ArrayList<>(names);
    if (isForm && table.getRowCount() > 1 && names.size() > 1) {
      // A question that all answer alike, such as one for consent.
      informative.removeIf(
          column -> column.hasCategory(HeaderCategory.NONE) && column.getWordCounts().size() == 1);
    }
    List<Level> levels = addKeyLevel(orderLevels(createLevels(informative), !later.isEmpty()));
    checkLevels(levels);
    TableLayout named = layout.withLevels(levels);
    return named.withSkippedColumns(named.getUnassignedColumns(names::contains));
  }

  /// Records an ambiguity for a level of dates, and for levels below one that identifies each row.
  private void checkLevels(List<Level> levels) {
    SizeLimit.DEPTH.check(levels.size());
    ReaderOptions keep = Level.toOptions(table, levels);
    for (int depth = 0; depth < levels.size() && levels.size() > 1; depth++) {
      Column column = levels.get(depth).getFirstColumn();
      List<Level> upper = levels.subList(0, depth + 1);
      List<Level> lower = levels.subList(depth + 1, levels.size());
      List<Column> lowerColumns = Level.listColumns(lower);
      List<ReaderOptions> alternatives = new ArrayList<>(List.of(keep));
      if (column.containsDates()
          && !column.hasCategory(HeaderCategory.PERIOD)
          && !lower.isEmpty()) {
        alternatives.add(table.getSelector().toIgnoreOptions(List.of(column)));
        table.addAmbiguity(
            "the dates in column " + column.getDisplayName() + " may be no level", alternatives);
        return;
      }
      // An only child changes no verdict, unless its weight was meant for its parent.
      boolean isMaterial =
          lowerColumns.stream().anyMatch(Column::hasRepeatedText)
              || shareWords(lowerColumns)
              || (layout.getFirstColumn(Role.WEIGHTS) != null
                  && !column.hasCategory(HeaderCategory.GROUP));
      if (!lower.isEmpty()
          && isMaterial
          && table.getRowCount() > 1
          && Level.listColumns(upper).stream()
              .allMatch(
                  names -> names.getTextCount() + names.getNumberCount() == table.getRowCount())
          && table.isUniqueKey(Level.listColumns(upper))) {
        alternatives.addAll(listAlternatives(upper, lower));
        table.addAmbiguity(
            "column %s already identifies each row, so %s may be no level below it"
                .formatted(column.getDisplayName(), lower.getFirst().getDisplayName()),
            alternatives);
        return;
      }
    }
  }

  /// Returns whether a word occurs in two of `columns`, as it does in columns of choices or
  /// ratings.
  static boolean shareWords(List<Column> columns) {
    Set<String> seen = new HashSet<>();
    return columns.stream()
        .flatMap(column -> column.getWordCounts().keySet().stream())
        .anyMatch(word -> !seen.add(word));
  }

  /// Lists what text to the right of the agents' names may be: their groups, choices, or nothing.
  private List<ReaderOptions> listAlternatives(List<Level> upper, List<Level> lower) {
    List<Column> columns = Level.listColumns(lower);
    List<Level> regrouped = new ArrayList<>(upper);
    regrouped.addAll(upper.size() - 1, Level.sortByDistinctCount(table, lower));
    List<ReaderOptions> alternatives =
        new ArrayList<>(
            List.of(
                Level.toOptions(table, regrouped), table.getSelector().toIgnoreOptions(columns)));
    if (shareWords(columns)) {
      alternatives.add(
          ReaderOptions.of(ReaderOption.CELLS, "choices")
              .withAll(Level.toOptions(table, upper))
              .with(ReaderOption.ITEMS, table.getSelector().formatSelectors(columns)));
    }
    return alternatives;
  }

  /// Returns a level for each of `columns`, joining the parts of a person's name into one.
  static List<Level> createLevels(List<Column> columns) {
    Optional<Column> plain =
        columns.stream().filter(column -> column.getTitle().isPlainName()).findFirst();
    List<Column> parts =
        Stream.of(HeaderCategory.GIVEN_NAME, HeaderCategory.FAMILY_NAME)
            .map(part ->
                columns.stream()
                    .filter(column -> column.hasCategory(part))
                    .findFirst()
                    .or(() -> plain))
            .flatMap(Optional::stream)
            .distinct()
            .toList();
    return columns.stream()
        .map(column -> parts.contains(column) ? new Level(parts) : Level.of(column))
        .distinct()
        .toList();
  }

  private boolean containsNames(Column column) {
    return column.isText() && !ratings.isRating(column);
  }

  /// Returns the leading text columns, with blank ones among them or before the weight.
  private List<Column> findLeadingColumns() {
    List<Column> unassigned = layout.getUnassignedColumns();
    int firstItem =
        areItemsDeclared ? layout.getColumns(Role.RATINGS).get(0).getIndex() : Integer.MAX_VALUE;
    Column weight = layout.getFirstColumn(Role.WEIGHTS);
    int weightIndex = weight == null ? -1 : weight.getIndex();
    boolean weightInside =
        table.hasConvertHeader()
            || (!unassigned.isEmpty()
                && weightIndex < unassigned.get(unassigned.size() - 1).getIndex());
    int lastNameIndex =
        unassigned.stream()
            .filter(column -> containsNames(column) && column.hasPersonTitle())
            .mapToInt(Column::getIndex)
            .max()
            .orElse(-1);
    int count = 0;
    for (int index = 0;
        index < unassigned.size() && unassigned.get(index).getIndex() < firstItem;
        index++) {
      Column column = unassigned.get(index);
      boolean isCorner =
          index == 0 && table.getHeader().isPresent() && column.getTitleText().isEmpty();
      boolean isNumericLevel =
          (isCorner && column.isNumeric())
              || (column.getNumberCount() > 0
                  && column.hasCategory(HeaderCategory.GROUP)
                  && column.getIndex() < lastNameIndex);
      boolean beforeWeight = weightInside && column.getIndex() < weightIndex;
      if (ratings.isRating(column) && !isNumericLevel) {
        if (beforeWeight
            && column.isNumeric()
            && lastNameIndex < column.getIndex()
            && !areItemsDeclared) {
          List<Column> after =
              unassigned.stream()
                  .skip(index)
                  .filter(
                      other -> containsNames(other) && !other.hasCategory(HeaderCategory.REMARK))
                  .sorted(Comparator.comparingLong(table::countDistinct))
                  .toList();
          throw createNumericLevelError(
              column, unassigned.subList(0, index), after, "precedes the weights");
        }
        break;
      }
      count = column.getTextCount() > 0 || isNumericLevel || beforeWeight ? index + 1 : count;
    }
    return unassigned.subList(0, count);
  }

  /// Returns the columns of names among or after the items; throws if their role is ambiguous.
  private List<Column> findLaterColumns(List<Column> leading) {
    boolean hasNoKey = layout.getFirstColumn(Role.SPARE_KEYS) == null;
    Predicate<Column> titled =
        column ->
            column.hasPersonTitle()
                || column.hasCategory(HeaderCategory.GROUP)
                || (leading.isEmpty() && hasNoKey && !column.hasCategory(HeaderCategory.REMARK));
    List<Column> later =
        layout.getUnassignedColumns(
            titled.and(column -> containsNames(column) && !leading.contains(column)));
    if (later.isEmpty()) {
      return later;
    }
    List<Column> all = Stream.concat(leading.stream(), later.stream()).toList();
    int personIndex =
        all.stream()
            .filter(Column::hasPersonTitle)
            .mapToInt(Column::getIndex)
            .findFirst()
            .orElse(-1);
    if (personIndex < 0 && hasNoKey) {
      throw table.createError(
          "",
          "the columns of names do not come first",
          List.of(Level.toOptions(table, Level.createSortedLevels(table, all))));
    }
    List<Column> rated =
        layout.getUnassignedColumns(column -> ratings.isRating(column) && !all.contains(column));
    if (!areItemsDeclared
        && !rated.isEmpty()
        && rated.get(0).getIndex() < personIndex
        && rated.get(rated.size() - 1).getIndex() > personIndex) {
      throw createNumericLevelError(rated.get(0), leading, later, "precedes the names");
    }
    return later;
  }

  /// Moves the groups above the level that identifies each row, since nothing is grouped below it.
  private List<Level> orderLevels(List<Level> levels, boolean hasLaterColumns) {
    int leaf = levels.size() - 1;
    for (int index = levels.size() - 2; index >= 0 && table.getRowCount() > 1; index--) {
      Column column = levels.get(index).getFirstColumn();
      Column last = levels.get(levels.size() - 1).getFirstColumn();
      boolean isPersonLevel =
          column.hasPersonTitle() && !levels.get(leaf).getFirstColumn().hasPersonTitle();
      boolean isGrouped =
          last.hasCategory(HeaderCategory.GROUP)
              && (isPersonLevel
                  || (!column.hasCategory(HeaderCategory.GROUP) && last.hasRepeatedText()));
      if ((isPersonLevel
              && (hasLaterColumns
                  || (isGrouped && levels.get(leaf).getFirstColumn().hasRepeatedText())))
          || ((isPersonLevel || isGrouped || (isForm && !column.hasCategory(HeaderCategory.GROUP)))
              && column.getTextCount() == table.getRowCount()
              && table.isUniqueKey(levels.get(index).columns()))) {
        leaf = index;
      }
    }
    if (leaf == levels.size() - 1) {
      return levels;
    }
    List<Level> above = new ArrayList<>(levels.subList(0, leaf));
    List<Level> below = new ArrayList<>();
    for (Level level : levels.subList(leaf + 1, levels.size())) {
      Column column = level.getFirstColumn();
      boolean isUninformative =
          column.getWordCounts().size() < 2 || column.hasCategory(HeaderCategory.REMARK);
      if (column.hasCategory(HeaderCategory.GROUP)
          && (column.hasRepeatedText() || hasLaterColumns || isForm)) {
        above.add(level);
      } else if (!isUninformative && column.hasRepeatedText()) {
        above.add(levels.get(leaf));
        throw table.createError(
            column.formatLocation(column.getFirstTextRow()),
            "this column of text follows the agents' names",
            listAlternatives(above, levels.subList(levels.indexOf(level), levels.size())));
      } else if (!isUninformative && !isForm) {
        below.add(level);
      }
    }
    if (above.size() > leaf) {
      above.sort(Comparator.comparingInt(level -> level.getFirstColumn().getWordCounts().size()));
    }
    above.add(levels.get(leaf));
    above.addAll(below);
    return above;
  }

  /// Appends an email or row-number column as the agents' level if `levels` end in groups.
  private List<Level> addKeyLevel(List<Level> levels) {
    Column key =
        layout.getColumns(Role.SPARE_KEYS).stream()
            .filter(column ->
                !column.isBlank()
                    && (table.getRowCount() == 1 || column.getWordCounts().size() != 1))
            .filter(column -> column.containsEmails() || table.isUniqueKey(List.of(column)))
            .findFirst()
            .orElse(null);
    if (key == null || levels.isEmpty()) {
      return key == null ? levels : List.of(Level.of(key));
    }
    Column last = levels.get(levels.size() - 1).getFirstColumn();
    boolean isPersonalKey =
        key.containsEmails()
            || key.hasCategory(HeaderCategory.RESPONSE, HeaderCategory.EMAIL)
            || key.getTitle().isKey();
    boolean isKeyNeeded =
        (isForm && last.hasCategory(HeaderCategory.GROUP) && isPersonalKey)
            || ((isPersonalKey
                    || last.hasCategory(HeaderCategory.GROUP)
                    || key.getIndex() > last.getIndex())
                && !table.isUniqueKey(Level.listColumns(levels)));
    return isKeyNeeded && !last.hasPersonTitle() ? insertLevels(levels, List.of(key)) : levels;
  }

  /// Returns `levels` with one for each of `columns`: at the end, or before a last level of people.
  static List<Level> insertLevels(List<Level> levels, List<Column> columns) {
    boolean endsWithPeople =
        !levels.isEmpty() && levels.get(levels.size() - 1).getFirstColumn().hasPersonTitle();
    List<Level> all = new ArrayList<>(levels);
    all.addAll(levels.size() - (endsWithPeople ? 1 : 0), columns.stream().map(Level::of).toList());
    return all;
  }

  /// Returns the error for a numeric `column` that may be a level between `above` and `below`.
  private InputException createNumericLevelError(
      Column column, List<Column> above, List<Column> below, String reason) {
    List<Level> withoutColumn = new ArrayList<>(createLevels(above));
    withoutColumn.addAll(createLevels(below));
    List<Level> withColumn = new ArrayList<>(withoutColumn);
    withColumn.add(createLevels(above).size(), Level.of(column));
    return table.createError(
        column.formatLocation(column.getFirstNumberRow()),
        "this column holds numbers but " + reason,
        List.of(
            Level.toOptions(table, withColumn),
            Level.toOptions(table, withoutColumn),
            table.getSelector().toIgnoreOptions(List.of(column))));
  }
}
