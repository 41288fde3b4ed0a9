package org.multifair.search.theorems;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.SymbolicAlgorithm;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.SymbolicMwrr;

/// Symbolic execution of the algorithms for identical leaves. Items are numbered by decreasing
/// utility without loss of generality, since all three algorithms take them in that order.
enum SymbolicGreedy implements SymbolicAlgorithm {
  WEFX,
  MAXIMIN,
  SM_MWRR;

  @Override
  public <T> Optional<T> explore(
      SymbolicInstance symbolic, Explorer explorer, Function<int[], Optional<T>> visitor) {
    Hierarchy tree = symbolic.getTree();
    int[] leaves = tree.leaves();
    boolean identical =
        symbolic.getItemCount() == 0
            || Arrays.stream(leaves)
                .allMatch(
                    leaf -> symbolic.getUtility(leaf, 0).equals(symbolic.getUtility(leaves[0], 0)));
    if (!identical
        || (this == SM_MWRR && (symbolic.hasUnknownWeights() || !tree.hasLeafCountWeights()))) {
      throw new UnsupportedFeatureException(
          "this algorithm requires the hypothesis of all-common valuations"
              + (this == SM_MWRR ? " and leaf-count weights" : ""));
    }
    Formula sorted =
        Formula.allOf(
            IntStream.range(1, symbolic.getItemCount())
                .mapToObj(itemIndex ->
                    symbolic
                        .getUtility(leaves[0], itemIndex - 1)
                        .atLeast(symbolic.getUtility(leaves[0], itemIndex))));
    int[] unassigned = new int[symbolic.getItemCount()];
    Arrays.fill(unassigned, Allocation.NOBODY);
    Execution<T> run = new Execution<>(this, symbolic, explorer, visitor);
    return explorer.enterBranch(sorted, () -> run.assignItem(unassigned, 0, Hierarchy.ROOT));
  }

  /// Encodes that `choice` is the first of `options` with the minimum `key`.
  static Formula encodeFirstMinimum(int choice, int[] options, IntFunction<LinearForm> key) {
    return encodeFirstMinimum(choice, options, (option, _) -> key.apply(option));
  }

  /// Encodes a first minimum where `key` is scaled by the option that it is compared against.
  private static Formula encodeFirstMinimum(
      int choice, int[] options, BiFunction<Integer, Integer, LinearForm> key) {
    return Formula.allOf(
        Arrays.stream(options)
            .mapToObj(other -> {
              LinearForm choiceKey = key.apply(choice, other);
              LinearForm otherKey = key.apply(other, choice);
              return other < choice ? otherKey.greaterThan(choiceKey) : otherKey.atLeast(choiceKey);
            }));
  }

  private record Execution<T>(
      SymbolicGreedy algorithm,
      SymbolicInstance symbolic,
      Explorer explorer,
      Function<int[], Optional<T>> visitor) {
    /// Assigns `itemIndex` to a leaf under `node`, and then all later items.
    Optional<T> assignItem(int[] owners, int itemIndex, int node) {
      Hierarchy tree = symbolic.getTree();
      if (itemIndex == owners.length) {
        return algorithm == SM_MWRR
            ? assignBundles(owners, tree.leaves(), new int[0], new int[tree.size()])
            : visitor.apply(owners);
      }
      if (tree.isLeaf(node)) {
        int[] extended = owners.clone();
        extended[itemIndex] = node;
        return assignItem(extended, itemIndex + 1, Hierarchy.ROOT);
      }
      int[] options = algorithm == WEFX ? tree.children(node) : tree.leaves();
      // a/w(a) < b/w(b) is equivalent to a × share(b) < b × share(a), which needs no division.
      BiFunction<Integer, Integer, LinearForm> key =
          (option, against) ->
              algorithm == WEFX
                  ? symbolic.timesShare(symbolic.getValue(owners, option), against)
                  : symbolic.getValue(owners, option);
      return SymbolicAlgorithm.findFirst(
          options,
          next ->
              explorer.enterBranch(
                  encodeFirstMinimum(next, options, key),
                  () -> assignItem(owners, itemIndex, next)));
    }

    /// Runs MWRR on the bundles, each identified by its owner under Sequential Maximin. Identical
    /// leaves always tie, so the first one picks; it takes the first best bundle in `remaining`.
    private Optional<T> assignBundles(
        int[] owners, int[] remaining, int[] pickers, int[] recipients) {
      if (remaining.length == 0) {
        return visitor.apply(Arrays.stream(owners).map(bundle -> recipients[bundle]).toArray());
      }
      int[] extended =
          Assignments.append(pickers, SymbolicMwrr.findNextPickers(symbolic.getTree(), pickers)[0]);
      return SymbolicAlgorithm.findFirst(
          remaining,
          bundle -> {
            int[] newRecipients = recipients.clone();
            newRecipients[bundle] = extended[pickers.length];
            int[] rest = Arrays.stream(remaining).filter(other -> other != bundle).toArray();
            Formula best =
                encodeFirstMinimum(
                    bundle,
                    remaining,
                    option -> LinearForm.ZERO.minus(symbolic.getValue(owners, option)));
            return explorer.enterBranch(
                best, () -> assignBundles(owners, rest, extended, newRecipients));
          });
    }
  }
}
