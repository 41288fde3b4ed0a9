package org.multifair.instances.internal.table.inference;

import java.util.Optional;
import java.util.function.Predicate;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Header;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.DeclaredLayout;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.RowPaths;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.options.ReaderOptions.Rows;

/// Infers a table's layout. The user's options come first, then the titles, then the contents. Each
/// step is a function from one layout to the next. Where several readings are plausible, a step
/// records an ambiguity with the options that select each, and continues with the first.
public final class LayoutInference {
  private LayoutInference() {}

  public static TableLayout inferLayout(Sheet sheet) {
    TableLayout layout = assignRoles(sheet);
    layout.getTable().requireResults(layout.getColumns(Role.LEVELS, Role.ITEM_NAMES, Role.RATINGS));
    CellKinds.checkRanks(layout);
    CellKinds.checkCosts(layout);
    return layout;
  }

  private static TableLayout assignRoles(Sheet sheet) {
    ReaderOptions options = sheet.getSource().getOptions();
    Header header = HeaderFinder.findHeader(sheet);
    Rows kind = DeclaredLayout.getRowKind(options, header);
    boolean isMatrix =
        !header.isPresent()
            && HeaderFinder.isAllNumbers(header.row())
            && kind == Rows.AGENTS
            && options.getCells() != Cells.CHOICES
            && !DeclaredLayout.declaresRoles(options);
    // Three columns of numbers may be an agent, an item and a score.
    if (isMatrix && header.row().cells().size() != 3) {
      return MatrixFinder.inferLayout(sheet, header.row());
    }
    Table table = buildTable(sheet, header, kind);
    if (!options.has(ReaderOption.ITEMS)) {
      table.requireResults(DeclaredLayout.listUsableColumns(table));
    }
    if (options.has(ReaderOption.PLAIN)) {
      return assignByPosition(ParentLinks.assignParents(DeclaredLayout.of(table, kind)));
    }
    if (kind != Rows.AGENTS) {
      return inferPairRows(table)
          .orElseGet(() -> ItemRowsFinder.inferLayout(DeclaredLayout.of(table, kind)));
    }
    if (options.getRows() == null
        && DeclaredLayout.describesAgentsByRow(table)
        && ItemRowsFinder.detectItemRows(DeclaredLayout.createEmpty(table))) {
      return inferItemRows(table);
    }
    TableLayout declared = ParentLinks.assignParents(DeclaredLayout.of(table, kind));
    if (RowPaths.areNested(declared)) {
      return inferAgentRows(declared);
    }
    Optional<TableLayout> pairs =
        declared.getRows(Role.COPIES).isEmpty() ? inferPairRows(table) : Optional.empty();
    return pairs.orElseGet(() ->
        isMatrix ? MatrixFinder.inferLayout(sheet, header.row()) : inferAgentOrItemRows(declared));
  }

  private static Table buildTable(Sheet sheet, Header header, Rows kind) {
    ReaderOptions options = sheet.getSource().getOptions();
    Predicate<Row> named = DeclaredLayout.createExclusionTest(options, kind);
    boolean infersCountRow =
        !options.has(ReaderOption.PLAIN)
            && DeclaredLayout.getCountRowSelector(options, kind) == null;
    return new Table(
        sheet,
        header,
        named.or(row -> infersCountRow && CountsFinder.isCountRow(row, header, sheet.getSource())));
  }

  /// Returns the layout with a row per agent and item; empty if the rows are no pairs.
  private static Optional<TableLayout> inferPairRows(Table table) {
    boolean isDeclared =
        DeclaredLayout.getRowKind(table.getOptions(), table.getHeader()) == Rows.PAIRS;
    if (!isDeclared && (table.getOptions().getRows() != null || table.hasConvertHeader())) {
      return Optional.empty();
    }
    Table pairTable =
        HeaderFinder.isHeaderAPair(table)
            ? buildTable(table.getSheet(), Header.createAbsent(table.getHeader().row()), Rows.PAIRS)
            : table;
    return PairsFinder.inferLayout(DeclaredLayout.of(pairTable, Rows.PAIRS), isDeclared)
        .map(RowChecks::checkRows);
  }

  private static TableLayout inferAgentOrItemRows(TableLayout declared) {
    Table table = declared.getTable();
    if (table.getOptions().getRows() != null
        || table.hasConvertHeader()
        || !ItemRowsFinder.detectItemRows(declared)) {
      return inferAgentRows(declared);
    }
    if (declared.getFirstColumn(Role.CAPACITIES) != null
        || !declared.getRows(Role.COPIES).isEmpty()) {
      throw table.createError("", "the rows may be agents or items", ItemRowsFinder.ROW_KINDS);
    }
    return inferItemRows(table);
  }

  private static TableLayout inferItemRows(Table table) {
    // The options select different rows once the rows are items, so the table is rebuilt.
    Table itemTable =
        DeclaredLayout.declaresRoles(table.getOptions())
            ? buildTable(table.getSheet(), table.getHeader(), Rows.ITEMS)
            : table;
    return ItemRowsFinder.inferLayout(DeclaredLayout.of(itemTable, Rows.ITEMS));
  }

  private static TableLayout inferAgentRows(TableLayout declared) {
    Table table = declared.getTable();
    HeaderFinder.rejectSecondHeader(table);
    TableLayout described =
        MetadataFinder.skipMetadata(declared)
            .inferRole(Role.WEIGHTS, WeightsFinder::assignWeightColumns)
            .inferRole(Role.CAPACITIES, CountsFinder::assignCapacityColumn);
    // Names and ratings may both be words, so the levels are inferred by excluding the ratings.
    RatingsFinder ratings = new RatingsFinder(described);
    TableLayout named =
        described.inferRole(Role.LEVELS, layout -> LevelsFinder.inferLevels(layout, ratings));
    TableLayout layout =
        ratings.assignRatings(named).inferRole(Role.WEIGHTS, WeightsFinder::assignToLevels);
    if (table.allowsInference()
        && !layout.isFixed(Role.RATINGS)
        && layout.getColumns(Role.RATINGS).stream().allMatch(Column::isBlank)) {
      throw table.createError(
          table.getHeader().row().formatLocation(),
          "no column holds utilities; if the cells are not split correctly, name their separator with --delimiter");
    }
    HeaderFinder.checkHeader(layout);
    if (table.getOptions().getRows() == null && !layout.isFixed(Role.LEVELS)) {
      PairsFinder.checkForPairs(layout);
    }
    layout = NameNesting.inferNesting(DeclaredLayout.validate(layout));
    return CountsFinder.assignCountRow(ColumnChecks.checkColumns(RowChecks.checkRows(layout)));
  }

  /// Implements `--plain`: the first unassigned columns take the required roles.
  private static TableLayout assignByPosition(TableLayout declared) {
    TableLayout layout = declared;
    if (layout.getRowKind() != Rows.ITEMS && !layout.isFixed(Role.LEVELS)) {
      layout =
          layout.withLevels(
              layout.getUnassignedColumns().stream().limit(1).map(Level::of).toList());
    }
    if (layout.getRowKind() != Rows.AGENTS) {
      layout = layout.assignFirstMatch(Role.ITEM_NAMES, column -> true);
    }
    long maxRatingColumns = layout.getRowKind() == Rows.PAIRS ? 1 : Long.MAX_VALUE;
    layout =
        layout.inferRole(
            Role.RATINGS,
            current ->
                current.with(
                    Role.RATINGS,
                    current.getUnassignedColumns().stream().limit(maxRatingColumns).toList()));
    return CellKinds.infer(DeclaredLayout.validate(layout));
  }
}
