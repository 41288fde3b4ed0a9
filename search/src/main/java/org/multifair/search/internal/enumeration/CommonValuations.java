package org.multifair.search.internal.enumeration;

import java.util.Arrays;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;

/// Determines which leaves must have equal utilities under a [Valuations] class.
public final class CommonValuations {
  private CommonValuations() {}

  /// Returns the first leaf whose utilities `leaf` must have, possibly `leaf` itself.
  public static int findRepresentative(Hierarchy tree, int leaf, Valuations valuations) {
    int node = leaf;
    while (node != Hierarchy.ROOT
        && (valuations == Valuations.ALL_COMMON
            || (valuations == Valuations.ROOT_CHILD_COMMON && tree.depth(node) > 1))) {
      node = tree.parent(node);
    }
    while (!tree.isLeaf(node)) {
      node++;
    }
    return node;
  }

  /// Returns whether all leaves that `valuations` equates have equal utilities in `instance`.
  public static boolean isSatisfied(Instance instance, Valuations valuations) {
    Hierarchy tree = instance.hierarchy();
    return Arrays.stream(tree.leaves())
        .allMatch(leaf ->
            instance
                .utilities(leaf)
                .equals(instance.utilities(findRepresentative(tree, leaf, valuations))));
  }
}
