package org.multifair.model;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/// A floating-point filter: computes a rigorous lower bound on each node's α toward its siblings,
/// in one post-order pass, so that the checker needs exact arithmetic for few nodes.
///
/// All terms are non-negative and nothing is subtracted, so each rounding adds a relative error of
/// at most 2^-53, and no result passes through more than 16 (nodes + goods + 4) roundings. Inputs
/// lie within 2^±150 and tiny means are raised to 2^-300, or for chores set to 0, which only lowers
/// the bound; so nothing overflows or underflows, and a computed 0 is exact. Inputs outside that
/// range get the bound 0.
final class AlphaLowerBounds {
  private static final int MAX_EXPONENT = 150;
  private static final double MIN_POSITIVE_MEAN = 0x1p-300;

  private final Allocation allocation;
  private final BundleTable table;
  private final Hierarchy tree;
  private final Notion notion;
  private final Direction direction;
  private final Aggregation aggregation;

  /// For chores, the cost of one copy in each entry of [#table] to its owner.
  private final double[] entryCosts;

  private final int[] entryIndices;

  private AlphaLowerBounds(Allocation allocation, Notion notion) {
    this.allocation = allocation;
    this.tree = allocation.instance().hierarchy();
    this.notion = notion;
    table = allocation.table;
    direction = allocation.instance().direction();
    aggregation = notion.estimate().getAggregation(direction);
    entryCosts = new double[direction == Direction.CHORES ? table.getEnd(Hierarchy.ROOT) : 0];
    entryIndices = new int[entryCosts.length];
    Arrays.setAll(entryIndices, entry -> entry);
  }

  /// Returns a lower bound on each node's minimum α, which is infinite only if that α is.
  static double[] compute(
      Allocation allocation, Notion notion, CancellationToken cancellationToken) {
    AlphaLowerBounds filter = new AlphaLowerBounds(allocation, notion);
    double[] bounds =
        filter.areInputsInRange()
            ? filter.computeBottomUp(cancellationToken)
            : new double[filter.tree.size()];
    bounds[Hierarchy.ROOT] = Double.POSITIVE_INFINITY;
    return bounds;
  }

  /// Returns whether `bound` proves an α that is infinite or exceeds `alpha` before rounding.
  static boolean provesAbove(double bound, double alpha) {
    return bound >= Math.nextUp(alpha);
  }

  private boolean areInputsInRange() {
    for (int node = 1; node < tree.size(); node++) {
      if (Math.abs(Math.getExponent(tree.approximateWeight(node))) >= MAX_EXPONENT) {
        return false;
      }
    }
    return allocation.instance().utilities().stream()
        .allMatch(row -> row.isWithinExponentRange(MAX_EXPONENT));
  }

  /// Visits children before their parent, and reuses each row once it is folded into the parent's.
  private double[] computeBottomUp(CancellationToken cancellationToken) {
    Instance instance = allocation.instance();
    int nodeCount = tree.size();
    double safetyFactor = 1 - 0x1p-48 * (4.0 + nodeCount + instance.itemCount());
    double[] bounds = new double[nodeCount];
    double[] values = new double[nodeCount];
    double[] childWeights = new double[nodeCount];
    Deque<double[]> accumulators = new ArrayDeque<>();
    Deque<double[]> freeRows = new ArrayDeque<>();
    int[][] rivals = new int[nodeCount][];
    for (int node = nodeCount - 1; node > Hierarchy.ROOT; node--) {
      cancellationToken.throwIfCancelled();
      double[] row;
      if (tree.isLeaf(node)) {
        row = freeRows.isEmpty() ? new double[instance.getItemNames().size()] : freeRows.pop();
        instance.getItemUtilities(node).approximateInto(row);
        for (int entry = table.getStart(node); entry < table.getEnd(node); entry++) {
          values[node] += row[table.itemIndices[entry]] * table.getCopyCount(entry);
          if (direction == Direction.CHORES) {
            entryCosts[entry] = row[table.itemIndices[entry]];
          }
        }
      } else {
        row = accumulators.pop();
        normalizeMean(row, childWeights[node]);
      }
      int parent = tree.parent(node);
      boolean isFirstVisitedChild = tree.end(node) == tree.end(parent);
      if (isFirstVisitedChild) {
        rivals[parent] = table.getRepresentativeRivals(parent, direction);
      }
      double weight = tree.approximateWeight(node);
      bounds[node] =
          safetyFactor
              * switch (direction) {
                case GOODS ->
                    divideOrInfinity(
                        values[node] / weight, computeMaxEnvied(node, row, rivals[parent]));
                case CHORES -> computeChoreAlpha(node, row, rivals[parent]);
              };
      values[parent] += values[node];
      childWeights[parent] += weight;
      if (isFirstVisitedChild) {
        aggregation.fold(row, row, weight, true);
        accumulators.push(row);
      } else {
        aggregation.fold(accumulators.element(), row, weight, false);
        freeRows.push(row);
      }
    }
    return bounds;
  }

  /// Turns the weighted sums in `row` into means, for [Estimate#AGNO] only.
  private void normalizeMean(double[] row, double totalWeight) {
    if (aggregation == Aggregation.MEAN) {
      double scale = 1 / totalWeight;
      for (int itemIndex = 0; itemIndex < row.length; itemIndex++) {
        double mean = row[itemIndex] * scale;
        row[itemIndex] =
            mean >= MIN_POSITIVE_MEAN
                ? mean
                : direction == Direction.CHORES ? 0 : Math.min(mean * 0x1p400, MIN_POSITIVE_MEAN);
      }
    }
  }

  /// Returns the maximum relaxed value per weight of a rival's bundle, estimated by `row`.
  private double computeMaxEnvied(int envier, double[] row, int[] rivals) {
    double maxEnvied = 0;
    for (int rival : rivals) {
      if (rival != envier) {
        double value = sumBundle(row, table.itemIndices, rival, notion.relaxation());
        maxEnvied = Math.max(maxEnvied, value / tree.approximateWeight(rival));
      }
    }
    return maxEnvied;
  }

  /// Returns the minimum α of `envier`, whose estimates of chores are `row`, over `rivals`.
  private double computeChoreAlpha(int envier, double[] row, int[] rivals) {
    double minEstimate = Double.POSITIVE_INFINITY;
    for (int rival : rivals) {
      if (rival != envier) {
        minEstimate =
            Math.min(
                minEstimate,
                sumBundle(row, table.itemIndices, rival, Relaxation.WEF)
                    / tree.approximateWeight(rival));
      }
    }
    double cost = sumBundle(entryCosts, entryIndices, envier, notion.relaxation());
    return divideOrInfinity(minEstimate, cost / tree.approximateWeight(envier));
  }

  private static double divideOrInfinity(double dividend, double divisor) {
    return divisor == 0 ? Double.POSITIVE_INFINITY : dividend / divisor;
  }

  /// Sums `row[itemIndices[entry]]` over the bundle of `holder`, without the good that `relaxation`
  /// drops. It only adds, so no cancellation error arises.
  private double sumBundle(double[] row, int[] itemIndices, int holder, Relaxation relaxation) {
    int startEntry = table.getStart(holder);
    int endEntry = table.getEnd(holder);
    if (startEntry == endEntry) {
      return 0;
    }
    boolean dropsHighest = relaxation == Relaxation.WEF1;
    double droppedValue = row[itemIndices[startEntry]];
    double sum = 0;
    for (int entry = startEntry + 1; entry < endEntry; entry++) {
      double value = row[itemIndices[entry]];
      if (dropsHighest ? value > droppedValue : value < droppedValue) {
        sum += droppedValue;
        droppedValue = value;
      } else {
        sum += value;
      }
    }
    int[] counts = table.copyCounts;
    for (int entry = startEntry; counts != null && entry < endEntry; entry++) {
      sum += row[itemIndices[entry]] * (counts[entry] - 1);
    }
    return relaxation == Relaxation.WEF ? sum + droppedValue : sum;
  }
}
