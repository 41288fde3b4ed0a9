package org.multifair.solver.internal.objective;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.ValueConstraint;

/// The weighted leximin order: the smallest value per entitlement, then the next, and so on.
///
/// Stage k maximizes the sum of the k + 1 smallest, which defines the same order. That sum is the
/// minimum over all sets of k + 1 leaves, so each such set gives a linear inequality.
public final class Leximin implements ObjectiveFunction {
  private final LeafData leaves;

  /// Makes every value per entitlement an integer, since integers add much faster than fractions.
  private final BigInteger scale;

  /// By leaf, `scale` divided by its entitlement.
  private final List<BigInteger> valueFactors;

  public Leximin(LeafData leaves) {
    this.leaves = leaves;
    scale =
        LeafData.getCommonDenominator(
            leaves.mapLeaves(i -> leaves.units().get(i).divide(leaves.entitlements().get(i))));
    valueFactors =
        leaves.entitlements().stream()
            .map(entitlement -> Rationals.floor(BigFraction.of(scale).divide(entitlement)))
            .toList();
  }

  @Override
  public int getStageCount() {
    return leaves.size();
  }

  @Override
  public int compare(int stage, List<BigFraction> values, List<BigFraction> others) {
    return computePrefixSums(values)[stage].compareTo(computePrefixSums(others)[stage]);
  }

  @Override
  public BigFraction getScore(int stage, List<BigFraction> values) {
    return BigFraction.of(computePrefixSums(values)[stage], scale);
  }

  /// Returns each value divided by its entitlement, times `scale`.
  private List<BigInteger> normalizeValues(List<BigFraction> values) {
    return IntStream.range(0, values.size())
        .mapToObj(i ->
            valueFactors
                .get(i)
                .multiply(values.get(i).getNumerator())
                .divide(values.get(i).getDenominator()))
        .toList();
  }

  /// Returns the prefix sums of the normalized values in ascending order.
  private BigInteger[] computePrefixSums(List<BigFraction> values) {
    BigInteger[] sums = normalizeValues(values).stream().sorted().toArray(BigInteger[]::new);
    for (int index = 1; index < sums.length; index++) {
      sums[index] = sums[index].add(sums[index - 1]);
    }
    return sums;
  }

  @Override
  public List<BigFraction> getScores(List<BigFraction> values) {
    return Arrays.stream(computePrefixSums(values)).map(sum -> BigFraction.of(sum, scale)).toList();
  }

  @Override
  public BigFraction getTrivialBound(int stage) {
    return getScore(stage, leaves.totals());
  }

  @Override
  public BigFraction getImpliedBound(int stage, BigFraction threshold) {
    return threshold;
  }

  @Override
  public DecisionProblem createProblem(
      DecisionProblem problem, int stage, List<BigFraction> best, BigFraction threshold) {
    List<BigFraction> thresholds = new ArrayList<>(getScores(best).subList(0, stage + 1));
    thresholds.set(stage, Collections.max(List.of(threshold, thresholds.get(stage))));
    return problem.withConstraint(new PrefixConstraint(thresholds), threshold);
  }

  /// Converts the stages' prefix sums into their terms.
  @Override
  public List<BigFraction> toReportedNumbers(List<BigFraction> sums) {
    return IntStream.range(0, sums.size())
        .mapToObj(
            stage -> stage == 0 ? sums.getFirst() : sums.get(stage).subtract(sums.get(stage - 1)))
        .toList();
  }

  /// Each prefix sum reaches its threshold, and the last exceeds it.
  private final class PrefixConstraint implements ValueConstraint {
    private final List<BigFraction> thresholds;

    /// The minimum of each prefix sum, times `scale`.
    private final BigInteger[] minSums;

    PrefixConstraint(List<BigFraction> thresholds) {
      this.thresholds = thresholds;
      // The earlier thresholds are attained sums, so they are integers at that scale.
      minSums =
          thresholds.stream()
              .map(threshold -> Rationals.floor(threshold.multiply(scale)))
              .toArray(BigInteger[]::new);
      minSums[getLastStage()] = minSums[getLastStage()].add(BigInteger.ONE);
    }

    private int getLastStage() {
      return thresholds.size() - 1;
    }

    /// Returns the first stage whose threshold `values` do not satisfy, or -1.
    private int findViolatedStage(List<BigFraction> values) {
      BigInteger[] sums = computePrefixSums(values);
      return IntStream.rangeClosed(0, getLastStage())
          .filter(stage -> sums[stage].compareTo(minSums[stage]) < 0)
          .findFirst()
          .orElse(-1);
    }

    @Override
    public boolean isSatisfiedBy(List<BigFraction> values) {
      return findViolatedStage(values) < 0;
    }

    @Override
    public BigFraction getMinValue(int leafIndex) {
      BigFraction entitlement = leaves.entitlements().get(leafIndex);
      return createInequality(List.of(leafIndex)).bound().multiply(entitlement);
    }

    @Override
    public Inequality findViolatedInequality(List<BigFraction> values) {
      return createInequality(
          leaves.sortIndices(normalizeValues(values)).subList(0, findViolatedStage(values) + 1));
    }

    @Override
    public List<Inequality> linearizeAt(double[] values, int exponent) {
      List<Double> normalized =
          IntStream.range(0, values.length)
              .mapToObj(i -> values[i] / leaves.entitlements().get(i).doubleValue())
              .toList();
      List<Integer> ascending = leaves.sortIndices(normalized);
      List<Inequality> inequalities =
          new ArrayList<>(List.of(createInequality(ascending.subList(0, getLastStage() + 1))));
      // Also add the most violated of the earlier stages.
      double sum = 0;
      double maxDeficit = 0;
      int size = 0;
      for (int stage = 0; stage < getLastStage(); stage++) {
        sum += normalized.get(ascending.get(stage));
        double deficit = Math.scalb(thresholds.get(stage).doubleValue(), exponent) - sum;
        if (deficit > maxDeficit) {
          maxDeficit = deficit;
          size = stage + 1;
        }
      }
      if (size > 0) {
        inequalities.add(createInequality(ascending.subList(0, size)));
      }
      return inequalities;
    }

    /// Returns the inequality that the leaves in `subset` satisfy the threshold for their number.
    private Inequality createInequality(List<Integer> subset) {

      BigFraction[] factors = new BigFraction[leaves.size()];
      Arrays.fill(factors, BigFraction.ZERO);
      subset.forEach(i -> factors[i] = leaves.entitlements().get(i).reciprocal());
      BigFraction threshold = thresholds.get(subset.size() - 1);
      boolean isStrict = subset.size() == thresholds.size();
      return new Inequality(
          List.of(factors),
          isStrict ? leaves.getNextSum(List.of(factors), threshold) : threshold,
          isStrict);
    }
  }
}
