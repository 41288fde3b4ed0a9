package org.multifair.search.internal.cdcl;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;

/// Recovers exact vertices and Farkas multipliers from the floating-point results of [Simplex].
final class RationalReconstruction {
  /// The relative error that a multiplier may have accumulated in the simplex.
  private static final double PRECISION = 1e-12;

  /// Added to a number to scale its tolerance, since it may be a difference of larger ones.
  private static final double MIN_MAGNITUDE = 1000;

  /// Beyond this denominator, a double no longer identifies a fraction.
  private static final double MAX_DENOMINATOR = 1e9;

  private RationalReconstruction() {}

  /// Returns a positive multiple of the point where all of `tight` are tight, clamped at 0.
  static List<BigFraction> computeVertex(List<TheoryLiteral> tight) {
    int size = tight.size();
    List<BigInteger[]> equations = new ArrayList<>();
    for (TheoryLiteral row : tight) {
      BigInteger[] equation = createZeros(size + 1);
      for (int term = 0; term < row.variables.length; term++) {
        equation[row.variables[term]] = row.coefficients[term];
      }
      equation[size] = BigInteger.valueOf(row.atom.strict() ? -1 : 0);
      equations.add(equation);
    }
    return Stream.of(GaussianElimination.solve(equations, size + 1))
        .limit(size)
        .map(value -> BigFraction.of(value.max(BigInteger.ZERO)))
        .toList();
  }

  /// Returns the clause that one of the inequalities of `conflict` is false.
  ///
  /// @throws RoundingException if no exact multipliers are found
  static Clause deriveLemma(
      Simplex.InfeasibleRows conflict, Clause.Rules rules, int variableCount) {
    List<TheoryLiteral> rows = new ArrayList<>();
    double[] rounded = new double[conflict.rows().size()];
    boolean[] mayBeNegative = new boolean[variableCount];
    for (int index = 0; index < rounded.length; index++) {
      TheoryLiteral row = conflict.rows().get(index);
      if (row.isSignConstraint()) {
        mayBeNegative[row.variables[0]] = true;
      } else {
        rounded[rows.size()] = conflict.multipliers().get(index);
        rows.add(row);
      }
    }
    Clause lemma = rules.deriveByFarkas(rows, scaleToIntegers(Arrays.copyOf(rounded, rows.size())));
    if (lemma == null && !rows.isEmpty()) {
      lemma = rules.deriveByFarkas(rows, solveForMultipliers(rows, mayBeNegative));
    }
    if (lemma == null) {
      throw new RoundingException();
    }
    return lemma;
  }

  /// Returns integers nearly proportional to `numbers`; fast, and exact unless they are large.
  private static BigInteger[] scaleToIntegers(double[] numbers) {
    double scale = 0;
    for (double number : numbers) {
      scale = Math.max(scale, 1 / number);
    }
    for (double number : numbers) {
      scale *= findDenominator(number * scale);
    }
    BigInteger[] integers = new BigInteger[numbers.length];
    for (int index = 0; index < numbers.length; index++) {
      integers[index] = BigInteger.valueOf(Math.round(numbers[index] * scale));
    }
    return integers;
  }

  /// Finds the denominator of `number` by continued fractions, without allocating objects.
  private static double findDenominator(double number) {
    double remainder = number;
    double previous = 0;
    double denominator = 1;
    while (denominator < MAX_DENOMINATOR && !isNearlyInteger(number * denominator)) {
      remainder = 1 / (remainder - Math.floor(remainder));
      double next = Math.floor(remainder) * denominator + previous;
      previous = denominator;
      denominator = next;
    }
    return denominator;
  }

  private static boolean isNearlyInteger(double number) {
    return Math.abs(number - Math.rint(number)) <= PRECISION * (number + MIN_MAGNITUDE);
  }

  /// Returns multipliers with which `rows` cancel in each variable not marked in `mayBeNegative`.
  private static BigInteger[] solveForMultipliers(
      List<TheoryLiteral> rows, boolean[] mayBeNegative) {
    BigInteger[][] byVariable = new BigInteger[mayBeNegative.length][];
    List<BigInteger[]> equations = new ArrayList<>();
    for (int index = 0; index < rows.size(); index++) {
      TheoryLiteral row = rows.get(index);
      for (int term = 0; term < row.variables.length; term++) {
        int variable = row.variables[term];
        if (!mayBeNegative[variable]) {
          if (byVariable[variable] == null) {
            byVariable[variable] = createZeros(rows.size());
            equations.add(byVariable[variable]);
          }
          byVariable[variable][index] = row.coefficients[term];
        }
      }
    }
    return GaussianElimination.solve(equations, rows.size());
  }

  private static BigInteger[] createZeros(int count) {
    BigInteger[] zeros = new BigInteger[count];
    Arrays.fill(zeros, BigInteger.ZERO);
    return zeros;
  }
}
