package org.multifair.instances.internal.table.layout;

import static org.multifair.instances.options.ReaderOptions.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Header;
import org.multifair.instances.internal.table.cells.RowSelector;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Rows;
import org.multifair.instances.support.MessageFormatter;

/// Converts the options into the fixed roles of a layout. [LayoutText] is the inverse.
public final class DeclaredLayout {

  private DeclaredLayout() {}

  /// Returns whether an option names a row or a column, which a bare matrix has no use for.
  public static boolean declaresRoles(ReaderOptions options) {
    return options.hasAny(
            ReaderOption.PLAIN,
            ReaderOption.ITEMS,
            ReaderOption.WEIGHTS,
            ReaderOption.CAPACITY_FROM,
            ReaderOption.COPIES_FROM,
            ReaderOption.CONFLICTS_FROM,
            ReaderOption.PARENTS,
            ReaderOption.PATH)
        || !getLevelSelectors(options).isEmpty()
        || !getIgnoredRowNames(options).isEmpty()
        || !getIgnoredColumnSelectors(options).isEmpty();
  }

  /// Returns whether `--ignore-rows none` forbids skipping any row that is not listed.
  public static boolean keepsAllRows(ReaderOptions options) {
    return options.getList(ReaderOption.IGNORE_ROWS).contains(NONE);
  }

  private static List<String> getIgnoredColumnSelectors(ReaderOptions options) {
    return options.getList(ReaderOption.IGNORE).stream()
        .filter(DeclaredLayout::isSpecified)
        .toList();
  }

  private static List<String> getLevelSelectors(ReaderOptions options) {
    return NONE.equals(options.get(ReaderOption.LEVELS))
        ? List.of()
        : options.getList(ReaderOption.LEVELS);
  }

  /// Returns the kind of rows that `options` declare or imply; by default agents.
  public static Rows getRowKind(ReaderOptions options, Header header) {
    if (options.getRows() != null) {
      return options.getRows();
    }
    if (options.has(ReaderOption.VALUES)) {
      return Rows.PAIRS;
    }
    // Only items have copies, so a column of them says what the rows are.
    String copies = options.get(ReaderOption.COPIES_FROM);
    return copies != null
            && isSpecified(copies)
            && header.isPresent()
            && RowSelector.hasCell(copies, header.row())
        ? Rows.ITEMS
        : Rows.AGENTS;
  }

  /// Returns the selector for the row of the items' copies or the agents' capacities; null if there
  /// is none.
  public static @Nullable String getCountRowSelector(ReaderOptions options, Rows kind) {
    return switch (kind) {
      case AGENTS -> options.get(ReaderOption.COPIES_FROM);
      case ITEMS -> options.get(ReaderOption.CAPACITY_FROM);
      case PAIRS -> null;
    };
  }

  /// Returns the test for the rows that a table must exclude for [#of] to find them.
  public static Predicate<Row> createExclusionTest(ReaderOptions options, Rows kind) {
    List<String> selectors = new ArrayList<>(getIgnoredRowNames(options));
    Stream.ofNullable(getCountRowSelector(options, kind))
        .filter(DeclaredLayout::isSpecified)
        .forEach(selectors::add);
    return row ->
        !selectors.isEmpty()
            && selectors.stream().anyMatch(selector -> RowSelector.matches(selector, row));
  }

  /// Returns whether the option for the agents' weights or capacities names a row, and no column.
  public static boolean describesAgentsByRow(Table table) {
    for (String selector :
        Arrays.asList(
            table.getOptions().get(ReaderOption.WEIGHTS),
            table.getOptions().get(ReaderOption.CAPACITY_FROM))) {
      if (selector != null
          && isSpecified(selector)
          && RowSelector.isName(selector)
          && !RowSelector.hasCell(selector, table.getHeader().row())) {
        Predicate<Row> matchesName = row -> RowSelector.hasCell(selector, row);
        if (table.getExcludedRows().stream().anyMatch(matchesName)
            || !table.findRows(matchesName).isEmpty()) {
          return true;
        }
      }
    }
    return false;
  }

  /// Returns the columns that `--ignore` does not skip.
  public static List<Column> listUsableColumns(Table table) {
    ReaderOptions options = table.getOptions();
    List<Column> columns = new ArrayList<>(table.getColumns());
    columns.removeAll(
        Set.copyOf(table.getSelector().selectAll(getIgnoredColumnSelectors(options), "--ignore")));
    return columns;
  }

  /// Returns a layout in which nothing has a role.
  public static TableLayout createEmpty(Table table) {
    return new TableLayout(table, Rows.AGENTS);
  }

  public static TableLayout of(Table table, Rows kind) {
    ReaderOptions options = table.getOptions();
    if (kind != Rows.AGENTS
        && (isSpecified(options.get(ReaderOption.PARENTS))
            || isSpecified(options.get(ReaderOption.PATH)))) {
      throw table.createError("", "--parents and --path require --rows agents");
    }
    TableLayout layout =
        new TableLayout(table, kind)
            .withCells(options.getCells())
            .withPath(options.get(ReaderOption.PATH))
            .with(
                Role.IGNORED,
                table.getSelector().selectAll(getIgnoredColumnSelectors(options), "--ignore"))
            .withSkippedRows(findIgnoredRows(table));
    layout = kind == Rows.ITEMS ? withAgentsInColumns(layout) : withAgentsInRows(layout);
    layout =
        kind == Rows.AGENTS
            ? withCountRow(layout, Role.COPIES, "--copies-from")
            : withColumn(
                layout, Role.COPIES, options.get(ReaderOption.COPIES_FROM), "--copies-from");
    if (kind == Rows.PAIRS) {
      layout = withColumn(layout, Role.RATINGS, options.get(ReaderOption.VALUES), "--values");
    }
    layout =
        withColumn(
            layout, Role.CONFLICTS, options.get(ReaderOption.CONFLICTS_FROM), "--conflicts-from");
    return withItems(layout).fixRoles();
  }

  /// Returns the completed `layout`; throws if an option contradicts it.
  public static TableLayout validate(TableLayout layout) {
    Table table = layout.getTable();
    int levelCount = layout.getLevels().size();
    int weightCount = getWeightSelectors(table).size();
    if (layout.getRowKind() != Rows.ITEMS && weightCount > 1 && weightCount != levelCount) {
      throw table.createError(
          "--weights",
          "the table has %s; name one column, or one for each level from the top, with none for a level that has no weights"
              .formatted(MessageFormatter.formatCount(levelCount, "level")));
    }
    if (layout.getRowKind() != Rows.PAIRS && layout.getFirstColumn(Role.CONFLICTS) != null) {
      throw table.createError("--conflicts-from", "requires --rows pairs");
    }
    if (layout.getRowKind() != Rows.AGENTS && layout.getColumns(Role.ITEM_NAMES).size() > 1) {
      throw table.createError("--items", "must name one column if the rows are items or pairs");
    }
    if (RowPaths.areNested(layout) && levelCount != 1) {
      throw table.createError(
          isSpecified(layout.getPathSeparator()) ? "--path" : "--parents",
          "name the one column of names with --levels");
    }
    return layout;
  }

  /// Returns whether `selector` is neither null nor `none`.
  static boolean isSpecified(@Nullable String selector) {
    return selector != null && !selector.equals(NONE);
  }

  /// Returns the names in `--ignore-rows`; the sheet itself skips the rows listed by number.
  private static List<String> getIgnoredRowNames(ReaderOptions options) {
    return options.getList(ReaderOption.IGNORE_ROWS).stream()
        .filter(name -> isSpecified(name) && RowSelector.isName(name))
        .toList();
  }

  private static Map<Long, String> findIgnoredRows(Table table) {
    Map<Long, String> ignored = new HashMap<>();
    for (String name : getIgnoredRowNames(table.getOptions())) {
      selectRows(name, "--ignore-rows", table.getExcludedRows(), table)
          .forEach(row -> ignored.put(row.number(), "as asked"));
    }
    return ignored;
  }

  private static TableLayout withAgentsInRows(TableLayout initialLayout) {
    Table table = initialLayout.getTable();
    ReaderOptions options = table.getOptions();
    TableLayout layout =
        !options.has(ReaderOption.LEVELS)
            ? initialLayout
            : initialLayout.withLevels(Level.parseLevels(table, getLevelSelectors(options)));
    List<String> selectors = getWeightSelectors(table);
    Map<Integer, Column> weights = new HashMap<>();
    for (int level = 0; level < selectors.size(); level++) {
      if (isSpecified(selectors.get(level).strip())) {
        weights.put(level, table.getSelector().selectOne(selectors.get(level), "--weights"));
      }
    }
    layout = selectors.isEmpty() ? layout : layout.withWeights(weights, selectors.size());
    layout =
        withColumn(
            layout, Role.CAPACITIES, options.get(ReaderOption.CAPACITY_FROM), "--capacity-from");
    layout = withColumn(layout, Role.PARENTS, options.get(ReaderOption.PARENTS), "--parents");
    Column parents = layout.getFirstColumn(Role.PARENTS);
    return parents == null ? layout : RowPaths.withParents(layout, parents);
  }

  private static List<String> getWeightSelectors(Table table) {
    String list = table.getOptions().get(ReaderOption.WEIGHTS);
    if (list == null) {
      return List.of();
    }
    return table.getSelector().findByTitle(list).isPresent()
        ? List.of(list)
        : List.of(list.split(",", -1));
  }

  /// Assigns the rows that the options name as the agents' levels, weights and capacities.
  private static TableLayout withAgentsInColumns(TableLayout initialLayout) {
    Table table = initialLayout.getTable();
    TableLayout layout = withCountRow(initialLayout, Role.CAPACITIES, "--capacity-from");
    List<String> levels = getLevelSelectors(table.getOptions());
    if (table.getOptions().has(ReaderOption.LEVELS)) {
      layout =
          layout.withRows(
              Role.LEVELS,
              levels.stream().map(selector -> findRowAboveHeader(table, selector)).toList());
    }
    String weights = table.getOptions().get(ReaderOption.WEIGHTS);
    if (weights == null) {
      return layout;
    }
    Optional<Column> ofItems = table.getSelector().findByTitle(weights);
    if (ofItems.isPresent() && RowSelector.isName(weights)) {
      // A column of weights describes items, not agents, so it is ignored.
      return layout.with(
          Role.IGNORED,
          Stream.concat(layout.getColumns(Role.IGNORED).stream(), ofItems.stream()).toList());
    }
    List<Row> rows = new ArrayList<>(table.getExcludedRows());
    rows.addAll(table.findRows(row -> RowSelector.matches(weights, row)));
    return layout.withRows(Role.WEIGHTS, selectRows(weights, "--weights", rows, table));
  }

  private static Row findRowAboveHeader(Table table, String selector) {
    for (Row row : table.getSheet().getRowsBefore(table.getHeader().row().number())) {
      if (RowSelector.matches(selector, row)) {
        return row;
      }
    }
    throw table.createError(
        "--rows items",
        "the columns are then agents, so --levels lists rows above the header by number; --tree groups the agents too");
  }

  private static TableLayout withCountRow(TableLayout layout, Role role, String option) {
    Table table = layout.getTable();
    String selector = getCountRowSelector(table.getOptions(), layout.getRowKind());
    return selector == null
        ? layout
        : layout.withRows(role, selectRows(selector, option, table.getExcludedRows(), table));
  }

  /// Returns the `candidates` that match `selector`; throws if there is none, unless it is `none`.
  private static List<Row> selectRows(
      String selector, String option, List<Row> candidates, Table table) {
    List<Row> rows =
        candidates.stream()
            .filter(row -> isSpecified(selector) && RowSelector.matches(selector, row))
            .toList();
    if (rows.isEmpty() && isSpecified(selector)) {
      throw table.createError(
          option, "no row below the header is called " + MessageFormatter.quote(selector));
    }
    return rows;
  }

  private static TableLayout withColumn(
      TableLayout layout, Role role, @Nullable String selector, String option) {
    if (selector == null) {
      return layout;
    }
    return layout.with(
        role,
        isSpecified(selector)
            ? List.of(layout.getTable().getSelector().selectOne(selector, option))
            : List.of());
  }

  /// Assigns the columns of `--items`, except those in its ranges that have another role.
  private static TableLayout withItems(TableLayout layout) {
    Table table = layout.getTable();
    List<String> selectors = table.getOptions().getList(ReaderOption.ITEMS);
    Role role = layout.getRowKind() == Rows.AGENTS ? Role.RATINGS : Role.ITEM_NAMES;
    if (selectors.isEmpty()) {
      return layout;
    }
    if (selectors.equals(List.of(NONE)) && table.getSelector().findByTitle(NONE).isEmpty()) {
      return layout.with(role, List.of());
    }
    Set<Column> assigned = Set.copyOf(layout.getColumns(Role.values()));
    List<Column> items = new ArrayList<>(table.getSelector().selectAll(selectors, "--items"));
    items.removeIf(column ->
        assigned.contains(column) || (column.isPadding() && table.getHeader().isPresent()));
    return layout.with(role, items);
  }
}
