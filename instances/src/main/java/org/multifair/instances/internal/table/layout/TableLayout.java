package org.multifair.instances.internal.table.layout;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.RowSelector;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.options.ReaderOptions.Rows;

/// The role of each row and column of a table. Immutable.
///
/// [DeclaredLayout] fixes the roles that the options name. Each inference step returns a layout
/// with more roles; the reader follows the last one, and [LayoutText] describes it.
public final class TableLayout {
  /// What a column or a row of a table is for.
  public enum Role {
    /// The names of the nodes.
    LEVELS,
    /// The names of the items, unless those are the titles of the ratings.
    ITEM_NAMES,
    /// The agents' utilities, ranks or choices.
    RATINGS,
    /// The weight of the node that a row or a column is about.
    WEIGHTS,
    /// The weights of the groups that a row is in.
    GROUP_WEIGHTS,
    CAPACITIES,
    COPIES,
    /// Marks the pairs that are forbidden.
    CONFLICTS,
    PARENTS,
    /// What the parents refer to.
    IDS,
    /// Skipped by an option.
    IGNORED,
    /// Skipped by inference.
    SKIPPED,
    /// Skipped, but could name the agents if nothing else does.
    SPARE_KEYS,
    /// Skipped, and a sign that a form wrote the table.
    TIMESTAMPS;

    /// Returns whether the instance takes anything from it.
    boolean isRead() {
      return this != IGNORED && this != SKIPPED && this != SPARE_KEYS && this != TIMESTAMPS;
    }
  }

  private final Table table;
  private final Rows rowKind;

  // Only copyAndModify mutates these, on a new copy.
  private final Map<Role, List<Column>> columns = new EnumMap<>(Role.class);
  private final Map<Role, List<Row>> rows = new EnumMap<>(Role.class);
  private final Set<Role> fixedRoles = EnumSet.noneOf(Role.class);
  private final SortedMap<Long, String> skippedRows = new TreeMap<>();
  private List<Level> levels = List.of();
  private Map<Integer, Column> groupWeights = Map.of();
  private @Nullable Cells cells;
  private @Nullable String path;

  TableLayout(Table table, Rows rowKind) {
    this.table = table;
    this.rowKind = rowKind;
  }

  public Table getTable() {
    return table;
  }

  public Rows getRowKind() {
    return rowKind;
  }

  /// Returns the kind of the rating cells; null until it is declared or inferred.
  public @Nullable Cells getCellKind() {
    return cells;
  }

  /// Returns the value of `--path` that tells how names are nested, or null.
  public @Nullable String getPathSeparator() {
    return path;
  }

  /// Returns the levels that columns name, from the top down.
  public List<Level> getLevels() {
    return levels;
  }

  /// Returns the columns of the groups' weights by level, from 0.
  public Map<Integer, Column> getGroupWeights() {
    return groupWeights;
  }

  public List<Column> getColumns(Role... roles) {
    return Stream.of(roles)
        .flatMap(role -> columns.getOrDefault(role, List.of()).stream())
        .toList();
  }

  /// Returns the first column with `role`, or null.
  public @Nullable Column getFirstColumn(Role role) {
    List<Column> all = columns.getOrDefault(role, List.of());
    return all.isEmpty() ? null : all.get(0);
  }

  public List<Row> getRows(Role role) {
    return rows.getOrDefault(role, List.of());
  }

  /// Returns the rows below the header that have no role, each with the reason.
  public SortedMap<Long, String> getSkippedRows() {
    return Collections.unmodifiableSortedMap(skippedRows);
  }

  /// Returns the columns that have none of these roles, from left to right.
  public List<Column> getColumnsWithout(Role... roles) {
    BitSet taken = new BitSet();
    getColumns(roles).forEach(column -> taken.set(column.getIndex()));
    return table.getColumns().stream()
        .filter(column -> !taken.get(column.getIndex()) && !column.isPadding())
        .toList();
  }

  /// Returns the columns that have no role yet.
  public List<Column> getUnassignedColumns() {
    return getColumnsWithout(Role.values());
  }

  public List<Column> getUnassignedColumns(Predicate<Column> test) {
    return getUnassignedColumns().stream().filter(test).toList();
  }

  /// Visits the data rows, adding the row's location to any [org.multifair.model.InputException].
  public void forEach(Consumer<Row> action) {
    Set<Long> others = new HashSet<>(skippedRows.keySet());
    rows.values().forEach(roleRows -> roleRows.forEach(row -> others.add(row.number())));
    table.forEach(row -> {
      if (others.isEmpty() || !others.contains(row.number())) {
        action.accept(row);
      }
    });
  }

  /// Returns up to `maxCount` rows of data.
  public List<Row> getFirstRows(int maxCount) {
    List<Row> first = new ArrayList<>();
    forEach(row -> {
      if (first.size() < maxCount) {
        first.add(row);
      }
    });
    return first;
  }

  /// Records that the rows with the ascending `numbers`, if any, may be data, be skipped, or have
  /// one of `roles`. `--ignore-rows none` makes them data.
  public void addRowAmbiguity(List<Long> numbers, String reason, ReaderOptions... roles) {
    if (numbers.isEmpty() || DeclaredLayout.keepsAllRows(table.getOptions())) {
      return;
    }
    String keep =
        skippedRows.isEmpty()
            ? "none"
            : "none," + RowSelector.formatSelectors(skippedRows.keySet());
    List<ReaderOptions> alternatives = new ArrayList<>();
    alternatives.add(ReaderOptions.of(ReaderOption.IGNORE_ROWS, keep));
    alternatives.add(
        ReaderOptions.of(ReaderOption.IGNORE_ROWS, RowSelector.formatSelectors(numbers)));
    alternatives.addAll(List.of(roles));
    String others = numbers.size() > 1 ? " (and " + (numbers.size() - 1) + " more)" : "";
    table.addAmbiguity("row " + numbers.getFirst() + others + ": " + reason, alternatives);
  }

  /// Records that `option` may have any of `values`, of which this layout assumes the first.
  public void addAmbiguity(String reason, ReaderOption option, Object... values) {
    // An option that names a row means nothing until the rows are known to be items.
    ReaderOptions base =
        rowKind == Rows.ITEMS ? ReaderOptions.of(ReaderOption.ROWS, "items") : ReaderOptions.EMPTY;
    table.addAmbiguity(
        reason,
        ReaderOptions.listAlternatives(option, values).stream().map(base::withAll).toList());
  }

  /// Returns whether inference must leave `role` unchanged, even if nothing has it.
  public boolean isFixed(Role role) {
    return fixedRoles.contains(role);
  }

  /// Returns the result of `step`, or this layout if `role` is fixed.
  public TableLayout inferRole(Role role, UnaryOperator<TableLayout> step) {
    return isFixed(role) ? this : step.apply(this);
  }

  /// Assigns `role`, unless it is fixed, to the first unassigned column that passes `test`.
  public TableLayout assignFirstMatch(Role role, Predicate<Column> test) {
    return isFixed(role)
        ? this
        : with(role, getUnassignedColumns().stream().filter(test).findFirst());
  }

  /// Returns a layout in which every role assigned so far is fixed.
  public TableLayout fixRoles() {
    return copyAndModify(copy -> {
      copy.fixedRoles.addAll(columns.keySet());
      copy.fixedRoles.addAll(rows.keySet());
    });
  }

  public TableLayout with(Role role, List<Column> chosen) {
    return copyAndModify(copy -> copy.columns.put(role, List.copyOf(chosen)));
  }

  public TableLayout with(Role role, Optional<Column> chosen) {
    return with(role, chosen.stream().toList());
  }

  public TableLayout withRows(Role role, List<Row> chosen) {
    return copyAndModify(copy -> copy.rows.put(role, List.copyOf(chosen)));
  }

  public TableLayout withLevels(List<Level> chosen) {
    return with(Role.LEVELS, Level.listColumns(chosen))
        .copyAndModify(copy -> copy.levels = List.copyOf(chosen));
  }

  /// Assigns the weight columns `byLevel`; the last level's is the weight of each row's own node.
  public TableLayout withWeights(Map<Integer, Column> byLevel, int levelCount) {
    SortedMap<Integer, Column> ofGroups = new TreeMap<>(byLevel);
    Column lastLevel = ofGroups.remove(levelCount - 1);
    return with(Role.WEIGHTS, Optional.ofNullable(lastLevel))
        .with(Role.GROUP_WEIGHTS, List.copyOf(ofGroups.values()))
        .copyAndModify(copy -> copy.groupWeights = Collections.unmodifiableMap(ofGroups));
  }

  public TableLayout withCells(@Nullable Cells kind) {
    return copyAndModify(copy -> copy.cells = kind);
  }

  public TableLayout withPath(@Nullable String nesting) {
    return copyAndModify(copy -> copy.path = nesting);
  }

  public TableLayout withSkippedColumns(List<Column> added) {
    return with(
        Role.SKIPPED, Stream.concat(getColumns(Role.SKIPPED).stream(), added.stream()).toList());
  }

  public TableLayout withSkippedRows(Map<Long, String> reasons) {
    return copyAndModify(copy -> copy.skippedRows.putAll(reasons));
  }

  private TableLayout copyAndModify(Consumer<TableLayout> modifier) {
    TableLayout copy = new TableLayout(table, rowKind);
    copy.columns.putAll(columns);
    copy.rows.putAll(rows);
    copy.fixedRoles.addAll(fixedRoles);
    copy.skippedRows.putAll(skippedRows);
    copy.levels = levels;
    copy.groupWeights = groupWeights;
    copy.cells = cells;
    copy.path = path;
    modifier.accept(copy);
    return copy;
  }
}
