package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.TextCells;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;

/// Finds the columns of weights and, once the levels are known, the level of each.
final class WeightsFinder {
  private static final Pattern WITH_UNIT = Pattern.compile("(?i)(weight|entitlement) ?\\(.*");

  private WeightsFinder() {}

  /// Assigns the columns whose titles denote a node's or a group's weight.
  static TableLayout assignWeightColumns(TableLayout initialLayout) {
    Table table = initialLayout.getTable();
    TableLayout layout =
        initialLayout.with(
            Role.GROUP_WEIGHTS,
            initialLayout.getUnassignedColumns(
                column -> findWeightedColumn(table, column).isPresent()));
    List<Column> exact =
        layout.getUnassignedColumns(column -> TextCells.isWeight(column.getTitleText()));
    if (exact.size() > 1) {
      throw table.createError(
          table.getHeader().row().formatLocation(exact.get(1).getIndex()),
          "a second weight column; list one for each level with --weights");
    }
    if (!exact.isEmpty()) {
      return layout.with(Role.WEIGHTS, exact);
    }
    return layout.assignFirstMatch(
        Role.WEIGHTS,
        column ->
            column.isNumeric()
                && (column.hasCategory(HeaderCategory.WEIGHT)
                    || WITH_UNIT.matcher(column.getTitleText()).matches()));
  }

  /// Returns the column of names that a title such as "Region weight" speaks of.
  private static Optional<Column> findWeightedColumn(Table table, Column weights) {
    List<String> words = new ArrayList<>(List.of(weights.getTitle().words().split(" ", -1)));
    boolean hasWeightTitle =
        words.removeIf(word -> HeaderCategory.of(List.of(word)) == HeaderCategory.WEIGHT);
    words.remove("of");
    if (!hasWeightTitle || words.isEmpty() || !weights.isNumeric() || table.hasConvertHeader()) {
      return Optional.empty();
    }
    return table.getColumns().stream()
        .filter(names -> names.isText() && names.getTitle().words().equals(String.join(" ", words)))
        .findFirst();
  }

  /// Assigns each weight column to a level, and skips those whose names are no level.
  static TableLayout assignToLevels(TableLayout layout) {
    Table table = layout.getTable();
    List<Level> levels = layout.getLevels();
    Map<Integer, Column> byLevel = new HashMap<>();
    for (Column weights : layout.getColumns(Role.WEIGHTS)) {
      byLevel.put(findLevel(table, weights, levels), weights);
      checkFirstRows(table, weights, levels);
    }
    List<Column> unmatched = new ArrayList<>();
    for (Column weights : layout.getColumns(Role.GROUP_WEIGHTS)) {
      int level = levels.indexOf(Level.of(findWeightedColumn(table, weights).orElseThrow()));
      if (level < 0) {
        unmatched.add(weights);
      } else if (byLevel.put(level, weights) != null) {
        throw table.createError(
            "column " + weights.getDisplayName(),
            "the level of these weights is ambiguous; list a column for each level with --weights");
      }
    }

    return layout.withWeights(byLevel, levels.size()).withSkippedColumns(unmatched);
  }

  /// Returns the index of the level that `weights` belongs to: a group's if merged over it,
  /// otherwise the last.
  private static int findLevel(Table table, Column weights, List<Level> levels) {
    boolean isMerged = table.getSheet().isMergedDown(weights.getIndex());
    for (int level = levels.size() - 2; isMerged && level >= 0; level--) {
      if (table.dependsOn(weights, Level.listColumns(levels.subList(0, level + 1)))) {

        return level;
      }
    }
    return levels.size() - 1;
  }

  /// Records an ambiguity if only each group's first row has a weight, as a merged cell saved as
  /// CSV does.
  private static void checkFirstRows(Table table, Column weights, List<Level> levels) {
    int last = levels.size() - 1;
    if (table.hasConvertHeader() || weights.getNumberCount() == table.getRowCount()) {
      return;
    }
    for (int level = last - 1; level >= 0; level--) {
      Level groups = levels.get(level);
      List<Row> starts = table.findRows(row -> !groups.getName(row).isEmpty());
      if (starts.size() == weights.getNumberCount()
          && starts.stream()
              .noneMatch(row ->
                  weights.getCell(row).isEmpty() || levels.get(last).getName(row).isEmpty())) {
        table.addAmbiguity(
            "column " + weights.getDisplayName() + " may weigh each group, or only its first row",
            List.of(
                Level.toWeightOptions(table, Map.of(last, weights), levels.size()),
                Level.toWeightOptions(table, Map.of(level, weights), levels.size())));
        return;
      }
    }
  }
}
