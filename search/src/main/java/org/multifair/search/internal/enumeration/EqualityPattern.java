package org.multifair.search.internal.enumeration;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Equalities among utilities: leaves of one kind share a row, and items of one kind a column.
/// Different kinds may still be equal.
///
/// @param leafKinds the kind of each leaf, from left to right
/// @param itemKinds the kind of each item
/// @param maxColumns the maximum number of distinct columns, whichever items have them
public record EqualityPattern(List<Integer> leafKinds, List<Integer> itemKinds, int maxColumns) {
  public EqualityPattern {
    leafKinds = List.copyOf(leafKinds);
    itemKinds = List.copyOf(itemKinds);
  }

  /// Returns the pattern whose only equalities are the rows that `valuations` equates.
  public static EqualityPattern ofValuations(Hierarchy tree, int itemCount, Valuations valuations) {
    return new EqualityPattern(
        Arrays.stream(tree.leaves())
            .mapToObj(leaf -> CommonValuations.findRepresentative(tree, leaf, valuations))
            .toList(),
        IntStream.range(0, itemCount).boxed().toList(),
        itemCount);
  }

  /// Returns the pattern that equates all equal rows and all equal columns of `instance`.
  public static EqualityPattern of(Instance instance) {
    List<Valuation> rows = instance.utilities();
    List<Valuation> columns = getColumns(instance);
    return new EqualityPattern(
        rows.stream().map(rows::indexOf).toList(),
        columns.stream().map(columns::indexOf).toList(),
        columns.size());
  }

  /// Returns, for each item, its entry in each of [Instance#getAllRows].
  public static List<Valuation> getColumns(Instance instance) {
    return IntStream.range(0, instance.itemCount())
        .mapToObj(itemIndex ->
            Valuation.of(instance.getAllRows().stream().map(row -> row.get(itemIndex)).toList()))
        .toList();
  }

  public int getItemCount() {
    return itemKinds.size();
  }

  public int countLeafKinds() {
    return (int) leafKinds.stream().distinct().count();
  }

  public int countItemKinds() {
    return (int) itemKinds.stream().distinct().count();
  }

  /// Returns the lowest leaf index that has the same kind as `leafIndex`.
  public int findFirstEqualLeaf(int leafIndex) {
    return leafKinds.indexOf(leafKinds.get(leafIndex));
  }

  public int findFirstEqualItem(int itemIndex) {
    return itemKinds.indexOf(itemKinds.get(itemIndex));
  }

  /// Returns whether the pattern is invariant under permutations of the items.
  public boolean allowsRenamingItems() {
    return countItemKinds() == getItemCount() || countItemKinds() == 1;
  }

  /// Returns whether the pattern is invariant under swapping the rows of two leaves.
  public boolean allowsSwappingLeaves(int leafIndex, int otherIndex) {
    return findFirstEqualLeaf(leafIndex) == findFirstEqualLeaf(otherIndex)
        || (hasUniqueKind(leafIndex) && hasUniqueKind(otherIndex));
  }

  private boolean hasUniqueKind(int leafIndex) {
    return findFirstEqualLeaf(leafIndex) == leafKinds.lastIndexOf(leafKinds.get(leafIndex));
  }

  /// Returns whether `instance` has these equalities and up to `maxColumns` distinct columns.
  public boolean matches(Instance instance) {
    List<Valuation> rows = instance.utilities();
    List<Valuation> columns = getColumns(instance);
    return IntStream.range(0, rows.size())
            .allMatch(leaf -> rows.get(leaf).equals(rows.get(findFirstEqualLeaf(leaf))))
        && IntStream.range(0, getItemCount())
            .allMatch(itemIndex ->
                columns.get(itemIndex).equals(columns.get(findFirstEqualItem(itemIndex))))
        && columns.stream().distinct().count() <= maxColumns;
  }
}
