package org.multifair.model.internal.parser;

import org.multifair.model.Hierarchy;
import org.multifair.model.TreeShape;

/// A node variable in a rule: the envier `j`, the rival `k`, the envier's `parent`, or the `root`.
enum Role {
  J("j"),
  K("k"),
  PARENT("parent"),
  ROOT("root");

  private final String id;

  Role(String id) {
    this.id = id;
  }

  int resolveNode(TreeShape tree, int envier, int rival) {
    return switch (this) {
      case J -> envier;
      case K -> rival;
      case PARENT -> tree.parent(envier);
      case ROOT -> Hierarchy.ROOT;
    };
  }

  /// Returns the keyword in a notion's text.
  @Override
  public String toString() {
    return id;
  }
}
