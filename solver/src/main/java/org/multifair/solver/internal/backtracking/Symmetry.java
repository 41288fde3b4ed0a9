package org.multifair.solver.internal.backtracking;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;
import org.multifair.solver.internal.problem.Budget;

/// Detects interchangeable goods and subtrees for backtracking. The other engines have their own
/// detection, so that one defect cannot affect both sides of a confirmation.
final class Symmetry {
  private Symmetry() {}

  /// Returns an id for each good. Two goods share one iff every limit gives them equal credits.
  static int[] classifyByLimits(Instance instance) {
    int[] classes = new int[instance.itemCount()];
    Map<List<Integer>, Integer> idByCredits = new HashMap<>();
    for (int goodIndex : instance.limits().isEmpty() ? new int[0] : instance.distinctItems()) {
      String name = instance.items().get(goodIndex);
      List<Integer> credits = instance.limits().stream().map(limit -> limit.credits(name)).toList();
      idByCredits.putIfAbsent(credits, idByCredits.size());
      Arrays.fill(
          classes, goodIndex, goodIndex + instance.copies(goodIndex), idByCredits.get(credits));
    }
    return classes;
  }

  /// Partitions the goods into classes that no row and no limit distinguishes.
  static List<int[]> groupIdenticalGoods(Instance instance, Budget budget) {
    int[] classes = classifyByLimits(instance);
    List<Valuation> rows = instance.getAllRows();
    Map<List<Object>, IntStream.Builder> groups = new LinkedHashMap<>();
    for (int goodIndex : instance.distinctItems()) {
      budget.throwIfCancelled();
      List<BigInteger> column = rows.stream().map(row -> row.numerator(goodIndex)).toList();
      IntStream.range(goodIndex, goodIndex + instance.copies(goodIndex))
          .forEach(
              groups.computeIfAbsent(
                  List.of(classes[goodIndex], column), _ -> IntStream.builder()));
    }
    return groups.values().stream().map(group -> group.build().toArray()).toList();
  }

  /// Returns each node's first sibling with an equal signature, possibly the node itself.
  static int[] findFirstTwins(Instance instance) {
    int[] firstTwins = new int[instance.hierarchy().size()];
    Map<Integer, List<Limit>> limits =
        instance.limits().stream().collect(Collectors.groupingBy(Limit::node));
    computeSignature(instance, Hierarchy.ROOT, limits, firstTwins);
    return firstTwins;
  }

  /// Returns the signature of the subtree of `node`, and records its twins in `firstTwins`.
  private static Object computeSignature(
      Instance instance, int node, Map<Integer, List<Limit>> limits, int[] firstTwins) {
    Hierarchy tree = instance.hierarchy();
    Map<Object, Integer> firstChild = new HashMap<>();
    Map<Object, Integer> childCounts = new HashMap<>();
    for (int child : tree.children(node)) {
      Object signature = computeSignature(instance, child, limits, firstTwins);
      firstTwins[child] = firstChild.computeIfAbsent(signature, _ -> child);
      childCounts.merge(signature, 1, Integer::sum);
    }
    Set<Limit> nodeLimits = new HashSet<>();
    for (Limit limit : limits.getOrDefault(node, List.of())) {
      nodeLimits.add(limit.withNode(Hierarchy.ROOT));
    }
    Object content = tree.isLeaf(node) ? instance.utilities(node) : childCounts;
    Optional<Valuation> ownRow = Optional.ofNullable(instance.ownUtilities().get(node));
    return new Signature(List.of(tree.weight(node), nodeLimits, ownRow, content));
  }

  /// A subtree's weight, limits, and utilities or multiset of children. The hash is cached, as a
  /// deep tree would otherwise recompute it at each level.
  private record Signature(List<Object> parts, int hash) {
    Signature(List<Object> parts) {
      this(parts, parts.hashCode());
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Signature that && hash == that.hash && parts.equals(that.parts);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }
}
