package org.multifair.search.internal.enumeration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Hierarchy;

/// Lazily enumerates patterns that together cover every instance on `tree` with a bounded number of
/// distinct rows and columns.
///
/// @param maxLeafKinds the maximum number of distinct rows; 0 for no bound
/// @param maxItemKinds the maximum number of distinct columns; 0 for no bound
public record PatternEnumerator(
    Hierarchy tree,
    int itemCount,
    Valuations valuations,
    int maxLeafKinds,
    int maxItemKinds,
    Ordering order)
    implements Iterable<EqualityPattern> {
  /// Which orders can change the answer. Where an order cannot, one representative is enumerated.
  public enum Ordering {
    /// Neither the order of items, nor that of siblings with the same shape and weights.
    NONE,
    /// The order of siblings, as when the tree's weights represent a range of weights.
    SIBLINGS,
    /// Both, as for MWRR.
    SIBLINGS_AND_ITEMS
  }

  @Override
  public Iterator<EqualityPattern> iterator() {
    EqualityPattern base = EqualityPattern.ofValuations(tree, itemCount, valuations);
    int maxColumns = maxItemKinds == 0 ? itemCount : Math.min(itemCount, maxItemKinds);
    boolean enumeratesColumns = maxColumns == 1 || order != Ordering.SIBLINGS_AND_ITEMS;
    List<Integer> firstColumns =
        enumeratesColumns ? toItemKinds(createFirstPartition(maxColumns)) : base.itemKinds();
    boolean enumeratesRows = maxLeafKinds > 0 && maxLeafKinds < base.countLeafKinds();
    List<Integer> firstRows = enumeratesRows ? findNextLeafKinds(null, base) : base.leafKinds();
    return Stream.iterate(
            new EqualityPattern(Objects.requireNonNull(firstRows), firstColumns, maxColumns),
            Objects::nonNull,
            previous -> {
              List<Integer> columns = enumeratesColumns ? findNextItemKinds(previous) : null;
              if (columns != null) {
                return new EqualityPattern(previous.leafKinds(), columns, maxColumns);
              }
              List<Integer> rows =
                  enumeratesRows ? findNextLeafKinds(previous.leafKinds(), base) : null;
              return rows == null ? null : new EqualityPattern(rows, firstColumns, maxColumns);
            })
        .iterator();
  }

  private int[] createFirstPartition(int kindCount) {
    return IntStream.range(0, kindCount)
        .map(kindIndex -> kindIndex == 0 ? itemCount - kindCount + 1 : 1)
        .toArray();
  }

  private static List<Integer> toItemKinds(int[] counts) {
    List<Integer> columns = new ArrayList<>();
    for (int kindIndex = 0; kindIndex < counts.length; kindIndex++) {
      columns.addAll(Collections.nCopies(counts[kindIndex], kindIndex));
    }
    return columns;
  }

  /// Returns the item kinds of the next integer partition of the item count, or null.
  private static @Nullable List<Integer> findNextItemKinds(EqualityPattern previous) {
    int[] counts = new int[previous.maxColumns()];
    previous.itemKinds().forEach(kindIndex -> counts[kindIndex]++);
    int prefixSum = counts[0];
    for (int kindIndex = 1; kindIndex < counts.length; kindIndex++) {
      int increased = counts[kindIndex] + 1;
      if (increased < counts[0]) {
        Arrays.fill(counts, 1, kindIndex + 1, increased);
        counts[0] = prefixSum - 1 - (kindIndex - 1) * increased;
        return toItemKinds(counts);
      }
      prefixSum += counts[kindIndex];
    }
    return null;
  }

  /// Returns the lexicographically next partition into exactly `maxLeafKinds` kinds, or null.
  private @Nullable List<Integer> findNextLeafKinds(
      @Nullable List<Integer> previous, EqualityPattern base) {
    int[] kinds = new int[tree.leafCount()];
    Arrays.setAll(kinds, leaf -> previous == null ? -1 : previous.get(leaf));
    int index = previous == null ? 0 : kinds.length - 1;
    while (index >= 0 && index < kinds.length) {
      kinds[index]++;
      int usedKinds = Arrays.stream(kinds, 0, index).max().orElse(-1) + 1;
      if (kinds[index] > Math.min(usedKinds, maxLeafKinds - 1)) {
        kinds[index--] = -1;
      } else if (kinds[index] == kinds[base.findFirstEqualLeaf(index)]
          && Math.max(usedKinds, kinds[index] + 1) + kinds.length - index - 1 >= maxLeafKinds
          && (order != Ordering.NONE || isCanonicalPrefix(kinds, index))) {
        index++;
      }
    }
    return index < 0 ? null : Arrays.stream(kinds).boxed().toList();
  }

  /// Returns whether `kinds[0..index]` is lexicographically sorted across identical sibling
  /// subtrees, which selects one assignment from each symmetry class.
  private boolean isCanonicalPrefix(int[] kinds, int index) {
    int[] leaves = tree.leaves();
    for (int node = leaves[index]; node != Hierarchy.ROOT; node = tree.parent(node)) {
      int nodeStart = tree.leafIndex(tree.leaves(node)[0]);
      for (int sibling = tree.parent(node) + 1; sibling < node; sibling = tree.end(sibling)) {
        int siblingStart = tree.leafIndex(tree.leaves(sibling)[0]);
        if (areIdenticalSubtrees(sibling, node)
            && Arrays.compare(
                    kinds,
                    siblingStart,
                    siblingStart + index + 1 - nodeStart,
                    kinds,
                    nodeStart,
                    index + 1)
                > 0) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean areIdenticalSubtrees(int first, int second) {
    int size = tree.end(first) - first;
    return size == tree.end(second) - second
        && IntStream.range(0, size)
            .allMatch(offset ->
                tree.childCount(first + offset) == tree.childCount(second + offset)
                    && tree.weight(first + offset).equals(tree.weight(second + offset)));
  }
}
