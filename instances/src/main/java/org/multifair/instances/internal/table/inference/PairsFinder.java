package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.DeclaredLayout;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.model.InputException;

/// Recognizes a table with a row per agent and item, as lists of bids are exported.
final class PairsFinder {
  /// Each comparison of titled columns reads the table again, so beyond these counts the first is
  /// taken.
  private static final int MAX_ITEM_COLUMNS = 3;

  private static final int MAX_AGENT_COLUMNS = 5;

  private static final ReaderOptions AGENT_ROWS = ReaderOptions.of(ReaderOption.ROWS, "agents");
  private static final ReaderOptions PAIR_ROWS = ReaderOptions.of(ReaderOption.ROWS, "pairs");

  private PairsFinder() {}

  /// Returns the layout of pairs; empty unless `isDeclared` or the rows look like pairs.
  static Optional<TableLayout> inferLayout(TableLayout initialLayout, boolean isDeclared) {
    boolean hasNoLevels = initialLayout.isFixed(Role.LEVELS) && initialLayout.getLevels().isEmpty();
    if (!isDeclared
        && (hasNoLevels
            || initialLayout.getColumns(Role.ITEM_NAMES).size() > 1
            || initialLayout.getCellKind() == Cells.CHOICES)) {
      return Optional.empty();
    }
    TableLayout titled =
        initialLayout
            .withSkippedColumns(
                initialLayout.getUnassignedColumns(
                    column -> isMetadata(initialLayout.getTable(), column)))
            .assignFirstMatch(
                Role.RATINGS,
                column -> column.hasCategory(HeaderCategory.VALUE) && !column.getTitle().isKey())
            .inferRole(Role.ITEM_NAMES, PairsFinder::assignItemColumn)
            .inferRole(Role.LEVELS, PairsFinder::assignAgentColumn);
    return assignByPosition(titled, isDeclared)
        .filter(layout -> isDeclared || areLikelyPairs(layout, titled))
        .map(layout -> assignRemainingRoles(layout));
  }

  /// Records an ambiguity if the only item, under leaf names that recur across groups, may be the
  /// pairs' values.
  static void checkForPairs(TableLayout agents) {
    List<Level> levels = agents.getLevels();
    List<Column> ratings = agents.getColumns(Role.RATINGS);
    int last = levels.size() - 1;
    Table table = agents.getTable();
    if (last > 1
        && ratings.size() == 1
        && table.allowsInference()
        && 2L * levels.get(last).getFirstColumn().getWordCounts().size() <= table.getRowCount()) {
      Column items = levels.get(last).getFirstColumn();
      table.addAmbiguity(
          "column " + items.getDisplayName() + " may name agents or items",
          List.of(
              AGENT_ROWS,
              PAIR_ROWS
                  .withAll(Level.toOptions(table, levels.subList(0, last)))
                  .with(ReaderOption.ITEMS, table.getSelector().formatSelector(items))
                  .with(ReaderOption.VALUES, table.getSelector().formatSelectors(ratings))));
    }
  }

  private static boolean isMetadata(Table table, Column column) {
    boolean isIndex =
        column.getIndex() == 0
            && column.isInteger()
            && (column.getTitleText().isEmpty() || column.hasCategory(HeaderCategory.INDEX));
    return (isIndex && table.getColumns().size() > 3 && table.getHeader().isPresent())
        || column.hasCategory(HeaderCategory.STAMP)
        || (column.containsDates() && column.containsTimestamps());
  }

  /// Assigns the column with an item's title that distinguishes the most items.
  private static TableLayout assignItemColumn(TableLayout layout) {
    List<Column> titled =
        layout.getUnassignedColumns(column ->
            column.hasCategory(HeaderCategory.GOOD, HeaderCategory.ITEM) && !column.isBlank());
    List<Level> candidates = titled.stream().map(Level::of).toList();
    return layout.with(
        Role.ITEM_NAMES,
        findMostDistinct(layout.getTable(), candidates, MAX_ITEM_COLUMNS)
            .map(Level::getFirstColumn));
  }

  /// Assigns the agents' names; or their numbers or addresses, if those distinguish more agents.
  private static TableLayout assignAgentColumn(TableLayout layout) {
    List<Level> people =
        new ArrayList<>(
            LevelsFinder.createLevels(
                layout.getUnassignedColumns(
                    column -> column.hasPersonTitle() && column.getTextCount() > 0)));
    layout
        .getUnassignedColumns(column ->
            (column.hasCategory(HeaderCategory.AGENT) && column.isInteger())
                || column.containsEmails())
        .forEach(column -> people.add(Level.of(column)));
    TableLayout named =
        layout.withLevels(
            findMostDistinct(layout.getTable(), people, MAX_AGENT_COLUMNS).stream().toList());
    return named.withSkippedColumns(
        named.getUnassignedColumns(Set.copyOf(Level.listColumns(people))::contains));
  }

  /// Returns the candidate with the most distinct values, or the first if there are over
  /// `maxCandidates`.
  private static Optional<Level> findMostDistinct(
      Table table, List<Level> candidates, int maxCandidates) {
    return candidates.size() > maxCandidates
        ? Optional.of(candidates.get(0))
        : candidates.stream()
            .max(Comparator.comparingLong(level -> table.countDistinct(level.columns())));
  }

  /// Returns the unassigned columns whose titles imply no role.
  private static List<Column> findUnclassifiedColumns(TableLayout layout) {
    return layout.getUnassignedColumns(column ->
        !column.hasCategory(
                HeaderCategory.CONFLICT,
                HeaderCategory.WEIGHT,
                HeaderCategory.CAPACITY,
                HeaderCategory.COPIES)
            && !(column.hasCategory(HeaderCategory.REMARK) && !column.isNumeric()));
  }

  /// Assigns the roles that the titles left open to the remaining columns in order; empty if they
  /// do not fit.
  private static Optional<TableLayout> assignByPosition(TableLayout titled, boolean isDeclared) {
    Table table = titled.getTable();
    Column item = titled.getFirstColumn(Role.ITEM_NAMES);
    boolean hasValueTitle = titled.getFirstColumn(Role.RATINGS) != null;
    int missingRoleCount = (item == null ? 1 : 0) + (titled.getLevels().isEmpty() ? 1 : 0);
    List<Column> all = findUnclassifiedColumns(titled);
    TableLayout layout = titled;
    if (!hasValueTitle
        && all.size() == missingRoleCount + 1
        && !all.get(missingRoleCount).hasCategory(HeaderCategory.GROUP)) {
      layout = titled.assignFirstMatch(Role.RATINGS, all.get(missingRoleCount)::equals);
    } else if (!hasValueTitle && missingRoleCount > 0 && all.size() == missingRoleCount) {
      layout =
          titled.assignFirstMatch(
              Role.RATINGS, column -> column.hasCategory(HeaderCategory.WEIGHT));
    }
    List<Column> rest = findUnclassifiedColumns(layout);
    if (missingRoleCount > 0 && rest.size() != missingRoleCount) {
      if (item != null && hasValueTitle) {
        rejectAmbiguousLevels(table, rest, item);
      }
      if (isDeclared) {
        throw table.createError(
            "--rows pairs",
            "name the agents' column with --levels, the items' with --items and the utilities' with --values");
      }
      return Optional.empty();
    }
    if (missingRoleCount == 2) {
      Column value = layout.getFirstColumn(Role.RATINGS);
      if (isDeclared
          || (value != null
              && PairDetector.arePairs(
                  table, rest.get(0), rest.get(1), hasValueTitle || value.isText()))) {
        boolean mayBeWide =
            !isDeclared
                && value != null
                && value.isNumeric()
                && !value.hasCategory(HeaderCategory.WEIGHT);
        throw createAgentColumnError(table, rest, mayBeWide);
      }
      return Optional.empty();
    }
    if (item == null) {
      return Optional.of(layout.with(Role.ITEM_NAMES, rest));
    }
    return Optional.of(
        missingRoleCount == 0 ? layout : layout.withLevels(List.of(new Level(rest))));
  }

  /// Throws if several columns of `names`, beside items that repeat, may be the agents' levels.
  private static void rejectAmbiguousLevels(Table table, List<Column> names, Column item) {
    if (names.size() > 1
        && names.stream().allMatch(Column::isText)
        && table.countDistinct(item) < table.getRowCount()
        && table.isUniqueKey(Stream.concat(names.stream(), Stream.of(item)).toList())) {
      throw table.createError(
          "",
          "each row seems to hold an agent and an item, under several levels",
          List.of(
              PAIR_ROWS.withAll(Level.toOptions(table, Level.createSortedLevels(table, names)))));
    }
  }

  private static InputException createAgentColumnError(
      Table table, List<Column> candidates, boolean mayBeWide) {

    List<ReaderOptions> repairs = new ArrayList<>(mayBeWide ? List.of(AGENT_ROWS) : List.of());
    candidates.forEach(column ->
        repairs.add(PAIR_ROWS.withAll(Level.toOptions(table, List.of(Level.of(column))))));
    return table.createError(
        "",
        "each row seems to hold an agent and an item, but the agents' column is ambiguous",
        repairs);
  }

  /// Returns whether the rows look like pairs. The fewer roles `byTitles` has, the more evidence is
  /// required.
  private static boolean areLikelyPairs(TableLayout layout, TableLayout byTitles) {
    Table table = layout.getTable();
    Column item = layout.getColumns(Role.ITEM_NAMES).get(0);
    boolean hasValues = layout.getFirstColumn(Role.RATINGS) != null;
    boolean hasValueTitle = byTitles.getFirstColumn(Role.RATINGS) != null;
    boolean hasBothTitles =
        byTitles.getFirstColumn(Role.ITEM_NAMES) != null && !byTitles.getLevels().isEmpty();
    List<Column> rest = findUnclassifiedColumns(layout);
    boolean moreNumbers =
        rest.stream().anyMatch(column -> column.isNumeric() && !column.getTitle().isKey());
    boolean hasItemNames = item.getTextCount() > 0 || item.getTitle().isKey();
    if (item.hasCategory(HeaderCategory.GOOD, HeaderCategory.ITEM)
        && hasValueTitle
        && (hasItemNames || (hasBothTitles && item.isInteger()))
        && !moreNumbers) {
      return true;
    }
    if ((!item.isInteger() && item.getTextCount() == 0)
        || (!hasValueTitle && !rest.isEmpty() && (hasValues || moreNumbers || rest.size() > 2))
        || table.isUniqueKey(layout.getColumns(Role.LEVELS))) {
      return false;
    }
    boolean pairsDiffer = table.isUniqueKey(layout.getColumns(Role.LEVELS, Role.ITEM_NAMES));
    boolean itemsRepeat = table.countDistinct(item) < table.getRowCount();
    if (hasBothTitles) {
      return hasValueTitle || (pairsDiffer && (hasItemNames || itemsRepeat));
    }
    boolean likeItems = item.isText() ? hasValueTitle || itemsRepeat : hasValueTitle && itemsRepeat;
    return hasValues && pairsDiffer && likeItems && !item.hasCategory(HeaderCategory.GROUP);
  }

  private static TableLayout assignRemainingRoles(TableLayout pairs) {
    TableLayout layout =
        pairs
            .inferRole(Role.RATINGS, PairsFinder::assignValueColumn)
            .assignFirstMatch(Role.CONFLICTS, column -> column.hasCategory(HeaderCategory.CONFLICT))
            .assignFirstMatch(Role.COPIES, column -> containsCopies(pairs, column))
            .inferRole(Role.LEVELS, PairsFinder::addGroupLevels)
            .inferRole(Role.WEIGHTS, WeightsFinder::assignWeightColumns)
            .inferRole(Role.CAPACITIES, CountsFinder::assignCapacityColumn)
            .inferRole(Role.WEIGHTS, WeightsFinder::assignToLevels);
    layout = layout.withSkippedColumns(layout.getUnassignedColumns());
    return CountsFinder.assignCountRow(CellKinds.infer(DeclaredLayout.validate(layout)));
  }

  /// Assigns the ratings; throws if several columns may hold them.
  private static TableLayout assignValueColumn(TableLayout pairs) {
    Table table = pairs.getTable();
    boolean hasValues = pairs.getFirstColumn(Role.RATINGS) != null;
    // A list of a graph's edges calls their values weights.
    Predicate<Column> ofEdges =
        column ->
            column.hasCategory(HeaderCategory.WEIGHT)
                && !table.dependsOn(column, pairs.getColumns(Role.LEVELS));
    TableLayout layout =
        hasValues || pairs.isFixed(Role.WEIGHTS)
            ? pairs
            : pairs.assignFirstMatch(Role.RATINGS, ofEdges);
    Predicate<Column> isUntitledNumber =
        column ->
            column.isNumeric()
                && column.hasCategory(HeaderCategory.NONE, HeaderCategory.REMARK)
                && !column.getTitle().isKey();
    List<Column> candidates =
        layout.getUnassignedColumns(column ->
            (column.hasCategory(HeaderCategory.VALUE) && !column.isBlank())
                || (!hasValues && isUntitledNumber.test(column)));
    if (!candidates.isEmpty()) {
      throw table.createError(
          table.getHeader().row().formatLocation(),
          "each row holds an agent and an item, but several columns may hold the utilities",
          Stream.concat(layout.getColumns(Role.RATINGS).stream(), candidates.stream())
              .map(column ->
                  ReaderOptions.of(ReaderOption.VALUES, table.getSelector().formatSelector(column)))
              .toList());
    }
    return layout;
  }

  /// Returns whether `column` holds copies. A capacity does if it depends on the item and not on
  /// the agent.
  private static boolean containsCopies(TableLayout pairs, Column column) {
    if (column.getTextCount() > 0 || !column.hasCategory(HeaderCategory.CAPACITY)) {
      return column.getTextCount() == 0 && column.hasCategory(HeaderCategory.COPIES);
    }
    Table table = pairs.getTable();
    boolean ofItems = table.dependsOn(column, pairs.getColumns(Role.ITEM_NAMES));
    boolean ofAgents = table.dependsOn(column, pairs.getColumns(Role.LEVELS));
    if (ofItems && ofAgents && column.getTitle().words().matches("[ck]apa.*")) {
      throw table.createError(
          table.getHeader().row().formatLocation(column.getIndex()),
          "this may be the items' capacity or the agents'",
          Stream.of(ReaderOption.COPIES_FROM, ReaderOption.CAPACITY_FROM)
              .map(option -> PAIR_ROWS.with(option, table.getSelector().formatSelector(column)))
              .toList());
    }
    return ofItems && !ofAgents;
  }

  /// Adds the group columns above the agents; throws if an agent appears in several groups.
  private static TableLayout addGroupLevels(TableLayout pairs) {
    Table table = pairs.getTable();
    List<Column> groups =
        pairs.getUnassignedColumns(
            column -> column.hasCategory(HeaderCategory.GROUP) && !column.isBlank());
    List<Level> levels = new ArrayList<>(Level.createSortedLevels(table, groups));
    levels.addAll(pairs.getLevels());
    for (Column group : groups) {
      if (!table.dependsOn(group, pairs.getColumns(Role.LEVELS))) {
        throw table.createError(
            "column " + group.getDisplayName(),
            "one name appears under several of these groups",
            List.of(
                Level.toOptions(table, levels),
                table.getSelector().toIgnoreOptions(List.of(group))));
      }
    }

    return pairs.withLevels(levels);
  }
}
