package org.multifair.search.internal.enumeration;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.multifair.model.Node;

/// Enumerates the trees in which every internal node has at least two children.
public final class TreeEnumerator {
  private final boolean ordered;
  private final Map<List<Integer>, List<Node>> cache = new HashMap<>();

  /// @param ordered whether trees that differ only in the order of children are distinct
  public TreeEnumerator(boolean ordered) {
    this.ordered = ordered;
  }

  /// Returns the unweighted trees with exactly `leafCount` leaves and a height up to `maxHeight`.
  public List<Node> listTrees(int leafCount, int maxHeight) {
    if (leafCount == 1 || maxHeight == 0) {
      return leafCount == 1 ? List.of(Node.of()) : List.of();
    }
    List<Integer> key = List.of(leafCount, Math.min(maxHeight, leafCount - 1));
    List<Node> trees = cache.get(key);
    if (trees == null) {
      trees = new ArrayList<>();
      collectTrees(new ArrayList<>(), leafCount, key.get(1) - 1, leafCount - 1, 0, trees);
      cache.put(key, trees);
    }
    return trees;
  }

  /// Adds to `trees` every completion of `children` with `leavesLeft` more leaves. In unordered
  /// trees, children are sorted by decreasing size and then by increasing index.
  private void collectTrees(
      List<Node> children,
      int leavesLeft,
      int maxHeight,
      int maxSize,
      int minIndex,
      List<Node> trees) {
    if (leavesLeft == 0) {
      trees.add(new Node(null, null, children));
    }
    for (int size = Math.min(leavesLeft, maxSize); size >= 1; size--) {
      List<Node> subtrees = listTrees(size, maxHeight);
      for (int index = size == maxSize ? minIndex : 0; index < subtrees.size(); index++) {
        children.add(subtrees.get(index));
        collectTrees(
            children,
            leavesLeft - size,
            maxHeight,
            ordered ? maxSize : size,
            ordered ? 0 : index,
            trees);
        children.removeLast();
      }
    }
  }
}
