package org.multifair.solver.internal.backtracking;

import java.util.Arrays;
import org.multifair.model.Relaxation;

/// Tracks the envy among one node's children incrementally, with a trail for undoing assignments.
final class EnvyTracker {
  /// By child, the minimum value with which it envies no sibling. It only grows with assignments.
  final long[] minValues;

  /// By child, the number of goods assigned to it.
  final int[] sizes;

  private final ScaledValues values;
  private final int[] children;
  private final Relaxation relaxation;
  private final long[] estimateSums;
  private final long[] droppedEstimates;
  private long[] trail;
  private int trailSize;

  EnvyTracker(ScaledValues values, int node) {
    this.values = values;
    children = values.tree.children(node);
    relaxation = values.requiredValues.notion.relaxation();
    minValues = new long[children.length];
    sizes = new int[children.length];
    estimateSums = new long[children.length * children.length];
    droppedEstimates = new long[estimateSums.length];
    trail = new long[8 * children.length];
  }

  int getChildCount() {
    return children.length;
  }

  /// Returns the node of the child at `childIndex`.
  int getChild(int childIndex) {
    return children[childIndex];
  }

  /// Assigns a good to the child at `ownerIndex`, and raises its siblings' `minValues`.
  void assign(int goodIndex, int ownerIndex) {
    if (trailSize + 2 * children.length > trail.length) {
      trail = Arrays.copyOf(trail, 2 * trail.length);
    }
    for (int envierIndex = 0; envierIndex < children.length; envierIndex++) {
      if (envierIndex != ownerIndex) {
        int pairIndex = ownerIndex * children.length + envierIndex;
        long estimate = values.estimates[children[envierIndex]][goodIndex];
        trail[trailSize++] = droppedEstimates[pairIndex];
        trail[trailSize++] = minValues[envierIndex];
        estimateSums[pairIndex] += estimate;
        if (relaxation == Relaxation.WEF1) {
          droppedEstimates[pairIndex] = Math.max(droppedEstimates[pairIndex], estimate);
        } else if (relaxation == Relaxation.WEFX) {
          droppedEstimates[pairIndex] =
              sizes[ownerIndex] == 0 ? estimate : Math.min(droppedEstimates[pairIndex], estimate);
        }
        long required =
            values.requiredValues.getRequiredValue(
                children[envierIndex],
                ownerIndex,
                estimateSums[pairIndex] - droppedEstimates[pairIndex]);
        minValues[envierIndex] = Math.max(minValues[envierIndex], required);
      }
    }
    sizes[ownerIndex]++;
  }

  /// Undoes the latest [#assign].
  void unassign(int goodIndex, int ownerIndex) {
    sizes[ownerIndex]--;
    for (int envierIndex = children.length - 1; envierIndex >= 0; envierIndex--) {
      if (envierIndex != ownerIndex) {
        int pairIndex = ownerIndex * children.length + envierIndex;
        minValues[envierIndex] = trail[--trailSize];
        droppedEstimates[pairIndex] = trail[--trailSize];
        estimateSums[pairIndex] -= values.estimates[children[envierIndex]][goodIndex];
      }
    }
  }
}
