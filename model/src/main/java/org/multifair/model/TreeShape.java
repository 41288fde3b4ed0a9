package org.multifair.model;

import java.util.Arrays;

/// A [Hierarchy] without its weights and names, as a [Condition] sees it.
public sealed interface TreeShape permits Hierarchy {
  /// Returns the parent of `node`, or -1 for the root.
  int parent(int node);

  int[] children(int node);

  boolean isLeaf(int node);

  /// Returns the number of edges between the root and `node`.
  int depth(int node);

  /// Returns all the leaves, from left to right.
  int[] leaves();

  /// Returns the leaves in the subtree of `node`, from left to right.
  int[] leaves(int node);

  /// Returns the other nodes with the depth of `node`, its siblings included, from left to right.
  default int[] cousins(int node) {
    int[] level = {Hierarchy.ROOT};
    for (int depth = 0; depth < depth(node); depth++) {
      level = Arrays.stream(level).flatMap(parent -> Arrays.stream(children(parent))).toArray();
    }
    return Arrays.stream(level).filter(other -> other != node).toArray();
  }

  /// Returns the other children of the parent of `node`, in order.
  default int[] siblings(int node) {
    return node == Hierarchy.ROOT
        ? new int[0]
        : Arrays.stream(children(parent(node))).filter(child -> child != node).toArray();
  }
}
