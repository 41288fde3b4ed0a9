package org.multifair.instances.internal.formats;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.TextCells;
import org.multifair.instances.internal.table.cells.Title;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

/// Reads bundles from a table: a leaf and its items in each row, or a leaf and its number of each
/// item that the header names. The instance's names identify the columns.
public final class AllocationTable {
  private final Source source;
  private final Hierarchy tree;
  private final AllocationBuilder bundles;
  private final Set<String> leafNames = new HashSet<>();
  private final Set<String> groupNames = new HashSet<>();
  private final Row header;
  private final List<Row> rows;

  /// The columns that have no role yet.
  private final List<Integer> unassignedColumns;

  private AllocationTable(Sheet sheet, Instance instance, AllocationBuilder bundles) {
    source = sheet.getSource();
    tree = instance.hierarchy();
    this.bundles = bundles;
    for (int node = 1; node < tree.size(); node++) {
      (tree.isLeaf(node) ? leafNames : groupNames)
          .addAll(List.of(tree.name(node), tree.label(node)));
    }
    List<Row> allRows =
        sheet.getFirstRows(
            SizeLimit.ITEMS.max + bundles.countExtraCopies() + SizeLimit.NODES.max + 2, 0);
    SizeLimit.ITEMS.check(allRows.size() - 1L - bundles.countExtraCopies() - SizeLimit.NODES.max);
    if (allRows.isEmpty()) {
      throw source.createError("", "the table is empty");
    }
    Row first = allRows.get(0);
    // A misspelt name beside an item is an error to report, not a header to skip.
    List<String> cells = first.getNonBlankCells().stream().map(TextCells::unescapeName).toList();
    boolean hasTitles =
        first.getCell(0).isEmpty()
            || cells.stream()
                .anyMatch(cell ->
                    Title.of(cell)
                            .hasCategory(
                                HeaderCategory.AGENT, HeaderCategory.GOOD, HeaderCategory.ITEM)
                        || cell.equals("level1"));
    boolean hasHeader =
        cells.stream().noneMatch(leafNames::contains)
            && (hasTitles
                || cells.stream().noneMatch(cell -> bundles.isItem(cell) || Numbers.isDigits(cell))
                || isGrid(first, allRows));
    header = hasHeader ? first : new Row(0, List.of());
    rows = allRows.subList(hasHeader ? 1 : 0, allRows.size());
    unassignedColumns =
        new ArrayList<>(
            IntStream.range(0, allRows.stream().mapToInt(Row::getWidth).max().orElse(0))
                .boxed()
                .toList());
  }

  /// Returns whether `first` names items and the rows below it hold counts or marks.
  private boolean isGrid(Row first, List<Row> allRows) {
    return first.getWidth() > 1
        && allRows.size() > 1
        && IntStream.range(1, first.getWidth())
            .anyMatch(index -> bundles.isItem(getName(first, index)))
        && allRows.stream()
            .skip(1)
            .allMatch(
                row -> row.cells().stream().skip(1).allMatch(cell -> cell.matches("\\d*|(?i)x")));
  }

  public static void read(Sheet sheet, Instance instance, AllocationBuilder bundles) {
    new AllocationTable(sheet, instance, bundles).readBundles();
  }

  private static String getName(Row row, int column) {
    return TextCells.unescapeName(row.getCell(column));
  }

  private long countRows(int column, Predicate<String> test) {
    return rows.stream().filter(row -> test.test(getName(row, column))).count();
  }

  private boolean hasCategory(int column, HeaderCategory... categories) {
    return Title.of(header.getCell(column)).hasCategory(categories);
  }

  private void readBundles() {
    if (rows.isEmpty()) {
      return;
    }
    if (unassignedColumns.size() > 2
        && header.number() > 0
        && (header.getCell(0).isEmpty() || hasCategory(0, HeaderCategory.INDEX))
        && countRows(0, Numbers::isDigits) == rows.size()
        && countRows(0, leafNames::contains) < rows.size()) {
      unassignedColumns.removeFirst();
    }
    Comparator<Integer> byLeafLikelihood =
        Comparator.<Integer, Boolean>comparing(column ->
                !hasCategory(column, HeaderCategory.GOOD, HeaderCategory.ITEM)
                    || countRows(column, bundles::isItem) == 0)
            .thenComparingLong(column -> countRows(column, leafNames::contains));
    Integer leafColumn = unassignedColumns.stream().max(byLeafLikelihood).orElseThrow();
    unassignedColumns.remove(/* element */ leafColumn);
    List<Integer> groupColumns =
        unassignedColumns.stream()
            .filter(column ->
                column < leafColumn
                    && countRows(column, groupNames::contains) > 0
                    && countRows(column, bundles::isItem) == 0)
            .toList();
    unassignedColumns.removeAll(groupColumns);
    List<Integer> itemColumns =
        unassignedColumns.stream()
            .filter(column -> bundles.isItem(getName(header, column)))
            .toList();
    Optional<Integer> copies =
        unassignedColumns.stream()
            .filter(column ->
                hasCategory(column, HeaderCategory.COPIES)
                    || header.getCell(column).equalsIgnoreCase("count"))
            .findFirst();
    List<Integer> itemTitleColumns =
        unassignedColumns.stream()
            .filter(column -> hasCategory(column, HeaderCategory.GOOD, HeaderCategory.ITEM))
            .toList();
    copies.ifPresent(unassignedColumns::remove);
    unassignedColumns.removeIf(column ->
        hasCategory(column, HeaderCategory.VALUE, HeaderCategory.REMARK, HeaderCategory.WEIGHT)
            || (!itemTitleColumns.isEmpty()
                && !itemTitleColumns.contains(column)
                && !header.getCell(column).isEmpty()));
    for (Row row : rows) {
      bundles.startBundle(
          getLeafLabel(row, groupColumns, leafColumn), row.formatLocation(leafColumn));
      for (int column : itemColumns.isEmpty() ? unassignedColumns : List.<Integer>of()) {
        for (String item : parseItems(getName(row, column))) {
          bundles.addItem(
              item,
              row.formatLocation(column),
              copies.map(index -> parseCopyCount(row, index)).orElse(1));
        }
      }
      if (!itemColumns.isEmpty()) {
        unassignedColumns.forEach(column ->
            bundles.addItem(
                getName(header, column), row.formatLocation(column), parseCopyCount(row, column)));
      }
    }
  }

  /// Returns the leaf's name in `row`, prefixed by its groups if the name alone finds no node.
  private String getLeafLabel(Row row, List<Integer> groupColumns, int leafColumn) {
    String name = getName(row, leafColumn);
    return tree.find(name).isPresent() || groupColumns.isEmpty()
        ? name
        : Stream.concat(
                groupColumns.stream()
                    .map(column -> getName(row, column))
                    .filter(group -> !group.isEmpty()),
                Stream.of(name))
            .collect(Collectors.joining("/"));
  }

  /// Splits `cell` into items: one name, or a list such as "desk; lamp" or "['desk', 'lamp']".
  private List<String> parseItems(String cell) {
    if (bundles.isItem(cell)) {
      return List.of(cell);
    }
    String list = cell.replaceAll("^[\\[{](.*)[]}]$", "$1");
    List<String> parts =
        Stream.of(list.split("[;,|]"))
            .map(part -> Sheet.trim(part).replaceAll("^(['\"])(.*)\\1$", "$2"))
            .filter(part -> bundles.isItem(part) || !(part.isEmpty() || CellWords.isMissing(part)))
            .toList();
    boolean isSpaceSeparated =
        parts.size() == 1
            && !bundles.isItem(parts.get(0))
            && Stream.of(parts.get(0).split(" +"))
                .allMatch(word -> bundles.isItem(word) || Numbers.isDigits(word));
    return isSpaceSeparated ? List.of(parts.get(0).split(" +")) : parts;
  }

  /// Parses a number of copies; a blank or "no" is 0, and "x" or "yes" is 1.
  private int parseCopyCount(Row row, int column) {
    String cell = row.getCell(column);
    try {
      return cell.isEmpty() || CellWords.parseAnswer(cell) == 2
          ? 0
          : cell.equalsIgnoreCase("x") || CellWords.parseAnswer(cell) == 0
              ? 1
              : Numbers.parseCount(cell);
    } catch (InputException e) {
      throw e.withSource(source.getName(), row.formatLocation(column));
    }
  }
}
