package org.multifair.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;

/// How a node values a good that its leaves do not hold. For a leaf, each equals its utility.
public enum Estimate implements Estimator {
  /// The worst of the children's estimates: the minimum for goods, and the maximum for chores.
  PESS("pess"),

  /// The mean of the children's estimates, weighted by the children's weights.
  AGNO("agno"),

  /// The best of the children's estimates: the maximum for goods, and the minimum for chores.
  OPT("opt"),

  /// The node's [own utilities][Instance#ownUtilities] or, without any, the weighted mean of its
  /// children's `OWN` estimates.
  OWN("own");

  /// The paper's three estimates, which depend on the leaves' rows alone.
  public static final List<Estimate> FROM_LEAVES = List.of(PESS, AGNO, OPT);

  private final String id;

  Estimate(String id) {
    this.id = id;
  }

  @Override
  public Map<Estimate, BigFraction> factors() {
    return Map.of(this, BigFraction.ONE);
  }

  /// Returns how a node without its own row combines its children's estimates.
  public Aggregation getAggregation(Direction direction) {
    return switch (this) {
      case AGNO, OWN -> Aggregation.MEAN;
      case PESS, OPT -> this == direction.getHighestEstimate() ? Aggregation.MAX : Aggregation.MIN;
    };
  }

  @Override
  public Valuation of(Instance instance, int node) {
    return computeForSubtree(instance, node, UnaryOperator.identity());
  }

  /// Returns the exact estimates by `node` of `goodIndices`, indexed by position in that array.
  public Valuation of(Instance instance, int node, int[] goodIndices) {
    return computeForSubtree(instance, node, row -> row.select(goodIndices));
  }

  private Valuation computeForSubtree(
      Instance instance, int subtreeRoot, UnaryOperator<Valuation> restrict) {
    Hierarchy tree = instance.hierarchy();
    Deque<Valuation> stack = new ArrayDeque<>();
    for (int node = tree.end(subtreeRoot) - 1; node >= subtreeRoot; node--) {
      if (tree.isLeaf(node)) {
        stack.push(restrict.apply(instance.utilities(node)));
      } else {
        List<Valuation> children = new ArrayList<>();
        while (children.size() < tree.childCount(node)) {
          children.add(stack.pop());
        }
        Valuation ownRow = getOwnRow(instance, node);
        stack.push(
            ownRow != null ? restrict.apply(ownRow) : combineChildren(instance, node, children));
      }
    }
    return stack.pop();
  }

  @Override
  public List<Valuation> ofAll(Instance instance, CancellationToken cancellationToken) {
    Hierarchy tree = instance.hierarchy();
    Valuation[] estimates = new Valuation[tree.size()];
    for (int node = tree.size() - 1; node >= 0; node--) {
      cancellationToken.throwIfCancelled();
      List<Valuation> children =
          Arrays.stream(tree.children(node)).mapToObj(child -> estimates[child]).toList();
      Valuation ownRow = children.isEmpty() ? instance.utilities(node) : getOwnRow(instance, node);
      estimates[node] = ownRow != null ? ownRow : combineChildren(instance, node, children);
    }
    return List.of(estimates);
  }

  /// Returns the estimates of the internal `node`, given its children's in order.
  private Valuation combineChildren(Instance instance, int node, List<Valuation> children) {
    Hierarchy tree = instance.hierarchy();
    Aggregation aggregation = getAggregation(instance.direction());
    return aggregation.foldScaled(
        children,
        aggregation == Aggregation.MEAN
            ? Arrays.stream(tree.children(node)).mapToObj(tree::share).toList()
            : Collections.nCopies(children.size(), BigFraction.ONE));
  }

  /// Returns the own utilities of `node` for [#OWN]; null if it has none, or for another estimate.
  private @Nullable Valuation getOwnRow(Instance instance, int node) {
    return this == OWN ? instance.ownUtilities().get(node) : null;
  }

  @Override
  public double[][] approximateAll(
      Hierarchy tree,
      Direction direction,
      IntToDoubleFunction weights,
      IntFunction<double @Nullable []> rows) {
    Aggregation aggregation = getAggregation(direction);
    double[][] estimates = new double[tree.size()][];
    for (int node = tree.size() - 1; node >= 0; node--) {
      double[] ownRow = this == OWN || tree.isLeaf(node) ? rows.apply(node) : null;
      if (ownRow != null) {
        estimates[node] = ownRow;
        continue;
      }
      double totalWeight = 0;
      for (int child = node + 1; child < tree.end(node); child = tree.end(child)) {
        totalWeight += weights.applyAsDouble(child);
      }
      estimates[node] = new double[estimates[node + 1].length];
      for (int child = node + 1; child < tree.end(node); child = tree.end(child)) {
        aggregation.fold(
            estimates[node],
            estimates[child],
            weights.applyAsDouble(child) / totalWeight,
            child == node + 1);
      }
    }
    return estimates;
  }

  /// Returns `pess`, `agno`, `opt` or `own`.
  @Override
  public String toString() {
    return id;
  }
}
