package org.multifair.algorithms.localsearch;

import static org.multifair.algorithms.localsearch.Exchange.NO_ITEM;

import java.util.Arrays;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;

/// The cost table for a [Notion] when sibling pairs are too many to list: one row per node, against
/// the sibling that it envies most. Memory is linear in the nodes, and evaluating a move takes one
/// pass over each affected group of siblings.
///
/// When a node's most envied rival loses a good, the old value remains as an upper bound. The
/// siblings are rescanned only once that bound has a cost, or the node takes part in an exchange.
final class WorstEnvyTable extends NotionTable {
  private static final int NO_NODE = -1;

  /// Per node, the highest and second highest [#computeEnviedValue] among its siblings.
  private final double[] maxEnvied;

  private final double[] secondEnvied;
  private final int[] maxRivals;
  private final int[] secondRivals;

  /// Per node, whether `maxEnvied` and `secondEnvied` are only upper bounds.
  private final boolean[] stale;

  /// Per node, its bundle as alternating item indices and copy counts, for sequential access.
  private final int[][] packedBundles;

  WorstEnvyTable(MutableAllocation allocation, Notion notion) {
    super(allocation, notion, allocation.getInstance().hierarchy().size());
    maxEnvied = new double[tree.size()];
    secondEnvied = new double[tree.size()];
    maxRivals = new int[tree.size()];
    secondRivals = new int[tree.size()];
    stale = new boolean[tree.size()];
    packedBundles = new int[tree.size()][];
    Arrays.setAll(packedBundles, node -> packBundle(node, NO_ITEM, 0, NO_ITEM, 0));
    Arrays.fill(maxEnvied, 1, tree.size(), Double.POSITIVE_INFINITY);
    Arrays.fill(stale, 1, tree.size(), true);
  }

  /// Returns the bundle of `node` minus `lostCopies` of `lostItem`, plus `newCopies` of `newItem`.
  private int[] packBundle(int node, int lostItem, int lostCopies, int newItem, int newCopies) {
    int[] packed = new int[2 * allocation.getItemCount(node) + 2];
    int size = 0;
    for (int index = 0; index <= allocation.getItemCount(node); index++) {
      int itemIndex =
          index < allocation.getItemCount(node) ? allocation.getItem(node, index) : newItem;
      int count =
          index < allocation.getItemCount(node)
              ? allocation.getHeldCopyCount(node, itemIndex)
                  - (itemIndex == lostItem ? lostCopies : 0)
              : newCopies;
      if (count > 0) {
        packed[size++] = itemIndex;
        packed[size++] = count;
      }
    }
    return Arrays.copyOf(packed, size);
  }

  /// Returns the envier's estimate of `bundle` without the dropped good, per weight of `rival`.
  private double computeEnviedValue(int envier, int rival, int[] bundle) {
    double[] envierEstimates = estimates[envier];
    double sum = 0;
    double extreme = Double.NEGATIVE_INFINITY;
    for (int index = 0; index < bundle.length; index += 2) {
      double estimate = envierEstimates[bundle[index]];
      sum += estimate * bundle[index + 1];
      extreme = Math.max(extreme, sign * estimate);
    }
    double remainder = sum == 0 ? 0 : sum - droppedCount * sign * extreme;
    return remainder > sum * RELATIVE_TOLERANCE ? remainder * inverseWeights[rival] : 0;
  }

  private void rescanIfStale(int node) {
    if (!stale[node]) {
      return;
    }
    stale[node] = false;
    maxEnvied[node] = 0;
    secondEnvied[node] = 0;
    maxRivals[node] = node;
    secondRivals[node] = node;
    int parent = tree.parent(node);
    for (int position = 0; position < tree.childCount(parent); position++) {
      int rival = tree.child(parent, position);
      if (rival != node) {
        updateTopRivals(node, rival, computeEnviedValue(node, rival, packedBundles[rival]));
      }
    }
  }

  private void updateTopRivals(int node, int rival, double enviedValue) {
    if (enviedValue > maxEnvied[node]) {
      secondEnvied[node] = maxEnvied[node];
      secondRivals[node] = maxRivals[node];
      maxEnvied[node] = enviedValue;
      maxRivals[node] = rival;
    } else if (enviedValue > secondEnvied[node]) {
      secondEnvied[node] = enviedValue;
      secondRivals[node] = rival;
    }
  }

  @Override
  int getEnvier(int node) {
    return node;
  }

  @Override
  int getRival(int node) {
    return maxRivals[node];
  }

  @Override
  double computeGap(int node) {
    if (stale[node] && !isSlack(node, computePairGap(node, 0, maxEnvied[node]))) {
      rescanIfStale(node);
    }
    return computePairGap(node, 0, maxEnvied[node]);
  }

  @Override
  double computeAlpha(int node) {
    return values[node] * inverseWeights[node] / maxEnvied[node];
  }

  /// Returns the approximate change in total cost. The giver and the taker must be leaves.
  @Override
  double computeCostDelta(Exchange exchange) {
    double giverGain = computeGiverGain(exchange);
    double takerGain = computeTakerGain(exchange);
    int giver = exchange.giver();
    int taker = exchange.taker();
    double delta = 0;
    while (tree.parent(giver) != tree.parent(taker)) {
      if (tree.depth(giver) >= tree.depth(taker)) {
        delta +=
            computeSiblingDelta(
                previewChange(giver, giverGain, exchange, exchange.item(), exchange.returnItem()),
                NodeChange.NONE);
        giver = tree.parent(giver);
      } else {
        delta +=
            computeSiblingDelta(
                previewChange(taker, takerGain, exchange, exchange.returnItem(), exchange.item()),
                NodeChange.NONE);
        taker = tree.parent(taker);
      }
    }
    delta +=
        computeSiblingDelta(
            previewChange(giver, giverGain, exchange, exchange.item(), exchange.returnItem()),
            previewChange(taker, takerGain, exchange, exchange.returnItem(), exchange.item()));
    for (int node = tree.parent(giver); node != Hierarchy.ROOT; node = tree.parent(node)) {
      rescanIfStale(node);
      refreshRow(node);
      delta +=
          computeRowCostDelta(node, computePairGap(node, giverGain + takerGain, maxEnvied[node]));
    }
    return delta;
  }

  /// A node's gain in value and its packed bundle after a hypothetical exchange.
  @SuppressWarnings("ArrayRecordComponent")
  private record NodeChange(int node, double gain, int[] bundle) {
    static final NodeChange NONE = new NodeChange(NO_NODE, 0, new int[0]);
  }

  /// Refreshes the row of `node`, and returns its state after it trades `lostItem` for `newItem`.
  private NodeChange previewChange(
      int node, double gain, Exchange exchange, int lostItem, int newItem) {
    rescanIfStale(node);
    refreshRow(node);
    return new NodeChange(
        node,
        gain,
        packBundle(
            node,
            lostItem,
            exchange.getCopyCount(lostItem),
            newItem,
            exchange.getCopyCount(newItem)));
  }

  /// Returns the cost change among the siblings of `first`; `second` is one of them or `NONE`.
  /// Overestimates if the two are a node's top two rivals, since the third is unknown.
  private double computeSiblingDelta(NodeChange first, NodeChange second) {
    int parent = tree.parent(first.node());
    double delta = 0;
    for (int position = 0; position < tree.childCount(parent); position++) {
      int node = tree.child(parent, position);
      boolean maxRivalChanges = maxRivals[node] == first.node() || maxRivals[node] == second.node();
      double enviedValue = maxRivalChanges && !stale[node] ? secondEnvied[node] : maxEnvied[node];
      double gain = 0;
      if (node == first.node()) {
        gain = first.gain();
      } else {
        enviedValue = Math.max(enviedValue, computeEnviedValue(node, first.node(), first.bundle()));
      }
      if (node == second.node()) {
        gain = second.gain();
      } else if (second.node() != NO_NODE) {
        enviedValue =
            Math.max(enviedValue, computeEnviedValue(node, second.node(), second.bundle()));
      }
      if (gain != 0 || enviedValue != maxEnvied[node]) {
        delta += computeRowCostDelta(node, computePairGap(node, gain, enviedValue));
      }
    }
    return delta;
  }

  @Override
  void updateNode(int node, boolean bundleChanged) {
    if (node == Hierarchy.ROOT) {
      return;
    }
    values[node] = computeNodeValue(node);
    int parent = tree.parent(node);
    if (bundleChanged) {
      packedBundles[node] = packBundle(node, NO_ITEM, 0, NO_ITEM, 0);
      for (int position = 0; position < tree.childCount(parent); position++) {
        int sibling = tree.child(parent, position);
        if (sibling != node) {
          updateRival(sibling, node);
        }
      }
    }
    refreshRow(node);
  }

  /// Updates the row of `envier` after the bundle of `rival` has changed.
  private void updateRival(int envier, int rival) {
    double enviedValue = computeEnviedValue(envier, rival, packedBundles[rival]);
    boolean wasTopRival = maxRivals[envier] == rival || secondRivals[envier] == rival;
    if (wasTopRival || enviedValue > secondEnvied[envier]) {
      stale[envier] |= wasTopRival;
      updateTopRivals(envier, rival, enviedValue);
      refreshRow(envier);
    }
  }
}
