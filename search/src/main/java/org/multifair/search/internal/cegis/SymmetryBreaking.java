package org.multifair.search.internal.cegis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.multifair.model.Hierarchy;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.SymbolicMwrr;

/// Symmetry-breaking constraints. Renaming items preserves every α, so items may be numbered in the
/// order in which a fixed sequence of leaves would pick them. The sequence is MWRR's, whose
/// allocation is the most likely to be fair.
///
/// Identical sibling subtrees in which no leaf has picked yet can also be swapped, without changing
/// earlier picks. So among the leaves that can be swapped into a picker's position, the picker is
/// assumed to have the highest utility, or the lowest cost, for a remaining item.
///
/// @param pickers the leaf that picks each item
/// @param constraints a formula that every instance satisfies after some renaming
record SymmetryBreaking(List<Integer> pickers, Formula constraints) {
  /// @param areSymmetric whether the condition, shapes and weights allow swapping two siblings
  static SymmetryBreaking of(
      SymbolicInstance symbolic, BiPredicate<Integer, Integer> areSymmetric) {
    List<Formula> constraints = new ArrayList<>();
    int[] pickers =
        SymbolicMwrr.computeSequence(
            symbolic.getTree(), symbolic.getItemCount(), symbolic.getDirection());
    for (int itemIndex = 0; itemIndex < symbolic.getItemCount(); itemIndex++) {
      int leaf = pickers[itemIndex];
      if (symbolic.getPattern().allowsRenamingItems()) {
        for (int other :
            listSymmetricLeaves(leaf, Arrays.copyOf(pickers, itemIndex), symbolic, areSymmetric)) {
          for (int remaining = itemIndex; remaining < symbolic.getItemCount(); remaining++) {
            constraints.add(
                symbolic.encodeNoWorse(
                    symbolic.getUtility(leaf, itemIndex), symbolic.getUtility(other, remaining)));
          }
        }
      }
    }
    return new SymmetryBreaking(
        IntStream.of(pickers).boxed().toList(), Formula.allOf(constraints.stream()));
  }

  /// Returns the leaves that can be swapped into the position of `leaf`, including itself.
  private static List<Integer> listSymmetricLeaves(
      int leaf,
      int[] earlier,
      SymbolicInstance symbolic,
      BiPredicate<Integer, Integer> areSymmetric) {
    Hierarchy tree = symbolic.getTree();
    List<Integer> leaves = new ArrayList<>(List.of(leaf));
    for (int node = leaf;
        node != Hierarchy.ROOT && hasNoPick(tree, node, earlier);
        node = tree.parent(node)) {
      List<Integer> below = List.copyOf(leaves);
      for (int sibling : tree.siblings(node)) {
        if (hasNoPick(tree, sibling, earlier)
            && areSymmetric.test(node, sibling)
            && canSwapRows(symbolic, node, sibling)) {
          int shift = sibling - node;
          below.forEach(each -> leaves.add(each + shift));
        }
      }
    }
    return leaves;
  }

  private static boolean hasNoPick(Hierarchy tree, int node, int[] pickers) {
    return IntStream.of(pickers).noneMatch(picker -> tree.contains(node, picker));
  }

  /// Returns whether the pattern allows swapping the rows of two subtrees of equal shape.
  private static boolean canSwapRows(SymbolicInstance symbolic, int node, int sibling) {
    Hierarchy tree = symbolic.getTree();
    return IntStream.of(tree.leaves(node))
        .allMatch(leaf ->
            symbolic
                .getPattern()
                .allowsSwappingLeaves(tree.leafIndex(leaf), tree.leafIndex(leaf + sibling - node)));
  }

  /// Returns MWRR's allocation.
  int[] toOwners() {
    return pickers.stream().mapToInt(Integer::intValue).toArray();
  }
}
