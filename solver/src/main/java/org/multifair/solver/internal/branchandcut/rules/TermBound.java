package org.multifair.solver.internal.branchandcut.rules;

import java.util.Arrays;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Amount;
import org.multifair.model.Direction;
import org.multifair.model.Goods;
import org.multifair.solver.internal.problem.DecisionProblem;

/// The most favourable value of one term within some bounds: its maximum on the left-hand side, and
/// its minimum on the right-hand side.
final class TermBound {
  final boolean isLeft;

  private final CountVariables variables;
  private final Amount.Term term;
  private final ScaledValueTable.Row row;
  private final int holder;
  private final int excludedHolder;
  private final int extremeCount;

  /// Whether the term never decreases as its holder gains more or better goods. That fails for the
  /// value of the lowest goods, and where some goods are excluded or unallocated.
  private final boolean isMonotone;

  TermBound(Amount.Term term, boolean isLeft, ScaledValueTable valueTable) {
    this.term = term;
    this.isLeft = isLeft;
    variables = valueTable.variables;
    Goods goods = term.goods();
    holder = variables.getHolder(goods.holder());
    excludedHolder = variables.getExcludedHolder(goods);
    extremeCount = Math.min(term.count(), variables.instance.itemCount());
    Direction direction = variables.instance.direction();
    // A leaf's utility lies between its ancestor's pessimistic and optimistic estimates.
    row =
        switch (goods) {
          case Goods.Received(int node) ->
              valueTable.getEstimates(
                  isLeft ? direction.getHighestEstimate() : direction.getLowestEstimate(), node);
          case Goods.Estimated(var estimate, int judge, _, _) ->
              valueTable.getEstimates(estimate, judge);
          case Goods.MaximinShare share ->
              throw DecisionProblem.createUnexpectedShareException(share);
        };
    boolean mayBeUnallocated =
        goods instanceof Goods.Received && variables.isPartial && holder == variables.root;
    isMonotone =
        term.part() != Amount.Part.LOWEST && excludedHolder == LinearTerm.NONE && !mayBeUnallocated;
  }

  /// Returns what one unit of [#tabulateBySize] adds to the term's side of the inequality.
  BigFraction getUnitFactor() {
    return term.factor(variables.tree).divide(row.scale());
  }

  /// Returns the bound for each minimum size of `sizedHolder` below `end`. Only a right-hand term
  /// of that holder varies with the size.
  long[] tabulateBySize(int sizedHolder, int end, VariableBounds bounds) {
    long[] table = new long[end];
    if (isLeft) {
      Arrays.fill(table, computeMaximum(bounds));
    } else if (isMonotone) {
      fillMinima(table, sizedHolder == holder ? end - 1 : 0, bounds);
    }
    return table;
  }

  /// Returns the value of the highest goods that the term could include.
  private long computeMaximum(VariableBounds bounds) {
    long sum = 0;
    long remaining =
        Math.min(
            bounds.upper[variables.sizeIndexOf(holder)],
            term.part().dropsSelected() ? Integer.MAX_VALUE : extremeCount);
    long toDrop = term.part() == Amount.Part.WITHOUT_HIGHEST ? extremeCount : 0;
    for (int rank = 0; rank < row.ranked().length && remaining > 0; rank++) {
      int kindIndex = row.ranked()[rank];
      int excluded =
          excludedHolder == LinearTerm.NONE
              ? 0
              : bounds.lower[variables.indexOf(excludedHolder, kindIndex)];
      long taken =
          Math.min(remaining, bounds.upper[variables.indexOf(holder, kindIndex)] - excluded);
      sum += Math.max(0, taken - toDrop) * row.ceilings()[kindIndex];
      toDrop = Math.max(0, toDrop - taken);
      remaining -= taken;
    }
    return sum;
  }

  /// Fills `table` up to `maxSize` with the mandatory goods, and then the lowest optional ones.
  private void fillMinima(long[] table, int maxSize, VariableBounds bounds) {
    Bundle bundle = new Bundle();
    int first = variables.indexOf(holder, 0);
    for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
      for (int copy = 0; copy < bounds.lower[first + kindIndex]; copy++) {
        bundle.addGood(row.floors()[kindIndex]);
      }
    }
    Arrays.fill(table, bundle.getValue());
    for (int rank = 0; rank < variables.kindCount && bundle.size < maxSize; rank++) {
      int kindIndex = row.ascending()[rank];
      int optional = bounds.upper[first + kindIndex] - bounds.lower[first + kindIndex];
      for (; optional > 0 && bundle.size < maxSize; optional--) {
        bundle.addGood(row.floors()[kindIndex]);
        table[bundle.size] = bundle.getValue();
      }
    }
  }

  /// Evaluates the term incrementally as goods are added.
  private final class Bundle {
    int size;
    private long total;

    /// The highest or lowest values, the most extreme first, and their sum.
    private final long[] extremes = new long[extremeCount];

    private long extremeSum;

    void addGood(long value) {
      total += value;
      long displaced = value;
      int sign = term.part().selectsHighest() ? 1 : -1;
      for (int rank = 0; rank < Math.min(size, extremeCount); rank++) {
        if (sign * (displaced - extremes[rank]) > 0) {
          long lesser = extremes[rank];
          extremes[rank] = displaced;
          displaced = lesser;
        }
      }
      if (size < extremeCount) {
        extremes[size] = displaced;
      }
      extremeSum += size < extremeCount ? value : value - displaced;
      size++;
    }

    long getValue() {
      return term.part().dropsSelected() ? total - extremeSum : extremeSum;
    }
  }
}
