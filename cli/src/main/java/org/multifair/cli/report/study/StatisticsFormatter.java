package org.multifair.cli.report.study;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.multifair.model.Alpha;
import org.multifair.search.experiment.Range;
import org.multifair.search.experiment.SolverAnswer;

/// Formats a study's statistics. Intervals are rounded outward, and α down.
final class StatisticsFormatter {
  private StatisticsFormatter() {}

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not worth a dependency.
  static String formatInRootLocale(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }

  static String formatFixed(double value, int decimals) {
    return formatRounded(value, decimals, RoundingMode.HALF_EVEN);
  }

  static String formatSigned(double value) {
    String digits = formatFixed(value, 3);
    return digits.startsWith("-") ? digits : "+" + digits;
  }

  static String formatInterval(Range range, int decimals) {
    return "[%s, %s]"
        .formatted(
            formatRounded(range.low(), decimals, RoundingMode.FLOOR),
            formatRounded(range.high(), decimals, RoundingMode.CEILING));
  }

  static String formatPercentRange(Range range) {
    return "%s%% to %s%%"
        .formatted(
            formatRounded(100 * range.low(), 3, RoundingMode.FLOOR),
            formatRounded(100 * range.high(), 3, RoundingMode.CEILING));
  }

  /// Returns the mean of `getAlpha` over `solverAnswers`, or the empty string if there are none.
  static String formatMeanAlpha(
      List<SolverAnswer> solverAnswers, Function<SolverAnswer, Alpha> getAlpha) {
    return solverAnswers.stream().map(getAlpha).mapToDouble(Alpha::doubleValue).average().stream()
        .mapToObj(mean -> formatRounded(mean, 4, RoundingMode.FLOOR))
        .collect(Collectors.joining());
  }

  /// Returns the minimum of `getAlpha` over `solverAnswers`, or the empty string if there are none.
  static String formatMinAlpha(
      List<SolverAnswer> solverAnswers, Function<SolverAnswer, Alpha> getAlpha) {
    return solverAnswers.stream()
        .map(getAlpha)
        .min(Comparator.naturalOrder())
        .map(min -> min.fraction().bigDecimalValue(4, RoundingMode.FLOOR).toPlainString())
        .orElse("");
  }

  private static String formatRounded(double value, int decimals, RoundingMode mode) {
    return BigDecimal.valueOf(value).setScale(decimals, mode).toPlainString();
  }
}
