package org.multifair.instances.internal.table.reader;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.internal.io.RowBuilder;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.RowPaths;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Instance;

/// Reads a table with a row per node: its levels, perhaps a weight and a capacity, and its ratings.
final class AgentRowsReader {
  private final TableLayout layout;
  private final Table table;
  private final List<Column> columns;
  private final @Nullable Choices choices;
  private final CellReader cells;
  private final TableTree tree;
  private final RowBuilder builder;

  private AgentRowsReader(TableLayout layout) {
    this.layout = layout;
    table = layout.getTable();
    columns = layout.getColumns(Role.RATINGS);
    choices = layout.getCellKind() == Cells.CHOICES ? new Choices(layout) : null;
    cells = new CellReader(layout);
    tree = new TableTree(layout);
    builder = new RowBuilder(table.getSource());
  }

  static Instance read(TableLayout layout) {
    AgentRowsReader reader = new AgentRowsReader(layout);
    List<String> items =
        reader.choices != null
            ? reader.choices.getItems()
            : TableReader.readTitles(layout, "item", "g");
    if (layout.getTable().getRowCount() * items.size() > SizeLimit.UTILITIES.max) {
      // Only leaves count. Counting them first rejects an oversized table before allocation.
      TableTree shape = new TableTree(layout);
      layout.forEach(shape::getOrAddNode);
      SizeLimit.UTILITIES.check((long) shape.toHierarchy().leafCount() * items.size());
    }
    layout.forEach(reader::readRow);
    return reader.tree.toInstance(items, reader.readCopies(items), reader.cells);
  }

  private void readRow(Row row) {
    TableNode entry = tree.getOrAddNode(row);
    if (entry.row > 0) {
      throw table.createError(
          row.formatLocation(),
          "%s already has row %d; delete or rename one of them"
              .formatted(MessageFormatter.quote(entry.name), entry.row),
          listDistinguishingLevels());
    }
    entry.row = row.number();
    tree.readWeightsAndCapacity(entry, row, cells);
    LeafRow ratings = choices == null ? readRatings(row) : choices.readRatings(row);
    if (hasRatings(row)) {
      entry.ratings = ratings;
    }
  }

  private boolean hasRatings(Row row) {
    for (Column column : columns) {
      if (!column.getCell(row).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  private LeafRow readRatings(Row row) {
    for (Column column : columns) {
      cells.addCell(builder, column.getCell(row), row, column);
    }
    return cells.toUtilities(builder.build());
  }

  /// Lists the levels that would tell two rows of one name apart: with a skipped key, or the first
  /// item.
  private List<ReaderOptions> listDistinguishingLevels() {
    List<Level> levels = new ArrayList<>(layout.getLevels());
    Column key = layout.getFirstColumn(Role.SPARE_KEYS);
    if (RowPaths.areNested(layout)) {
      return List.of();
    }
    if (key != null && !layout.getColumns(Role.LEVELS).contains(key)) {
      levels.add(
          new Level(
              Stream.concat(levels.removeLast().columns().stream(), Stream.of(key)).toList()));
    } else if (key == null && columns.size() > 1 && columns.getFirst().isInteger()) {
      levels.add(Level.of(columns.getFirst()));
    }
    return List.of(Level.toOptions(table, levels));
  }

  /// Returns a builder that holds the counts in the row of copies, if there is one.
  private InstanceBuilder readCopies(List<String> items) {
    InstanceBuilder instanceBuilder = new InstanceBuilder(table.getSource());
    if (choices != null && !layout.getRows(Role.COPIES).isEmpty()) {
      throw table.createError(
          layout.getRows(Role.COPIES).get(0).formatLocation(),
          "a row of copies cannot be combined with columns of choices; delete this row and pass --copies");
    }
    TableReader.forEachRoleCell(
        layout,
        Role.COPIES,
        "copies",
        (item, cell) -> instanceBuilder.setCopies(items.get(item), cells.parseCount(cell)));
    return instanceBuilder;
  }
}
