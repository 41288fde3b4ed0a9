package org.multifair.solver.internal.problem;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;

/// Detects twins: sibling subtrees that are isomorphic, with equal weights, utilities and limits.
/// Under a symmetric condition, swapping the bundles of twins is a symmetry.
public final class TwinSubtrees {
  private TwinSubtrees() {}

  /// Returns each node's nearest earlier twin, or -1.
  public static int[] findPreviousTwins(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    int[] shapeIds = computeShapeIds(instance);
    Map<List<Integer>, Integer> lastByShape = new HashMap<>();
    int[] twins = new int[tree.size()];
    for (int node = 0; node < tree.size(); node++) {
      Integer previous = lastByShape.put(List.of(tree.parent(node), shapeIds[node]), node);
      twins[node] = previous == null ? -1 : previous;
    }
    return twins;
  }

  /// Returns an id for each node. Subtrees share one if they differ only in the order of children.
  public static int[] computeShapeIds(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    Map<List<Object>, Integer> idByShape = new HashMap<>();
    Map<Integer, Set<Limit>> limits = new HashMap<>();
    for (Limit limit : instance.limits()) {
      limits
          .computeIfAbsent(limit.node(), _ -> new HashSet<>())
          .add(limit.withNode(Hierarchy.ROOT));
    }
    int[] shapeIds = new int[tree.size()];
    for (int node = tree.size() - 1; node >= 0; node--) {
      Object content =
          tree.isLeaf(node)
              ? instance.utilities(node)
              : Arrays.stream(tree.children(node))
                  .mapToObj(child -> shapeIds[child])
                  .sorted()
                  .toList();
      int nextId = idByShape.size();
      Optional<Valuation> ownRow = Optional.ofNullable(instance.ownUtilities().get(node));
      List<Object> shape =
          List.of(tree.weight(node), content, ownRow, limits.getOrDefault(node, Set.of()));
      shapeIds[node] = idByShape.computeIfAbsent(shape, _ -> nextId);
    }
    return shapeIds;
  }
}
