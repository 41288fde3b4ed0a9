package org.multifair.instances.internal.io;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Valuation;

/// Parses and formats weights, counts and single utilities.
public final class Numbers {
  private static final BigInteger DECIMAL_GRID = BigInteger.TEN.pow(12);
  private static final int DOUBLE_DIGITS = 15;

  private Numbers() {}

  public static boolean isDigits(String text) {
    for (int index = 0; index < text.length(); index++) {
      if (text.charAt(index) < '0' || text.charAt(index) > '9') {
        return false;
      }
    }
    return !text.isEmpty();
  }

  /// Parses a positive number; throws an [InputException] otherwise.
  public static BigFraction parseWeight(String text) {
    BigFraction weight = Fractions.parse(text);
    if (weight.signum() <= 0) {
      throw new InputException(
          "a weight must be positive, but was " + MessageFormatter.quote(text));
    }
    return weight;
  }

  /// Parses a non-negative integer, saturating at `Integer.MAX_VALUE`; throws an [InputException]
  /// otherwise.
  public static int parseCount(String text) {
    BigFraction count = Fractions.parse(text);
    if (count.signum() < 0 || !count.getDenominator().abs().equals(BigInteger.ONE)) {
      throw new InputException(
          "expected a whole number of goods, found " + MessageFormatter.quote(text));
    }
    return count.getNumerator().abs().min(BigInteger.valueOf(Integer.MAX_VALUE)).intValue();
  }

  /// Formats the weight of `node`; empty if it is the default, the leaf count.
  public static Optional<String> formatExplicitWeight(Hierarchy tree, int node) {
    BigFraction weight = tree.weight(node);
    return weight.equals(BigFraction.of(tree.leafCount(node)))
        ? Optional.empty()
        : Optional.of(formatValue(Valuation.of(List.of(weight)), 0));
  }

  /// Formats the value of `item` as a decimal if all of `row` has short ones, otherwise as a
  /// fraction.
  public static String formatValue(Valuation row, int item) {
    if (row.denominator().equals(BigInteger.ONE)) {
      return row.numerator(item).toString();
    }
    if (DECIMAL_GRID.mod(row.denominator()).signum() == 0) {
      String decimal =
          new BigDecimal(row.numerator(item))
              .divide(new BigDecimal(row.denominator()))
              .toPlainString();
      if (isDoubleSafe(decimal)) {
        return decimal;
      }
    }
    return Fractions.format(row.get(item));
  }

  /// Returns whether a program that reads JSON numbers as doubles would print `number` back
  /// unchanged.
  public static boolean isDoubleSafe(String number) {
    return number.length() <= DOUBLE_DIGITS && number.indexOf('/') < 0;
  }
}
