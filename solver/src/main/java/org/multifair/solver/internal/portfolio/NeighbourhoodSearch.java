package org.multifair.solver.internal.portfolio;

import java.util.BitSet;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.branchandcut.TreeSearch;
import org.multifair.solver.internal.problem.SearchResult;

/// Large neighbourhood search (Shaw, 1998): frees a few goods of an allocation, and reassigns them
/// by branch and cut. It starts from the incumbent or, to escape local optima, a rounded LP point.
final class NeighbourhoodSearch {
  private static final int INCUMBENT = 0;
  private static final int ROUNDED_POINT = 1;
  private static final double BASE_EFFORT = 0.01;

  /// Each search also gets this fraction of the effort of the full root LP.
  private static final double ROOT_LP_SHARE = 0.02;

  private final Goal goal;
  private final BranchAndCut branchAndCut;
  private final SplittableRandom random;

  /// The number of goods to free, at `INCUMBENT` and `ROUNDED_POINT`. It rises by 1 after a search
  /// that finishes, and otherwise falls by 2.
  private final int[] freeGoodCounts = {12, 6};

  /// The effort granted but not spent; may be negative.
  private double effortBalance;

  NeighbourhoodSearch(Goal goal, BranchAndCut branchAndCut, long seed) {
    this.goal = goal;
    this.branchAndCut = branchAndCut;
    random = new SplittableRandom(seed);
  }

  /// Searches random neighbourhoods for about `effort`, and offers each improvement to the goal.
  ///
  /// @param roundedPoints polled at most once; its allocation is the centre of 2 in 3
  ///   neighbourhoods
  void searchNeighbourhoods(double effort, Supplier<Optional<Allocation>> roundedPoints) {
    effortBalance += effort;
    Allocation rounded = effortBalance > 0 ? roundedPoints.get().orElse(null) : null;
    while (!goal.isMet() && effortBalance > 0) {
      double startEffort = branchAndCut.getEffort();
      int centreIndex = rounded != null && random.nextInt(3) > 0 ? ROUNDED_POINT : INCUMBENT;
      Allocation centre =
          rounded != null && centreIndex == ROUNDED_POINT ? rounded : goal.getBestAllocation();
      BitSet freeGoods = selectFreeGoods(centre, freeGoodCounts[centreIndex]);
      boolean finished =
          improveIncumbent(branchAndCut.createNeighbourhoodSearch(centre, freeGoods));
      int freeCountChange = finished ? 1 : -2;
      freeGoodCounts[centreIndex] =
          Math.max(
              1,
              Math.min(
                  freeGoodCounts[centreIndex] + freeCountChange, centre.instance().itemCount()));
      effortBalance -= branchAndCut.getEffort() - startEffort;
    }
  }

  /// Offers the goal each better allocation that `search` finds. Returns true once the
  /// neighbourhood has no better one or the goal is met, and false if the effort for one
  /// improvement runs out.
  private boolean improveIncumbent(TreeSearch search) {
    double effort = BASE_EFFORT + branchAndCut.estimateRootLpEffort() * ROOT_LP_SHARE;
    while (!goal.isMet()) {
      switch (search.advance(goal.createProblem(goal.getBestScore()), effort)) {
        case SearchResult.Found(var allocation, var component) -> goal.offer(allocation, component);
        case SearchResult.Refuted _ -> {
          return true;
        }
        case SearchResult.Unknown _ -> {
          return false;
        }
      }
    }
    return true;
  }

  /// Selects up to `maxCount` random goods: single ones, leaves' bundles, or small subtrees'
  /// bundles.
  private BitSet selectFreeGoods(Allocation centre, int maxCount) {
    Hierarchy tree = centre.instance().hierarchy();
    int goodCount = centre.instance().itemCount();
    int height = random.nextInt(4);
    BitSet freeGoods = new BitSet();
    for (int draw = 0; freeGoods.cardinality() < maxCount && draw < 8 * goodCount; draw++) {
      int goodIndex = random.nextInt(goodCount);
      int node = centre.owner(goodIndex);
      if (node != Allocation.NOBODY) {
        freeGoods.set(goodIndex);
        for (int level = 1; level < height && tree.parent(node) != Hierarchy.ROOT; level++) {
          node = tree.parent(node);
        }
        for (int otherGood : height == 0 ? new int[0] : centre.bundle(node)) {
          freeGoods.set(otherGood, freeGoods.get(otherGood) || freeGoods.cardinality() < maxCount);
        }
      }
    }
    return freeGoods;
  }
}
