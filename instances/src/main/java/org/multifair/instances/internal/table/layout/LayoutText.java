package org.multifair.instances.internal.table.layout;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Header;
import org.multifair.instances.internal.table.cells.RowSelector;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.options.ReaderOptions.Rows;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;

/// Describes a layout in words, and as the options that reproduce it without inference.
public final class LayoutText {
  private static final int MAX_NAMES_IN_SUMMARY = 4;
  private static final int MAX_NAMES_IN_DETAILS = 40;

  /// The options that determine a reading but are no part of its layout.
  private static final List<ReaderOption> COPIED_OPTIONS =
      List.of(
          ReaderOption.CHORES,
          ReaderOption.MISSING_COST,
          ReaderOption.OWN_UTILITIES,
          ReaderOption.SUM_WEIGHTS,
          ReaderOption.SCORES,
          ReaderOption.NEGATIVE,
          ReaderOption.ROUND,
          ReaderOption.FLOATS,
          ReaderOption.DECIMAL,
          ReaderOption.DELIMITER,
          ReaderOption.ENCODING);

  private final TableLayout layout;
  private final Table table;
  private final StringJoiner summary = new StringJoiner("; ");
  private final List<String> details = new ArrayList<>();
  private final List<Column> skippedColumns;
  private final SortedMap<Long, String> skippedRows = new TreeMap<>();
  private ReaderOptions options = ReaderOptions.of(ReaderOption.PLAIN, "");

  public LayoutText(TableLayout layout, Instance instance) {
    this.layout = layout;
    table = layout.getTable();
    skippedColumns =
        layout.getColumnsWithout(
            Stream.of(Role.values()).filter(Role::isRead).toArray(Role[]::new));
    describeTableFormat();
    describeLevels();
    describeWeights();
    describeRole(Role.CAPACITIES, "Capacities", ReaderOption.CAPACITY_FROM);
    describeItems();
    describeRole(Role.COPIES, "Copies", ReaderOption.COPIES_FROM);
    describeRole(Role.CONFLICTS, "Conflicts", ReaderOption.CONFLICTS_FROM);
    describeNames(instance);
    describeSkippedColumns();
    describeSkippedRows();
    for (ReaderOption option : COPIED_OPTIONS) {
      Stream.ofNullable(table.getOptions().get(option)).forEach(value -> addOption(option, value));
    }
  }

  public String getSummary() {
    return summary.toString();
  }

  public List<String> getDetails() {
    return details;
  }

  public ReaderOptions getOptions() {
    return options;
  }

  public List<Long> getSkippedRows() {
    return List.copyOf(skippedRows.keySet());
  }

  public List<String> getSkippedColumns() {
    return skippedColumns.stream()
        .map(column ->
            column.getTitleText().isEmpty() ? column.getDisplayName() : column.getTitleText())
        .toList();
  }

  private void describeTableFormat() {
    String rows = layout.getRowKind().toString();
    String cells = Objects.requireNonNull(layout.getCellKind()).toString();
    table.getSheet().getName().ifPresent(name -> addLine("Sheet", MessageFormatter.quote(name)));
    table.getSource().getLegacyEncoding().ifPresent(encoding -> addLine("Encoding", encoding));
    addLine("Rows", layout.getRowKind() == Rows.PAIRS ? "pairs of an agent and an item" : rows);
    if (layout.getCellKind() != Cells.UTILITIES) {
      addLine("Cells", cells + ", scored by " + table.getSource().getScores());
    } else if (table.getOptions().has(ReaderOption.CHORES)) {
      addLine("Cells", "costs");
    }
    Header header = table.getHeader();
    details.add("Header: " + (header.isPresent() ? header.row().formatLocation() : "none"));
    addOption(
        ReaderOption.HEADER, header.isPresent() ? Long.toString(header.row().number()) : "none");
    addOption(ReaderOption.ROWS, rows);
    addOption(ReaderOption.CELLS, cells);
    table.getSheet().getName().ifPresent(name -> addOption(ReaderOption.SHEET, name));
  }

  private void describeLevels() {
    if (layout.getRowKind() == Rows.ITEMS) {
      String rows =
          layout.getRows(Role.LEVELS).stream()
              .map(row -> Long.toString(row.number()))
              .collect(Collectors.joining(","));
      if (!rows.isEmpty()) {
        addLine("Levels", "row " + rows + ", then the header");
        addOption(ReaderOption.LEVELS, rows);
      }
      return;
    }
    String text =
        layout.getLevels().stream().map(Level::getDisplayName).collect(Collectors.joining(" > "));
    options = options.withAll(Level.toOptions(table, layout.getLevels()));
    Column parents = layout.getFirstColumn(Role.PARENTS);
    String path = layout.getPathSeparator();
    if (parents != null) {
      text += ", nested under the parents in column " + parents.getDisplayName();
      addOption(ReaderOption.PARENTS, table.getSelector().formatSelector(parents));
    } else if (path != null && RowPaths.areNested(layout)) {
      text +=
          ", nested by "
              + (path.equals(RowPaths.INDENT)
                  ? "indentation"
                  : "paths with " + MessageFormatter.quote(path));
      addOption(ReaderOption.PATH, path);
    }
    addLine("Levels", text.isEmpty() ? "none" : text);
  }

  private void describeWeights() {
    if (!layout.getGroupWeights().isEmpty()) {
      SortedMap<Integer, Column> byLevel = new TreeMap<>(layout.getGroupWeights());
      layout
          .getColumns(Role.WEIGHTS)
          .forEach(own -> byLevel.put(layout.getLevels().size() - 1, own));
      StringJoiner text = new StringJoiner(", ");
      byLevel.forEach((level, column) ->
          text.add(
              "column "
                  + column.getDisplayName()
                  + " for "
                  + layout.getLevels().get(level).getDisplayName()));
      addLine("Weights", text.toString());
      options = options.withAll(Level.toWeightOptions(table, byLevel, layout.getLevels().size()));
    } else if (layout.getFirstColumn(Role.WEIGHTS) == null
        && layout.getRows(Role.WEIGHTS).isEmpty()) {
      addLine("Weights", "none");
    } else {
      describeRole(Role.WEIGHTS, "Weights", ReaderOption.WEIGHTS);
    }
  }

  private void describeItems() {
    if (layout.getRowKind() == Rows.PAIRS) {
      describeRole(Role.ITEM_NAMES, "Items' names", ReaderOption.ITEMS);
      Column values = layout.getFirstColumn(Role.RATINGS);
      addLine("Values", values == null ? "1 for each row" : "column " + values.getDisplayName());
      addOption(ReaderOption.VALUES, formatSelectors(Role.RATINGS));
    } else {
      Role role = layout.getRowKind() == Rows.AGENTS ? Role.RATINGS : Role.ITEM_NAMES;
      addOption(ReaderOption.ITEMS, formatSelectors(role));
    }
  }

  /// Describes a role that at most one column or row has.
  private void describeRole(Role role, String label, ReaderOption option) {
    for (Column column : layout.getColumns(role)) {
      addLine(label, "column " + column.getDisplayName());
      addOption(option, table.getSelector().formatSelector(column));
    }
    for (Row row : layout.getRows(role)) {
      addLine(label, row.formatLocation());
      addOption(option, Long.toString(row.number()));
    }
  }

  private String formatSelectors(Role role) {
    return layout.getFirstColumn(role) == null
        ? "none"
        : table.getSelector().formatSelectors(layout.getColumns(role));
  }

  private void describeSkippedColumns() {
    if (!skippedColumns.isEmpty()) {
      addList("Skipped columns", skippedColumns, Column::getDisplayName);
      // No option names the columns of agents or of ids, so they are sought among all that remain.
      if (layout.getRowKind() == Rows.ITEMS || layout.getFirstColumn(Role.IDS) != null) {
        addOption(ReaderOption.IGNORE, table.getSelector().formatSelectors(skippedColumns));
      }
    }
  }

  private void describeSkippedRows() {
    for (Row row : table.getSheet().getRowsBefore(table.getHeader().firstDataRow())) {
      skippedRows.put(row.number(), "above the data");
    }
    table.getSheet().getIgnoredRows().forEach(number -> skippedRows.put(number, "as asked"));
    layout.getRows(Role.LEVELS).forEach(row -> skippedRows.remove(row.number()));
    skippedRows.remove(table.getHeader().row().number());
    skippedRows.putAll(layout.getSkippedRows());
    if (!skippedRows.isEmpty()) {
      summary.add("skipped rows: " + RowSelector.formatSelectors(skippedRows.keySet()));
      Function<Map.Entry<Long, String>, String> format =
          row -> row.getKey() + " (" + row.getValue() + ")";
      details.add(
          "Skipped rows: "
              + abbreviate(List.copyOf(skippedRows.entrySet()), format, MAX_NAMES_IN_DETAILS));
      addOption(ReaderOption.IGNORE_ROWS, RowSelector.formatSelectors(skippedRows.keySet()));
    }
  }

  private void describeNames(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    List<String> agents = IntStream.of(tree.leaves()).mapToObj(tree::name).toList();
    addList("Agents (" + agents.size() + ")", agents, MessageFormatter::quote);
    List<String> items =
        IntStream.of(instance.distinctItems()).mapToObj(instance.items()::get).toList();
    addList("Items (" + items.size() + ")", items, MessageFormatter::quote);
  }

  private <T> void addList(String label, List<T> elements, Function<T, String> format) {
    summary.add(
        label.toLowerCase(Locale.ROOT) + ": " + abbreviate(elements, format, MAX_NAMES_IN_SUMMARY));
    details.add(label + ": " + abbreviate(elements, format, MAX_NAMES_IN_DETAILS));
  }

  /// Keeps both ends of a long list, where a misread row or column most often is.
  private static <T> String abbreviate(List<T> elements, Function<T, String> format, int maxCount) {
    int size = elements.size();
    if (size <= maxCount + 1) {
      return size == 0 ? "none" : elements.stream().map(format).collect(Collectors.joining(", "));
    }
    return abbreviate(elements.subList(0, maxCount / 2), format, maxCount)
        + ", ..., "
        + abbreviate(elements.subList(size - maxCount / 2, size), format, maxCount);
  }

  private void addLine(String label, String text) {
    summary.add(label.toLowerCase(Locale.ROOT) + ": " + text);
    details.add(label + ": " + text);
  }

  private void addOption(ReaderOption option, String value) {
    options = options.with(option, value);
  }
}
