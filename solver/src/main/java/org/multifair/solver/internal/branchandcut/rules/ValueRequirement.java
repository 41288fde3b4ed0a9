package org.multifair.solver.internal.branchandcut.rules;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Fractions;
import org.multifair.model.Goods;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.DecisionProblem;

/// One comparison in the form that [SizePropagator] needs: the minimum value of the envier as a
/// function of the rival's bundle size.
///
/// In the best case the rival holds its mandatory goods, and then those that the envier estimates
/// lowest. Every other term takes its most favourable value within the bounds. The arithmetic is
/// exact on [ScaledValueTable#ofIntegers], which rounds only in the envier's favour. An alternative
/// that omits the envier's value, as for chores, requires either 0 or [#UNREACHABLE].
final class ValueRequirement {
  /// More than any node can receive.
  static final long UNREACHABLE = 1L << 61;

  private final CountVariables variables;
  private final ScaledValueTable valueTable;
  private final int rival;
  private final List<Alternative> alternatives = new ArrayList<>();

  ValueRequirement(Comparison comparison, ScaledValueTable valueTable) {
    this.valueTable = valueTable;
    variables = valueTable.variables;
    rival = variables.getHolder(comparison.rival());
    comparison
        .alternatives()
        .forEach(inequality -> alternatives.add(new Alternative(inequality, comparison)));
    variables.meter.addWork(10_000);
  }

  private static boolean isEnvierValue(Amount.Term term, Comparison comparison) {
    return term.goods().equals(Goods.receivedBy(comparison.envier()))
        && term.part().dropsSelected()
        && term.count() == 0;
  }

  /// Raises `table[size]` to the required value, for each size of the rival from `minSize` on.
  void raiseTable(long[] table, int minSize, VariableBounds bounds, DecisionProblem problem) {
    long[] required = alternatives.getFirst().computeTable(minSize, table.length, bounds, problem);
    for (int index = 1; index < alternatives.size(); index++) {
      long[] alternative =
          alternatives.get(index).computeTable(minSize, table.length, bounds, problem);
      Arrays.setAll(required, size -> Math.min(required[size], alternative[size]));
    }
    for (int size = minSize; size < table.length; size++) {
      table[size] = Math.max(table[size], required[size]);
    }
  }

  /// The inequality `value ≥ Σ coefficient · term / divisor`; left-hand terms count negatively.
  private final class Alternative {
    private final List<TermBound> terms = new ArrayList<>();

    /// By term, the required value per unit of the term, without α.
    private final List<BigFraction> factors = new ArrayList<>();

    private @Nullable BigFraction alpha;
    private BigInteger[] coefficients = {};
    private final boolean hasValue;
    private BigInteger divisor = BigInteger.ONE;
    private boolean isStrict;

    /// By size, the latest term values and then their required value. They often recur.
    private long[][] cache = {};

    Alternative(Comparison.Inequality inequality, Comparison comparison) {
      BigFraction valueFactor = BigFraction.ZERO;
      for (Amount.Term term : inequality.own().terms()) {
        if (isEnvierValue(term, comparison)) {
          valueFactor = valueFactor.add(term.factor(variables.tree));
        } else {
          terms.add(new TermBound(term, true, valueTable));
        }
      }
      inequality.due().terms().forEach(term -> terms.add(new TermBound(term, false, valueTable)));
      hasValue = valueFactor.signum() > 0;
      for (TermBound term : terms) {
        factors.add(
            term.getUnitFactor()
                .multiply(valueTable.scale)
                .divide(hasValue ? valueFactor : BigFraction.ONE));
      }
    }

    private void setAlpha(BigFraction newAlpha, boolean newStrict) {
      alpha = newAlpha;
      isStrict = newStrict;
      cache = new long[0][];
      BigFraction[] exact = new BigFraction[terms.size()];
      divisor = BigInteger.ONE;
      for (int i = 0; i < exact.length; i++) {
        exact[i] =
            terms.get(i).isLeft ? factors.get(i).negate() : factors.get(i).multiply(newAlpha);
        divisor = Fractions.lcm(divisor, exact[i].getDenominator().abs());
      }
      coefficients = new BigInteger[exact.length];
      Arrays.setAll(coefficients, i -> Rationals.floor(exact[i].multiply(divisor)));
      variables.meter.addWork(5_000);
    }

    /// Returns the required value by the rival's size, from `minSize` up to, but excluding, `end`.
    long[] computeTable(int minSize, int end, VariableBounds bounds, DecisionProblem problem) {
      if (!problem.alpha().equals(alpha) || problem.isStrict() != isStrict) {
        setAlpha(problem.alpha(), problem.isStrict());
      }
      cache = cache.length < end ? Arrays.copyOf(cache, end) : cache;
      long[][] termValues = new long[terms.size()][];
      for (int i = 0; i < termValues.length; i++) {
        termValues[i] = terms.get(i).tabulateBySize(rival, end, bounds);
      }
      long[] table = new long[end];
      for (int size = minSize; size < end; size++) {
        table[size] = getCachedRequirement(termValues, size);
      }
      variables.meter.addWork(
          termValues.length * (20L * variables.kindCount + 40L * (end - minSize)));
      return table;
    }

    private long getCachedRequirement(long[][] termValues, int size) {
      // A zero-filled entry is valid: if every term is 0, no value is required.
      long[] entry = cache[size] == null ? new long[termValues.length + 1] : cache[size];
      cache[size] = entry;
      boolean isHit = true;
      for (int i = 0; i < termValues.length; i++) {
        isHit &= entry[i] == termValues[i][size];
        entry[i] = termValues[i][size];
      }
      if (!isHit) {
        entry[termValues.length] = computeRequirement(termValues, size);
      }
      return entry[termValues.length];
    }

    /// Returns the minimum value that satisfies the inequality at `size`; saturates at
    /// `UNREACHABLE`.
    private long computeRequirement(long[][] termValues, int size) {
      BigInteger sum = BigInteger.ZERO;
      boolean isRightPositive = false;
      for (int i = 0; i < termValues.length; i++) {
        if (termValues[i][size] > 0) {
          sum = sum.add(coefficients[i].multiply(BigInteger.valueOf(termValues[i][size])));
          isRightPositive |= !terms.get(i).isLeft;
        }
      }
      // If the right-hand side is 0, any value suffices, even in a strict problem.
      if (!isRightPositive || sum.signum() < 0) {
        return 0;
      }
      BigInteger required =
          isStrict ? sum.divide(divisor).add(BigInteger.ONE) : Rationals.ceiling(sum, divisor);
      return hasValue
          ? required.min(BigInteger.valueOf(UNREACHABLE)).longValue()
          : required.signum() * UNREACHABLE;
    }
  }
}
