package org.multifair.solver.internal.portfolio;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SplittableRandom;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;
import org.multifair.model.limits.DistinctItems;
import org.multifair.model.limits.LimitTracker;
import org.multifair.model.math.Rationals;
import org.multifair.solver.cpsat.CpSatSettings;
import org.multifair.solver.internal.problem.Budget;

/// Bounds the welfare under the limits by Lagrangian relaxation, and rounds the LP to an
/// allocation.
///
/// Each item and each limit has a nonnegative multiplier. Welfare is at most the weighted sum of
/// their capacities, plus each positive reduced cost times its column's upper bound. GLOP from
/// OR-Tools proposes the multipliers by column generation. The bound is computed in integers over
/// all columns.
public final class LimitRelaxation {
  private static final long MAX_CELLS = 20_000_000;
  private static final int MAX_ROUNDS = 40;

  /// The highest utility is scaled to 2 to this power.
  private static final int SCALE_BITS = 40;

  /// Relative to the highest utility; also the LP's penalty for violating a lower limit.
  private static final double MAX_MULTIPLIER = 4;

  /// A limit with higher credits is omitted so that sums fit, which only weakens the bound.
  private static final int MAX_CREDITS = 1000;

  /// Each round adds this many columns per leaf, and per item this many more than its copies.
  private static final int NEW_COLUMNS = 4;

  /// A smaller reduced cost is treated as rounding error.
  private static final long MIN_REDUCED_COST = 1L << (SCALE_BITS - 30);

  /// An upper bound on signed welfare, and a possibly partial allocation within the upper limits.
  public record Result(BigFraction bound, Allocation allocation) {}

  /// One bound of a limit in "at most" form. It has one row per node, from `firstRow` on.
  private record Side(Limit limit, int firstRow) {}

  /// The coefficient of an item in the rows of `side`.
  private record Coefficient(Side side, long credits) {}

  /// The LP variable for the copies of an item at `leaf`. As a map key, its `reducedCost` is 0.
  private record Column(int leaf, int itemIndex, long reducedCost) {}

  private final Instance instance;
  private final Hierarchy tree;
  private final DistinctItems items;
  private final Budget budget;
  private final MPSolver solver;
  private final int[][] maxCounts;
  private final BigFraction unit;

  /// Added to each chore's negated cost, which makes it a good. Every complete allocation gains the
  /// same.
  private final long offset;

  /// By leaf node and item, `offset` plus the signed value in multiples of `unit`, rounded up.
  private final long[][] utilities;

  /// One row for each item's copies, followed by the rows of the limits.
  private final List<MPConstraint> rows = new ArrayList<>();

  private final List<Long> capacities = new ArrayList<>();
  private final List<List<Coefficient>> coefficientsByItem = new ArrayList<>();
  private final Map<Column, MPVariable> columns = new LinkedHashMap<>();

  private LimitRelaxation(
      Instance instance, BigFraction maxUtility, MPSolver solver, Budget budget) {
    this.instance = instance;
    this.solver = solver;
    this.budget = budget;
    tree = instance.hierarchy();
    items = new DistinctItems(instance);
    maxCounts = LimitTracker.computeMaxCopies(instance, instance.distinctItems());
    boolean isChores = instance.direction() == Direction.CHORES;
    offset = isChores ? 1L << SCALE_BITS : 0;
    unit = maxUtility.divide(BigInteger.ONE.shiftLeft(isChores ? SCALE_BITS - 1 : SCALE_BITS));
    utilities = new long[tree.size()][];
    for (int leaf : tree.leaves()) {
      budget.throwIfCancelled();
      Valuation row = items.getUtilities(leaf);
      BigFraction perNumerator =
          instance.direction().applySign(unit.multiply(row.denominator()).reciprocal());
      utilities[leaf] = new long[items.getItemCount()];
      Arrays.setAll(
          utilities[leaf],
          itemIndex ->
              offset
                  + Rationals.ceiling(
                          row.numerator(itemIndex).multiply(perNumerator.getNumerator()),
                          perNumerator.getDenominator())
                      .longValueExact());
    }
    for (int itemIndex = 0; itemIndex < items.getItemCount(); itemIndex++) {
      addRow(items.getCopyCount(itemIndex));
      coefficientsByItem.add(new ArrayList<>());
    }
    Map<String, Integer> itemIndices = items.getIndicesByName();
    instance.limits().forEach(limit -> addLimit(limit, itemIndices));
    solver.objective().setMaximization();
  }

  /// Returns the bound and the rounded allocation; empty if `instance` is too large or all its
  /// values are 0, or if GLOP does not load.
  public static Optional<Result> solve(Instance instance, Budget budget) {
    if ((long) instance.hierarchy().size() * instance.distinctItems().length > MAX_CELLS) {
      return Optional.empty();
    }
    Valuation maxUtilities =
        instance
            .direction()
            .getHighestEstimate()
            .of(instance, Hierarchy.ROOT, instance.distinctItems());
    if (maxUtilities.total().signum() == 0 || !CpSatSettings.isAvailable()) {
      return Optional.empty();
    }
    MPSolver solver = MPSolver.createSolver("GLOP");
    try {
      return Optional.of(
          new LimitRelaxation(instance, maxUtilities.get(maxUtilities.ranking()[0]), solver, budget)
              .generateColumns());
    } finally {
      solver.delete();
    }
  }

  /// Adds an "at most `capacity`" row. A negative one, from a lower limit, gets a penalized slack.
  private void addRow(long capacity) {
    MPConstraint row = solver.makeConstraint(-MPSolver.infinity(), (double) capacity);
    if (capacity < 0) {
      MPVariable shortfall = solver.makeNumVar(0, MPSolver.infinity(), "");
      row.setCoefficient(shortfall, -1);
      solver.objective().setCoefficient(shortfall, -MAX_MULTIPLIER);
    }
    rows.add(row);
    capacities.add(capacity);
  }

  private void addLimit(Limit limit, Map<String, Integer> itemIndices) {
    Set<String> itemNames = Objects.requireNonNullElse(limit.items(), itemIndices.keySet());
    if (limit.credits().values().stream().anyMatch(credits -> credits > MAX_CREDITS)) {
      return;
    }
    // `maxCounts` already enforces the per-leaf limits on single items, and the limits of 0.
    boolean isInMaxCounts =
        limit.atMost() == 0 || (limit.node() == Limit.EACH_LEAF && itemNames.size() <= 1);
    for (int sign : new int[] {1, -1}) {
      if (sign > 0 ? !isInMaxCounts && limit.atMost() < Integer.MAX_VALUE : limit.atLeast() > 0) {
        budget.throwIfCancelled();
        Side side = new Side(limit, rows.size());
        Arrays.stream(limit.nodes(tree))
            .forEach(_ -> addRow(sign > 0 ? limit.atMost() : -limit.atLeast()));
        for (String name : itemNames) {
          coefficientsByItem
              .get(Objects.requireNonNull(itemIndices.get(name)))
              .add(new Coefficient(side, (long) sign * limit.credits(name)));
        }
      }
    }
  }

  /// Returns the row of `side` in which the goods of `leaf` count, or -1.
  private int getRowIndex(Side side, int leaf) {
    if (side.limit.node() == Limit.EACH_LEAF) {
      return side.firstRow + tree.leafIndex(leaf);
    }
    return tree.contains(side.limit.node(), leaf) ? side.firstRow : -1;
  }

  /// Alternates pricing and LP solves, and returns the lowest bound with the last rounded solution.
  private Result generateColumns() {
    long[] multipliers = new long[rows.size()];
    BigInteger minBound = null;
    Allocation allocation = Allocation.of(instance, Map.of());
    for (int round = 0; ; round++) {
      List<Column> newColumns = new ArrayList<>();
      BigInteger bound = computeBound(multipliers, newColumns);
      minBound = minBound == null ? bound : minBound.min(bound);
      if (newColumns.isEmpty() || round == MAX_ROUNDS || !addColumnsAndSolve(newColumns)) {
        BigInteger totalOffset =
            BigInteger.valueOf(offset).multiply(BigInteger.valueOf(instance.itemCount()));
        return new Result(unit.multiply(minBound.subtract(totalOffset)), allocation);
      }
      for (int row = 0; row < multipliers.length; row++) {
        double multiplier = Math.clamp(rows.get(row).dualValue(), 0, MAX_MULTIPLIER);
        multipliers[row] = Math.round(Math.scalb(multiplier, SCALE_BITS));
      }
      allocation = roundSolution();
    }
  }

  /// Returns the bound for `multipliers`, and adds the best missing columns to `newColumns`.
  private BigInteger computeBound(long[] multipliers, List<Column> newColumns) {
    BigInteger sum = BigInteger.ZERO;
    for (int row = 0; row < multipliers.length; row++) {
      sum =
          sum.add(
              BigInteger.valueOf(multipliers[row])
                  .multiply(BigInteger.valueOf(capacities.get(row))));
    }
    TopColumns[] byItem = new TopColumns[items.getItemCount()];
    Arrays.setAll(byItem, itemIndex -> new TopColumns(items.getCopyCount(itemIndex) + NEW_COLUMNS));
    for (int leaf : tree.leaves()) {
      budget.throwIfCancelled();
      TopColumns byLeaf = new TopColumns(NEW_COLUMNS);
      for (int itemIndex = 0; itemIndex < items.getItemCount(); itemIndex++) {
        long reducedCost = computeReducedCost(leaf, itemIndex, multipliers);
        if (reducedCost > 0 && getMaxCount(leaf, itemIndex) > 0) {
          sum =
              sum.add(
                  BigInteger.valueOf(reducedCost)
                      .multiply(BigInteger.valueOf(getMaxCount(leaf, itemIndex))));
          byItem[itemIndex].offer(leaf, itemIndex, reducedCost);
          byLeaf.offer(leaf, itemIndex, reducedCost);
        }
      }
      newColumns.addAll(byLeaf.best);
    }
    Arrays.stream(byItem).forEach(heap -> newColumns.addAll(heap.best));
    return sum;
  }

  private long computeReducedCost(int leaf, int itemIndex, long[] multipliers) {
    long reducedCost = utilities[leaf][itemIndex] - multipliers[itemIndex];
    for (Coefficient entry : coefficientsByItem.get(itemIndex)) {
      int row = getRowIndex(entry.side, leaf);
      reducedCost =
          row < 0 ? reducedCost : Math.subtractExact(reducedCost, entry.credits * multipliers[row]);
    }
    return reducedCost;
  }

  private int getMaxCount(int leaf, int itemIndex) {
    return Math.min(maxCounts[leaf][itemIndex], items.getCopyCount(itemIndex));
  }

  /// Adds `newColumns`, and returns whether GLOP found an optimum.
  private boolean addColumnsAndSolve(List<Column> newColumns) {
    for (Column column : newColumns) {
      budget.throwIfCancelled();
      columns.computeIfAbsent(new Column(column.leaf, column.itemIndex, 0), this::createVariable);
    }
    solver.setSolverSpecificParametersAsString(
        "use_preprocessing: false max_deterministic_time: 10");
    return budget.cancellationToken().callInterruptibly(solver::solve, solver::interruptSolve)
        == MPSolver.ResultStatus.OPTIMAL;
  }

  private MPVariable createVariable(Column column) {
    MPVariable variable = solver.makeNumVar(0, getMaxCount(column.leaf, column.itemIndex), "");
    double utility = Math.scalb((double) utilities[column.leaf][column.itemIndex], -SCALE_BITS);
    solver.objective().setCoefficient(variable, utility);
    rows.get(column.itemIndex).setCoefficient(variable, 1);
    for (Coefficient entry : coefficientsByItem.get(column.itemIndex)) {
      int row = getRowIndex(entry.side, column.leaf);
      if (row >= 0) {
        rows.get(row).setCoefficient(variable, (double) entry.credits);
      }
    }
    return variable;
  }

  /// Rounds the LP solution within the upper limits. It is already integral if the limits nest.
  private Allocation roundSolution() {
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    int[] assigned = new int[items.getItemCount()];
    LimitTracker limitTracker = new LimitTracker(instance);
    columns.forEach((column, variable) -> {
      int firstGood = items.getFirstGood(column.itemIndex);
      for (long remaining = Math.round(variable.solutionValue());
          remaining > 0
              && assigned[column.itemIndex] < items.getCopyCount(column.itemIndex)
              && limitTracker.canAdd(column.leaf, firstGood);
          remaining--) {
        owners[firstGood + assigned[column.itemIndex]++] = column.leaf;
        limitTracker.addCopies(column.leaf, firstGood, 1);
      }
    });
    return Allocation.of(instance, owners);
  }

  /// Keeps the `size` missing columns with the highest reduced costs.
  private final class TopColumns {
    /// Ties are broken by a hash, which spreads the columns over the leaves and items.
    final PriorityQueue<Column> best =
        new PriorityQueue<>(
            Comparator.comparingLong(Column::reducedCost).thenComparingInt(TopColumns::hash));

    private final int size;

    TopColumns(int size) {
      this.size = size;
    }

    private static int hash(Column column) {
      return new SplittableRandom(((long) column.leaf << Integer.SIZE) + column.itemIndex)
          .nextInt();
    }

    void offer(int leaf, int itemIndex, long reducedCost) {
      boolean isCompetitive = best.size() < size || reducedCost >= best.element().reducedCost;
      if (reducedCost > MIN_REDUCED_COST
          && isCompetitive
          && !columns.containsKey(new Column(leaf, itemIndex, 0))) {
        best.add(new Column(leaf, itemIndex, reducedCost));
        if (best.size() > size) {
          best.remove();
        }
      }
    }
  }
}
