package org.multifair.algorithms;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;

/// Selects the leaf that picks next in [Mwrr]: descends from the root to the child with the fewest
/// picks per weight, compared exactly.
///
/// Without copies or limits, a pick scans the children of each node on its path, which in total
/// costs no more than reading the utilities. Otherwise picks may far outnumber the items, and
/// children may run out of eligible items, so each node keeps its children in a priority queue.
final class PickScheduler {
  private static final int LEAF = -1;
  private static final int NOT_A_PAIR = 0;

  /// A priority queue operation takes about as long as scanning this number of children.
  private static final int WORK_PER_REQUEUE = 20;

  private final Hierarchy tree;
  private final BestItemTracker bestItems;
  private final int[] pickCounts;

  /// Per node, its weight's numerator; 0 if the weight is not small enough to compare in a `long`.
  private final long[] numerators;

  private final long[] denominators;

  /// Per node with exactly two children, both with small weights, its second child; otherwise
  /// [#LEAF] or [#NOT_A_PAIR].
  private final int[] secondChildren;

  /// Per node with such a pair, the running [#comparePicksPerWeight] of its two children, which
  /// replaces their pick counts.
  private final long[] pairBalances;

  /// Per child in a pair, the amount that one pick adds to its parent's balance.
  private final long[] balanceIncrements;

  /// Per node, the children that may still be able to pick; an empty list if children are scanned.
  private final List<Queue<Integer>> queues = new ArrayList<>();

  private long work;

  PickScheduler(Instance instance, BestItemTracker bestItems) {
    tree = instance.hierarchy();
    this.bestItems = bestItems;
    int nodeCount = tree.size();
    pickCounts = new int[nodeCount];
    numerators = new long[nodeCount];
    denominators = new long[nodeCount];
    secondChildren = new int[nodeCount];
    pairBalances = new long[nodeCount];
    balanceIncrements = new long[nodeCount];
    int maxWeightBits = (Long.numberOfLeadingZeros(instance.itemCount()) - 1) / 2;
    for (int node = nodeCount - 1; node >= 0; node--) {
      BigFraction weight = tree.weight(node);
      if (weight.getNumerator().bitLength() <= maxWeightBits
          && weight.getDenominator().bitLength() <= maxWeightBits) {
        numerators[node] = weight.getNumerator().longValue();
        denominators[node] = weight.getDenominator().longValue();
      }
      secondChildren[node] = tree.isLeaf(node) ? LEAF : NOT_A_PAIR;
      if (tree.childCount(node) == 2 && haveSmallWeights(node + 1, tree.end(node + 1))) {
        int second = tree.end(node + 1);
        secondChildren[node] = second;
        balanceIncrements[node + 1] = denominators[node + 1] * numerators[second];
        balanceIncrements[second] = -denominators[second] * numerators[node + 1];
      }
    }
    if (bestItems.hasCopies() || !instance.limits().isEmpty()) {
      for (int node = 0; node < nodeCount; node++) {
        queues.add(createQueue(node));
      }
    }
  }

  private Queue<Integer> createQueue(int node) {
    Comparator<Integer> order =
        (first, second) -> Long.signum(comparePicksPerWeight(first, second));
    if (hasOnlyLeaves(node)) {
      order = order.thenComparing(bestItems::compareCachedBestUtilities);
    }
    Queue<Integer> queue =
        new PriorityQueue<>(
            tree.childCount(node) + 1, order.thenComparing(Comparator.naturalOrder()));
    for (int child : tree.children(node)) {
      if (tree.isLeaf(child)) {
        bestItems.refreshBestItem(child);
      }
      queue.add(child);
    }
    return queue;
  }

  private boolean hasOnlyLeaves(int node) {
    return tree.end(node) - node - 1 == tree.childCount(node);
  }

  /// Returns the next leaf and counts its pick, or returns [Allocation#NOBODY] if none can pick.
  int selectNextLeaf() {
    int leaf = queues.isEmpty() ? selectLeafByScan() : selectLeafByQueues();
    work += leaf == Allocation.NOBODY ? 0 : 1 + tree.depth(leaf);
    return leaf;
  }

  /// Returns the approximate number of nodes visited.
  long getWork() {
    return work;
  }

  private int selectLeafByQueues() {
    int leaf = peekLeaf();
    while (!bestItems.canPick(leaf)) {
      if (!removeLeaf(leaf)) {
        return Allocation.NOBODY;
      }
      leaf = peekLeaf();
    }
    for (int node = leaf; node != Hierarchy.ROOT; node = tree.parent(node)) {
      Queue<Integer> siblings = queues.get(tree.parent(node));
      Integer head = siblings.remove();
      pickCounts[node]++;
      siblings.add(head);
      work += WORK_PER_REQUEUE;
    }
    return leaf;
  }

  /// Returns the leaf reached by following the head of each queue from the root.
  private int peekLeaf() {
    int node = Hierarchy.ROOT;
    while (!tree.isLeaf(node)) {
      Queue<Integer> siblings = queues.get(node);
      // A best utility never rises, so a head whose cached item is current is the true minimum.
      while (hasOnlyLeaves(node) && bestItems.refreshBestItem(siblings.element())) {
        siblings.add(siblings.remove());
        work += WORK_PER_REQUEUE;
      }
      node = siblings.element();
    }
    return node;
  }

  /// Dequeues `leaf`, which must be [#peekLeaf], and each ancestor whose queue becomes empty.
  /// Returns whether any leaf remains.
  private boolean removeLeaf(int leaf) {
    for (int node = leaf; node != Hierarchy.ROOT; node = tree.parent(node)) {
      Queue<Integer> siblings = queues.get(tree.parent(node));
      siblings.remove();
      work += WORK_PER_REQUEUE;
      if (!siblings.isEmpty()) {
        return true;
      }
    }
    return false;
  }

  private int selectLeafByScan() {
    int node = Hierarchy.ROOT;
    while (secondChildren[node] != LEAF) {
      node = secondChildren[node] == NOT_A_PAIR ? selectChildByScan(node) : selectChildOfPair(node);
    }
    return node;
  }

  /// Returns the next of the two children of `node` to pick, and counts its pick.
  private int selectChildOfPair(int node) {
    int first = node + 1;
    int second = secondChildren[node];
    // Branchless selection by the sign bit: a branch would be mispredicted half the time.
    int selected = first + ((second - first) & (int) (-pairBalances[node] >> (Long.SIZE - 1)));
    if (tree.end(node) == node + 3
        && pairBalances[node] == 0
        && bestItems.hasHigherBestUtility(second, first)) {
      selected = second;
    }
    pairBalances[node] += balanceIncrements[selected];
    return selected;
  }

  /// Returns the next child of `node` to pick, and counts its pick.
  private int selectChildByScan(int node) {
    int end = tree.end(node);
    boolean onlyLeaves = hasOnlyLeaves(node);
    int selected = node + 1;
    for (int child = tree.end(selected);
        child < end;
        child = onlyLeaves ? child + 1 : tree.end(child)) {
      selected = comparePicksPerWeight(child, selected) < 0 ? child : selected;
    }
    for (int leaf = selected + 1; onlyLeaves && leaf < end; leaf++) {
      if (comparePicksPerWeight(leaf, selected) == 0
          && bestItems.hasHigherBestUtility(leaf, selected)) {
        selected = leaf;
      }
    }
    pickCounts[selected]++;
    work += tree.childCount(node);
    return selected;
  }

  private boolean haveSmallWeights(int first, int second) {
    return numerators[first] != 0 && numerators[second] != 0;
  }

  /// Returns a negative number if `first` has fewer picks per weight than `second`, and 0 on a tie.
  private long comparePicksPerWeight(int first, int second) {
    if (haveSmallWeights(first, second)) {
      return pickCounts[first] * denominators[first] * numerators[second]
          - pickCounts[second] * denominators[second] * numerators[first];
    }
    if (pickCounts[first] == 0
        || pickCounts[second] == 0
        || tree.weight(first).equals(tree.weight(second))) {
      return Integer.compare(pickCounts[first], pickCounts[second]);
    }
    return crossMultiply(first, second).compareTo(crossMultiply(second, first));
  }

  /// Returns one side of the cross-multiplied comparison: picks of `first` × weight of `second`.
  private BigInteger crossMultiply(int first, int second) {
    return BigInteger.valueOf(pickCounts[first])
        .multiply(tree.weight(first).getDenominator())
        .multiply(tree.weight(second).getNumerator());
  }
}
