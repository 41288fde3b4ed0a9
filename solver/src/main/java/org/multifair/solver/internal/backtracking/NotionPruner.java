package org.multifair.solver.internal.backtracking;

import java.util.Arrays;
import org.multifair.model.Hierarchy;

/// Prunes once a node must envy a sibling under a notion, or the welfare must be too low.
final class NotionPruner implements Pruner {
  private final ScaledValues values;
  private final Hierarchy tree;
  private final EnvyTracker[] envyTrackers;
  private final int[] childIndices;

  /// By node, its current value plus its maximum gain from the unassigned goods.
  private final long[] upperBounds;

  NotionPruner(ScaledValues values) {
    this.values = values;
    tree = values.tree;
    envyTrackers = new EnvyTracker[tree.size()];
    Arrays.setAll(envyTrackers, node -> new EnvyTracker(values, node));
    childIndices = new int[tree.size()];
    for (EnvyTracker tracker : envyTrackers) {
      for (int childIndex = 0; childIndex < tracker.getChildCount(); childIndex++) {
        childIndices[tracker.getChild(childIndex)] = childIndex;
      }
    }
    upperBounds =
        Arrays.stream(values.maxUtilities).mapToLong(row -> Arrays.stream(row).sum()).toArray();
  }

  @Override
  public void assign(int goodIndex, int leaf) {
    for (int node = leaf; node > Hierarchy.ROOT; node = tree.parent(node)) {
      envyTrackers[tree.parent(node)].assign(goodIndex, childIndices[node]);
    }
    updateUpperBounds(goodIndex, leaf, 1);
  }

  @Override
  public void unassign(int goodIndex, int leaf) {
    updateUpperBounds(goodIndex, leaf, -1);
    for (int node = leaf; node > Hierarchy.ROOT; node = tree.parent(node)) {
      envyTrackers[tree.parent(node)].unassign(goodIndex, childIndices[node]);
    }
  }

  /// Applies (`sign` 1) or undoes (-1) the effect on `upperBounds` of assigning the good to `leaf`.
  private void updateUpperBounds(int goodIndex, int leaf, int sign) {
    for (int node = 0; node < upperBounds.length; node++) {
      long gain = tree.contains(node, leaf) ? values.maxUtilities[leaf][goodIndex] : 0;
      upperBounds[node] += sign * (gain - values.maxUtilities[node][goodIndex]);
    }
  }

  @Override
  public boolean isConsistent() {
    for (int node = 1; node < upperBounds.length; node++) {
      if (upperBounds[node] < envyTrackers[tree.parent(node)].minValues[childIndices[node]]) {
        return false;
      }
    }
    return upperBounds[Hierarchy.ROOT] >= values.minWelfare;
  }
}
