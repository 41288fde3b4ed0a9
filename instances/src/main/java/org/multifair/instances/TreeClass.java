package org.multifair.instances;

import java.util.Collections;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Node;

/// The classes of trees in the paper's study. Nodes are numbered and weigh their leaf counts.
public enum TreeClass {
  /// Binary, with the leaves of each node split evenly; an odd one goes to the first child.
  BALANCED("balanced"),
  /// Each internal node has a leaf and then the rest of the spine.
  COMB("comb"),
  /// A balanced binary tree whose leaves get 2, 5, 2, 5, ... children.
  PARTIAL("partial");

  private final String keyword;

  TreeClass(String keyword) {
    this.keyword = keyword;
  }

  /// Returns the tree with `nodeCount` nodes: an odd number, or for [#PARTIAL] one of 10, 21, 32,
  /// 43, and so on. The study has 15, 31, 63 and 127, and for PARTIAL 21, 43, 87 and 175.
  ///
  /// @throws InputException naming the nearest sizes that exist
  public Hierarchy withNodes(int nodeCount) {
    return Hierarchy.of(buildRoot(countUnits(nodeCount, this == PARTIAL ? 11 : 2, 1, "nodes")));
  }

  /// Returns the tree with `leafCount` leaves, for [#PARTIAL] a multiple of 7.
  ///
  /// @throws InputException naming the nearest sizes that exist
  public Hierarchy withLeaves(int leafCount) {
    return Hierarchy.of(buildUnnamed(leafCount));
  }

  /// Builds the tree with `leafCount` leaves, without names or weights.
  Node buildUnnamed(int leafCount) {
    return buildRoot(countUnits(leafCount, this == PARTIAL ? 7 : 1, 0, "leaves"));
  }

  /// Solves `size = step * units - offset`. A unit is a leaf, or for [#PARTIAL] a pair of groups.
  private int countUnits(int size, int step, int offset, String noun) {
    long units = ((long) size + offset) / step;
    long lowerSize = step * units - offset;
    if (units < 1 || lowerSize != size) {
      String nearest =
          units < 1
              ? "the smallest has " + (step - offset)
              : "the nearest have " + lowerSize + " and " + (lowerSize + step);
      throw new InputException("no " + this + " tree has " + size + " " + noun + "; " + nearest);
    }
    SizeLimit.NODES.check(units * (this == PARTIAL ? 11 : 2) - 1);
    SizeLimit.DEPTH.check(this == COMB ? units - 1 : 0);
    return (int) units;
  }

  private Node buildRoot(int units) {
    if (this == COMB) {
      Node spine = Node.of();
      for (int leafCount = 1; leafCount < units; leafCount++) {
        spine = Node.of(Node.of(), spine);
      }
      return spine;
    }
    if (units == 1) {
      return this == PARTIAL ? Node.of(buildFlat(2), buildFlat(5)) : Node.of();
    }
    return Node.of(buildRoot((units + 1) / 2), buildRoot(units / 2));
  }

  /// Builds an unnamed node over `leafCount` unnamed leaves.
  static Node buildFlat(int leafCount) {
    return new Node(null, null, Collections.nCopies(leafCount, Node.of()));
  }

  @Override
  public String toString() {
    return keyword;
  }
}
