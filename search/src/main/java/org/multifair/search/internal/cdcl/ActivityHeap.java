package org.multifair.search.internal.cdcl;

import java.util.Arrays;

/// The VSIDS decision order (Moskewicz et al., 2001): a binary max-heap of variables by their
/// activity in recent conflicts. Each update takes O(log n).
final class ActivityHeap {
  /// The factor by which all activities decay per conflict.
  private static final double DECAY = 0.97;

  /// Keeps the activities far from overflow.
  private static final double RESCALE_ABOVE = 1e100;

  private double[] activity = new double[0];
  private int[] heap = new int[0];

  /// The 1-based heap index of each variable; 0 if it is not in the heap.
  private int[] heapIndices = new int[0];

  private int variableCount;
  private int size;
  private double increment = 1;

  /// Grows the heap to `newCount` variables, and inserts the new ones.
  void ensureCapacity(int newCount) {
    if (newCount > activity.length) {
      activity = Arrays.copyOf(activity, 2 * newCount);
      heapIndices = Arrays.copyOf(heapIndices, 2 * newCount);
      heap = Arrays.copyOf(heap, 2 * newCount + 1);
    }
    while (variableCount < newCount) {
      add(variableCount++);
    }
  }

  boolean isEmpty() {
    return size == 0;
  }

  void add(int variable) {
    if (heapIndices[variable] == 0) {
      siftUp(variable, ++size);
    }
  }

  void bumpActivity(int variable) {
    activity[variable] += increment;
    if (heapIndices[variable] > 0) {
      siftUp(variable, heapIndices[variable]);
    }
  }

  void decayActivities() {
    increment /= DECAY;
    if (increment > RESCALE_ABOVE) {
      increment /= RESCALE_ABOVE;
      Arrays.setAll(activity, variable -> activity[variable] / RESCALE_ABOVE);
    }
  }

  int removeMax() {
    int top = heap[1];
    int last = heap[size--];
    int heapIndex = 1;
    for (int child = 2; child <= size; child = 2 * heapIndex) {
      if (child < size && activity[heap[child + 1]] > activity[heap[child]]) {
        child++;
      }
      if (activity[heap[child]] <= activity[last]) {
        break;
      }
      put(heap[child], heapIndex);
      heapIndex = child;
    }
    put(last, heapIndex);
    heapIndices[top] = 0;
    return top;
  }

  private void siftUp(int variable, int startIndex) {
    int heapIndex = startIndex;
    while (heapIndex > 1 && activity[heap[heapIndex / 2]] < activity[variable]) {
      put(heap[heapIndex / 2], heapIndex);
      heapIndex /= 2;
    }
    put(variable, heapIndex);
  }

  private void put(int variable, int heapIndex) {
    heap[heapIndex] = variable;
    heapIndices[variable] = heapIndex;
  }
}
