package org.multifair.solver.internal.branchandcut.rules;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.certificate.Step;

/// The Lagrangian bound of a subproblem, with reduced-cost fixing. Every solution satisfies any sum
/// of cuts with nonnegative multipliers. The sum is maximal when each good goes to the owner with
/// the highest coefficient, so one greedy pass decides whether any allocation can satisfy it.
///
/// The multipliers come from floating point. Any multipliers are sound, because the sum is computed
/// in integers, with the coefficients rounded up and the bound rounded down.
public final class LagrangianBound {
  /// Enough bits per multiplier except for ties; fewer bits make a certificate shorter.
  public static final int SHORT_PRECISION = 32;

  public static final int FULL_PRECISION = Long.SIZE;

  /// The integer multipliers total at most 2 to this power. Each product drops its low 64 bits.
  private static final int MULTIPLIER_BITS = 62;

  private final VariableBounds bounds;
  private final CountVariables variables;
  private final double multiplierSum;
  private final int precision;
  private final List<Reason.WeightedPremise> rows = new ArrayList<>();

  /// The columns that can be positive, and the index at which each owner's columns start.
  private final int[] activeColumns;

  private final int[] starts;

  /// By column, the sums of the products' bits 64 to 127, and of their bits 32 to 63.
  private final long[] highWords;

  private final long[] fractionWords;

  private long bound;
  private long remainingMultiplier = 1L << MULTIPLIER_BITS;

  /// Creates an empty sum within `bounds`, which must not be empty.
  ///
  /// @param multiplierSum the approximate total of the multipliers that will be added
  /// @param precision how many leading bits of each multiplier to keep
  public LagrangianBound(VariableBounds bounds, double multiplierSum, int precision) {
    this.bounds = bounds;
    this.multiplierSum = multiplierSum;
    this.precision = precision;
    variables = bounds.variables;
    activeColumns = bounds.getActiveColumns();
    starts = new int[variables.ownerCount + 1];
    for (int owner = 0, index = 0; owner < variables.ownerCount; owner++) {
      while (index < activeColumns.length && activeColumns[index] < variables.sizeIndexOf(owner)) {
        index++;
      }
      starts[owner + 1] = index;
    }
    highWords = new long[variables.getColumnEnd()];
    fractionWords = new long[highWords.length];
  }

  /// Adds `cut` times `multiplier`, unless that rounds to 0 or less. Every solution must exceed the
  /// cut's bound by at least `surplus`.
  public void addCut(Cut cut, long surplus, double multiplier) {
    long scaled =
        Math.min(
            remainingMultiplier, (long) Math.scalb(multiplier / multiplierSum, MULTIPLIER_BITS));
    if (scaled <= 0) {
      return;
    }
    int droppedBits = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(scaled) - precision);
    int zeros = droppedBits + Long.numberOfTrailingZeros(scaled >> droppedBits);
    long factor = scaled >> zeros << zeros;
    remainingMultiplier -= factor;
    rows.add(new Reason.WeightedPremise(cut.premise, factor >> zeros, zeros + cut.exponent));
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      long[] row = cut.coefficients[owner];
      int first = variables.indexOf(owner, 0);
      for (int index = starts[owner]; row != null && index < starts[owner + 1]; index++) {
        long coefficient = row[activeColumns[index] - first];
        highWords[activeColumns[index]] += Math.multiplyHigh(coefficient, factor);
        fractionWords[activeColumns[index]] += (coefficient * factor) >>> Integer.SIZE;
      }
    }
    bound += Math.multiplyHigh(cut.bound + surplus, factor);
  }

  /// Returns the sum's coefficient of `column`, rounded up to cover the dropped low bits.
  private long getCoefficient(int column) {
    return highWords[column] + ((fractionWords[column] + rows.size()) >>> Integer.SIZE) + 1;
  }

  /// Returns the coefficient of `column` minus that of `other`, in the multipliers' scale.
  public double subtractCoefficients(int column, int other) {
    return Math.scalb(multiplierSum, Long.SIZE - MULTIPLIER_BITS)
        * (double) (getCoefficient(column) - getCoefficient(other));
  }

  /// Returns a pruning step if no allocation within the bounds satisfies the sum.
  public Optional<Step> tryPrune() {
    return findRefutation().map(Step.Prune::new);
  }

  /// Returns the weighted premises if no allocation within the bounds satisfies their sum.
  public Optional<Reason.Lagrangian> findRefutation() {
    return computeMaxSlack(new long[variables.kindCount]) < 0
        ? Optional.of(new Reason.Lagrangian(rows))
        : Optional.empty();
  }

  /// Returns a step that prunes the subproblem or tightens bounds by reduced costs, if any does.
  public Optional<Step> propagate() {
    long[] marginal = new long[variables.kindCount];
    long slack = computeMaxSlack(marginal);
    if (slack < 0) {
      return Optional.of(new Step.Prune(new Reason.Lagrangian(rows)));
    }
    List<Step.Bound> tightened = new ArrayList<>();
    for (int column : activeColumns) {
      int range = bounds.upper[column] - bounds.lower[column];
      long reducedCost =
          range == 0 ? 0 : marginal[variables.kindOf(column)] - getCoefficient(column);
      if (Math.abs(reducedCost) * range > slack) {
        int maxChange = (int) (slack / Math.abs(reducedCost));
        tightened.add(
            reducedCost > 0
                ? new Step.Bound(
                    variables.toGoodCount(column), true, bounds.lower[column] + maxChange)
                : new Step.Bound(
                    variables.toGoodCount(column), false, bounds.upper[column] - maxChange));
      }
    }
    return tightened.isEmpty()
        ? Optional.empty()
        : Optional.of(new Step.Propagate(new Reason.Lagrangian(rows), tightened));
  }

  /// Returns the maximum slack of the sum within the bounds, and fills `marginal` by
  /// [#maximizeKind].
  private long computeMaxSlack(long[] marginal) {
    long slack = -bound;
    for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
      slack += maximizeKind(kindIndex, marginal);
    }
    return slack;
  }

  /// Assigns one kind greedily, and returns its contribution to the sum. Stores the coefficient of
  /// the last good assigned in `marginal`.
  private long maximizeKind(int kindIndex, long[] marginal) {
    long sum = 0;
    long remaining = bounds.lower[variables.indexOf(variables.root, kindIndex)];
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      int column = variables.indexOf(owner, kindIndex);
      if (bounds.lower[column] > 0) {
        sum += bounds.lower[column] * getCoefficient(column);
        remaining -= bounds.lower[column];
      }
    }
    long level = Long.MAX_VALUE;
    while (remaining > 0) {
      long next = Long.MIN_VALUE;
      long capacity = 0;
      for (int owner = 0; owner < variables.ownerCount; owner++) {
        int column = variables.indexOf(owner, kindIndex);
        int range = bounds.upper[column] - bounds.lower[column];
        if (range > 0 && getCoefficient(column) < level && getCoefficient(column) >= next) {
          capacity = range + (getCoefficient(column) == next ? capacity : 0);
          next = getCoefficient(column);
        }
      }
      level = next;
      sum += Math.min(remaining, capacity) * level;
      remaining -= capacity;
    }
    marginal[kindIndex] = level;
    return sum;
  }
}
