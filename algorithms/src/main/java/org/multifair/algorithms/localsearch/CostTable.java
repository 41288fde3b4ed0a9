package org.multifair.algorithms.localsearch;

import static org.multifair.algorithms.localsearch.Exchange.NO_ITEM;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.multifair.model.CancellationToken;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Estimator;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.limits.DistinctItems;
import org.multifair.model.maximin.MaximinShareBounds;

/// The floating-point objective of local search, with one row per comparison and incremental
/// evaluation of moves. It guides the search and decides no verdict.
///
/// A row's gap is the envier's shortfall, in units of its mean item value; a positive gap is a
/// violation. Its cost has the form of an augmented Lagrangian: it squares the sum of the gap and a
/// multiplier that grows while the row is violated, so barely satisfied rows still have a cost.
abstract sealed class CostTable permits NotionTable, ComparisonTable {
  /// A row of a [ComparisonTable] takes about a kilobyte.
  static final int MAX_COMPARISONS = 60_000;

  /// A sibling pair takes 60 bytes, so this number of pairs is allowed on any instance.
  private static final long MIN_PAIR_LIMIT = 1_000_000;

  /// A difference below this fraction of a sum is treated as rounding error.
  static final double RELATIVE_TOLERANCE = 1e-13;

  private static final int ROWS_PER_POLL = 64;

  private static final double MULTIPLIER_STEP_SIZE = 0.4;

  /// The slack, in mean item values, at which a multiplier stays constant.
  private static final double TARGET_SLACK = 0.1;

  final Hierarchy tree;
  final MutableAllocation allocation;

  /// Indexed by node and item; for a leaf, its utilities.
  final double[][] estimates;

  double inverseTargetAlpha = 1;

  private final double[] multipliers;
  private final double[] gaps;
  private final double[] costs;
  private final int[] violatedRows;
  private final int[] violatedPositions;
  private int violatedCount;

  CostTable(MutableAllocation allocation, Estimate estimate, int rowCount) {
    this.allocation = allocation;
    tree = allocation.getInstance().hierarchy();
    estimates = computeEstimates(allocation.getInstance(), estimate);
    multipliers = new double[rowCount];
    gaps = new double[rowCount];
    costs = new double[rowCount];
    violatedRows = new int[rowCount];
    violatedPositions = new int[rowCount];
  }

  /// Returns whether the estimates that every table needs fit in the memory budget.
  static boolean fitsInMemory(Instance instance, Condition condition) {
    long budgetBytes = Math.min(Runtime.getRuntime().maxMemory() / 3, 1L << 31);
    return (condition instanceof Notion ? 12 : 28) * countEstimates(instance) <= budgetBytes;
  }

  /// Returns the table of all comparisons of `condition`, or empty if there are too many.
  static Optional<CostTable> createFull(MutableAllocation allocation, Condition condition) {
    Instance instance = allocation.getInstance();
    Hierarchy tree = instance.hierarchy();
    if (condition instanceof Notion notion) {
      long pairCount =
          IntStream.range(1, tree.size())
              .mapToLong(node -> tree.childCount(tree.parent(node)))
              .sum();
      return pairCount <= Math.max(MIN_PAIR_LIMIT, countEstimates(instance) / 4)
          ? Optional.of(of(allocation, notion))
          : Optional.empty();
    }
    List<Comparison> comparisons = new ArrayList<>();
    for (int node = 1; node < tree.size() && comparisons.size() <= MAX_COMPARISONS; node++) {
      comparisons.addAll(condition.comparisons(tree, node));
    }
    return comparisons.size() <= MAX_COMPARISONS
        ? Optional.of(of(allocation, comparisons))
        : Optional.empty();
  }

  private static long countEstimates(Instance instance) {
    return (long) instance.hierarchy().size() * instance.distinctItems().length;
  }

  /// Returns the specialized table of all sibling pairs.
  static CostTable of(MutableAllocation allocation, Notion notion) {
    return new EnvyTable(allocation, notion);
  }

  /// Returns a table of `comparisons`, with each maximin share replaced by an upper bound.
  static CostTable of(MutableAllocation allocation, Collection<Comparison> comparisons) {
    return new ComparisonTable(
        allocation,
        MaximinShareBounds.replaceWithUpperBounds(
            allocation.getInstance(), List.copyOf(comparisons)));
  }

  /// Returns `estimate` in floating point, indexed by node and item.
  static double[][] computeEstimates(Instance instance, Estimator estimate) {
    Hierarchy tree = instance.hierarchy();
    DistinctItems items = new DistinctItems(instance);
    return estimate.approximateAll(
        tree,
        instance.direction(),
        tree::approximateWeight,
        node -> {
          if (tree.isLeaf(node)) {
            return items.getUtilities(node).approximate();
          }
          Valuation ownRow = instance.ownUtilities().get(node);
          return ownRow == null ? null : ownRow.select(instance.distinctItems()).approximate();
        });
  }

  /// Returns the utility of `itemIndex` to `owner`; 0 for the root or for `NO_ITEM`.
  final double getUtility(int owner, int itemIndex) {
    return itemIndex == NO_ITEM || !tree.isLeaf(owner) ? 0 : estimates[owner][itemIndex];
  }

  final double computeGiverGain(Exchange exchange) {
    return getUtility(exchange.giver(), exchange.returnItem()) * exchange.returnCopies()
        - getUtility(exchange.giver(), exchange.item()) * exchange.copies();
  }

  final double computeTakerGain(Exchange exchange) {
    return getUtility(exchange.taker(), exchange.item()) * exchange.copies()
        - getUtility(exchange.taker(), exchange.returnItem()) * exchange.returnCopies();
  }

  /// Returns the mean of the positive estimates of `node`, or 1 if there is none.
  final double computeMeanItemValue(int node) {
    double sum = 0;
    int count = 0;
    for (double estimate : estimates[node]) {
      sum += estimate;
      count += estimate > 0 ? 1 : 0;
    }
    return count == 0 ? 1 : sum / count;
  }

  abstract int getEnvier(int row);

  abstract int getRival(int row);

  /// Returns the node that a violated `row` asks to hold more: for goods the envier, for chores the
  /// rival.
  final int getIntendedTaker(int row) {
    return isChores() ? getRival(row) : getEnvier(row);
  }

  /// Returns the other node of `row`.
  final int getIntendedGiver(int row) {
    return isChores() ? getEnvier(row) : getRival(row);
  }

  final boolean isChores() {
    return allocation.getInstance().direction() == Direction.CHORES;
  }

  /// Returns the current gap of `row`, which is positive if its α is below the target.
  abstract double computeGap(int row);

  /// Returns the approximate α of `row`, which must be violated.
  abstract double computeAlpha(int row);

  /// Returns the change in total cost that `exchange` would cause, without applying it.
  abstract double computeCostDelta(Exchange exchange);

  /// Updates the rows for a new value of `node` and, if `bundleChanged`, for its new bundle.
  abstract void updateNode(int node, boolean bundleChanged);

  /// Applies `exchange` to the allocation, and updates the affected rows.
  void applyExchange(Exchange exchange) {
    int giver = exchange.giver();
    int taker = exchange.taker();
    allocation.applyExchange(exchange);
    for (int node = giver; !tree.contains(node, taker); node = tree.parent(node)) {
      updateNode(node, true);
    }
    for (int node = taker; node >= 0; node = tree.parent(node)) {
      updateNode(node, !tree.contains(node, giver));
    }
  }

  /// Sets the α below which a row is violated, and resets all multipliers.
  final void setTargetAlpha(double alpha, CancellationToken cancellationToken) {
    inverseTargetAlpha = 1 / alpha;
    Arrays.fill(multipliers, 0);
    for (int row = 0; row < gaps.length; row++) {
      if (row % ROWS_PER_POLL == 0) {
        cancellationToken.throwIfCancelled();
      }
      refreshRow(row);
    }
  }

  final int getViolatedCount() {
    return violatedCount;
  }

  /// Returns the violated row at `position`, from 0 to [#getViolatedCount] - 1, in no fixed order.
  final int getViolatedRow(int position) {
    return violatedRows[position];
  }

  /// Returns the minimum α of the violated rows, or infinity if there is none.
  final double computeMinAlpha() {
    double minAlpha = Double.POSITIVE_INFINITY;
    for (int position = 0; position < violatedCount; position++) {
      minAlpha = Math.min(minAlpha, computeAlpha(violatedRows[position]));
    }
    return minAlpha;
  }

  /// Raises the multipliers of violated or tight rows, and lowers the others.
  final void updateMultipliers() {
    for (int row = 0; row < multipliers.length; row++) {
      multipliers[row] =
          Math.max(0, multipliers[row] + MULTIPLIER_STEP_SIZE * (gaps[row] + TARGET_SLACK));
      costs[row] = computeRowCost(row, gaps[row]);
    }
  }

  /// Returns whether `gap` is so low that `row` costs nothing and its multiplier would not grow.
  final boolean isSlack(int row, double gap) {
    return gap + multipliers[row] + TARGET_SLACK <= 0;
  }

  /// Returns the change in the cost of `row` if its gap became `gap`.
  final double computeRowCostDelta(int row, double gap) {
    return computeRowCost(row, gap) - costs[row];
  }

  private double computeRowCost(int row, double gap) {
    double shiftedGap = Math.max(0, gap + multipliers[row]);
    return shiftedGap * shiftedGap + 2 * Math.max(0, gap);
  }

  /// Recomputes the gap and cost of `row`, and its membership in `violatedRows`.
  final void refreshRow(int row) {
    double gap = computeGap(row);
    boolean wasViolated = gaps[row] > 0;
    if (gap > 0) {
      if (!wasViolated) {
        violatedPositions[row] = violatedCount;
        violatedRows[violatedCount++] = row;
      }
    } else if (wasViolated) {
      int lastRow = violatedRows[--violatedCount];
      violatedRows[violatedPositions[row]] = lastRow;
      violatedPositions[lastRow] = violatedPositions[row];
    }
    gaps[row] = gap;
    costs[row] = computeRowCost(row, gap);
  }
}
