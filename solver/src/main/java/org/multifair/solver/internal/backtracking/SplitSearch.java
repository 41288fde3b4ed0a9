package org.multifair.solver.internal.backtracking;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Hierarchy;
import org.multifair.model.limits.LimitTracker;
import org.multifair.solver.internal.problem.EffortMeter;

/// Top-down branch and bound with memoization, on at most 2^goods bundles per node.
///
/// Once a node's bundle is split among its children, the rest of the tree depends only on each
/// child's value. So each child is solved independently, and the result is memoized by bundle. With
/// rounded [ScaledValues] this solves a relaxation. A limit constrains one node's bundle, so it is
/// enforced where that bundle is formed.
final class SplitSearch {
  private static final int MAX_MEMO_BITS = 20;
  private static final Plan NO_PLAN = new Plan(-1, new int[0], new Plan[0]);

  private final ScaledValues values;
  private final Hierarchy tree;
  private final EffortMeter meter;
  private final @Nullable LimitTracker limitTracker;
  private final @Nullable NodeSearch[] nodeSearches;

  /// By kind, its weight in the mixed-radix key of a bundle; empty if the keys would overflow.
  private final long[] radixWeights;

  private final @Nullable Memo[] memos;

  /// A distribution of a bundle: the index of the child that gets each good, and their own plans.
  @SuppressWarnings("ArrayRecordComponent")
  private record Plan(long value, int[] childIndices, Plan[] childPlans) {}

  /// The plan for a node and a bundle. If `isOptimal`, no plan for them has a higher value.
  private record Memo(long key, Plan plan, boolean isOptimal) {}

  SplitSearch(ScaledValues values, EffortMeter meter) {
    this.values = values;
    this.meter = meter;
    tree = values.tree;
    limitTracker =
        values.instanceWithLimits == null ? null : new LimitTracker(values.instanceWithLimits);
    nodeSearches = new NodeSearch[tree.size()];
    long[] weights = new long[values.goodOrder.length];
    long keyCount = tree.size();
    for (int index = 0; index < weights.length && keyCount > 0; index++) {
      int kindIndex = values.kindOf[values.goodOrder[index]];
      weights[kindIndex] = kindIndex == index ? keyCount : weights[kindIndex];
      keyCount += weights[kindIndex];
    }
    radixWeights = keyCount > 0 ? weights : new long[0];
    int bits = Math.min(MAX_MEMO_BITS, Long.SIZE - Long.numberOfLeadingZeros(keyCount));
    memos = new Memo[1 << Math.max(1, bits - 2)];
  }

  /// Returns each good's owner in a solution for the scaled values, if there is one.
  Optional<int[]> run() {
    for (int index = 0; limitTracker != null && index < values.goodOrder.length; index++) {
      if (!limitTracker.canAddAtNode(Hierarchy.ROOT, values.goodOrder[index])) {
        return Optional.empty();
      }
      limitTracker.addCopiesAtNode(Hierarchy.ROOT, values.goodOrder[index], 1);
    }
    Plan plan = findPlan(Hierarchy.ROOT, values.goodOrder, values.minWelfare);
    if (plan.value() < values.minWelfare) {
      return Optional.empty();
    }
    int[] owners = new int[values.goodOrder.length];
    applyPlan(Hierarchy.ROOT, values.goodOrder, plan, owners);
    return Optional.of(owners);
  }

  /// Writes into `owners` the leaf that `plan` gives each good of `bundle`, the bundle of `node`.
  private void applyPlan(int node, int[] bundle, Plan plan, int[] owners) {
    if (tree.isLeaf(node)) {
      for (int goodIndex : bundle) {
        owners[goodIndex] = node;
      }
    }
    for (int childIndex = 0; childIndex < plan.childPlans().length; childIndex++) {
      int[] goods = selectGoods(bundle, plan.childIndices(), childIndex);
      applyPlan(tree.child(node, childIndex), goods, plan.childPlans()[childIndex], owners);
    }
  }

  /// Returns the goods of `bundle` that `childIndices` assigns to `childIndex`.
  private static int[] selectGoods(int[] bundle, int[] childIndices, int childIndex) {
    int size = 0;
    for (int index = 0; index < bundle.length; index++) {
      size += childIndices[index] == childIndex ? 1 : 0;
    }
    int[] goods = new int[size];
    for (int index = bundle.length - 1; size > 0; index--) {
      if (childIndices[index] == childIndex) {
        goods[--size] = bundle[index];
      }
    }
    return goods;
  }

  /// Returns a plan with a value of at least `target`, or else the best plan, or else `NO_PLAN`.
  private Plan findPlan(int node, int[] bundle, long target) {
    if (limitTracker != null && !limitTracker.satisfiesLowerBounds(node, bundle)) {
      return NO_PLAN;
    }
    // With limits, even an empty bundle must be checked against the descendants' lower bounds.
    if (tree.isLeaf(node) || (bundle.length == 0 && limitTracker == null)) {
      long value = 0;
      for (int goodIndex : bundle) {
        value += values.maxUtilities[node][goodIndex];
      }
      return new Plan(value, NO_PLAN.childIndices(), NO_PLAN.childPlans());
    }
    NodeSearch nodeSearch = nodeSearches[node];
    if (nodeSearch == null) {
      nodeSearch = new NodeSearch(node);
      nodeSearches[node] = nodeSearch;
    }
    if (radixWeights.length == 0) {
      return nodeSearch.searchSplits(bundle, target);
    }
    long key = node;
    for (int goodIndex : bundle) {
      key += radixWeights[values.kindOf[goodIndex]];
    }
    int slot = (int) ((key * 0x9E3779B97F4A7C15L) >>> 40) & (memos.length - 1);
    Memo memo = memos[slot];
    if (memo == null || memo.key() != key || (!memo.isOptimal() && memo.plan().value() < target)) {
      Plan plan = nodeSearch.searchSplits(bundle, target);
      memo = new Memo(key, plan, plan.value() < target);
      memos[slot] = memo;
    }
    return memo.plan();
  }

  /// Enumerates the splits of a bundle at one node. It is reused, and never re-entered.
  private final class NodeSearch {
    private final int node;
    private final EnvyTracker envy;

    /// By child, its maximum value from its own goods and all unassigned ones.
    private final long[] upperBounds;

    /// By child, the kind of which it may take no more goods in this branch, or -1.
    private final int[] blockedKinds;

    /// By child, the first of its twins; empty if no child has a twin.
    private final int[] twins;

    /// By child, the key of its bundle, if `radixWeights` is not empty.
    private final long[] keys;

    private int[] bundle = NO_PLAN.childIndices();
    private int[] childIndices = NO_PLAN.childIndices();
    private long target;
    private Plan best = NO_PLAN;

    NodeSearch(int node) {
      this.node = node;
      envy = new EnvyTracker(values, node);
      upperBounds = new long[envy.getChildCount()];
      blockedKinds = new int[envy.getChildCount()];
      Arrays.fill(blockedKinds, -1);
      keys = new long[envy.getChildCount()];
      int[] firstTwins = values.firstTwins;
      int[] children = firstTwins.length == 0 ? new int[0] : tree.children(node);
      boolean hasTwins =
          Arrays.stream(children).anyMatch(childNode -> firstTwins[childNode] != childNode);
      twins =
          hasTwins
              ? Arrays.stream(children).map(childNode -> firstTwins[childNode]).toArray()
              : new int[0];
    }

    /// Splits `goods`, with a result like [SplitSearch#findPlan] for the target `newTarget`.
    Plan searchSplits(int[] goods, long newTarget) {
      bundle = goods;
      target = newTarget;
      childIndices = new int[goods.length];
      best = NO_PLAN;
      Arrays.fill(upperBounds, 0);
      long upperBound = 0;
      for (int goodIndex : goods) {
        upperBound += values.maxUtilities[node][goodIndex];
        updateUpperBounds(goodIndex, -1, 1);
      }
      assignFrom(0, upperBound);
      return best;
    }

    /// Adds `sign` times the good's utility to the upper bound of each child but `ownerIndex`.
    private void updateUpperBounds(int goodIndex, int ownerIndex, int sign) {
      for (int childIndex = 0; childIndex < upperBounds.length; childIndex++) {
        if (childIndex != ownerIndex) {
          upperBounds[childIndex] +=
              sign * values.maxUtilities[envy.getChild(childIndex)][goodIndex];
        }
      }
    }

    /// Branches on the child that gets `bundle[depth]`; `upperBound` bounds the node's value.
    private void assignFrom(int depth, long upperBound) {
      meter.addSteps(upperBounds.length);
      if (depth == bundle.length) {
        solveChildren(upperBound);
        return;
      }
      int goodIndex = bundle[depth];
      int kindIndex = values.kindOf[goodIndex];
      boolean isNextSameKind =
          depth + 1 < bundle.length && values.kindOf[bundle[depth + 1]] == kindIndex;
      int[] savedBlockedKinds = isNextSameKind ? blockedKinds.clone() : blockedKinds;
      int firstIndex = selectFirstChild(goodIndex);
      for (int offset = 0; offset < upperBounds.length && best.value() < target; offset++) {
        int ownerIndex =
            firstIndex
                + offset
                - (firstIndex + offset < upperBounds.length ? 0 : upperBounds.length);
        long newBound =
            upperBound
                - values.maxUtilities[node][goodIndex]
                + values.maxUtilities[envy.getChild(ownerIndex)][goodIndex];
        if (blockedKinds[ownerIndex] != kindIndex
            && newBound > best.value()
            && isWithinLimits(ownerIndex, goodIndex)
            && !isSymmetricBranch(ownerIndex, kindIndex, firstIndex, offset)) {
          childIndices[depth] = ownerIndex;
          updateCounts(ownerIndex, goodIndex, 1);
          envy.assign(goodIndex, ownerIndex);
          updateUpperBounds(goodIndex, ownerIndex, -1);
          if (canReachMinValues(newBound)) {
            assignFrom(depth + 1, newBound);
          }
          updateUpperBounds(goodIndex, ownerIndex, 1);
          envy.unassign(goodIndex, ownerIndex);
          updateCounts(ownerIndex, goodIndex, -1);
        }
        // Every split that gives this child another good of this kind has now been explored.
        blockedKinds[ownerIndex] = isNextSameKind ? kindIndex : blockedKinds[ownerIndex];
      }
      if (isNextSameKind) {
        System.arraycopy(savedBlockedKinds, 0, blockedKinds, 0, blockedKinds.length);
      }
    }

    /// Returns whether a twin with the same bundle is blocked for the kind or was tried earlier.
    private boolean isSymmetricBranch(int ownerIndex, int kindIndex, int firstIndex, int offset) {
      for (int otherIndex = 0; otherIndex < twins.length; otherIndex++) {
        if (twins[otherIndex] == twins[ownerIndex]
            && (blockedKinds[otherIndex] == kindIndex
                || Math.floorMod(otherIndex - firstIndex, twins.length) < offset)
            && envy.sizes[otherIndex] == envy.sizes[ownerIndex]
            && (radixWeights.length > 0
                ? keys[otherIndex] == keys[ownerIndex]
                : envy.sizes[otherIndex] == 0)) {
          return true;
        }
      }
      return false;
    }

    private boolean isWithinLimits(int ownerIndex, int goodIndex) {
      return limitTracker == null
          || limitTracker.canAddAtNode(envy.getChild(ownerIndex), goodIndex);
    }

    /// Adds `sign` copies of the good to the key and the limit counts of the child at `ownerIndex`.
    private void updateCounts(int ownerIndex, int goodIndex, int sign) {
      if (twins.length > 0 && radixWeights.length > 0) {
        keys[ownerIndex] += sign * radixWeights[values.kindOf[goodIndex]];
      }
      if (limitTracker != null) {
        limitTracker.addCopiesAtNode(envy.getChild(ownerIndex), goodIndex, sign);
      }
    }

    /// Returns the index of the child with the fewest goods per weight and per relative utility.
    private int selectFirstChild(int goodIndex) {
      int bestIndex = 0;
      double minLoad = Double.POSITIVE_INFINITY;
      for (int childIndex = 0; childIndex < upperBounds.length; childIndex++) {
        int childNode = envy.getChild(childIndex);
        double affinity =
            (values.maxUtilities[childNode][goodIndex] + 1.0) / (upperBounds[childIndex] + 1.0);
        double load =
            (envy.sizes[childIndex] + 0.1) / (tree.approximateWeight(childNode) * affinity);
        if (load < minLoad) {
          minLoad = load;
          bestIndex = childIndex;
        }
      }
      return bestIndex;
    }

    /// Returns whether each child can reach its minimum value, and their sum is within
    /// `upperBound`.
    private boolean canReachMinValues(long upperBound) {
      long slack = upperBound;
      for (int childIndex = 0; childIndex < upperBounds.length; childIndex++) {
        slack -= envy.minValues[childIndex];
        if (slack < 0 || upperBounds[childIndex] < envy.minValues[childIndex]) {
          return false;
        }
      }
      return true;
    }

    /// Finds a plan for each child of a complete split, and updates `best` if the total is higher.
    private void solveChildren(long upperBound) {
      long laterMinimum = 0;
      for (long minValue : envy.minValues) {
        laterMinimum += minValue;
      }
      Plan[] childPlans = new Plan[upperBounds.length];
      long value = 0;
      long reachable = upperBound;
      for (int childIndex = 0; childIndex < childPlans.length; childIndex++) {
        long minValue = envy.minValues[childIndex];
        laterMinimum -= minValue;
        // A child may stop early only if the later children's minimum values cover the rest.
        long childTarget = Math.max(minValue, target - value - laterMinimum);
        childPlans[childIndex] =
            findPlan(
                envy.getChild(childIndex),
                selectGoods(bundle, childIndices, childIndex),
                childTarget);
        value += childPlans[childIndex].value();
        reachable -= upperBounds[childIndex] - childPlans[childIndex].value();
        if (childPlans[childIndex].value() < minValue || reachable <= best.value()) {
          return;
        }
      }
      best = new Plan(value, childIndices.clone(), childPlans);
    }
  }
}
