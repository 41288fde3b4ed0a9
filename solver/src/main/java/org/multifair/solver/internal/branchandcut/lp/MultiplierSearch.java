package org.multifair.solver.internal.branchandcut.lp;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.solver.internal.branchandcut.rules.ComparisonSeparator;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.LagrangianBound;
import org.multifair.solver.internal.branchandcut.rules.LinearTerm;
import org.multifair.solver.internal.branchandcut.rules.ScaledValueTable;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;

/// Searches for Lagrange multipliers on the comparisons that refute a problem without branching,
/// where an LP would be too large. It minimizes a softmax-smoothed Lagrangian dual with Adam
/// (Kingma and Ba, 2015), in O((comparisons + nodes) · kinds) per iteration. It ignores limits.
public final class MultiplierSearch {
  private static final double STEP_SIZE = 0.1;
  private static final double CAP_STEP_SIZE = 0.02;
  private static final double SMOOTHING = 0.003;
  private static final double DECAY_ITERATIONS = 40;
  private static final int MAX_ITERATIONS_PER_CALL = 5000;
  private static final double COST_PER_EFFORT = 4e8;

  /// Each log multiplier stays within this distance of the largest, so that it can recover.
  private static final double MAX_LOG_RANGE = 12;

  /// A leaf whose softmax exponent is this far below the maximum gets no share of a good.
  private static final double SOFTMAX_CUTOFF = 8;

  /// A bound that is less negative, relative to the welfare, might not be negative in integers.
  private static final double TOLERANCE = 1e-6;

  private final VariableBounds bounds;
  private final CountVariables variables;
  private final ScaledValueTable valueTable;
  private final BigFraction alpha;
  private final List<ComparisonSeparator> separators;

  /// By comparison and term, the factor; negative on the right-hand side.
  private final double[][] factors;

  /// By comparison, the values to which its cap applies; null if it has no cap.
  private final ScaledValueTable.@Nullable Row[] cappedRows;

  /// By comparison, the logarithm of its multiplier, and its cap relative to the highest value.
  private final Adam logMultipliers;

  private final Adam caps;
  private final double[] multipliers;

  /// By holder and kind: first the Lagrangian coefficient, then the fractional count assigned.
  private final double[][] table;

  private int iterationCount;

  /// Creates a search for `problem`, which must require complete allocations.
  public MultiplierSearch(DecisionProblem problem, VariableBounds bounds) {
    this.bounds = bounds;
    variables = bounds.variables;
    valueTable = ScaledValueTable.ofFixedPoint(variables, problem);
    alpha = problem.alpha();
    separators =
        ComparisonSeparator.createAll(problem, valueTable).stream()
            .filter(MultiplierSearch::hasOneCap)
            .toList();
    int size = separators.size();
    factors = new double[size][];
    cappedRows = new ScaledValueTable.Row[size];
    logMultipliers = new Adam(size);
    caps = new Adam(size);
    Arrays.fill(caps.values, 1);
    multipliers = new double[size];
    for (int index = 0; index < size; index++) {
      ComparisonSeparator separator = separators.get(index);
      factors[index] =
          separator.getCutTerms().stream().mapToDouble(this::getSignedFactor).toArray();
      cappedRows[index] = findCappedRows(separator).findFirst().orElse(null);
      double total = Arrays.stream(factors[index]).map(Math::abs).sum();
      logMultipliers.values[index] =
          -Math.log(total) - variables.tree.depth(separator.pair.envier());
    }
    table = new double[variables.holderCount][variables.kindCount];
  }

  private double getSignedFactor(LinearTerm term) {
    // Without a view the cap stays 0, at which a capped term on the right is 0.
    boolean hasZeroCap = term.view == null && term.form == LinearTerm.Form.CAPPED;
    return term.form == LinearTerm.Form.ZERO || (hasZeroCap && !term.isLeft)
        ? 0
        : term.getFactor(alpha).doubleValue() * (term.isLeft ? 1 : -1);
  }

  private static Stream<ScaledValueTable.Row> findCappedRows(ComparisonSeparator separator) {
    return separator.getCutTerms().stream()
        .filter(term -> term.form == LinearTerm.Form.CAPPED && term.view != null)
        .map(term -> Objects.requireNonNull(term.view).row())
        .filter(row -> row.ranked().length > 0);
  }

  /// Returns whether the comparison yields cuts, and caps the goods of at most one judge.
  private static boolean hasOneCap(ComparisonSeparator separator) {
    return !separator.getCutTerms().isEmpty() && findCappedRows(separator).distinct().count() <= 1;
  }

  /// Continues within `budget`, and returns multipliers once their exact sum refutes the problem.
  public Optional<Reason.Lagrangian> findRefutation(Budget budget) {
    double cost = getIterationCost(separators.size(), variables.holderCount, variables.kindCount);
    double maxIterations =
        Math.min(budget.effort() * COST_PER_EFFORT / cost, MAX_ITERATIONS_PER_CALL);
    for (int iteration = 1;
        iteration <= maxIterations && multipliers.length > 0 && !bounds.isEmpty();
        iteration++) {
      budget.throwIfCancelled();
      double maxLog = Arrays.stream(logMultipliers.values).max().orElseThrow();
      Arrays.setAll(multipliers, index -> Math.exp(logMultipliers.values[index] - maxLog));
      double[] values = new double[variables.holderCount];
      boolean isNegative = evaluateDual(values) < -TOLERANCE * values[variables.root];
      Optional<Reason.Lagrangian> refutation =
          isNegative ? createExactBound().findRefutation() : Optional.empty();
      takeGradientStep(values);
      if (isNegative) {
        return refutation;
      }
    }
    return Optional.empty();
  }

  /// Estimates the number of operations in one gradient iteration.
  public static double getIterationCost(long comparisonCount, int nodeCount, int kindCount) {
    return (comparisonCount + (double) nodeCount) * (20 + kindCount);
  }

  /// Returns the scaled cap of the comparison at `index`, or 0 if it has none.
  private double getCap(int index) {
    ScaledValueTable.Row row = cappedRows[index];
    return row == null ? 0 : caps.values[index] * row.approximate()[row.ranked()[0]];
  }

  /// Returns the exact bound. A cap between two values is a convex combination of their cuts.
  private LagrangianBound createExactBound() {
    double total = 0;
    for (int index = 0; index < multipliers.length; index++) {
      total += Math.scalb(multipliers[index], separators.get(index).getShift());
    }
    LagrangianBound sum = new LagrangianBound(bounds, total, LagrangianBound.SHORT_PRECISION);
    for (int index = 0; index < multipliers.length; index++) {
      int upperKind = Premise.ZERO_CAP;
      int lowerKind = Premise.ZERO_CAP;
      double weight = 0;
      ScaledValueTable.Row row = cappedRows[index];
      if (row != null) {
        int rank = 0;
        while (rank + 1 < row.ranked().length
            && row.approximate()[row.ranked()[rank + 1]] >= getCap(index)) {
          rank++;
        }
        upperKind = row.ranked()[rank];
        lowerKind = rank + 1 < row.ranked().length ? row.ranked()[rank + 1] : Premise.ZERO_CAP;
        double lowerValue = lowerKind == Premise.ZERO_CAP ? 0 : row.approximate()[lowerKind];
        weight = (getCap(index) - lowerValue) / (row.approximate()[upperKind] - lowerValue);
      }
      addCut(sum, index, upperKind, weight);
      addCut(sum, index, lowerKind, 1 - weight);
    }
    return sum;
  }

  /// Adds to `sum` the cut of comparison `index`, capped at `capKind`, with `weight` times its
  /// multiplier.
  private void addCut(LagrangianBound sum, int index, int capKind, double weight) {
    if (weight > 0) {
      ComparisonSeparator separator = separators.get(index);
      separator.getCutTerms().forEach(term -> term.setCapKind(capKind));
      sum.addCut(
          separator.createCut(bounds),
          0,
          weight * Math.scalb(multipliers[index], separator.getShift()));
      variables.meter.addWork(4L * variables.getColumnEnd());
    }
  }

  /// Distributes each good by softmax, fills `values` by holder, and returns the dual bound.
  private double evaluateDual(double[] values) {
    double[] valueFactors = new double[variables.holderCount];
    double bound = computeCoefficients(valueFactors);
    int kindCount = variables.kindCount;
    double[] best = new double[kindCount];
    Arrays.fill(best, Double.NEGATIVE_INFINITY);
    double scale = 0;
    for (int leafIndex = 0; leafIndex < variables.ownerCount; leafIndex++) {
      double[] utilities = valueTable.getUtilities(leafIndex).approximate();
      double[] scores = table[leafIndex];
      for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
        scale += Math.abs(scores[kindIndex]);
        scores[kindIndex] += valueFactors[leafIndex] * utilities[kindIndex];
        best[kindIndex] = Math.max(best[kindIndex], scores[kindIndex]);
      }
    }
    double sharpness = variables.ownerCount * (double) kindCount / (scale * SMOOTHING);
    double[] totals = new double[kindCount];
    for (int leafIndex = 0; leafIndex < variables.ownerCount; leafIndex++) {
      double[] scores = table[leafIndex];
      for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
        double exponent = (scores[kindIndex] - best[kindIndex]) * sharpness;
        scores[kindIndex] = exponent < -SOFTMAX_CUTOFF ? 0 : Math.exp(exponent);
        totals[kindIndex] += scores[kindIndex];
      }
    }
    for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
      bound += best[kindIndex] * variables.kinds.getCopies(kindIndex);
      totals[kindIndex] = variables.kinds.getCopies(kindIndex) / totals[kindIndex];
    }
    aggregateCounts(totals, values);
    return bound;
  }

  /// Fills `table` per good and `valueFactors` per unit of value, and returns the constant.
  private double computeCoefficients(double[] valueFactors) {
    Arrays.stream(table).forEach(row -> Arrays.fill(row, 0));
    double constant = 0;
    for (int index = 0; index < multipliers.length; index++) {
      for (int termIndex = 0; termIndex < factors[index].length; termIndex++) {
        LinearTerm term = separators.get(index).getCutTerms().get(termIndex);
        double multiplier = multipliers[index] * factors[index][termIndex];
        if (term.view == null || term.valueNode != LinearTerm.NONE) {
          valueFactors[term.holder] += multiplier;
          continue;
        }
        addTermValues(term, getCap(index), multiplier, table[term.holder]);
        if (term.excludedHolder != LinearTerm.NONE) {
          addTermValues(term, getCap(index), -multiplier, table[term.excludedHolder]);
        }
        constant +=
            term.form == LinearTerm.Form.CAPPED
                ? Math.abs(multiplier) * term.extremeCount * getCap(index)
                : 0;
      }
    }
    for (int holder = variables.root - 1; holder >= 0; holder--) {
      valueFactors[holder] += valueFactors[variables.parents[holder]];
      addArray(table[variables.parents[holder]], table[holder]);
    }
    return constant;
  }

  /// Adds `term` to `sums`. If capped, a good counts above `cap` on the left, up to it on the
  /// right.
  private static void addTermValues(LinearTerm term, double cap, double factor, double[] sums) {
    double[] values = Objects.requireNonNull(term.view).row().approximate();
    boolean isCapped = term.form == LinearTerm.Form.CAPPED;
    double fullFactor = isCapped && !term.isLeft ? 0 : factor;
    double cappedFactor = isCapped ? factor - 2 * fullFactor : 0;
    for (int kindIndex = 0; kindIndex < sums.length; kindIndex++) {
      sums[kindIndex] +=
          fullFactor * values[kindIndex] + cappedFactor * Math.min(values[kindIndex], cap);
    }
  }

  /// Normalizes the leaves' softmax weights to counts, and sums counts and values up the tree.
  private void aggregateCounts(double[] normalizers, double[] values) {
    for (int holder = 0; holder < variables.holderCount; holder++) {
      double[] counts = table[holder];
      if (holder < variables.ownerCount) {
        double[] utilities = valueTable.getUtilities(holder).approximate();
        for (int kindIndex = 0; kindIndex < counts.length; kindIndex++) {
          counts[kindIndex] *= normalizers[kindIndex];
          values[holder] += counts[kindIndex] * utilities[kindIndex];
        }
      } else {
        Arrays.fill(counts, 0);
      }
      for (int child : variables.children[holder]) {
        values[holder] += values[child];
        addArray(table[child], counts);
      }
    }
  }

  private static void addArray(double[] source, double[] target) {
    for (int kindIndex = 0; kindIndex < source.length; kindIndex++) {
      target[kindIndex] += source[kindIndex];
    }
  }

  /// Raises the multipliers of violated comparisons, and moves each cap toward its tightest value.
  private void takeGradientStep(double[] values) {
    double decay = 1 / Math.sqrt(1 + ++iterationCount / DECAY_ITERATIONS);
    for (int index = 0; index < multipliers.length; index++) {
      double surplus = 0;
      double capGradient = 0;
      for (int termIndex = 0; termIndex < factors[index].length; termIndex++) {
        LinearTerm term = separators.get(index).getCutTerms().get(termIndex);
        if (term.view == null || term.valueNode != LinearTerm.NONE) {
          surplus += factors[index][termIndex] * values[term.holder];
          continue;
        }
        double[] estimates = term.view.row().approximate();
        double cap = getCap(index);
        double total = 0;
        double extremeSum = term.extremeCount * cap;
        double uncoveredCount = term.extremeCount;
        for (int kindIndex = 0; kindIndex < estimates.length; kindIndex++) {
          double count = table[term.holder][kindIndex];
          count -=
              term.excludedHolder == LinearTerm.NONE ? 0 : table[term.excludedHolder][kindIndex];
          total += count * estimates[kindIndex];
          if (estimates[kindIndex] >= cap) {
            extremeSum += count * (estimates[kindIndex] - cap);
            uncoveredCount -= count;
          }
        }
        if (term.form == LinearTerm.Form.CAPPED) {
          total = term.isLeft ? extremeSum : total - extremeSum;
          capGradient += Math.abs(factors[index][termIndex]) * uncoveredCount;
        }
        surplus += factors[index][termIndex] * total;
      }
      logMultipliers.update(index, surplus, STEP_SIZE * decay);
      caps.update(index, capGradient, CAP_STEP_SIZE * decay);
      caps.values[index] = Math.clamp(caps.values[index], 0, 1);
    }
    double minLog = Arrays.stream(logMultipliers.values).max().orElseThrow() - MAX_LOG_RANGE;
    Arrays.setAll(logMultipliers.values, index -> Math.max(minLog, logMultipliers.values[index]));
  }

  /// Parameters with Adam's moving averages of the gradient and its square; no bias correction.
  private static final class Adam {
    private static final double MEAN_DECAY = 0.3;
    private static final double SQUARE_DECAY = 0.05;

    final double[] values;
    private final double[] means;
    private final double[] squares;

    Adam(int size) {
      values = new double[size];
      means = new double[size];
      squares = new double[size];
    }

    void update(int index, double gradient, double stepSize) {
      means[index] += MEAN_DECAY * (gradient - means[index]);
      squares[index] += SQUARE_DECAY * (gradient * gradient - squares[index]);
      values[index] -= squares[index] > 0 ? stepSize * means[index] / Math.sqrt(squares[index]) : 0;
    }
  }
}
