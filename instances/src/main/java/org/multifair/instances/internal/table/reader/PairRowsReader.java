package org.multifair.instances.internal.table.reader;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.RowBuilder;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.TextCells;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

/// Reads a table with a row per agent and item. A pair without a row has no number.
final class PairRowsReader {
  /// HotCRP's preferences are negative for "rather not", and from here down a conflict.
  private static final int HOTCRP_CONFLICT = -100;

  /// One agent's rows so far.
  private record Bids(RowBuilder values, Map<Integer, Long> rowOfItem) {}

  private final TableLayout layout;
  private final Table table;
  private final Source source;
  private final Column itemNames;
  private final @Nullable Column valueColumn;
  private final boolean isHotCrp;
  private final CellReader cells;
  private final TableTree tree;
  private final Map<String, Integer> items = new LinkedHashMap<>();
  private final Map<String, Integer> copies = new HashMap<>();
  private final Map<TableNode, Bids> bids = new LinkedHashMap<>();

  private PairRowsReader(TableLayout layout) {
    this.layout = layout;
    table = layout.getTable();
    source = table.getSource();
    itemNames =
        layout.getColumns(Role.ITEM_NAMES).stream()
            .findFirst()
            .orElseThrow(() -> source.createError("--rows pairs", "no column names the items"));
    valueColumn = layout.getFirstColumn(Role.RATINGS);
    isHotCrp =
        valueColumn != null
            && valueColumn.getTitleText().equals("preference")
            && itemNames.getTitleText().equals("paper")
            && !source.getOptions().hasAny(ReaderOption.NEGATIVE, ReaderOption.CHORES)
            && table.getColumns().stream()
                .anyMatch(column -> column.getTitleText().matches("title|email"));
    if (valueColumn == null && source.getOptions().has(ReaderOption.CHORES)) {
      throw source.createError(
          "--chores", "no column holds the pairs' costs; name it with --values");
    }
    cells = new CellReader(layout);
    tree = new TableTree(layout);
  }

  static Instance read(TableLayout layout) {
    return new PairRowsReader(layout).readInstance();
  }

  private Instance readInstance() {
    layout.forEach(this::readRow);
    SizeLimit.checkFlat(bids.size(), items.size());
    NameNormalizer.rejectNearDuplicates(
        bids.keySet().stream().map(agent -> agent.name).toList(), "agents", layout);
    NameNormalizer.rejectNearDuplicates(items.keySet(), "items", layout);
    bids.forEach((agent, agentBids) -> {
      agentBids.values().addMissing();
      agent.ratings =
          cells.toUtilities(
              agentBids
                  .values()
                  .build()
                  .expand(List.copyOf(agentBids.rowOfItem().keySet()), items.size()));
    });
    InstanceBuilder instanceBuilder = new InstanceBuilder(source);
    copies.forEach(instanceBuilder::setCopies);
    return tree.toInstance(List.copyOf(items.keySet()), instanceBuilder, cells);
  }

  private void readRow(Row row) {
    TableNode agent = tree.getOrAddNode(row);
    agent.row = agent.row == 0 ? row.number() : agent.row;
    String item = TextCells.unescapeName(itemNames.getCell(row));
    if (item.isEmpty()) {
      throw source.createError(itemNames.formatLocation(row.number()), "this row names no item");
    }
    int itemIndex = items.computeIfAbsent(item, name -> items.size());
    SizeLimit.ITEMS.check(items.size());
    Bids agentBids =
        bids.computeIfAbsent(agent, key -> new Bids(new RowBuilder(source), new LinkedHashMap<>()));
    Long earlierRow = agentBids.rowOfItem().put(itemIndex, row.number());
    if (earlierRow != null) {
      throw new InputException(
          "%s and %s already have row %d; delete one of the two"
              .formatted(
                  MessageFormatter.quote(agent.name), MessageFormatter.quote(item), earlierRow));
    }
    tree.readWeightsAndCapacity(agent, row, cells);
    TableReader.ifCellPresent(
        table,
        row,
        layout.getFirstColumn(Role.COPIES),
        cell ->
            copies.put(
                item, TableNode.requireConsistent(copies.get(item), cells.parseCount(cell), item)));
    if (isConflict(row)) {
      agentBids.values().addForbidden();
    } else if (valueColumn == null) {
      agentBids.values().add(BigFraction.ONE);
    } else {
      cells.addCell(
          agentBids.values(),
          isHotCrp ? convertHotCrpPreference(valueColumn.getCell(row)) : valueColumn.getCell(row),
          row,
          valueColumn);
    }
  }

  private boolean isConflict(Row row) {
    Column conflicts = layout.getFirstColumn(Role.CONFLICTS);
    String cell = conflicts == null ? "" : conflicts.getCell(row);
    return !CellReader.isBlank(cell)
        && !cell.matches("0(\\.0*)?")
        && CellWords.parseAnswer(cell) != 2;
  }

  /// Maps a negative HotCRP preference to "0" or "conflict", and leaves other cells unchanged.
  private String convertHotCrpPreference(String cell) {
    if (!cell.matches("-\\d{1,9}")) {
      return cell;
    }
    source.warnOnce(
        "negative",
        () ->
            "negative preferences are read as 0, and from %d down as conflicts, as HotCRP means them; to forbid them all, pass --negative forbidden"
                .formatted(HOTCRP_CONFLICT));
    return Integer.parseInt(cell) <= HOTCRP_CONFLICT ? "conflict" : "0";
  }
}
