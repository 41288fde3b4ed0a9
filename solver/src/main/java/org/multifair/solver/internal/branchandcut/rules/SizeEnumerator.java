package org.multifair.solver.internal.branchandcut.rules;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Hierarchy;
import org.multifair.solver.internal.certificate.Reason;

/// Enumerates the partitions of one node's bundle size among its children, for [SizePropagator].
final class SizeEnumerator {
  /// Up to this many children, the pairwise tables cost little relative to the enumeration.
  private static final int FEW_CHILDREN = 8;

  /// How many table lookups in pivot mode cost as much as one step of the full enumeration.
  private static final int LOOKUPS_PER_STEP = 50;

  private static final int NO_PIVOT = -1;

  /// In pivot mode, the first index of `requiredValues`: the role of the pivot in the comparison.
  private static final int PIVOT_AS_ENVIER = 0;

  private static final int PIVOT_AS_RIVAL = 1;

  private final SizePropagator.Pass pass;
  private final CountVariables variables;
  private final int parent;
  private final int[] children;

  /// The index of the only child whose sizes are enumerated, or [#NO_PIVOT] for all children.
  private final int pivotIndex;

  /// By envier, rival and the rival's size. On the diagonal, the rival is the parent.
  private long[] @Nullable [][] requiredValues = {};

  /// By child and size, an upper bound on the child's value.
  private final long[][] maxValues;

  private boolean comparesWithParent;

  /// The current partition.
  private final int[] sizes;

  /// By size of the parent, the maximum total value over the partitions.
  private final long[] bestTotals;

  private long remainingSteps;

  private SizeEnumerator(SizePropagator.Pass pass, int parent, int pivotIndex, long maxSteps) {
    this.pass = pass;
    this.parent = parent;
    this.pivotIndex = pivotIndex;
    variables = pass.bounds.variables;
    children = variables.children[parent];
    maxValues = new long[children.length][];
    Arrays.setAll(maxValues, index -> pass.maxValues[children[index]]);
    sizes = new int[children.length];
    bestTotals = new long[pass.getMaxSize(parent) + 1];
    Arrays.fill(bestTotals, SizePropagator.IMPOSSIBLE);
    remainingSteps = maxSteps;
  }

  /// Tightens the maximum values of `parent` in `pass`, and returns the enumerator for the downward
  /// pass. If all partitions take more than `maxSteps`, it enumerates only a pivot's sizes; empty
  /// if that does too.
  static Optional<SizeEnumerator> tryTighten(SizePropagator.Pass pass, int parent, int maxSteps) {
    long childCount = pass.bounds.variables.children[parent].length;
    if (childCount <= FEW_CHILDREN
        || childCount * childCount * pass.getMaxSize(parent) <= maxSteps) {
      SizeEnumerator full = new SizeEnumerator(pass, parent, NO_PIVOT, maxSteps);
      if (full.enumerateAll()) {
        return Optional.of(full.tightenParent());
      }
    }
    if (childCount <= 2) {
      return Optional.empty();
    }
    SizeEnumerator relaxed =
        new SizeEnumerator(
            pass, parent, findHeaviestChild(pass.bounds.variables, parent), maxSteps);
    return relaxed.enumerateByPivot() ? Optional.of(relaxed.tightenParent()) : Optional.empty();
  }

  /// Returns the index of the child with the highest weight, whose size constrains the most.
  private static int findHeaviestChild(CountVariables variables, int parent) {
    Hierarchy tree = variables.tree;
    int node = variables.getNode(parent);
    return IntStream.range(0, tree.childCount(node))
        .boxed()
        .max(Comparator.comparingDouble(index -> tree.approximateWeight(tree.child(node, index))))
        .orElseThrow();
  }

  /// Lowers the parent's maximum values to `bestTotals`, and returns this enumerator.
  private SizeEnumerator tightenParent() {
    long[] table = pass.maxValues[parent];
    Arrays.setAll(table, size -> Math.min(table[size], bestTotals[size]));
    return this;
  }

  Reason.Parent toReason() {
    OptionalInt child =
        pivotIndex == NO_PIVOT
            ? OptionalInt.empty()
            : OptionalInt.of(variables.getNode(children[pivotIndex]));
    return new Reason.Parent(variables.getNode(parent), child);
  }

  private long @Nullable [] getRequiredValues(int envier, int rival) {
    return pass.getRequiredValues(envier, rival, pass.getMaxSize(rival));
  }

  private static long getOrZero(long @Nullable [] table, int size) {
    return table == null ? 0 : table[size];
  }

  /// Enumerates all partitions, and returns whether it finished within the step limit.
  private boolean enumerateAll() {
    requiredValues = new long[children.length][children.length][];
    for (int envierIndex = 0; envierIndex < children.length; envierIndex++) {
      for (int rivalIndex = 0; rivalIndex < children.length; rivalIndex++) {
        requiredValues[envierIndex][rivalIndex] =
            getRequiredValues(
                children[envierIndex], envierIndex == rivalIndex ? parent : children[rivalIndex]);
      }
      comparesWithParent |= requiredValues[envierIndex][envierIndex] != null;
    }
    long stepsBefore = remainingSteps;
    extendPartition(0, 0, 0, false);
    variables.meter.addWork(100 * (stepsBefore - remainingSteps));
    return remainingSteps >= 0;
  }

  /// Records for each size of each child the minimum value that it needs in any valid partition.
  void propagateDown() {
    if (pivotIndex == NO_PIVOT) {
      for (int child : children) {
        Arrays.fill(pass.minValues[child], ValueRequirement.UNREACHABLE);
      }
      remainingSteps = Long.MAX_VALUE;
      extendPartition(0, 0, 0, true);
    }
  }

  /// Tries each size of child `index`, given the total size and value of the earlier children.
  private void extendPartition(int index, int usedSize, long value, boolean isDownward) {

    long minSize = (long) pass.getMinSize(parent) - usedSize;
    long maxSize = (long) pass.getMaxSize(parent) - usedSize;
    for (int laterIndex = index + 1; laterIndex < sizes.length; laterIndex++) {
      minSize -= pass.getMaxSize(children[laterIndex]);
      maxSize -= pass.getMinSize(children[laterIndex]);
    }
    int child = children[index];
    maxSize = Math.min(maxSize, pass.getMaxSize(child));
    for (int size = (int) Math.max(minSize, pass.getMinSize(child));
        size <= maxSize && --remainingSteps >= 0;
        size++) {
      long childValue = maxValues[index][size];
      boolean isValid = childValue != SizePropagator.IMPOSSIBLE;
      for (int earlierIndex = 0;
          earlierIndex < index && childValue != SizePropagator.IMPOSSIBLE;
          earlierIndex++) {
        if (maxValues[earlierIndex][sizes[earlierIndex]]
            < getOrZero(requiredValues[earlierIndex][index], size)) {
          // Envy only grows with the size, so all larger sizes fail too.
          return;
        }
        isValid &=
            childValue >= getOrZero(requiredValues[index][earlierIndex], sizes[earlierIndex]);
      }
      sizes[index] = size;
      if (isValid && index + 1 < sizes.length) {
        extendPartition(index + 1, usedSize + size, value + childValue, isDownward);
      } else if (isValid) {
        recordPartition(usedSize + size, value + childValue, isDownward);
      }
    }
  }

  /// Records the partition `sizes` of `total` goods: in the children's minimum values if
  /// `isDownward`, or else in `bestTotals`. It is skipped if a child fails its comparison with the
  /// parent.
  private void recordPartition(int total, long value, boolean isDownward) {
    for (int envierIndex = 0; comparesWithParent && envierIndex < sizes.length; envierIndex++) {
      if (maxValues[envierIndex][sizes[envierIndex]]
          < getOrZero(requiredValues[envierIndex][envierIndex], total)) {
        return;
      }
    }
    if (!isDownward) {
      bestTotals[total] = Math.max(bestTotals[total], value);
    } else if (pass.isSizeAllowed(parent, total) && value >= pass.minValues[parent][total]) {
      // Each child may be below its maximum by at most the partition's slack.
      long slack = value - pass.minValues[parent][total];
      for (int envierIndex = 0; envierIndex < sizes.length; envierIndex++) {
        long minValue = Math.max(0, maxValues[envierIndex][sizes[envierIndex]] - slack);
        for (int rivalIndex = 0; rivalIndex < sizes.length; rivalIndex++) {
          minValue =
              Math.max(
                  minValue,
                  getOrZero(
                      requiredValues[envierIndex][rivalIndex],
                      envierIndex == rivalIndex ? total : sizes[rivalIndex]));
        }
        long[] minValues = pass.minValues[children[envierIndex]];
        minValues[sizes[envierIndex]] = Math.min(minValues[sizes[envierIndex]], minValue);
      }
    }
  }

  /// Relaxes the enumeration for many children: it tries each size of the pivot, and compares the
  /// other children with the pivot only. Returns whether it finished within the step limit.
  private boolean enumerateByPivot() {
    int pivot = children[pivotIndex];
    requiredValues = new long[2][children.length][];
    for (int childIndex = 0; childIndex < children.length; childIndex++) {
      requiredValues[PIVOT_AS_ENVIER][childIndex] =
          childIndex == pivotIndex ? null : getRequiredValues(pivot, children[childIndex]);
      requiredValues[PIVOT_AS_RIVAL][childIndex] =
          childIndex == pivotIndex ? null : getRequiredValues(children[childIndex], pivot);
    }
    remainingSteps *= LOOKUPS_PER_STEP;
    for (int size = pass.getMaxSize(pivot); size >= pass.getMinSize(pivot); size--) {
      if (maxValues[pivotIndex][size] != SizePropagator.IMPOSSIBLE) {
        long stepsBefore = remainingSteps;
        boundForPivotSize(size, maxValues[pivotIndex][size]);
        variables.meter.addWork(10 * (stepsBefore - remainingSteps));
        // Extrapolate to fail early: the smaller sizes take half as many steps on average.
        if ((stepsBefore - remainingSteps) * (size - pass.getMinSize(pivot)) / 2 > remainingSteps) {
          return false;
        }
      }
    }
    return true;
  }

  /// Raises `bestTotals` for one size of the pivot: each other child gets its minimum valid size,
  /// and the remaining goods go where they add the most value.
  private void boundForPivotSize(int pivotSize, long pivotValue) {
    long total = pivotSize;
    long value = pivotValue;
    LongStream.Builder gains = LongStream.builder();
    for (int childIndex = 0; childIndex < children.length; childIndex++) {
      if (childIndex == pivotIndex) {
        continue;
      }
      long[] table = maxValues[childIndex];
      long minValue = getOrZero(requiredValues[PIVOT_AS_RIVAL][childIndex], pivotSize);
      long childValue = SizePropagator.IMPOSSIBLE;
      for (int size = pass.getMinSize(children[childIndex]);
          size < table.length
              && getOrZero(requiredValues[PIVOT_AS_ENVIER][childIndex], size) <= pivotValue;
          size++) {
        remainingSteps--;
        if (childValue != SizePropagator.IMPOSSIBLE) {
          gains.add(Math.max(0, table[size] - childValue));
          childValue = Math.max(childValue, table[size]);
        } else if (table[size] >= minValue) {
          childValue = table[size];
          total += size;
          value += childValue;
        }
      }
      if (childValue == SizePropagator.IMPOSSIBLE) {
        return;
      }
    }
    long[] ascending = gains.build().sorted().toArray();
    for (int remaining = ascending.length; total < bestTotals.length && remaining >= 0; total++) {
      bestTotals[(int) total] = Math.max(bestTotals[(int) total], value);
      value += --remaining < 0 ? 0 : ascending[remaining];
    }
  }
}
