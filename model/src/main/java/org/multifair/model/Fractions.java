package org.multifair.model;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.numbers.fraction.BigFraction;

/// Parses and formats exact numbers.
public final class Fractions {
  /// The maximum of a number's digit count plus its absolute exponent, in [#parse].
  public static final int MAX_DIGITS = 1000;

  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?+(?=\\.?\\d)(\\d*+)(?:\\.(\\d*+))?+(?:[eE][+-]?+(\\d++))?+");

  private Fractions() {}

  /// Parses `3`, `0.1`, `2e-3` or `5/21` exactly.
  ///
  /// @throws InputException if `text` is not a number or exceeds [#MAX_DIGITS]
  public static BigFraction parse(String text) {
    int slashIndex = text.indexOf('/');
    if (slashIndex < 0) {
      return parseDecimal(text.strip(), text);
    }
    BigFraction divisor = parseDecimal(text.substring(slashIndex + 1).strip(), text);
    if (divisor.signum() == 0) {
      throw new InputException(quoteAbbreviated(text) + " divides by zero");
    }
    return parseDecimal(text.substring(0, slashIndex).strip(), text).divide(divisor);
  }

  /// Formats `value` in lowest terms without spaces: `9/10`, `1`.
  public static String format(BigFraction value) {
    BigInteger denominator = value.getDenominator().abs();
    String numerator = (value.signum() < 0 ? "-" : "") + value.getNumerator().abs();
    return denominator.equals(BigInteger.ONE) ? numerator : numerator + "/" + denominator;
  }

  /// Returns the least common multiple of two positive integers.
  public static BigInteger lcm(BigInteger a, BigInteger b) {
    return a.equals(b) ? a : a.divide(a.gcd(b)).multiply(b);
  }

  private static BigFraction parseDecimal(String decimal, String fullText) {
    Matcher match = DECIMAL.matcher(decimal);
    if (!match.matches()) {
      throw new InputException(quoteAbbreviated(fullText) + " is not a number");
    }
    double digitCount = match.end(1) - match.start(1) + match.end(2) - match.start(2);
    if (match.start(3) >= 0) {
      digitCount += Double.parseDouble(match.group(3));
    }
    if (digitCount > MAX_DIGITS) {
      throw new InputException(
          quoteAbbreviated(fullText)
              + " is past the limit of 1,000 digits in a number, its exponent counted");
    }
    BigDecimal value = new BigDecimal(decimal);
    return value.scale() <= 0
        ? BigFraction.of(value.toBigIntegerExact())
        : BigFraction.of(value.unscaledValue(), BigInteger.TEN.pow(value.scale()));
  }

  private static String quoteAbbreviated(String text) {
    String line = text.replaceAll("\\p{Cc}", " ");
    return '"' + (line.length() > 40 ? line.substring(0, 40) + "..." : line) + '"';
  }
}
