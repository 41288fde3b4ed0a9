package org.multifair.solver.internal.backtracking;

import java.util.Arrays;
import java.util.BitSet;
import org.multifair.model.Comparison;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;

/// Finds the subtrees within which a problem never reads how a bundle is divided, as for a couple
/// that shares its goods. A search may give such a subtree's whole bundle to its first leaf.
final class UnreadSubtrees {
  private UnreadSubtrees() {}

  /// Returns, by leaf node, the number of leaves for which it stands: all of an unread subtree for
  /// its first leaf, 0 for its other leaves, and otherwise 1.
  static int[] computeLeafMultiplicities(DecisionProblem problem, Budget budget) {
    Hierarchy tree = problem.getTree();
    BitSet divided = findDividedNodes(problem, budget);
    int[] multiplicities = new int[tree.size()];
    for (int node = 0; node < tree.size(); node = divided.get(node) ? node + 1 : tree.end(node)) {
      if (!divided.get(node)) {
        multiplicities[tree.leaves(node)[0]] = tree.leafCount(node);
      }
    }
    return multiplicities;
  }

  /// Returns the internal nodes whose division among their children can matter.
  private static BitSet findDividedNodes(DecisionProblem problem, Budget budget) {
    Hierarchy tree = problem.getTree();
    BitSet readBundles = new BitSet();
    if (!problem.isAlphaOnly()
        || problem.paretoCuts() != null
        || problem.condition().parts().stream().anyMatch(Notion.class::isInstance)) {
      readBundles.set(0, tree.size());
    }
    problem
        .instance()
        .limits()
        .forEach(limit -> Arrays.stream(limit.nodes(tree)).forEach(readBundles::set));
    for (int node = 1; node < tree.size() && readBundles.nextClearBit(1) < tree.size(); node++) {
      budget.throwIfCancelled();
      problem.getExactComparisons(problem.condition(), node).stream()
          .flatMap(Comparison::streamTerms)
          .forEach(term -> markReadBundles(term.goods(), tree, readBundles));
    }
    BitSet divided = new BitSet();
    for (int node = tree.size() - 1; node > Hierarchy.ROOT; node--) {
      if (readBundles.get(node) || divided.get(node)) {
        divided.set(tree.parent(node));
      }
    }
    return divided;
  }

  private static void markReadBundles(Goods goods, Hierarchy tree, BitSet readBundles) {
    switch (goods) {
      case Goods.Received(int holder) -> readBundles.set(holder, tree.end(holder));
      case Goods.Estimated(_, _, int holder, var except) -> {
        readBundles.set(holder);
        except.ifPresent(readBundles::set);
      }
      case Goods.MaximinShare share -> share.holders().forEach(readBundles::set);
    }
  }
}
