package org.multifair.search.internal.cdcl;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/// Fraction-free Gaussian elimination on integer equations, in O(n³) big-integer operations.
final class GaussianElimination {
  private GaussianElimination() {}

  /// Returns an integer solution of the homogeneous `equations` with a positive last entry, if the
  /// null space has dimension 1. Otherwise the result is arbitrary, so the caller must check it.
  /// Overwrites `equations`.
  static BigInteger[] solve(List<BigInteger[]> equations, int width) {
    List<BigInteger[]> remaining = new ArrayList<>(equations);
    List<BigInteger[]> pivotRows = new ArrayList<>();
    BigInteger[] values = new BigInteger[width];
    Arrays.fill(values, BigInteger.ZERO);
    for (int column = 0; column < width - 1; column++) {
      int pivot = findSparsestRow(remaining, column);
      if (pivot < 0) {
        return values;
      }
      BigInteger[] pivotRow = remaining.remove(pivot);
      pivotRows.add(pivotRow);
      for (BigInteger[] equation : remaining) {
        eliminateColumn(equation, pivotRow, column);
      }
    }
    values[width - 1] = BigInteger.ONE;
    for (int column = width - 2; column >= 0; column--) {
      BigInteger[] pivotRow = pivotRows.get(column);
      BigInteger sum = BigInteger.ZERO;
      for (int later = column + 1; later < width; later++) {
        sum = sum.add(pivotRow[later].multiply(values[later]));
      }
      BigInteger scale = pivotRow[column].abs().divide(pivotRow[column].gcd(sum));
      for (int later = column + 1; later < width; later++) {
        values[later] = values[later].multiply(scale);
      }
      values[column] = sum.multiply(scale).divide(pivotRow[column]).negate();
    }
    return values;
  }

  /// Returns the index of the sparsest equation that is nonzero in `column`, or -1.
  private static int findSparsestRow(List<BigInteger[]> equations, int column) {
    int best = -1;
    int minTerms = Integer.MAX_VALUE;
    for (int index = 0; index < equations.size(); index++) {
      if (equations.get(index)[column].signum() != 0) {
        int termCount = 0;
        for (BigInteger coefficient : equations.get(index)) {
          termCount += Math.abs(coefficient.signum());
        }
        if (termCount < minTerms) {
          minTerms = termCount;
          best = index;
        }
      }
    }
    return best;
  }

  private static void eliminateColumn(BigInteger[] equation, BigInteger[] pivotRow, int column) {
    if (equation[column].signum() == 0) {
      return;
    }
    BigInteger gcd = pivotRow[column].gcd(equation[column]);
    BigInteger equationScale = pivotRow[column].divide(gcd);
    BigInteger pivotScale = equation[column].divide(gcd);
    int bits = 0;
    for (int index = column; index < equation.length; index++) {
      equation[index] =
          equation[index].multiply(equationScale).subtract(pivotRow[index].multiply(pivotScale));
      bits = Math.max(bits, equation[index].bitLength());
    }
    if (bits > Long.SIZE) {
      divideByGcd(equation);
    }
  }

  /// Divides `equation` by its gcd, since bit lengths could otherwise double at every step.
  private static void divideByGcd(BigInteger[] equation) {
    BigInteger gcd = BigInteger.ZERO;
    for (BigInteger coefficient : equation) {
      gcd = gcd.signum() == 0 ? coefficient.abs() : gcd.gcd(coefficient.mod(gcd));
    }
    for (int index = 0; index < equation.length; index++) {
      equation[index] = equation[index].divide(gcd);
    }
  }
}
