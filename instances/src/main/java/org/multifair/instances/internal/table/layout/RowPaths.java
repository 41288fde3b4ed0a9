package org.multifair.instances.internal.table.layout;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;

/// The tree in one column of names that are linked to parents, are paths, or are indented.
public final class RowPaths {
  /// The value of `--path` that stands for indentation.
  public static final String INDENT = "indent";

  private RowPaths() {}

  public static boolean areNested(TableLayout layout) {
    return layout.getFirstColumn(Role.PARENTS) != null
        || DeclaredLayout.isSpecified(layout.getPathSeparator());
  }

  /// Returns the function from each row of a nested layout to its node.
  public static Function<Row, NodePath> createPathFunction(TableLayout layout) {
    SizeLimit.NODES.check(layout.getTable().getRowCount());
    Level names = layout.getLevels().get(0);
    Column parents = layout.getFirstColumn(Role.PARENTS);
    if (parents != null) {
      return createParentLinkFunction(
          layout.getTable(), parents, layout.getColumns(Role.IDS).get(0), names);
    }
    if (INDENT.equals(layout.getPathSeparator())) {
      return createIndentFunction(layout, names);
    }
    Pattern separator =
        Pattern.compile(Objects.requireNonNull(layout.getPathSeparator()), Pattern.LITERAL);
    NodePath root = NodePath.createRoot();
    return row ->
        root.resolve(
            separator
                .splitAsStream(names.getName(row))
                .map(Sheet::trim)
                .filter(name -> !name.isEmpty())
                .toList());
  }

  /// Returns whether the column has a different name or number in every row.
  public static boolean containsIds(Table table, Column column) {
    return column.getNumberCount() + column.getTextCount() == table.getRowCount()
        && table.isUniqueKey(List.of(column));
  }

  /// Assigns `parents`, and as the IDs the first unique column that contains the most of its
  /// values.
  public static TableLayout withParents(TableLayout layout, Column parents) {
    Table table = layout.getTable();
    Set<String> parentIds = table.collectDistinctCells(parents);
    Column best = null;
    long maxMatches = -1;
    for (Column ids : layout.getColumnsWithout(Role.IGNORED)) {
      if (maxMatches < parentIds.size() && !ids.equals(parents) && containsIds(table, ids)) {
        long matchCount =
            table.collectDistinctCells(ids).stream().filter(parentIds::contains).count();
        best = matchCount > maxMatches ? ids : best;
        maxMatches = Math.max(maxMatches, matchCount);
      }
    }
    if (best == null) {
      throw table.createError(
          "--parents", "no other column has a different name or number in every row");
    }
    return layout.with(Role.PARENTS, List.of(parents)).with(Role.IDS, List.of(best));
  }

  private static Function<Row, NodePath> createParentLinkFunction(
      Table table, Column parents, Column ids, Level names) {
    Map<String, Row> rows = new HashMap<>();
    table.forEach(row -> rows.put(ids.getCell(row), row));
    List<String> unknown =
        table.collectDistinctCells(parents).stream()
            .filter(id -> !rows.containsKey(id))
            .sorted()
            .toList();
    // A lone parent without a row is the root, unless some row has no parent.
    if (unknown.size()
        > (parents.getNumberCount() + parents.getTextCount() < table.getRowCount() ? 0 : 1)) {
      String notice = "these parents have no row, so they are groups at the top: ";
      table.getSource().warnOnce("parents", () -> notice + MessageFormatter.quoteFirstFew(unknown));
    }
    Map<String, NodePath> paths = new HashMap<>(Map.of("", NodePath.createRoot()));
    return row -> {
      // Each path extends its parent's, so every link is followed once.
      SequencedSet<String> pending = new LinkedHashSet<>();
      String id = ids.getCell(row);
      while (!paths.containsKey(id)) {
        if (!pending.add(id)) {
          throw new InputException(
              MessageFormatter.quote(id)
                  + " is its own ancestor according to column "
                  + parents.getDisplayName());
        }
        Row nodeRow = rows.get(id);
        id = nodeRow == null ? "" : parents.getCell(nodeRow);
      }
      NodePath path = paths.get(id);
      for (String descendant : pending.reversed()) {
        Row nodeRow = rows.get(descendant);
        path = path.resolve(List.of(nodeRow == null ? descendant : names.getName(nodeRow)));
        paths.put(descendant, path);
      }
      return path;
    };
  }

  private static Function<Row, NodePath> createIndentFunction(TableLayout layout, Level names) {
    List<Row> rows = new ArrayList<>();
    layout.forEach(rows::add);
    NodePath root = NodePath.createRoot();
    Map<Long, NodePath> paths = new HashMap<>();
    Deque<Row> stack = new ArrayDeque<>();
    for (Row row : hasGroupsBelow(rows, layout.getTable().getSheet()) ? rows.reversed() : rows) {
      while (!stack.isEmpty() && stack.getLast().indent() >= row.indent()) {
        stack.removeLast();
      }
      NodePath parent =
          stack.isEmpty() ? root : Objects.requireNonNull(paths.get(stack.getLast().number()));
      paths.put(row.number(), parent.resolve(List.of(names.getName(row))));
      stack.addLast(row);
    }
    return row -> Objects.requireNonNull(paths.get(row.number()));
  }

  /// Returns whether each group's row follows its members, as in Excel's default outline.
  private static boolean hasGroupsBelow(List<Row> rows, Sheet sheet) {
    int topIndent = rows.getLast().indent();
    int[] nested =
        IntStream.range(0, rows.size())
            .filter(index -> rows.get(index).indent() > topIndent)
            .toArray();
    if (rows.getFirst().indent() != topIndent || nested.length == 0) {
      return rows.getFirst().indent() > topIndent;
    }
    // Both ends are at the top level. A group's row has fewer cells than a leaf's, unless it has
    // sums.
    int cellsAbove = rows.get(nested[0] - 1).getNonBlankCells().size();
    int cellsBelow = rows.get(nested[nested.length - 1] + 1).getNonBlankCells().size();
    return cellsAbove == cellsBelow
        ? sheet.hasSummariesBelow()
        : cellsBelow == 1 || (sheet.hasSummariesBelow() && cellsBelow < cellsAbove);
  }
}
