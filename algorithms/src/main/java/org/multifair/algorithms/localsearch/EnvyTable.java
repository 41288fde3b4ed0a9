package org.multifair.algorithms.localsearch;

import static org.multifair.algorithms.localsearch.Exchange.NO_ITEM;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;

/// The cost table for a [Notion], with one row per ordered sibling pair, in flat arrays for speed.
final class EnvyTable extends NotionTable {
  private final int[] rowOffsets;
  private final int[] siblingPositions;
  private final int[] enviers;

  /// Per row, the envier's estimate of the rival's bundle.
  private final double[] bundleSums;

  /// Per row, the highest and second highest of `sign` × estimate over the rival's distinct items.
  private final double[] extremes;

  private final double[] secondExtremes;

  /// The `item`, `copies` and `returnCopies` of the exchange under evaluation.
  private int pendingItem;

  private int pendingCopies;
  private int pendingReturnCopies;

  EnvyTable(MutableAllocation allocation, Notion notion) {
    super(allocation, notion, countRows(allocation.getInstance().hierarchy()));
    int nodeCount = tree.size();
    rowOffsets = new int[nodeCount + 1];
    siblingPositions = new int[nodeCount];
    for (int node = 1; node < nodeCount; node++) {
      rowOffsets[node + 1] = rowOffsets[node] + tree.childCount(tree.parent(node));
      if (tree.end(node) < tree.end(tree.parent(node))) {
        siblingPositions[tree.end(node)] = siblingPositions[node] + 1;
      }
    }
    int rowCount = rowOffsets[nodeCount];
    enviers = new int[rowCount];
    bundleSums = new double[rowCount];
    extremes = new double[rowCount];
    secondExtremes = new double[rowCount];
    for (int node = 1; node < nodeCount; node++) {
      Arrays.fill(enviers, rowOffsets[node], rowOffsets[node + 1], node);
      recomputeBundleSums(node);
    }
  }

  /// Counts the sibling pairs, including each node with itself, which simplifies indexing.
  private static int countRows(Hierarchy tree) {
    return IntStream.range(1, tree.size()).map(node -> tree.childCount(tree.parent(node))).sum();
  }

  @Override
  int getEnvier(int row) {
    return enviers[row];
  }

  @Override
  int getRival(int row) {
    return tree.child(tree.parent(enviers[row]), row - rowOffsets[enviers[row]]);
  }

  @Override
  double computeAlpha(int row) {
    double ownValue = values[enviers[row]] * inverseWeights[enviers[row]];
    return ownValue / computeEnviedValue(row, enviers[row], getRival(row), NO_ITEM, NO_ITEM);
  }

  @Override
  double computeCostDelta(Exchange exchange) {
    pendingItem = exchange.item();
    pendingCopies = exchange.copies();
    pendingReturnCopies = exchange.returnCopies();
    int giver = exchange.giver();
    int takerLeaf = exchange.taker();
    int item = exchange.item();
    int returnItem = exchange.returnItem();
    double giverGain = computeGiverGain(exchange);
    double takerGain = computeTakerGain(exchange);
    if (giver == Hierarchy.ROOT || takerLeaf == Hierarchy.ROOT) {
      return giver == Hierarchy.ROOT
          ? computePathDelta(takerLeaf, takerGain, returnItem, item)
          : computePathDelta(giver, giverGain, item, returnItem);
    }
    double delta = 0;
    int taker = takerLeaf;
    while (tree.parent(giver) != tree.parent(taker)) {
      if (tree.depth(giver) >= tree.depth(taker)) {
        delta += computeSiblingDelta(giver, giverGain, item, returnItem, giver);
        giver = tree.parent(giver);
      } else {
        delta += computeSiblingDelta(taker, takerGain, returnItem, item, taker);
        taker = tree.parent(taker);
      }
    }
    delta += computeSiblingDelta(giver, giverGain, item, returnItem, taker);
    delta += computeSiblingDelta(taker, takerGain, returnItem, item, giver);
    delta += computePairDelta(giver, giverGain, taker, returnItem, item);
    delta += computePairDelta(taker, takerGain, giver, item, returnItem);
    return delta + computePathDelta(tree.parent(giver), giverGain + takerGain, NO_ITEM, NO_ITEM);
  }

  /// Sums [#computeSiblingDelta] over `start` and its ancestors below the root.
  private double computePathDelta(int start, double gain, int lostItem, int newItem) {
    double delta = 0;
    for (int node = start; node != Hierarchy.ROOT; node = tree.parent(node)) {
      delta += computeSiblingDelta(node, gain, lostItem, newItem, node);
    }
    return delta;
  }

  /// Returns the cost change of the rows between `node` and its siblings other than `excluded`, if
  /// `node` gains the value `gain`, loses `lostItem` and receives `newItem`.
  private double computeSiblingDelta(
      int node, double gain, int lostItem, int newItem, int excluded) {
    int parent = tree.parent(node);
    double delta = 0;
    for (int position = 0; position < tree.childCount(parent); position++) {
      int sibling = tree.child(parent, position);
      if (sibling != node && sibling != excluded) {
        delta += computePairDelta(node, gain, sibling, NO_ITEM, NO_ITEM);
        if (lostItem != newItem) {
          delta += computePairDelta(sibling, 0, node, lostItem, newItem);
        }
      }
    }
    return delta;
  }

  /// Returns one row's cost change if `envier` gains `gain` and `rival` trades the two items.
  private double computePairDelta(int envier, double gain, int rival, int lostItem, int newItem) {
    int row = rowOffsets[envier] + siblingPositions[rival];
    return computeRowCostDelta(
        row,
        computePairGap(envier, gain, computeEnviedValue(row, envier, rival, lostItem, newItem)));
  }

  @Override
  double computeGap(int row) {
    int envier = enviers[row];
    int rival = getRival(row);
    return rival == envier
        ? -1
        : computePairGap(envier, 0, computeEnviedValue(row, envier, rival, NO_ITEM, NO_ITEM));
  }

  private int getPendingCopies(int itemIndex) {
    if (itemIndex == NO_ITEM) {
      return 0;
    }
    return itemIndex == pendingItem ? pendingCopies : pendingReturnCopies;
  }

  /// Returns the envier's estimate of the rival's bundle without the dropped good, per weight,
  /// after the rival trades `lostItem` for `newItem`. Either may be `NO_ITEM`.
  private double computeEnviedValue(int row, int envier, int rival, int lostItem, int newItem) {
    int lostCopies = getPendingCopies(lostItem);
    int newCopies = getPendingCopies(newItem);
    int goodCount = allocation.getGoodCount(rival) + newCopies - lostCopies;
    if (goodCount <= droppedCount) {
      return 0;
    }
    double sum = bundleSums[row];
    double extreme = extremes[row];
    if (lostItem != NO_ITEM) {
      sum -= estimates[envier][lostItem] * lostCopies;
      if (sign * estimates[envier][lostItem] == extreme
          && allocation.getHeldCopyCount(rival, lostItem) == lostCopies) {
        extreme = secondExtremes[row];
      }
    }
    if (newItem != NO_ITEM) {
      sum += estimates[envier][newItem] * newCopies;
      extreme = Math.max(extreme, sign * estimates[envier][newItem]);
    }
    double remainder = sum - droppedCount * sign * extreme;
    return remainder > bundleSums[row] * RELATIVE_TOLERANCE ? remainder * inverseWeights[rival] : 0;
  }

  @Override
  void updateNode(int node, boolean bundleChanged) {
    if (node == Hierarchy.ROOT) {
      return;
    }
    values[node] = computeNodeValue(node);
    recomputeBundleSums(node);
    int parent = tree.parent(node);
    for (int position = 0; position < tree.childCount(parent); position++) {
      refreshRow(rowOffsets[node] + position);
      refreshRow(rowOffsets[tree.child(parent, position)] + siblingPositions[node]);
    }
  }

  /// Recomputes the siblings' estimates of the bundle of `node`, to avoid accumulated rounding.
  private void recomputeBundleSums(int node) {
    int[] items = allocation.getItems(node);
    int itemCount = allocation.getItemCount(node);
    int parent = tree.parent(node);
    for (int position = 0; position < tree.childCount(parent); position++) {
      int envier = tree.child(parent, position);
      double sum = 0;
      double extreme = Double.NEGATIVE_INFINITY;
      double secondExtreme = extreme;
      double[] envierEstimates = estimates[envier];
      for (int index = envier == node ? itemCount : 0; index < itemCount; index++) {
        int itemIndex = items[index];
        double estimate = envierEstimates[itemIndex];
        sum += estimate * allocation.getHeldCopyCount(node, itemIndex);
        secondExtreme = Math.max(secondExtreme, Math.min(extreme, sign * estimate));
        extreme = Math.max(extreme, sign * estimate);
      }
      int row = rowOffsets[envier] + siblingPositions[node];
      bundleSums[row] = sum;
      extremes[row] = extreme;
      secondExtremes[row] = secondExtreme;
    }
  }
}
