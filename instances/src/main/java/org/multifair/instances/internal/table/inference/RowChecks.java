package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.table.cells.CellNumbers;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.TextCells;
import org.multifair.instances.internal.table.cells.Title;
import org.multifair.instances.internal.table.inference.SummarySearch.Match;
import org.multifair.instances.internal.table.layout.DeclaredLayout;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.NodePath;
import org.multifair.instances.internal.table.layout.RowPaths;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.options.ReaderOptions.Rows;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;

/// Skips the rows whose name and arithmetic both make them summaries, and records an ambiguity for
/// each other row that may be no agent or item.
final class RowChecks {
  /// Of a larger table, rows are compared on the first columns, and columns on the first rows.
  private static final int MAX_SAMPLE_CELLS = 50_000;

  private static final int MIN_SAMPLE_LENGTH = 8;

  private RowChecks() {}

  /// Returns how many of the numbers in each of `seriesCount` series to compare.
  static int getSampleLength(long seriesCount) {
    return (int) Math.max(MIN_SAMPLE_LENGTH, MAX_SAMPLE_CELLS / Math.max(1, seriesCount));
  }

  /// Returns `initialLayout` without its summary rows, and records ambiguities for suspect ones.
  static TableLayout checkRows(TableLayout initialLayout) {
    Table table = initialLayout.getTable();
    if (DeclaredLayout.keepsAllRows(table.getOptions())) {
      return initialLayout;
    }
    boolean isComparable =
        initialLayout.getRowKind() != Rows.PAIRS
            && initialLayout.getCellKind() != Cells.CHOICES
            && table.getRowCount() <= SizeLimit.NODES.max;
    List<Series> rows = isComparable ? sampleRows(initialLayout) : List.of();
    Map<Series, Match> matches = SummarySearch.findMatches(rows);
    // Under the header that convert writes, only a total that was added later is no agent.
    Predicate<Series> isChecked = row -> !table.hasConvertHeader() || TextCells.isTotal(row.name);
    Map<Long, String> skipped = new HashMap<>();
    List<Series> suspects = new ArrayList<>();
    for (Series row : rows.stream().filter(isChecked).toList()) {
      Match match = matches.get(row);
      if (match != null && match.isConfirmed()) {
        skipped.put(row.id, "the " + match.statistic().getDisplayName() + " of other rows");
      } else if (match != null || isNamedAsSummary(row, true)) {
        suspects.add(row);
      }
    }
    TableLayout layout = initialLayout.withSkippedRows(skipped);
    if (!suspects.isEmpty()) {
      Series first = suspects.getFirst();
      layout.addRowAmbiguity(
          getIds(suspects),
          MessageFormatter.quote(first.name) + " " + describeMatch(matches.get(first)));
    }
    if (!table.hasConvertHeader()) {
      List<Series> footer = new ArrayList<>(findFooter(rows, matches));
      footer.removeAll(suspects);
      layout.addRowAmbiguity(getIds(footer), "it follows the summary rows, so it may be one too");
      checkLabels(layout, rows);
    }
    layout.addRowAmbiguity(
        table.getSheet().getHiddenRows().stream()
            .filter(row ->
                row >= table.getHeader().firstDataRow()
                    && !layout.getSkippedRows().containsKey(row))
            .toList(),
        "it is hidden");
    layout.addRowAmbiguity(findPreviews(layout), "the survey marks it as a preview or as spam");
    return layout;
  }

  /// Returns whether only a summary would have this name. In a title, "Total" may start a longer
  /// name.
  static boolean isNamedAsSummary(Series series, boolean isRow) {
    boolean isOneWord = !series.name.contains(" ") || TextCells.isTotal(series.name);
    return switch (series.namedStatistic) {
      case SUM -> isOneWord || isRow;
      case MEAN, MEDIAN -> isOneWord;
      case MINIMUM, MAXIMUM, DEVIATION -> false;
      case null -> false;
    };
  }

  static String describeMatch(@Nullable Match match) {
    return match == null
        ? "is named like a summary, but its numbers do not agree"
        : "equals the " + match.statistic().getDisplayName() + " of others";
  }

  private static List<Long> getIds(List<Series> rows) {
    return rows.stream().map(row -> row.id).toList();
  }

  /// Returns the last rows if they follow at least as many summaries: a count, for example.
  private static List<Series> findFooter(List<Series> rows, Map<Series, Match> matches) {
    int initialLayout = rows.size();
    while (initialLayout > 0 && !matches.containsKey(rows.get(initialLayout - 1))) {
      initialLayout--;
    }
    int firstSummary = 2 * initialLayout - rows.size();
    return firstSummary > 0
            && matches.keySet().containsAll(rows.subList(firstSummary, initialLayout))
        ? rows.subList(initialLayout, rows.size())
        : List.of();
  }

  /// Checks whether the first or last row describes the columns, as prices or stocks do.
  private static void checkLabels(TableLayout layout, List<Series> rows) {
    if (rows.size() < 2 || layout.getRowKind() != Rows.AGENTS) {
      return;
    }
    for (Series row : List.of(rows.getFirst(), rows.getLast())) {
      Title label = Title.of(row.name);
      String reason = MessageFormatter.quote(row.name) + " may describe the items";
      if (label.hasCategory(HeaderCategory.PRICE)) {
        layout.addRowAmbiguity(List.of(row.id), reason);
      } else if (label.words().matches("available|limit") && !layout.isFixed(Role.COPIES)) {
        layout.addRowAmbiguity(
            List.of(row.id),
            reason,
            ReaderOptions.of(ReaderOption.COPIES_FROM, Long.toString(row.id)));
      }
    }
  }

  private static List<Long> findPreviews(TableLayout layout) {
    Predicate<String> isPreview =
        Pattern.compile("(?i)(survey )?(preview|test)|spam").asMatchPredicate();
    List<Column> markers =
        layout.getColumns(Role.SKIPPED).stream()
            .filter(column ->
                column.hasCategory(HeaderCategory.BOOKKEEPING)
                    && column.getWordCounts().keySet().stream().anyMatch(isPreview))
            .toList();
    return markers.isEmpty()
        ? List.of()
        : layout
            .getTable()
            .findRows(
                row -> markers.stream().anyMatch(column -> isPreview.test(column.getCell(row))))
            .stream()
            .map(Row::number)
            .toList();
  }

  /// Returns the rows that hold numbers, except a group's own row, whose numbers the tree checks.
  private static List<Series> sampleRows(TableLayout layout) {
    List<Column> ratings = layout.getColumns(Role.RATINGS);
    List<Column> columns =
        ratings.stream().limit(getSampleLength(layout.getTable().getRowCount())).toList();
    CellNumbers numbers = layout.getTable().createNumberParser(ratings, List.of());
    Function<Row, NodePath> paths = createPathFunction(layout);
    List<Series> rows = new ArrayList<>();
    List<NodePath> nodes = new ArrayList<>();
    layout.forEach(row -> {
      double[] values =
          columns.stream()
              .mapToDouble(column -> numbers.parseApproximately(column.getCell(row)))
              .toArray();
      // The function may depend on the rows above, so it sees all of them.
      NodePath node = paths.apply(row);
      if (Arrays.stream(values).anyMatch(Double::isFinite)) {
        rows.add(new Series(row.number(), node.getName(), node.getParent(), values));
        nodes.add(node);
      }
    });
    return IntStream.range(0, rows.size())
        .filter(index -> nodes.get(index).isRoot() || !nodes.get(index).hasChildren())
        .mapToObj(rows::get)
        .toList();
  }

  /// Returns a function from each row, in order, to its node.
  private static Function<Row, NodePath> createPathFunction(TableLayout layout) {
    if (RowPaths.areNested(layout)) {
      return RowPaths.createPathFunction(layout);
    }
    List<Level> levels =
        layout.getRowKind() == Rows.ITEMS
            ? List.of(new Level(layout.getColumns(Role.ITEM_NAMES)))
            : layout.getLevels();
    NodePath root = NodePath.createRoot();
    List<String> previous = new ArrayList<>();
    return row -> {
      List<String> path =
          new ArrayList<>(levels.stream().map(level -> level.getName(row)).toList());
      while (!path.isEmpty() && path.getLast().isEmpty()) {
        path.removeLast();
      }
      for (int depth = 0;
          depth < Math.min(path.size(), previous.size()) && path.get(depth).isEmpty();
          depth++) {
        path.set(depth, previous.get(depth));
      }
      previous.clear();
      previous.addAll(path);
      return root.resolve(path);
    };
  }
}
