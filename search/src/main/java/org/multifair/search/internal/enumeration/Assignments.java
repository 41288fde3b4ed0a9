package org.multifair.search.internal.enumeration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/// Enumerates assignments of items to leaves, each as an array of owners indexed by item.
public final class Assignments {
  private Assignments() {}

  /// Returns every assignment of `itemCount` items to `leaves`.
  public static Stream<int[]> listAll(int[] leaves, int itemCount) {
    return listCompletions(new int[0], leaves, itemCount, (_, _) -> true);
  }

  /// Returns one assignment per vector of bundle sizes: all of them, up to renaming the items.
  public static Stream<int[]> listSorted(int[] leaves, int itemCount) {
    return listCompletions(
        new int[0],
        leaves,
        itemCount,
        (prefix, leaf) -> prefix.length == 0 || prefix[prefix.length - 1] <= leaf);
  }

  /// Returns every assignment up to renaming items of one kind; `kinds` is indexed by item.
  public static Stream<int[]> listSortedWithinKinds(int[] leaves, List<Integer> kinds) {
    return listCompletions(
        new int[0],
        leaves,
        kinds.size(),
        (prefix, leaf) -> {
          int previousOfKind =
              kinds.subList(0, prefix.length).lastIndexOf(kinds.get(prefix.length));
          return previousOfKind < 0 || prefix[previousOfKind] <= leaf;
        });
  }

  public static Stream<int[]> listPermutations(int[] leaves) {
    return listCompletions(
        new int[0],
        leaves,
        leaves.length,
        (prefix, leaf) -> Arrays.stream(prefix).noneMatch(used -> used == leaf));
  }

  /// Returns a copy of `owners` in which `leaf` gets one more item.
  public static int[] append(int[] owners, int leaf) {
    int[] extended = Arrays.copyOf(owners, owners.length + 1);
    extended[owners.length] = leaf;
    return extended;
  }

  private static Stream<int[]> listCompletions(
      int[] prefix, int[] leaves, int itemCount, BiPredicate<int[], Integer> isAllowed) {
    if (prefix.length == itemCount) {
      return Stream.of(prefix);
    }
    return Arrays.stream(leaves)
        .boxed()
        .filter(leaf -> isAllowed.test(prefix, leaf))
        .flatMap(leaf -> listCompletions(append(prefix, leaf), leaves, itemCount, isAllowed));
  }

  /// Returns the assignments that differ from `owners` by one move or one swap.
  public static Stream<int[]> listNeighbors(int[] owners, int[] leaves) {
    List<int[]> neighbors = new ArrayList<>();
    for (int itemIndex = 0; itemIndex < owners.length; itemIndex++) {
      for (int leaf : leaves) {
        int[] moved = owners.clone();
        moved[itemIndex] = leaf;
        neighbors.add(moved);
      }
      for (int otherItem = 0; otherItem < itemIndex; otherItem++) {
        int[] swapped = owners.clone();
        swapped[itemIndex] = owners[otherItem];
        swapped[otherItem] = owners[itemIndex];
        neighbors.add(swapped);
      }
    }
    return neighbors.stream().filter(neighbor -> !Arrays.equals(neighbor, owners));
  }
}
