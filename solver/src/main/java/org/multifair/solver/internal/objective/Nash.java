package org.multifair.solver.internal.objective;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.ValueConstraint;

/// Weighted Nash welfare: first the number of leaves with a positive value, then the product of
/// those values, each raised to its entitlement.
///
/// The logarithm of the product is concave, so its tangents give linear inequalities (outer
/// approximation): ln v ≤ ln a + v/a − 1 for any a > 0.
public final class Nash implements ObjectiveFunction {
  private static final int COUNT_STAGE = 0;

  /// The relative amount by which the rational approximation of a product lies below it.
  private static final BigFraction RELATIVE_ERROR = BigFraction.of(1, 1 << 30);

  /// The precision of a tangent point, which keeps the tangent's coefficients short.
  private static final int TANGENT_BITS = 12;

  private static final int APPROXIMATION_BITS = 48;
  private static final Logarithms LOGARITHMS = Logarithms.withBits(80);

  /// The maximum shift of a tangent point toward the threshold, in powers of two.
  private static final double MAX_LOG2_SHIFT = 64;

  private static final double LN_2 = Math.log(2);

  private final LeafData leaves;

  /// The common denominator of the entitlements. Products are raised to this power.
  private final BigInteger denominator;

  private final List<BigInteger> exponents;

  private final double[] log2MinValues;

  public Nash(LeafData leaves) {
    this.leaves = leaves;
    denominator = LeafData.getCommonDenominator(leaves.entitlements());
    exponents =
        leaves.entitlements().stream()
            .map(entitlement -> Rationals.floor(entitlement.multiply(denominator)))
            .toList();
    log2MinValues = leaves.minValues().stream().mapToDouble(Nash::approximateLog2).toArray();
  }

  @Override
  public int getStageCount() {
    return 2;
  }

  /// Returns the product of the positive `values`, each raised to its entitlement times
  /// `denominator`.
  private PowerProduct computeProduct(List<BigFraction> values) {
    return new PowerProduct(
        findPositiveLeaves(values).stream()
            .map(i -> new PowerProduct.Power(values.get(i), exponents.get(i)))
            .toList());
  }

  /// Returns a rational that is below the product by about [#RELATIVE_ERROR].
  private BigFraction approximateProduct(List<BigFraction> values) {
    double log2 =
        findPositiveLeaves(values).stream()
            .mapToDouble(
                i -> leaves.entitlements().get(i).doubleValue() * approximateLog2(values.get(i)))
            .sum();
    BigFraction lower = approximateExp2(log2, APPROXIMATION_BITS);
    do {
      lower = lower.subtract(lower.multiply(RELATIVE_ERROR));
    } while (computeProduct(values).compareTo(PowerProduct.of(lower, denominator)) < 0);
    return lower;
  }

  /// Approximates the binary logarithm, for heuristic use only.
  private static double approximateLog2(BigFraction value) {
    int exponent = Rationals.log2Ceiling(value);
    return exponent
        + Math.log(value.multiply(BigFraction.of(2).pow(-exponent)).doubleValue()) / LN_2;
  }

  /// Approximates 2^`power` by a rational with `bits` significant bits.
  private static BigFraction approximateExp2(double power, int bits) {
    int shift = (int) Math.floor(power) - bits + 1;
    BigInteger significand = BigInteger.valueOf(Math.round(Math.pow(2, power - shift)));
    return BigFraction.of(
        significand.shiftLeft(Math.max(0, shift)), BigInteger.ONE.shiftLeft(Math.max(0, -shift)));
  }

  private static List<Integer> findPositiveLeaves(List<BigFraction> values) {
    return IntStream.range(0, values.size())
        .filter(i -> values.get(i).signum() > 0)
        .boxed()
        .toList();
  }

  @Override
  public int compare(int stage, List<BigFraction> values, List<BigFraction> others) {
    return stage == COUNT_STAGE
        ? Integer.compare(findPositiveLeaves(values).size(), findPositiveLeaves(others).size())
        : computeProduct(values).compareTo(computeProduct(others));
  }

  @Override
  public BigFraction getScore(int stage, List<BigFraction> values) {
    return stage == COUNT_STAGE
        ? BigFraction.of(findPositiveLeaves(values).size())
        : approximateProduct(values);
  }

  @Override
  public BigFraction getTrivialBound(int stage) {
    if (stage == COUNT_STAGE) {
      return BigFraction.of(
          Math.min(leaves.goodCount(), findPositiveLeaves(leaves.totals()).size()));
    }
    // A leaf with value 0 contributes the factor 1, and a geometric mean is at most its maximum.
    return leaves.totals().stream()
        .reduce(BigFraction.ONE, BinaryOperator.maxBy(Comparator.naturalOrder()))
        .multiply(2);
  }

  @Override
  public BigFraction getImpliedBound(int stage, BigFraction threshold) {
    // The incumbent's product may exceed a threshold that is above its rational approximation.
    return stage == COUNT_STAGE
        ? BigFraction.of(Rationals.floor(threshold))
        : threshold.add(threshold.multiply(RELATIVE_ERROR).multiply(4));
  }

  @Override
  public DecisionProblem createProblem(
      DecisionProblem problem, int stage, List<BigFraction> best, BigFraction threshold) {
    return problem.withConstraint(createConstraint(stage, best, threshold), threshold);
  }

  private ValueConstraint createConstraint(
      int stage, List<BigFraction> best, BigFraction threshold) {
    int count = findPositiveLeaves(best).size();
    if (stage == COUNT_STAGE) {
      return new ProductConstraint(
          Math.max(count, Rationals.floor(threshold).intValueExact()) + 1, null);
    }
    PowerProduct thresholdPower = PowerProduct.of(threshold, denominator);
    return new ProductConstraint(
        count, Collections.max(List.of(thresholdPower, computeProduct(best))));
  }

  /// More than `count` leaves have a positive value, or exactly `count` do and their product
  /// exceeds `threshold`, if that is not null.
  private final class ProductConstraint implements ValueConstraint {
    private final int minPositiveCount;
    private final @Nullable PowerProduct threshold;
    private final Logarithms.Interval lnThreshold;
    private final double log2Threshold;

    ProductConstraint(int minPositiveCount, @Nullable PowerProduct threshold) {
      this.minPositiveCount = minPositiveCount;
      this.threshold = threshold;
      lnThreshold = threshold == null ? Logarithms.Interval.ZERO : threshold.computeLn(LOGARITHMS);
      log2Threshold = LOGARITHMS.getLowerBound(lnThreshold, denominator).doubleValue() / LN_2;
    }

    @Override
    public boolean isSatisfiedBy(List<BigFraction> values) {
      int positiveCount = findPositiveLeaves(values).size();
      return positiveCount > minPositiveCount
          || (positiveCount == minPositiveCount
              && (threshold == null || computeProduct(values).compareTo(threshold) > 0));
    }

    @Override
    public BigFraction getMinValue(int leafIndex) {
      return minPositiveCount >= leaves.size()
          ? leaves.minValues().get(leafIndex)
          : BigFraction.ZERO;
    }

    @Override
    public Inequality findViolatedInequality(List<BigFraction> values) {
      List<Integer> positive = findPositiveLeaves(values);
      if (positive.size() < minPositiveCount) {
        return createCountInequality(i -> !positive.contains(i));
      }
      // If the same leaves are positive, a greater product implies a greater mean of v/a (AM-GM).
      List<BigFraction> factors =
          leaves.mapLeaves(i ->
              positive.contains(i)
                  ? leaves.entitlements().get(i).divide(values.get(i))
                  : BigFraction.ZERO);
      BigFraction entitlementSum =
          positive.stream()
              .map(leaves.entitlements()::get)
              .reduce(BigFraction.ZERO, BigFraction::add);
      return liftInequality(
          factors,
          positive.isEmpty() ? BigFraction.ONE : leaves.getNextSum(factors, entitlementSum));
    }

    /// Returns the inequality that enough leaves of `subset` are positive to reach
    /// `minPositiveCount`.
    private Inequality createCountInequality(IntPredicate subset) {
      List<BigFraction> factors =
          leaves.mapLeaves(
              i -> subset.test(i) ? leaves.minValues().get(i).reciprocal() : BigFraction.ZERO);
      long outsideCount = factors.stream().filter(factor -> factor.signum() == 0).count();
      return new Inequality(
          factors, BigFraction.of(Math.max(0, minPositiveCount - outsideCount)), threshold == null);
    }

    /// Lifts `factors · values ≥ bound` so that any positive leaf without a factor satisfies it.
    private Inequality liftInequality(List<BigFraction> factors, BigFraction bound) {
      BigFraction liftedBound = bound.signum() > 0 ? bound : BigFraction.ZERO;
      return new Inequality(
          leaves.mapLeaves(i ->
              factors.get(i).signum() > 0
                  ? factors.get(i)
                  : liftedBound.divide(leaves.minValues().get(i))),
          liftedBound,
          true);
    }

    @Override
    public List<Inequality> linearizeAt(double[] values, int exponent) {

      // The binary logarithm of each leaf's value divided by its lowest positive utility.
      List<Double> log2Ratios =
          IntStream.range(0, values.length)
              .mapToObj(i -> Math.log(Math.max(0, values[i])) / LN_2 - exponent - log2MinValues[i])
              .toList();
      List<Inequality> inequalities = new ArrayList<>();
      if (threshold == null || minPositiveCount < values.length) {
        inequalities.add(createCountInequality(i -> log2Ratios.get(i) < 0));
      }
      if (threshold != null && minPositiveCount > 0) {
        double[] log2s = new double[values.length];
        Arrays.setAll(log2s, i -> Math.max(0, log2Ratios.get(i)) + log2MinValues[i]);
        inequalities.add(
            createTangent(
                leaves
                    .sortIndices(log2Ratios)
                    .subList(values.length - minPositiveCount, values.length),
                log2s));
      }
      return inequalities;
    }

    /// Returns the tangent for the leaves `positive`, in the direction of the values 2^`log2s`.
    private Inequality createTangent(List<Integer> positive, double[] log2s) {
      double weight = 0;
      double deficit = log2Threshold;
      for (int i : positive) {
        weight += leaves.entitlements().get(i).doubleValue();
        deficit -= leaves.entitlements().get(i).doubleValue() * log2s[i];
      }
      double shift = weight > 0 ? Math.clamp(deficit / weight, -MAX_LOG2_SHIFT, MAX_LOG2_SHIFT) : 0;
      BigFraction[] factors = new BigFraction[log2s.length];
      Arrays.fill(factors, BigFraction.ZERO);
      // Σ entitlement · v/a ≥ ln threshold − Σ entitlement · (ln a − 1).
      Logarithms.Interval ln = lnThreshold;
      BigInteger entitlementSum = BigInteger.ZERO;
      for (int i : positive) {
        BigFraction point = approximateExp2(log2s[i] + shift, TANGENT_BITS);
        factors[i] = leaves.entitlements().get(i).divide(point);
        ln = ln.plus(PowerProduct.of(point.reciprocal(), exponents.get(i)).computeLn(LOGARITHMS));
        entitlementSum = entitlementSum.add(exponents.get(i));
      }
      BigFraction bound =
          LOGARITHMS
              .getLowerBound(ln, denominator)
              .add(BigFraction.of(entitlementSum, denominator));
      return liftInequality(List.of(factors), bound);
    }
  }
}
