package org.multifair.instances.internal.table.layout;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;

/// The columns that name the nodes of one level: one, or several such as a first and a last name.
public record Level(List<Column> columns) {
  public static Level of(Column... columns) {
    return new Level(List.of(columns));
  }

  public Column getFirstColumn() {
    return columns.get(0);
  }

  /// Returns the node's name in `row`: the non-blank cells joined by spaces.
  public String getName(Row row) {
    if (columns.size() == 1) {
      return getFirstColumn().getCell(row);
    }
    return columns.stream()
        .map(column -> column.getCell(row))
        .filter(cell -> !cell.isEmpty())
        .collect(Collectors.joining(" "));
  }

  public String getDisplayName() {
    return columns.stream().map(Column::getDisplayName).collect(Collectors.joining(" with "));
  }

  public static List<Column> listColumns(List<Level> levels) {
    return levels.stream().flatMap(level -> level.columns.stream()).toList();
  }

  /// Returns the levels that the `--levels` `selectors` name; "first+last" is one level.
  static List<Level> parseLevels(Table table, List<String> selectors) {
    List<Level> levels = new ArrayList<>();
    for (String selector : selectors) {
      if (selector.contains("+") && table.getSelector().findByTitle(selector.strip()).isEmpty()) {
        levels.add(
            new Level(
                table.getSelector().selectAll(List.of(selector.split("\\+", -1)), "--levels")));
      } else {
        table
            .getSelector()
            .selectAll(List.of(selector), "--levels")
            .forEach(column -> levels.add(of(column)));
      }
    }
    return levels.stream().distinct().toList();
  }

  /// Returns a level for each of `columns`, by ascending number of distinct cells.
  public static List<Level> createSortedLevels(Table table, List<Column> columns) {
    return sortByDistinctCount(table, columns.stream().map(Level::of).toList());
  }

  /// Returns `levels` by ascending number of distinct names.
  public static List<Level> sortByDistinctCount(Table table, List<Level> levels) {
    return levels.stream()
        .sorted(Comparator.comparingLong(level -> table.countDistinct(level.columns)))
        .toList();
  }

  /// Returns `--weights` for the columns in `byLevel`, whose keys count levels from 0.
  public static ReaderOptions toWeightOptions(
      Table table, Map<Integer, Column> byLevel, int levelCount) {
    int first = byLevel.keySet().equals(Set.of(levelCount - 1)) ? levelCount - 1 : 0;
    return ReaderOptions.of(
        ReaderOption.WEIGHTS,
        IntStream.range(first, levelCount)
            .mapToObj(byLevel::get)
            .map(column ->
                column == null ? ReaderOptions.NONE : table.getSelector().formatSelector(column))
            .collect(Collectors.joining(",")));
  }

  /// Returns the `--levels` that selects `levels`.
  public static ReaderOptions toOptions(Table table, List<Level> levels) {
    StringJoiner list = new StringJoiner(",").setEmptyValue("none");
    for (Level level : levels) {
      list.add(
          level.columns.stream()
              .map(table.getSelector()::formatSelector)
              .collect(Collectors.joining("+")));
    }
    return ReaderOptions.of(ReaderOption.LEVELS, list.toString());
  }
}
