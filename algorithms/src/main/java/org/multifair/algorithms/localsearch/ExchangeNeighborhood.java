package org.multifair.algorithms.localsearch;

import static org.multifair.algorithms.localsearch.Exchange.NO_ITEM;

import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.multifair.model.Hierarchy;

/// The neighborhood of transfers and swaps within the limits. Each step samples 40 moves, some
/// targeted at a violated row and some between items of similar value. An improving move is scaled
/// to more copies by a line search.
final class ExchangeNeighborhood implements Neighborhood {
  private static final int SAMPLES_PER_STEP = 40;
  private static final double TARGETED_PROBABILITY = 0.35;
  private static final int MAX_RANK_DISTANCE = 40;

  /// The maximum number of copies on one side of an uneven swap, before the line search.
  private static final int MAX_UNEVEN_COPIES = 8;

  private final Hierarchy tree;
  private final MutableAllocation allocation;
  private final double[][] estimates;
  private final SplittableRandom random;
  private final int[] leaves;
  private final int[] ranking;

  /// 1 for goods, and -1 for chores.
  private final int sign;

  /// Creates the neighborhood for `table`, and for any later table on the same allocation.
  ExchangeNeighborhood(CostTable table, SplittableRandom random) {
    this.random = random;
    tree = table.tree;
    allocation = table.allocation;
    estimates = table.estimates;
    sign = allocation.getInstance().direction().getSign();
    leaves = tree.leaves();
    double[] rootEstimates = estimates[Hierarchy.ROOT];
    ranking =
        IntStream.range(0, rootEstimates.length)
            .boxed()
            .sorted(Comparator.comparingDouble(itemIndex -> rootEstimates[itemIndex]))
            .mapToInt(Integer::intValue)
            .toArray();
  }

  @Override
  public boolean tryMoves(CostTable table, double temperature) {
    boolean hasCopies = allocation.distinctItems.hasCopies();
    boolean changed = false;
    for (int sample = 0; sample < SAMPLES_PER_STEP && table.getViolatedCount() > 0; sample++) {
      int row = table.getViolatedRow(random.nextInt(table.getViolatedCount()));
      Exchange exchange =
          random.nextDouble() < TARGETED_PROBABILITY
              ? sampleTargetedMove(table.getIntendedTaker(row), table.getIntendedGiver(row))
              : sampleUntargetedMove();
      exchange = hasCopies ? randomizeCopyCounts(exchange) : exchange;
      if (allocation.isValidMove(exchange)) {
        double delta = table.computeCostDelta(exchange);
        if (delta <= 0 || delta < temperature * random.nextExponential()) {
          table.applyExchange(
              hasCopies && delta < 0 ? findBestMultiple(table, exchange, delta) : exchange);
          changed = true;
        }
      }
    }
    return changed;
  }

  /// Returns `swap`, or half the time a variant with random copy counts: two for three may improve
  /// where one for one does not.
  private Exchange randomizeCopyCounts(Exchange swap) {
    if (swap.returnItem() == NO_ITEM) {
      return swap;
    }
    int maxCopies =
        Math.min(allocation.getOwnedCopyCount(swap.giver(), swap.item()), MAX_UNEVEN_COPIES);
    int maxReturnCopies =
        Math.min(allocation.getOwnedCopyCount(swap.taker(), swap.returnItem()), MAX_UNEVEN_COPIES);
    if (maxCopies * maxReturnCopies == 1 || random.nextBoolean()) {
      return swap;
    }
    return new Exchange(
        swap.giver(),
        swap.taker(),
        swap.item(),
        1 + random.nextInt(maxCopies),
        swap.returnItem(),
        1 + random.nextInt(maxReturnCopies));
  }

  /// Line search: doubles the copies of `unit` while that lowers the cost delta.
  private Exchange findBestMultiple(CostTable table, Exchange unit, double unitDelta) {
    Exchange best = unit;
    double minDelta = unitDelta;
    int maxFactor = allocation.getMaxFactor(unit);
    for (int factor = 1; factor < maxFactor; ) {
      factor = (int) Math.min(2L * factor, maxFactor);
      Exchange larger = unit.multiplyCopies(factor);
      double delta = allocation.isValidMove(larger) ? table.computeCostDelta(larger) : minDelta;
      if (!(delta < minDelta)) {
        break;
      }
      best = larger;
      minDelta = delta;
    }
    return best;
  }

  /// Returns mostly a swap of similarly valued items, which can raise welfare with little envy.
  private Exchange sampleUntargetedMove() {
    int rank = random.nextInt(ranking.length);
    int itemIndex = ranking[rank];
    int giver = allocation.sampleOwner(Hierarchy.ROOT, itemIndex, random);
    if (random.nextInt(10) == 0) {
      return Exchange.of(
          giver, sampleHighUtilityLeaf(Hierarchy.ROOT, itemIndex), itemIndex, NO_ITEM);
    }
    int returnItem = ranking[(rank + 1 + random.nextInt(MAX_RANK_DISTANCE)) % ranking.length];
    return Exchange.of(
        giver, allocation.sampleOwner(Hierarchy.ROOT, returnItem, random), itemIndex, returnItem);
  }

  /// Returns a move that takes an item from `giver` or gives one to `taker`; half the time a swap.
  private Exchange sampleTargetedMove(int taker, int giver) {
    int holder;
    int itemIndex;
    int leaf;
    if (random.nextBoolean() && allocation.getItemCount(giver) > 0) {
      holder = giver;
      itemIndex = sampleHighValueItem(giver, taker, 2);
      leaf = sampleHighUtilityLeaf(random.nextBoolean() ? taker : sampleAncestor(taker), itemIndex);
    } else {
      leaf = sampleLeaf(taker);
      holder = sampleAncestor(taker);
      itemIndex = sampleHighValueItem(holder, leaf, 1 << random.nextInt(5));
    }
    boolean isSwap = allocation.getItemCount(leaf) > 0 && random.nextBoolean();
    return Exchange.of(
        allocation.sampleOwner(holder, itemIndex, random),
        leaf,
        itemIndex,
        isSwap ? sampleItem(leaf) : NO_ITEM);
  }

  /// Returns a random ancestor of `node` that holds an item, or else the root.
  private int sampleAncestor(int node) {
    int ancestor = Math.max(tree.parent(node), Hierarchy.ROOT);
    while (ancestor != Hierarchy.ROOT
        && (random.nextInt(4) > 0 || allocation.getItemCount(ancestor) == 0)) {
      ancestor = tree.parent(ancestor);
    }
    return ancestor;
  }

  private int sampleItem(int node) {
    return allocation.getItem(node, random.nextInt(allocation.getItemCount(node)));
  }

  /// Returns a leaf under `node`, biased toward owners: most leaves of a deep tree own nothing.
  private int sampleLeaf(int node) {
    return allocation.getItemCount(node) > 0 && random.nextBoolean()
        ? allocation.sampleOwner(node, sampleItem(node), random)
        : leaves[tree.leafIndex(node) + random.nextInt(tree.leafCount(node))];
  }

  /// Tournament selection: returns the best, to `judge`, of `drawCount` random items of `holder`.
  private int sampleHighValueItem(int holder, int judge, int drawCount) {
    int bestItem = sampleItem(holder);
    for (int draw = 1; draw < drawCount; draw++) {
      int itemIndex = sampleItem(holder);
      bestItem =
          sign * estimates[judge][itemIndex] > sign * estimates[judge][bestItem]
              ? itemIndex
              : bestItem;
    }
    return bestItem;
  }

  /// Tournament selection: returns the leaf that values `itemIndex` most, of 1 to 4 under `node`.
  private int sampleHighUtilityLeaf(int node, int itemIndex) {
    int bestLeaf = sampleLeaf(node);
    for (int remainingDraws = random.nextInt(4); remainingDraws > 0; remainingDraws--) {
      int leaf = sampleLeaf(node);
      bestLeaf =
          sign * estimates[leaf][itemIndex] > sign * estimates[bestLeaf][itemIndex]
              ? leaf
              : bestLeaf;
    }
    return bestLeaf;
  }
}
