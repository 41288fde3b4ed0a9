package org.multifair.model;

import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;

/// Describes a subtree, for [Hierarchy#of(Node)].
///
/// @param name null to be numbered breadth first from 1, as in the paper
/// @param weight null for the node's leaf count
/// @param children in tie-breaking order
public record Node(@Nullable String name, @Nullable BigFraction weight, List<Node> children) {
  public Node {
    children = List.copyOf(children);
  }

  /// Returns a named node, which is a leaf if `children` is empty.
  public static Node of(String name, Node... children) {
    return new Node(name, null, List.of(children));
  }

  /// Returns an automatically numbered node, which is a leaf if `children` is empty.
  public static Node of(Node... children) {
    return new Node(null, null, List.of(children));
  }

  public Node withWeight(long newWeight) {
    return withWeight(BigFraction.of(newWeight));
  }

  public Node withWeight(BigFraction newWeight) {
    return new Node(name, newWeight, children);
  }
}
