package org.multifair.instances.internal.table.reader;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.RowBuilder;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.TextCells;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

/// Reads a table with a row per item and a column per agent.
final class ItemRowsReader {
  private final TableLayout layout;
  private final Table table;
  private final List<Column> columns;
  private final CellReader cells;
  private final TableTree tree;
  private final InstanceBuilder instanceBuilder;
  private final List<TableNode> agents;
  private final List<RowBuilder> builders;
  private final Set<String> items = new LinkedHashSet<>();

  private ItemRowsReader(TableLayout layout) {
    this.layout = layout;
    table = layout.getTable();
    columns = layout.getColumns(Role.RATINGS);
    if (columns.isEmpty()) {
      throw new InputException("there are no agents");
    }
    SizeLimit.checkFlat(columns.size(), table.getRowCount());
    cells = new CellReader(layout);
    tree = new TableTree(layout);
    instanceBuilder = new InstanceBuilder(table.getSource());
    agents = createAgents();
    builders = columns.stream().map(column -> new RowBuilder(table.getSource())).toList();
  }

  /// Adds a leaf for each agent's column. A group's name extends to the right, as a merged cell
  /// does.
  private List<TableNode> createAgents() {
    List<String> names = TableReader.readTitles(layout, "agent", DefaultNames.AGENT_PREFIX);
    List<TableNode> found = new ArrayList<>();
    String[] groups = new String[layout.getRows(Role.LEVELS).size()];
    Arrays.fill(groups, "");
    for (int index = 0; index < columns.size(); index++) {
      for (int level = 0; level < groups.length; level++) {
        String cell = columns.get(index).getCell(layout.getRows(Role.LEVELS).get(level));
        if (!cell.isEmpty() && !cell.equals(groups[level])) {
          Arrays.fill(groups, level, groups.length, "");
          groups[level] = cell;
        }
      }
      Stream<String> above =
          Stream.of(groups).filter(name -> !name.isEmpty()).map(TextCells::unescapeName);
      found.add(tree.getOrAddPath(Stream.concat(above, Stream.of(names.get(index))).toList()));
    }
    return found;
  }

  static Instance read(TableLayout layout) {
    return new ItemRowsReader(layout).readInstance();
  }

  private Instance readInstance() {
    layout.forEach(this::readRow);
    TableReader.forEachRoleCell(
        layout,
        Role.WEIGHTS,
        "weights",
        (index, cell) -> agents.get(index).setWeight(cells.parseWeight(cell)));
    TableReader.forEachRoleCell(
        layout,
        Role.CAPACITIES,
        "capacities",
        (index, cell) -> agents.get(index).setCapacity(cells.parseCount(cell)));
    for (int index = 0; index < agents.size(); index++) {
      agents.get(index).ratings = cells.toUtilities(builders.get(index).build());
    }
    return tree.toInstance(List.copyOf(items), instanceBuilder, cells);
  }

  private void readRow(Row row) {
    Column names = layout.getFirstColumn(Role.ITEM_NAMES);
    String cellText = names == null ? "g" + (items.size() + 1) : names.getCell(row);
    String item = TextCells.unescapeName(cellText);
    if (item.isEmpty() || !items.add(item)) {
      throw new InputException(
          item.isEmpty()
              ? "this row has no name"
              : "item " + MessageFormatter.quote(item) + " is listed twice");
    }
    TableReader.ifCellPresent(
        table,
        row,
        layout.getFirstColumn(Role.COPIES),
        cell -> instanceBuilder.setCopies(item, cells.parseCount(cell)));
    for (int index = 0; index < columns.size(); index++) {
      Column agent = columns.get(index);
      cells.addCell(builders.get(index), agent.getCell(row), row, agent);
    }
  }
}
