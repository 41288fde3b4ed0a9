package org.multifair.instances.generate;

import org.multifair.model.Hierarchy;

/// Which leaves of a generated instance share their utilities.
public enum Valuations {
  /// None: each leaf draws its own.
  GENERAL("general"),
  /// The leaves below each child of the root copy the first of them.
  ROOT_CHILD_COMMON("root-child-common"),
  /// All the leaves copy the first.
  ALL_COMMON("all-common");

  private final String id;

  Valuations(String id) {
    this.id = id;
  }

  /// Returns whether the leaves below this node have the utilities of the leaf before them.
  boolean copiesPrevious(Hierarchy tree, int node) {
    int parent = tree.parent(node);
    boolean laterChild = node != Hierarchy.ROOT && node != parent + 1;
    return laterChild
        && (this == ALL_COMMON || (this == ROOT_CHILD_COMMON && parent != Hierarchy.ROOT));
  }

  /// Returns the command-line keyword.
  @Override
  public String toString() {
    return id;
  }
}
