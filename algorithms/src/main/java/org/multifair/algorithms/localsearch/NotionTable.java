package org.multifair.algorithms.localsearch;

import org.multifair.model.Notion;
import org.multifair.model.Relaxation;

/// The base of the tables specialized for a [Notion]. Maintains each node's value.
abstract sealed class NotionTable extends CostTable permits EnvyTable, WorstEnvyTable {
  /// The number of goods that the notion drops from the rival's bundle: 0 or 1.
  final int droppedCount;

  /// +1 when the highest item is dropped and -1 when the lowest is, so that a maximum finds both.
  final double sign;

  final double[] values;
  final double[] inverseWeights;
  private final double[] gapScales;

  NotionTable(MutableAllocation allocation, Notion notion, int rowCount) {
    super(allocation, notion.estimate(), rowCount);
    droppedCount = notion.relaxation() == Relaxation.WEF ? 0 : 1;
    sign = notion.relaxation() == Relaxation.WEFX ? -1 : 1;
    values = new double[tree.size()];
    inverseWeights = new double[tree.size()];
    gapScales = new double[tree.size()];
    for (int node = tree.size() - 1; node > 0; node--) {
      values[node] = computeNodeValue(node);
      inverseWeights[node] = 1 / tree.approximateWeight(node);
      gapScales[node] = tree.approximateWeight(node) / computeMeanItemValue(node);
    }
  }

  /// Returns the gap of `envier` if its value grew by `gain`. `enviedValue` is its estimate of the
  /// rival's bundle without the dropped good, per weight.
  final double computePairGap(int envier, double gain, double enviedValue) {
    double ownValue =
        Math.max(0, values[envier] + gain) * inverseWeights[envier] * inverseTargetAlpha;
    return enviedValue == 0
        ? -1
        : (enviedValue * (1 - RELATIVE_TOLERANCE) - ownValue) * gapScales[envier];
  }

  /// Returns the total utility under `node`. With copies, the children's `values` must be current.
  final double computeNodeValue(int node) {
    double value = 0;
    if (allocation.distinctItems.hasCopies() && !tree.isLeaf(node)) {
      for (int child = node + 1; child < tree.end(node); child = tree.end(child)) {
        value += values[child];
      }
      return value;
    }
    for (int position = 0; position < allocation.getItemCount(node); position++) {
      int itemIndex = allocation.getItem(node, position);
      value +=
          tree.isLeaf(node)
              ? estimates[node][itemIndex] * allocation.getHeldCopyCount(node, itemIndex)
              : estimates[allocation.getOwner(itemIndex, 0)][itemIndex];
    }
    return value;
  }
}
