package org.multifair.search.internal.enumeration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;

/// Converts weights to leaf counts by replacing each leaf with a node over copies of it. That
/// preserves every estimate, so no α increases under a notion that compares siblings.
public final class LeafCopies {
  private static final BigFraction HALF = BigFraction.of(1, 2);

  private LeafCopies() {}

  /// Returns `instance` with proportional integer leaf weights that sum to about `leafCount`, each
  /// internal node weighing the sum of its children. Returns empty if a leaf would weigh 0.
  public static Optional<Instance> apportionWeights(Instance instance, int leafCount) {
    Hierarchy tree = instance.hierarchy();
    BigFraction[] quotas = new BigFraction[tree.size()];
    quotas[Hierarchy.ROOT] = BigFraction.of(leafCount);
    for (int node = 1; node < tree.size(); node++) {
      quotas[node] = quotas[tree.parent(node)].multiply(tree.share(node));
    }
    int[] counts = new int[tree.size()];
    for (int node = tree.size() - 1; node >= 0; node--) {
      counts[node] =
          tree.isLeaf(node)
              ? Rationals.floor(quotas[node].add(HALF)).intValueExact()
              : Arrays.stream(tree.children(node)).map(child -> counts[child]).sum();
      if (counts[node] == 0) {
        return Optional.empty();
      }
    }
    List<BigFraction> weights = IntStream.of(counts).mapToObj(BigFraction::of).toList();
    return Optional.of(Instance.of(tree.withWeights(weights), instance.utilities()));
  }

  /// Replaces each leaf of weight w > 1 in a result of [#apportionWeights] by w copies.
  public static Instance expandLeaves(Instance apportioned) {
    List<Valuation> rows = new ArrayList<>();
    Node root = expandLeaves(apportioned, Hierarchy.ROOT, rows);
    return Instance.of(Hierarchy.of(root), rows);
  }

  /// Returns the expanded subtree of `node`, and appends each new leaf's utilities to `rows`.
  private static Node expandLeaves(Instance instance, int node, List<Valuation> rows) {
    Hierarchy tree = instance.hierarchy();
    if (tree.isLeaf(node)) {
      int copies = tree.weight(node).intValue();
      rows.addAll(Collections.nCopies(copies, instance.utilities(node)));
      return copies == 1 ? Node.of() : new Node(null, null, Collections.nCopies(copies, Node.of()));
    }
    List<Node> children = new ArrayList<>();
    for (int child : tree.children(node)) {
      children.add(expandLeaves(instance, child, rows));
    }
    return new Node(null, null, children);
  }
}
