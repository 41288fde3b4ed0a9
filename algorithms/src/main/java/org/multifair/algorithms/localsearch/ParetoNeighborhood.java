package org.multifair.algorithms.localsearch;

import static org.multifair.algorithms.localsearch.Exchange.NO_ITEM;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;

/// The neighborhood of allocations that maximize a weighted welfare, which are all Pareto optimal.
///
/// Each leaf has a welfare weight, and each item belongs to a leaf with the highest bid (weight ×
/// utility). To gain an item, a leaf raises its weight, and other leaves raise theirs to replace
/// what they lose: a shortest augmenting path in the log bids, as in the Hungarian method. Barman,
/// Krishnamurthy and Vaish (2018) reach EF1 with Pareto optimality by such moves. This class uses
/// floating point and proves nothing.
public final class ParetoNeighborhood implements Neighborhood {
  private final MutableAllocation allocation;
  private final Hierarchy tree;
  private final SplittableRandom random;
  private final int[] leaves;

  /// The goods that no leaf values, or the chores that cost some leaf nothing. Each may move
  /// between the leaves for which it is 0.
  private final int[] zeroUtilityItems;

  private final double[][] logUtilities;
  private final double[] logWeights;
  private final double[] distances;

  /// Per leaf on the shortest path, the item that it gives up and the leaf that takes it.
  private final int[] pathItems;

  private final int[] pathTakers;

  /// Requires that `allocation` is a result of [#maximizeWelfare].
  ParetoNeighborhood(MutableAllocation allocation, SplittableRandom random) {
    this.allocation = allocation;
    this.random = random;
    Instance instance = allocation.getInstance();
    tree = instance.hierarchy();
    leaves = tree.leaves();
    logUtilities = new double[tree.size()][];
    for (int leaf : leaves) {
      logUtilities[leaf] =
          Arrays.stream(allocation.distinctItems.getUtilities(leaf).approximate())
              .map(value -> instance.direction().getSign() * StrictMath.log(value))
              .toArray();
    }
    zeroUtilityItems =
        IntStream.range(0, allocation.distinctItems.getItemCount())
            .filter(itemIndex ->
                Double.isInfinite(logUtilities[allocation.getOwner(itemIndex, 0)][itemIndex]))
            .toArray();
    logWeights = new double[tree.size()];
    distances = new double[tree.size()];
    pathItems = new int[tree.size()];
    pathTakers = new int[tree.size()];
  }

  /// Gives each good to a leaf with the highest utility or the lowest cost, exactly, ignoring the
  /// limits. Its owner in `initial`, which must be complete, wins ties.
  public static Allocation maximizeWelfare(Allocation initial) {
    Instance instance = initial.instance();
    int[] owners = initial.owners();
    int[] leaves = instance.hierarchy().leaves();
    int[] firstGoods = instance.distinctItems();
    int[] bestLeaves = new int[firstGoods.length];
    Arrays.fill(bestLeaves, leaves[0]);
    for (int leaf : leaves) {
      for (int itemIndex = 0; itemIndex < firstGoods.length; itemIndex++) {
        bestLeaves[itemIndex] =
            isBetterOwner(instance, leaf, bestLeaves[itemIndex], firstGoods[itemIndex])
                ? leaf
                : bestLeaves[itemIndex];
      }
    }
    for (int itemIndex = 0; itemIndex < firstGoods.length; itemIndex++) {
      for (int goodIndex = firstGoods[itemIndex];
          goodIndex < firstGoods[itemIndex] + instance.copies(firstGoods[itemIndex]);
          goodIndex++) {
        owners[goodIndex] =
            isBetterOwner(instance, bestLeaves[itemIndex], owners[goodIndex], goodIndex)
                ? bestLeaves[itemIndex]
                : owners[goodIndex];
      }
    }
    return Allocation.of(instance, owners);
  }

  private static boolean isBetterOwner(Instance instance, int leaf, int otherLeaf, int goodIndex) {
    return instance.direction().getSign()
            * instance.utilities(leaf).compare(goodIndex, instance.utilities(otherLeaf), goodIndex)
        > 0;
  }

  @Override
  public boolean tryMoves(CostTable table, double temperature) {
    int row = table.getViolatedRow(random.nextInt(table.getViolatedCount()));
    double acceptanceThreshold = temperature * random.nextExponential();
    if (zeroUtilityItems.length > 0 && random.nextInt(4) == 0) {
      int itemIndex = zeroUtilityItems[random.nextInt(zeroUtilityItems.length)];
      int leaf = sampleLeaf(Hierarchy.ROOT);
      Exchange transfer =
          Exchange.of(
              allocation.sampleOwner(Hierarchy.ROOT, itemIndex, random), leaf, itemIndex, NO_ITEM);
      boolean accepted =
          leaf != transfer.giver()
              && logUtilities[leaf][itemIndex] == logUtilities[transfer.giver()][itemIndex]
              && table.computeCostDelta(transfer) <= acceptanceThreshold;
      if (accepted) {
        table.applyExchange(transfer);
      }
      return accepted;
    }
    int taker = sampleLeaf(random.nextInt(4) > 0 ? table.getIntendedTaker(row) : Hierarchy.ROOT);
    int giver = sampleLeaf(random.nextBoolean() ? table.getIntendedGiver(row) : Hierarchy.ROOT);
    if (taker == giver || !findShortestPath(taker, giver)) {
      return false;
    }
    double delta = 0;
    for (int leaf = giver; leaf != taker; leaf = pathTakers[leaf]) {
      delta += table.computeCostDelta(createPathTransfer(leaf));
      table.applyExchange(createPathTransfer(leaf));
    }
    if (delta > acceptanceThreshold) {
      for (int leaf = giver; leaf != taker; leaf = pathTakers[leaf]) {
        table.applyExchange(createPathTransfer(leaf).reversed());
      }
      return false;
    }
    for (int leaf : leaves) {
      logWeights[leaf] += Math.max(0, distances[giver] - distances[leaf]);
    }
    return true;
  }

  private Exchange createPathTransfer(int leaf) {
    return Exchange.of(leaf, pathTakers[leaf], pathItems[leaf], NO_ITEM);
  }

  private int sampleLeaf(int node) {
    return leaves[tree.leafIndex(node) + random.nextInt(tree.leafCount(node))];
  }

  /// Runs Dijkstra's algorithm from `taker`, and returns whether it reaches `giver`. An edge's
  /// length is the amount by which a leaf's log bid for an item is below its owner's.
  private boolean findShortestPath(int taker, int giver) {
    Arrays.fill(distances, Double.POSITIVE_INFINITY);
    distances[taker] = 0;
    boolean[] isVisited = new boolean[tree.size()];
    int itemCount = allocation.getItemCount(Hierarchy.ROOT);
    int leaf = taker;
    while (leaf != giver && distances[leaf] < Double.POSITIVE_INFINITY) {
      isVisited[leaf] = true;
      // A random offset breaks ties between equal bids.
      int offset = random.nextInt(itemCount);
      for (int index = 0; index < itemCount; index++) {
        int itemIndex = (index + offset) % itemCount;
        for (int position = 0; position < allocation.getOwnerCount(itemIndex); position++) {
          int owner = allocation.getOwner(itemIndex, position);
          double bidDeficit = computeLogBid(owner, itemIndex) - computeLogBid(leaf, itemIndex);
          if (!isVisited[owner] && distances[leaf] + bidDeficit < distances[owner]) {
            distances[owner] = distances[leaf] + bidDeficit;
            pathItems[owner] = itemIndex;
            pathTakers[owner] = leaf;
          }
        }
      }
      leaf = giver;
      for (int otherLeaf : leaves) {
        leaf = !isVisited[otherLeaf] && distances[otherLeaf] < distances[leaf] ? otherLeaf : leaf;
      }
    }
    return Double.isFinite(distances[giver]);
  }

  private double computeLogBid(int leaf, int itemIndex) {
    return logWeights[leaf] + logUtilities[leaf][itemIndex];
  }
}
