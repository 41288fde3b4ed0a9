package org.multifair.solver.internal.problem;

import java.util.stream.IntStream;
import org.multifair.model.Comparison;
import org.multifair.model.Hierarchy;

/// The envier and the rival of a comparison, as node indices.
public record NodePair(int envier, int rival) {
  public static NodePair of(Comparison comparison) {
    return new NodePair(comparison.envier(), comparison.rival());
  }

  /// Returns the number of ordered pairs of siblings in `tree`.
  public static long countSiblingPairs(Hierarchy tree) {
    return IntStream.range(1, tree.size())
        .mapToLong(node -> tree.childCount(tree.parent(node)) - 1)
        .sum();
  }
}
