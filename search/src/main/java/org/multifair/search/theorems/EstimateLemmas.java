package org.multifair.search.theorems;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.SymbolicInstance;

/// Conclusions about each node's estimates. A proof takes all items as the bundle, for each item
/// count; up to renaming, that covers every bundle.
final class EstimateLemmas {
  /// A test compares an estimate with its definition only up to this number of assignments.
  private static final int MAX_ASSIGNMENTS = 1100;

  private EstimateLemmas() {}

  /// Lemmas 1 and 2: the estimate `higher` is at least `lower` on every item.
  static Conclusion assertAtLeast(Estimate higher, Estimate lower) {
    return assertAtEveryNode(
        (instance, node) -> {
          Valuation high = higher.of(instance, node);
          Valuation low = lower.of(instance, node);
          return IntStream.range(0, high.size())
              .allMatch(itemIndex -> high.get(itemIndex).compareTo(low.get(itemIndex)) >= 0);
        },
        List.of(higher, lower),
        (symbolic, node) ->
            estimateAllItems(symbolic, lower, node)
                .greaterThan(estimateAllItems(symbolic, higher, node)));
  }

  /// The remark on common valuations: all three estimates are equal at the nodes below the root.
  static Conclusion assertEqualBelowRoot() {
    return assertAtEveryNode(
        (instance, node) ->
            node == Hierarchy.ROOT
                || Estimate.FROM_LEAVES.stream()
                        .map(estimate -> estimate.of(instance, node))
                        .distinct()
                        .count()
                    == 1,
        Estimate.FROM_LEAVES,
        (symbolic, node) ->
            node == Hierarchy.ROOT
                ? Formula.FALSE
                : Formula.anyOf(
                    Stream.of(Estimate.PESS, Estimate.OPT)
                        .map(estimate ->
                            estimateAllItems(symbolic, estimate, node)
                                .equalTo(estimateAllItems(symbolic, Estimate.AGNO, node))
                                .negate())));
  }

  /// Lemma 3: the agnostic estimate is the convex combination with the coefficients W(x, i).
  static Conclusion assertAgnosticIsConvex() {
    return assertAtEveryNode(
        (instance, node) -> {
          Hierarchy tree = instance.hierarchy();
          Valuation estimate = Estimate.AGNO.of(instance, node);
          Map<Integer, BigFraction> shares = computeLeafShares(tree, node);
          IntFunction<BigFraction> mean =
              itemIndex ->
                  sum(
                      shares.entrySet().stream()
                          .map(entry ->
                              instance
                                  .utilities(entry.getKey())
                                  .get(itemIndex)
                                  .multiply(entry.getValue())));
          return areConvexCoefficients(shares)
              && IntStream.range(0, estimate.size())
                  .allMatch(itemIndex -> estimate.get(itemIndex).equals(mean.apply(itemIndex)));
        },
        List.of(Estimate.AGNO),
        (symbolic, node) -> {
          // The W(x, i) are products of shares, so positive, and sum to 1 if a constant is fixed.
          LinearForm constant = symbolic.getUtility(symbolic.getTree().leaves(node)[0], 0);
          LinearForm mean =
              computeMean(symbolic, node, leaf -> estimateAllItems(symbolic, Estimate.AGNO, leaf));
          return Formula.and(
                  mean.equalTo(estimateAllItems(symbolic, Estimate.AGNO, node)),
                  computeMean(symbolic, node, _ -> constant).equalTo(constant))
              .negate();
        });
  }

  /// Returns the sum of W(x, `node`) × `value`(x) over the leaves x of `node`.
  private static LinearForm computeMean(
      SymbolicInstance symbolic, int node, IntFunction<LinearForm> value) {
    Hierarchy tree = symbolic.getTree();
    LinearForm sum = LinearForm.ZERO;
    for (int leaf : tree.leaves(node)) {
      LinearForm product = value.apply(leaf);
      for (int ancestor = leaf; ancestor != node; ancestor = tree.parent(ancestor)) {
        product = symbolic.timesShare(product, ancestor);
      }
      sum = sum.plus(product);
    }
    return sum;
  }

  private static boolean areConvexCoefficients(Map<Integer, BigFraction> shares) {
    return shares.values().stream().allMatch(share -> share.signum() > 0)
        && sum(shares.values().stream()).equals(BigFraction.ONE);
  }

  /// Returns the paper's W(x, `node`) for each leaf x under `node`.
  static Map<Integer, BigFraction> computeLeafShares(Hierarchy tree, int node) {
    Map<Integer, BigFraction> shares = new TreeMap<>();
    for (int leaf : tree.leaves(node)) {
      shares.put(leaf, BigFraction.ONE);
      for (int ancestor = leaf; ancestor != node; ancestor = tree.parent(ancestor)) {
        BigFraction totalWeight =
            sum(Arrays.stream(tree.children(tree.parent(ancestor))).mapToObj(tree::weight));
        shares.merge(leaf, tree.weight(ancestor).divide(totalWeight), BigFraction::multiply);
      }
    }
    return shares;
  }

  /// Asserts that the item-wise `estimate` is the maximum (OPT) or minimum (PESS) welfare over all
  /// assignments of a bundle to the node's leaves.
  static Conclusion assertExtremeWelfare(Estimate estimate) {
    boolean isMaximum =
        switch (estimate) {
          case OPT -> true;
          case PESS -> false;
          case AGNO, OWN ->
              throw new IllegalArgumentException(
                  "estimate must be PESS or OPT, but was " + estimate);
        };
    return assertAtEveryNodeByCases(
        (instance, node) -> {
          int[] leaves = instance.hierarchy().leaves(node);
          int[] bundle =
              IntStream.range(0, instance.itemCount())
                  .takeWhile(itemIndex -> Math.pow(leaves.length, itemIndex + 1) <= MAX_ASSIGNMENTS)
                  .toArray();
          List<BigFraction> welfares =
              Assignments.listAll(leaves, bundle.length)
                  .map(owners ->
                      sum(
                          Arrays.stream(bundle)
                              .mapToObj(itemIndex ->
                                  instance.utilities(owners[itemIndex]).get(itemIndex))))
                  .toList();
          return estimate
              .of(instance, node)
              .sum(bundle)
              .equals(isMaximum ? Collections.max(welfares) : Collections.min(welfares));
        },
        List.of(estimate),
        (symbolic, node) -> {
          // These two estimates ignore weights, so one weighting of each tree covers all.
          if (!symbolic.getTree().hasLeafCountWeights()) {
            return Stream.empty();
          }
          int[] leaves = symbolic.getTree().leaves(node);
          BiFunction<LinearForm, LinearForm, Formula> exceeds =
              (left, right) -> isMaximum ? left.greaterThan(right) : right.greaterThan(left);
          Stream<Formula> exceeded =
              Assignments.listAll(leaves, symbolic.getItemCount())
                  .map(owners ->
                      exceeds.apply(
                          symbolic.getValue(owners, node),
                          estimateAllItems(symbolic, estimate, node)));
          // If some leaf attains each item's estimate, some assignment attains their sum.
          IntFunction<Formula> unattained =
              itemIndex ->
                  Formula.allOf(
                      Arrays.stream(leaves)
                          .mapToObj(leaf ->
                              exceeds.apply(
                                  symbolic.getEstimate(estimate, node, itemIndex),
                                  symbolic.getUtility(leaf, itemIndex))));
          return Stream.concat(
              exceeded, IntStream.range(0, symbolic.getItemCount()).mapToObj(unattained));
        });
  }

  private static BigFraction sum(Stream<BigFraction> values) {
    return values.reduce(BigFraction.ZERO, BigFraction::add);
  }

  private static LinearForm estimateAllItems(
      SymbolicInstance symbolic, Estimate estimate, int node) {
    return symbolic.sumEstimates(estimate, node, IntStream.range(0, symbolic.getItemCount()));
  }

  private static Conclusion assertAtEveryNode(
      BiPredicate<Instance, Integer> holds,
      List<Estimate> estimates,
      BiFunction<SymbolicInstance, Integer, Formula> violation) {
    return assertAtEveryNodeByCases(holds, estimates, violation.andThen(Stream::of));
  }

  /// Asserts `holds` at each internal node. Each formula of `violation` is a separate query, since
  /// Z3 is slow on thousands of sums at once.
  private static Conclusion assertAtEveryNodeByCases(
      BiPredicate<Instance, Integer> holds,
      List<Estimate> estimates,
      BiFunction<SymbolicInstance, Integer, Stream<Formula>> violation) {
    return new Conclusion(
        instance ->
            listInternalNodes(instance.hierarchy())
                .filter(node -> !holds.test(instance, node))
                .findFirst()
                .map(node -> "it fails at node " + instance.hierarchy().label(node)),
        Optional.of(
            new Conclusion.Symbolic(
                List.of(),
                estimates,
                Conclusion.Dependence.NOTHING,
                (symbolic, solver) ->
                    listInternalNodes(symbolic.getTree())
                        .flatMap(node -> violation.apply(symbolic, node))
                        .flatMap(formula -> solver.solveAssuming(formula).stream())
                        .findFirst())));
  }

  private static Stream<Integer> listInternalNodes(Hierarchy tree) {
    return IntStream.range(0, tree.size()).filter(node -> !tree.isLeaf(node)).boxed();
  }
}
