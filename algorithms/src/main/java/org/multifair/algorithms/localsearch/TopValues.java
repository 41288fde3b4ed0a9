package org.multifair.algorithms.localsearch;

/// A bounded multiset: the highest distinct values added, in descending order, with their counts.
final class TopValues {
  private final double[] values;
  private final int[] counts;
  private int size;

  /// Keeps at most `capacity` distinct values.
  TopValues(int capacity) {
    values = new double[capacity];
    counts = new int[capacity];
  }

  int getCapacity() {
    return values.length;
  }

  void clear() {
    size = 0;
  }

  /// Adds `count` copies of `value`. Over capacity, the lowest distinct value is discarded.
  void addCopies(double value, int count) {
    if (size == values.length && (size == 0 || value < values[size - 1])) {
      return;
    }
    int index = size;
    while (index > 0 && values[index - 1] < value) {
      index--;
    }
    if (index > 0 && values[index - 1] == value) {
      counts[index - 1] += count;
    } else if (index < values.length) {
      size = Math.min(size + 1, values.length);
      for (int shifted = size - 1; shifted > index; shifted--) {
        values[shifted] = values[shifted - 1];
        counts[shifted] = counts[shifted - 1];
      }
      values[index] = value;
      counts[index] = count;
    }
  }

  /// Returns the sum of the `count` highest elements, without `removed` and with `added`.
  double sumHighest(int count, TopValues removed, TopValues added) {
    if (count == 1 && size > 0 && removed.size == 0) {
      return added.size == 0 ? values[0] : Math.max(values[0], added.values[0]);
    }
    double sum = 0;
    int remaining = count;
    int ownIndex = 0;
    int addedIndex = 0;
    while (remaining > 0 && (ownIndex < size || addedIndex < added.size)) {
      boolean isOwn =
          addedIndex == added.size
              || (ownIndex < size && values[ownIndex] >= added.values[addedIndex]);
      double value = isOwn ? values[ownIndex] : added.values[addedIndex];
      int available =
          isOwn ? counts[ownIndex++] - removed.getCount(value) : added.counts[addedIndex++];
      for (; available > 0 && remaining > 0; available--, remaining--) {
        sum += value;
      }
    }
    return sum;
  }

  private int getCount(double value) {
    for (int index = 0; index < size; index++) {
      if (values[index] == value) {
        return counts[index];
      }
    }
    return 0;
  }
}
