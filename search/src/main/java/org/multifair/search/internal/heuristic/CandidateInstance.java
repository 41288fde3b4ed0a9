package org.multifair.search.internal.heuristic;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.multifair.search.internal.enumeration.InstanceEdits;

/// An immutable instance in the heuristic's compact form, with items grouped by kind. In a
/// normalized scope, each row represents itself divided by its sum.
///
/// @param counts the number of items of each kind, at least 1
@SuppressWarnings("ArrayRecordComponent")
record CandidateInstance(Subtree root, int[] counts) {
  int countKinds() {
    return counts.length;
  }

  int countItems() {
    int itemCount = 0;
    for (int count : counts) {
      itemCount += count;
    }
    return itemCount;
  }

  /// Returns the total utility of all items to a leaf with `row`.
  long sumRow(long[] row) {
    long sum = 0;
    for (int kindIndex = 0; kindIndex < counts.length; kindIndex++) {
      sum += counts[kindIndex] * row[kindIndex];
    }
    return sum;
  }

  long findMaxUtility() {
    return root.listDistinctRows().stream().flatMapToLong(Arrays::stream).max().orElse(0);
  }

  CandidateInstance withRoot(Subtree newRoot) {
    return new CandidateInstance(newRoot, counts);
  }

  /// Returns a copy with `count` items of the kind `kindIndex`; 0 removes the kind.
  CandidateInstance withCount(int kindIndex, int count) {
    int[] changed = counts.clone();
    changed[kindIndex] = count;
    CandidateInstance counted = new CandidateInstance(root, changed);
    return count > 0
        ? counted
        : counted.withKinds(InstanceEdits.listIndicesExcept(countKinds(), kindIndex));
  }

  /// Returns a copy with one more item, of a new last kind with the utilities of `kindIndex`.
  CandidateInstance withNewKindLike(int kindIndex) {
    return withKinds(
            IntStream.rangeClosed(0, countKinds())
                .map(k -> k < countKinds() ? k : kindIndex)
                .toArray())
        .withCount(countKinds(), 1);
  }

  /// Returns a copy with only `kinds`, in that order.
  CandidateInstance withKinds(int[] kinds) {
    return new CandidateInstance(
        root.mapRows(row -> Arrays.stream(kinds).mapToLong(kindIndex -> row[kindIndex]).toArray()),
        Arrays.stream(kinds).map(kindIndex -> counts[kindIndex]).toArray());
  }
}
