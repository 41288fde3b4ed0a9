package org.multifair.solver.internal.branchandcut.rules;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Direction;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.problem.ValueConstraint;

/// An integer inequality `coefficients · columns ≥ bound`, valid within the bounds for which it was
/// created. It is `premise` times 2^`exponent`, with the coefficients rounded up and the bound
/// rounded down. Each side stays below 2^[#MAX_BITS].
public final class Cut {
  static final int MAX_BITS = 60;

  /// By owner and kind; null for an owner whose coefficients are all 0.
  final long[] @Nullable [] coefficients;

  public final long bound;
  final Premise premise;
  final int exponent;

  /// The factor by which the LP normalizes the largest coefficient to 1.
  public final double scale;

  /// The separator that created this cut, if it stands for a comparison.
  public final @Nullable ComparisonSeparator source;

  /// The amount by which the LP raises `bound` per unit of its margin variable.
  public final double marginFactor;

  Cut(
      long[] @Nullable [] coefficients,
      long bound,
      Premise premise,
      int exponent,
      @Nullable ComparisonSeparator source) {
    this.coefficients = coefficients;
    this.bound = bound;
    this.premise = premise;
    this.exponent = exponent;
    this.source = source;
    marginFactor = 0;
    long largest = 1;
    for (long[] row : coefficients) {
      for (int kindIndex = 0; row != null && kindIndex < row.length; kindIndex++) {
        largest = Math.max(largest, Math.abs(row[kindIndex]));
      }
    }
    scale = 1.0 / (double) largest;
  }

  private Cut(Cut other, double marginFactor) {
    coefficients = other.coefficients;
    bound = other.bound;
    premise = other.premise;
    exponent = other.exponent;
    source = other.source;
    scale = other.scale;
    this.marginFactor = marginFactor;
  }

  /// Returns the cut "the signed value of `node` is at least `minValue`", which `premise` must
  /// imply.
  public static Cut ofValue(
      ScaledValueTable valueTable, int node, BigFraction minValue, Premise premise) {
    CountVariables variables = valueTable.variables;
    int holder = variables.getHolder(node);
    long[] @Nullable [] rows = new long[variables.ownerCount][];
    for (int owner = variables.firstOwner[holder]; owner < variables.endOwner[holder]; owner++) {
      rows[owner] = valueTable.getSignedValues(owner);
    }
    return new Cut(
        rows,
        roundBoundDown(minValue.multiply(valueTable.scale)),
        premise,
        valueTable.getExponent(),
        null);
  }

  /// Returns the cut for an inequality in the leaves' signed values.
  public static Cut of(ValueConstraint.Inequality inequality, ScaledValueTable valueTable) {
    CountVariables variables = valueTable.variables;
    int bits =
        LinearTerm.FACTOR_BITS - Rationals.log2Ceiling(Collections.max(inequality.factors()));
    BigFraction scale = BigFraction.of(2).pow(bits);
    long[] @Nullable [] rows = new long[variables.ownerCount][];
    for (int leafIndex = 0; leafIndex < inequality.factors().size(); leafIndex++) {
      BigFraction exact = inequality.factors().get(leafIndex).multiply(scale);
      // The product must round up, and a chore's signed value is negative.
      long factor =
          (variables.instance.direction() == Direction.GOODS
                  ? Rationals.ceiling(exact)
                  : Rationals.floor(exact))
              .longValueExact();
      if (factor > 0) {
        long[] utilities = valueTable.getSignedValues(leafIndex);
        long[] row = new long[utilities.length];
        Arrays.setAll(row, kindIndex -> -Math.multiplyHigh(-utilities[kindIndex], factor));
        rows[leafIndex] = row;
      }
    }
    variables.meter.addWork(5000L * variables.ownerCount);
    int exponent = valueTable.getExponent() + bits - Long.SIZE;
    long bound = roundBoundDown(inequality.bound().multiply(BigFraction.of(2).pow(exponent)));
    return new Cut(rows, bound, new Premise.ValueCut(), exponent, null);
  }

  /// Returns the left-hand side at `point`.
  public double evaluateAt(double[] point, CountVariables variables) {
    double sum = 0;
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      long[] row = coefficients[owner];
      for (int kindIndex = 0; row != null && kindIndex < row.length; kindIndex++) {
        sum += (double) row[kindIndex] * point[variables.indexOf(owner, kindIndex)];
      }
    }
    return sum;
  }

  public Cut withMarginFactor(double newMarginFactor) {
    return new Cut(this, newMarginFactor);
  }

  public long getCoefficient(int owner, int kindIndex) {
    long[] row = coefficients[owner];
    return row == null ? 0 : row[kindIndex];
  }

  /// Returns the maximum length of one good's coefficient, so that no sum overflows.
  public static int getBitsPerGood(CountVariables variables) {
    return MAX_BITS - BigInteger.valueOf(variables.instance.itemCount()).bitLength();
  }

  /// Rounds `value` down, and clamps it to ±2^[#MAX_BITS], between which every left-hand side lies.
  static long roundBoundDown(BigFraction value) {
    BigInteger limit = BigInteger.ONE.shiftLeft(MAX_BITS);
    return Rationals.floor(value).min(limit).max(limit.negate()).longValueExact();
  }
}
