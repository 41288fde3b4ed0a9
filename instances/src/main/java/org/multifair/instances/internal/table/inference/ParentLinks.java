package org.multifair.instances.internal.table.inference;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.RowPaths;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;

/// Finds a column in which each row names its parent, and the column that names the nodes.
final class ParentLinks {
  /// Bounds the passes over a table that has no links.
  private static final int MAX_SEARCHED_COLUMNS = 4;

  private ParentLinks() {}

  /// Assigns the parent column, if any, and then fixes the single column of names as the only
  /// level.
  static TableLayout assignParents(TableLayout declared) {
    TableLayout layout = declared.inferRole(Role.PARENTS, ParentLinks::inferParentColumn);
    Column ids = layout.getFirstColumn(Role.IDS);
    if (ids == null || layout.isFixed(Role.LEVELS)) {
      return layout;
    }
    // The ids name the nodes, unless they are codes beside a column of names.
    boolean areCodes = !ids.isText() || ids.getTitle().isKey();
    List<Column> names =
        layout.getUnassignedColumns(other ->
            areCodes
                && other.getTextCount() == layout.getTable().getRowCount()
                && (other.hasPersonTitle() || !ids.isText() || !other.hasRepeatedText()));
    return layout.withLevels(List.of(Level.of(names.isEmpty() ? ids : names.get(0)))).fixRoles();
  }

  private static TableLayout inferParentColumn(TableLayout layout) {
    if (!layout.getTable().allowsInference()
        || layout.isFixed(Role.LEVELS)
        || RowPaths.areNested(layout)) {
      return layout;
    }
    List<Column> first =
        layout.getUnassignedColumns().stream().limit(MAX_SEARCHED_COLUMNS).toList();
    for (Column parents : first) {
      for (Column ids : first) {
        if (!ids.equals(parents) && areLinks(layout.getTable(), parents, ids)) {
          return RowPaths.withParents(layout, parents);
        }
      }
    }
    return layout;
  }

  /// Returns whether `parents` refers to `ids`. Unless its title says so, the parents' rows must be
  /// blank or subtotals.
  private static boolean areLinks(Table table, Column parents, Column ids) {
    boolean hasParentTitle = parents.hasCategory(HeaderCategory.PARENT);
    boolean mayRefer =
        parents.isText()
            ? !Collections.disjoint(parents.getWordCounts().keySet(), ids.getWordCounts().keySet())
            : ids.getTitle().isKey()
                && (hasParentTitle
                    || (parents.isInteger() && parents.getNumberCount() < table.getRowCount()));
    if (!mayRefer || !RowPaths.containsIds(table, ids)) {
      return false;
    }
    Set<String> parentIds = table.collectDistinctCells(parents);
    List<Row> groups = table.findRows(row -> parentIds.contains(ids.getCell(row)));
    if (groups.isEmpty()
        || groups.stream().anyMatch(row -> parents.getCell(row).equals(ids.getCell(row)))) {
      return false;
    }
    if (hasParentTitle
        || (parents.isText()
            && groups.stream().allMatch(row -> row.getWidth() < table.getColumns().size() - 1))) {
      return true;
    }
    int unknownCount = parentIds.size() - groups.size();
    long topLevelCount = groups.stream().filter(row -> parents.getCell(row).isEmpty()).count();
    // Small utilities refer to ids by chance, but seldom make a bushy tree with only groups on top.
    boolean isBranching =
        groups.size() > 1
            && parents.getNumberCount() >= 2L * groups.size()
            && topLevelCount + parents.getNumberCount() == table.getRowCount();
    // Only the root may lack a row.
    boolean isTree =
        parents.isText()
            ? unknownCount <= Math.min(1, groups.size() - 1) && unknownCount + topLevelCount > 0
            : unknownCount == 0 && isBranching;
    List<Column> items =
        table.getColumns().stream()
            .filter(column ->
                column.isNumeric()
                    && !column.hasCategory(HeaderCategory.WEIGHT, HeaderCategory.CAPACITY))
            .filter(column -> column.getIndex() > Math.max(parents.getIndex(), ids.getIndex()))
            .toList();
    // The groups' own numbers may be their weights, under a title that does not say so.
    boolean hasOnlyWeights =
        items.size() > 2
            && groups.stream().allMatch(row -> row.getWidth() <= items.get(0).getIndex() + 1);
    return isTree
        && !items.isEmpty()
        && (hasOnlyWeights
            || NameNesting.areGroupRowsSubtotals(table, items, ids::getCell, parents::getCell));
  }
}
