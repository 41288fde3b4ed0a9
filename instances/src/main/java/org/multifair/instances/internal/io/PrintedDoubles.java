package org.multifair.instances.internal.io;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Comparator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Fractions;

/// Decimals that a program printed from binary floating point, such as 0.30000000000000004. Read
/// exactly, their last digits break ties that were meant, and so can decide a verdict.
public final class PrintedDoubles {
  /// Every decimal of this many digits survives as a double.
  private static final int DOUBLE_DIGITS = 15;

  /// A random double rounds to a decimal of at most this many digits with probability 10^-6.
  private static final int SHORT_DIGITS = 9;

  private static final int MAX_DIGITS = 17;
  private static final Pattern DECIMAL = Pattern.compile("\\d*\\.\\d+([eE][-+]?\\d{1,2})?");

  /// `numpy.savetxt` prints `%.18e` by default, which has 19 significant digits.
  private static final int NUMPY_DIGITS = 19;

  private static final int MAX_ULPS = 4;
  private static final int MAX_DENOMINATOR = 10_000;

  private PrintedDoubles() {}

  /// Returns the fraction that a table's cell `text` was printed from, or else `text` unchanged.
  ///
  /// A decimal of 15 to 17 significant digits is the nearest fraction with a denominator up to
  /// 10,000 if it lies within 4 ulps of it, or is that fraction rounded. `--floats exact` and
  /// `--round` disable this.
  public static String recoverFraction(String text, ReaderOptions options) {
    if (text.length() <= DOUBLE_DIGITS
        || text.length() > 2 * NUMPY_DIGITS
        || !DECIMAL.matcher(text).matches()
        || options.hasValue(ReaderOption.FLOATS, "exact")
        || options.has(ReaderOption.ROUND)) {
      return text;
    }
    BigDecimal decimal = new BigDecimal(text);
    double value = decimal.doubleValue();
    int digits = decimal.precision();
    boolean isPrintedDouble =
        (digits >= DOUBLE_DIGITS && digits <= MAX_DIGITS)
            || (digits == NUMPY_DIGITS
                && text.contains("e")
                && new BigDecimal(value).round(new MathContext(digits)).compareTo(decimal) == 0);
    if (!isPrintedDouble) {
      return text;
    }
    double tolerance = Math.max(MAX_ULPS * Math.ulp(value), decimal.ulp().doubleValue() / 2);
    if (!mayBeNearFraction(value, 2 * tolerance)) {
      return text;
    }
    BigFraction exact = Fractions.parse(text);
    BigFraction nearest = findNearestFraction(exact);
    return nearest.subtract(exact).abs().doubleValue() <= tolerance
        ? Fractions.format(nearest)
        : text;
  }

  /// Rules out nearly all random doubles with a continued fraction in floating point, which is
  /// fast.
  private static boolean mayBeNearFraction(double value, double tolerance) {
    double remainder = value % 1;
    double previousDenominator = 0;
    for (double denominator = 1; denominator <= MAX_DENOMINATOR; ) {
      if (Math.abs(value - Math.rint(value * denominator) / denominator) <= tolerance) {
        return true;
      }
      double next = Math.floor(1 / remainder) * denominator + previousDenominator;
      remainder = (1 / remainder) % 1;
      previousDenominator = denominator;
      denominator = next;
    }
    // Beyond this tolerance, a fraction that is no convergent may be near enough.
    return tolerance > 0.5 / MAX_DENOMINATOR / MAX_DENOMINATOR;
  }

  /// Returns the best approximation with a denominator up to 10,000: a convergent or a
  /// semiconvergent of the continued fraction of the non-negative `value`.
  private static BigFraction findNearestFraction(BigFraction value) {
    BigInteger limit = BigInteger.valueOf(MAX_DENOMINATOR);
    BigInteger[] previous = {BigInteger.ONE, BigInteger.ZERO};
    BigInteger[] parts = value.getNumerator().divideAndRemainder(value.getDenominator());
    BigInteger[] current = {parts[0], BigInteger.ONE};
    BigInteger dividend = value.getDenominator();
    while (parts[1].signum() != 0) {
      BigInteger divisor = parts[1];
      parts = dividend.divideAndRemainder(divisor);
      dividend = divisor;
      BigInteger term = parts[0].min(limit.subtract(previous[1]).divide(current[1]));
      BigInteger[] next = {
        previous[0].add(term.multiply(current[0])), previous[1].add(term.multiply(current[1]))
      };
      if (!term.equals(parts[0])) {
        return Stream.of(BigFraction.of(current[0], current[1]), BigFraction.of(next[0], next[1]))
            .min(
                Comparator.comparingDouble(
                    fraction -> fraction.subtract(value).abs().doubleValue()))
            .orElseThrow();
      }
      previous = current;
      current = next;
    }
    return value;
  }

  /// Returns `text` rounded as `--round` specifies; otherwise unchanged, with a warning if it has
  /// floating-point noise.
  static String applyRounding(String text, Source source) {
    Integer digits = source.getOptions().getInteger(ReaderOption.ROUND);
    if (digits == null && (text.length() <= DOUBLE_DIGITS + 1 || !hasDigitRun(text))) {
      return text;
    }
    if (text.indexOf('/') >= 0 || Numbers.isDigits(text)) {
      return text;
    }
    // Rejects text that is not a number, or is too long to round in reasonable time.
    Fractions.parse(text);
    BigDecimal exact;
    try {
      exact = new BigDecimal(text.strip()).stripTrailingZeros();
    } catch (NumberFormatException otherNotation) {
      return text;
    }
    BigDecimal rounded =
        exact.round(new MathContext(digits == null ? DOUBLE_DIGITS : digits)).stripTrailingZeros();
    if (digits != null) {
      return rounded.toPlainString();
    }
    if (!source.getOptions().has(ReaderOption.FLOATS)
        && exact.precision() > DOUBLE_DIGITS
        && rounded.precision() <= SHORT_DIGITS) {
      source.warnOnce(
          "noise",
          () ->
              "%s is read exactly, though its last digits look like floating-point noise, which can decide a verdict; pass --round %d to read it as %s"
                  .formatted(MessageFormatter.quote(text), DOUBLE_DIGITS, rounded.toPlainString()));
    }
    return text;
  }

  /// Returns whether `text` has five zeros or nines in a row: a fast precondition for noise.
  private static boolean hasDigitRun(String text) {
    return text.contains("00000") || text.contains("99999");
  }
}
