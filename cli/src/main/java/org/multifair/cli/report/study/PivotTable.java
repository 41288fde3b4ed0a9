package org.multifair.cli.report.study;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.multifair.cli.report.study.StudyResults.Aggregate;
import org.multifair.search.experiment.Setting;

/// A pivot table over a study's settings. Settings with equal row and column keys are aggregated.
///
/// @param rowHeadings the names of the parts of a row key
record PivotTable(
    StudyResults results,
    List<String> rowHeadings,
    Function<Setting, List<String>> rowKey,
    Function<Setting, String> columnKey) {
  /// A named value of each cell. Its line is omitted from a row in which all its values are empty.
  record Metric(String name, Function<Aggregate, String> formatter) {}

  /// Returns the paper's layout, with a row for each size rank and item rule: the first sizes of
  /// all tree classes share a row, as do their second sizes, and so on.
  static PivotTable createBySize(StudyResults results, Function<Setting, String> columnKey) {
    Map<String, List<Integer>> sizesByTree = new LinkedHashMap<>();
    Map<Integer, Set<String>> sizesByRank = new HashMap<>();
    Map<List<Object>, Integer> ranks = new HashMap<>();
    for (Setting setting : results.bySetting().keySet()) {
      List<Integer> treeSizes = sizesByTree.computeIfAbsent(setting.tree(), _ -> new ArrayList<>());
      if (ranks.putIfAbsent(List.of(setting.tree(), setting.getNodeCount()), treeSizes.size())
          == null) {
        sizesByRank
            .computeIfAbsent(treeSizes.size(), _ -> new LinkedHashSet<>())
            .add("" + setting.getNodeCount());
        treeSizes.add(setting.getNodeCount());
      }
    }
    Function<Setting, List<String>> rowKey =
        setting -> {
          Integer rank = ranks.get(List.<Object>of(setting.tree(), setting.getNodeCount()));
          return List.of(
              String.join("/", sizesByRank.getOrDefault(rank, Set.of())), setting.itemRule());
        };
    return new PivotTable(results, List.of("n", "m"), rowKey, columnKey);
  }

  /// Returns a table with a group of lines for each row key: one line for each of `metrics`.
  ResultTable createTable(String title, String note, Metric... metrics) {
    Set<String> columns = results.groupBy(columnKey).keySet();
    Map<List<?>, Aggregate> cells =
        results.groupBy(setting -> List.of(rowKey.apply(setting), columnKey.apply(setting)));
    List<List<List<String>>> groups = new ArrayList<>();
    for (List<String> key : results.groupBy(rowKey).keySet()) {
      List<List<String>> group = new ArrayList<>();
      for (Metric metric : metrics) {
        List<String> values =
            columns.stream()
                .map(name -> cells.get(List.of(key, name)))
                .map(cell ->
                    cell == null || cell.statistics().instances() == 0
                        ? ""
                        : metric.formatter().apply(cell))
                .toList();
        if (!values.stream().allMatch(String::isEmpty)) {
          group.add(
              concatRow(
                  group.isEmpty() ? key : Collections.nCopies(key.size(), ""),
                  metric.name(),
                  values));
        }
      }
      if (!group.isEmpty()) {
        groups.add(group);
      }
    }
    String titleSuffix = results.isComplete() ? "" : " (PARTIAL)";
    return new ResultTable(
        title + titleSuffix,
        note,
        rowHeadings.size() + 1,
        concatRow(rowHeadings, "", columns),
        groups);
  }

  private static List<String> concatRow(List<String> key, String name, Collection<String> values) {
    return Stream.of(key, List.of(name), values).flatMap(Collection::stream).toList();
  }
}
