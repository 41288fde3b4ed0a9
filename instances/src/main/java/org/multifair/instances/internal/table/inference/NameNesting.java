package org.multifair.instances.internal.table.inference;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.multifair.instances.internal.table.cells.CellNumbers;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.Times;
import org.multifair.instances.internal.table.layout.NodePath;
import org.multifair.instances.internal.table.layout.RowPaths;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;

/// Finds the tree in a single column of names that are paths or are indented.
final class NameNesting {

  private static final List<String> SEPARATORS =
      List.of("::", ">", "/", "\\", "|", "→", "»", " - ", ":", ".");

  private static final double RELATIVE_TOLERANCE = 1e-9;

  private NameNesting() {}

  /// Returns `layout` nested by indentation if that forms a tree; records an ambiguity if names may
  /// be paths.
  static TableLayout inferNesting(TableLayout layout) {
    Table table = layout.getTable();
    if (layout.getPathSeparator() != null
        || RowPaths.areNested(layout)
        || layout.getLevels().size() != 1
        || table.hasConvertHeader()) {
      return layout;
    }
    if (table.isIndented()) {
      TableLayout indented = layout.withPath(RowPaths.INDENT);
      Function<Row, NodePath> paths = RowPaths.createPathFunction(indented);
      Function<Row, NodePath> parents = paths.andThen(NodePath::getParent);
      boolean isNested = !table.findRows(row -> !parents.apply(row).isRoot()).isEmpty();
      if (isNested
          && areGroupRowsSubtotals(table, layout.getColumns(Role.RATINGS), paths, parents)) {

        return indented;
      } else if (2L * table.findRows(row -> !parents.apply(row).isRoot()).size()
          > table.getRowCount()) {
        throw table.createError(
            "",
            "most rows are indented, but the rows above them have utilities other than their sums, so they form no tree",
            List.of(ReaderOptions.of(ReaderOption.PATH, ReaderOptions.NONE)));
      }
    }
    checkForPaths(table, layout.getLevels().get(0).getFirstColumn());
    return layout;
  }

  /// Returns whether each row with children is blank or approximately their sum.
  static <T> boolean areGroupRowsSubtotals(
      Table table, List<Column> items, Function<Row, T> node, Function<Row, T> parent) {
    CellNumbers numbers = table.createNumberParser(items, List.of());
    // One checksum per row suffices for inference, since the reader checks each item exactly.
    Map<T, Double> ownSums = new HashMap<>();
    Map<T, Double> childSums = new HashMap<>();
    table.forEach(row -> {
      // Each item has its own factor, as agents who spend equal points have equal plain totals.
      double total =
          items.stream()
              .mapToDouble(column ->
                  numbers.parseApproximately(column.getCell(row))
                      * Math.sqrt(column.getIndex() + 2.0))
              .filter(Double::isFinite)
              .sum();
      childSums.merge(parent.apply(row), total, Double::sum);
      if (items.stream().anyMatch(column -> !column.getCell(row).isEmpty())) {
        ownSums.put(node.apply(row), total);
      }
    });
    ownSums.keySet().retainAll(childSums.keySet());
    return ownSums.entrySet().stream()
        .allMatch(group ->
            Math.abs(group.getValue() - childSums.getOrDefault(group.getKey(), 0.0))
                < RELATIVE_TOLERANCE * group.getValue());
  }

  private static void checkForPaths(Table table, Column names) {
    for (String separator : SEPARATORS) {
      List<String> prefixes =
          names.getWordCounts().keySet().stream()
              .filter(name -> name.indexOf(separator) > 0 && !Times.isDateOrTime(name))
              // Neither "St. Paul" nor an address is a path.
              .filter(
                  name -> !separator.equals(".") || !(name.contains(". ") || name.contains("@")))
              .map(name -> name.substring(0, name.indexOf(separator)))
              .toList();
      if (2L * prefixes.size() >= table.getRowCount()
          && Set.copyOf(prefixes).size() < prefixes.size()) {
        table.addAmbiguity(
            "column " + names.getDisplayName() + " may hold plain names or paths",
            ReaderOptions.listAlternatives(ReaderOption.PATH, ReaderOptions.NONE, separator));
        return;
      }
    }
  }
}
