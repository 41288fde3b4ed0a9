package org.multifair.model;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.internal.storage.CopyTable;

/// The bundles of an allocation in compressed sparse row form. An entry is the copies of one item
/// that one leaf holds. Entries are sorted by leaf, so every node's bundle is one range. Immutable.
final class BundleTable {
  /// With fewer children, detecting equal bundles costs more than it saves.
  private static final int MIN_CHILDREN_TO_DEDUPLICATE = 8;

  /// The first good of each entry.
  final int[] goodIndices;

  final int[] itemIndices;

  /// The number of copies in each entry; null if no item has two copies.
  final int @Nullable [] copyCounts;

  private final Hierarchy tree;
  private final int[] starts;
  private final @Nullable Map<Integer, int[]> representativesByNode;

  /// Creates one entry per good. The goods of a node begin at `starts[node]`.
  BundleTable(Hierarchy tree, int[] goodIndices, int[] starts) {
    this(tree, goodIndices, goodIndices, null, starts);
  }

  private BundleTable(
      Hierarchy tree,
      int[] goodIndices,
      int[] itemIndices,
      int @Nullable [] copyCounts,
      int[] starts) {
    this.tree = tree;
    this.goodIndices = goodIndices;
    this.itemIndices = itemIndices;
    this.copyCounts = copyCounts;
    this.starts = starts;
    representativesByNode = copyCounts == null ? null : new ConcurrentHashMap<>();
  }

  /// Returns a table in which each leaf's copies of an item form one entry.
  BundleTable mergeCopies(CopyTable copyTable) {
    int maxEntries =
        (int) Math.min(goodIndices.length, (long) tree.leafCount() * copyTable.getItemCount());
    int[] firstGoods = new int[maxEntries];
    int[] entryItems = new int[maxEntries];
    int[] entryCopyCounts = new int[maxEntries];
    int[] entryStarts = new int[starts.length];
    int entryCount = 0;
    for (int node = 0; node < tree.size(); node++) {
      for (int index = starts[node]; index < starts[node + 1]; index++) {
        int itemIndex = copyTable.getItemIndex(goodIndices[index]);
        if (index == starts[node] || itemIndex != entryItems[entryCount - 1]) {
          firstGoods[entryCount] = goodIndices[index];
          entryItems[entryCount++] = itemIndex;
        }
        entryCopyCounts[entryCount - 1]++;
      }
      entryStarts[node + 1] = entryCount;
    }
    return new BundleTable(tree, firstGoods, entryItems, entryCopyCounts, entryStarts);
  }

  /// Returns the first entry of the bundle of `node`.
  int getStart(int node) {
    return starts[node];
  }

  /// Returns the entry after the last one of the bundle of `node`.
  int getEnd(int node) {
    return starts[tree.end(node)];
  }

  int getCopyCount(int entry) {
    return copyCounts == null ? 1 : copyCounts[entry];
  }

  /// Returns the children of `node` that hold a good; with goods, no node envies the others.
  int[] getNonEmptyChildren(int node) {
    int[] children = new int[Math.min(tree.childCount(node), getEnd(node) - getStart(node))];
    int nonEmptyCount = 0;
    for (int child = node + 1; child < tree.end(node); child = tree.end(child)) {
      if (getStart(child) < getEnd(child)) {
        children[nonEmptyCount++] = child;
      }
    }
    return Arrays.copyOf(children, nonEmptyCount);
  }

  /// Returns children of `node`, in order, that include a most envied sibling of every child.
  int[] getRepresentativeRivals(int node, Direction direction) {
    int[] rivals = getRepresentativeChildren(node);
    if (direction == Direction.GOODS) {
      return rivals;
    }
    int[] children = tree.children(node);
    IntStream firstEmpty =
        Arrays.stream(children).filter(child -> getStart(child) == getEnd(child)).limit(1);
    return IntStream.concat(Arrays.stream(rivals), firstEmpty).sorted().toArray();
  }

  /// Returns [#getNonEmptyChildren], possibly reduced to the first two with each weight and bundle.
  /// They include the first most envied sibling of every child.
  private int[] getRepresentativeChildren(int node) {
    if (representativesByNode == null || tree.childCount(node) < MIN_CHILDREN_TO_DEDUPLICATE) {
      return getNonEmptyChildren(node);
    }
    return representativesByNode.computeIfAbsent(node, this::deduplicateChildren);
  }

  private int[] deduplicateChildren(int node) {
    Map<List<Object>, Integer> occurrences = new HashMap<>();
    IntStream.Builder representatives = IntStream.builder();
    for (int child : getNonEmptyChildren(node)) {
      List<Long> bundle =
          IntStream.range(getStart(child), getEnd(child))
              .mapToObj(
                  entry -> (long) itemIndices[entry] * Integer.MAX_VALUE + getCopyCount(entry))
              .toList();
      if (occurrences.merge(List.of(tree.weight(child), bundle), 1, Integer::sum) <= 2) {
        representatives.add(child);
      }
    }
    return representatives.build().toArray();
  }
}
