package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Node;

/// A subtree with its weights and utilities. Immutable and compared by value, so that one edit can
/// reach all of its copies.
final class Subtree {
  /// The weight that means "the number of leaves".
  static final double LEAF_COUNT_WEIGHT = 0;

  private static final long[] NO_ROW = {};

  /// The utility of each kind of item; empty for an internal node without its own row. Never
  /// modified.
  final long[] row;

  final List<Subtree> children;
  final int leafCount;
  final int height;

  private final double weight;
  private final int hash;

  private Subtree(double weight, long[] row, List<Subtree> children) {
    this.weight = weight;
    this.row = row;
    this.children = children;
    int leafSum = 0;
    int maxChildHeight = -1;
    int combinedHash = 31 * Double.hashCode(weight) + Arrays.hashCode(row);
    for (Subtree child : children) {
      leafSum += child.leafCount;
      maxChildHeight = Math.max(maxChildHeight, child.height);
      combinedHash = 1_000_003 * combinedHash + child.hash;
    }
    leafCount = Math.max(1, leafSum);
    height = maxChildHeight + 1;
    hash = combinedHash;
  }

  static Subtree ofLeaf(long... row) {
    return new Subtree(LEAF_COUNT_WEIGHT, row, List.of());
  }

  static Subtree ofChildren(List<Subtree> children) {
    return new Subtree(LEAF_COUNT_WEIGHT, NO_ROW, children);
  }

  boolean isLeaf() {
    return height == 0;
  }

  boolean hasRow() {
    return isLeaf() || row.length > 0;
  }

  double getWeight() {
    return weight == LEAF_COUNT_WEIGHT ? leafCount : weight;
  }

  Subtree withWeight(double newWeight) {
    return new Subtree(newWeight, row, children);
  }

  Subtree withRow(long[] newRow) {
    return new Subtree(weight, newRow, children);
  }

  /// Returns `other` with the weight of this subtree.
  Subtree withContentOf(Subtree other) {
    return other.withWeight(weight);
  }

  /// Replaces the children. A node that is reduced to one child becomes that child.
  Subtree withChildren(List<Subtree> newChildren) {
    return newChildren.size() == 1 && children.size() != 1
        ? withContentOf(newChildren.getFirst())
        : new Subtree(weight, isLeaf() ? NO_ROW : row, newChildren);
  }

  /// Applies `edit` to each child; a child that equals its predecessor gets the same result.
  Subtree mapChildren(UnaryOperator<Subtree> edit) {
    List<Subtree> edited = new ArrayList<>(children.size());
    boolean changed = false;
    for (int index = 0; index < children.size(); index++) {
      Subtree child = children.get(index);
      boolean repeats = index > 0 && child.equals(children.get(index - 1));
      edited.add(repeats ? edited.get(index - 1) : edit.apply(child));
      changed |= !edited.get(index).equals(child);
    }
    return changed ? new Subtree(weight, row, edited) : this;
  }

  Subtree mapRows(UnaryOperator<long[]> edit) {
    Subtree mapped = isLeaf() ? this : mapChildren(child -> child.mapRows(edit));
    return hasRow() ? mapped.withRow(edit.apply(row)) : mapped;
  }

  Subtree withLeafRows(long[] newRow) {
    return isLeaf() ? withRow(newRow) : mapChildren(child -> child.withLeafRows(newRow));
  }

  /// Gives each node below this one that has no row the result of `createRow`.
  Subtree fillOwnRows(Function<Subtree, long[]> createRow) {
    return mapChildren(child ->
        (child.hasRow() ? child : child.withRow(createRow.apply(child))).fillOwnRows(createRow));
  }

  long countLeafKinds() {
    return listDistinctSubtrees().stream()
        .filter(Subtree::isLeaf)
        .map(leaf -> ofLeaf(leaf.row))
        .distinct()
        .count();
  }

  Subtree replaceRow(long[] old, long[] replacement) {
    return mapRows(current -> Arrays.equals(current, old) ? replacement : current);
  }

  Subtree replaceAll(Subtree old, Subtree replacement) {
    if (equals(old)) {
      return replacement;
    }
    return height <= old.height ? this : mapChildren(child -> child.replaceAll(old, replacement));
  }

  /// Replaces only the last copy of `old`, so that the other copies stay adjacent.
  Subtree replaceLast(Subtree old, Subtree replacement) {
    if (equals(old)) {
      return replacement;
    }
    for (int index = children.size() - 1; index >= 0 && height > old.height; index--) {
      Subtree edited = children.get(index).replaceLast(old, replacement);
      if (!edited.equals(children.get(index))) {
        List<Subtree> all = new ArrayList<>(children);
        all.set(index, edited);
        return new Subtree(weight, row, all);
      }
    }
    return this;
  }

  /// Converts the tree, rounding its weights up to integers.
  Node toNode() {
    BigFraction integerWeight = BigFraction.of((long) Math.ceil(getWeight()));
    return new Node(null, integerWeight, children.stream().map(Subtree::toNode).toList());
  }

  /// Returns every subtree in preorder, as numbered in a [org.multifair.model.Hierarchy].
  List<Subtree> listNodes() {
    List<Subtree> nodes = new ArrayList<>();
    addNodes(nodes);
    return nodes;
  }

  private void addNodes(List<Subtree> nodes) {
    nodes.add(this);
    children.forEach(child -> child.addNodes(nodes));
  }

  /// Returns the distinct subtrees, starting with this one.
  List<Subtree> listDistinctSubtrees() {
    List<Subtree> subtrees = new ArrayList<>();
    collectDistinct(subtrees);
    return subtrees;
  }

  private void collectDistinct(List<Subtree> subtrees) {
    if (!subtrees.contains(this)) {
      subtrees.add(this);
      children.forEach(child -> child.collectDistinct(subtrees));
    }
  }

  List<long[]> listDistinctRows() {
    List<long[]> rows = new ArrayList<>();
    for (Subtree subtree : listDistinctSubtrees()) {
      if (subtree.hasRow() && indexOf(rows, subtree.row) < 0) {
        rows.add(subtree.row);
      }
    }
    return rows;
  }

  /// Returns the last index in `rows` of an array equal to `row`, or -1.
  static int indexOf(List<long[]> rows, long[] row) {
    int index = rows.size() - 1;
    while (index >= 0 && !Arrays.equals(rows.get(index), row)) {
      index--;
    }
    return index;
  }

  long[] getFirstRow() {
    return isLeaf() ? row : children.getFirst().getFirstRow();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Subtree that
            && hash == that.hash
            && weight == that.weight
            && Arrays.equals(row, that.row)
            && children.equals(that.children));
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
