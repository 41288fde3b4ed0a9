package org.multifair.cli.text;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Algorithm;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Alpha;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Envy;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Definitions;

/// Formats numbers, names and comparisons for text output.
public final class TextFormatter {
  /// Matches characters that control a terminal, break or reverse a line, or are invalid in XML.
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}\\x{2028}-\\x{202E}\\x{2066}-\\x{2069}]");

  /// A decimal with a larger scale is printed in scientific notation.
  private static final int MAX_PLAIN_SCALE = 14;

  private TextFormatter() {}

  /// Returns `text` with each unprintable character replaced by its Unicode escape.
  public static String escape(String text) {
    return UNPRINTABLE
        .matcher(text)
        .replaceAll(match -> "\\\\u%04x".formatted(match.group().codePointAt(0)));
  }

  /// Returns a line with the rule of each user-defined part of `condition`.
  public static List<String> formatDefinitions(Condition condition) {
    return Definitions.collectTexts(condition).entrySet().stream()
        .map(entry -> "Definition of " + entry.getKey() + ": " + entry.getValue())
        .toList();
  }

  /// Returns `value` exactly if that fits a line of text; otherwise rounded down, after "≈".
  public static String formatNumber(BigFraction value) {
    return formatToFit(value, 24, 6);
  }

  /// Returns `value` exactly, as a fraction or a decimal, if that takes about `maxLength`
  /// characters. Otherwise rounds it down to `digits` significant digits, so that an unfair α never
  /// prints as 1, and prefixes "≈".
  static String formatToFit(BigFraction value, int maxLength, int digits) {
    String exact = Fractions.format(value);
    if (exact.length() <= maxLength) {
      return exact;
    }
    BigDecimal longDecimal = roundDown(value, maxLength + 1);
    boolean isExact =
        longDecimal
                .multiply(new BigDecimal(value.getDenominator()))
                .compareTo(new BigDecimal(value.getNumerator()))
            == 0;
    BigDecimal decimal = (isExact ? longDecimal : roundDown(value, digits)).stripTrailingZeros();
    String plain = decimal.toPlainString();
    return (isExact ? "" : "≈") + (plain.length() <= maxLength + 2 ? plain : decimal.toString());
  }

  /// Returns `value` as a decimal with `digits` significant digits.
  public static String formatRounded(BigFraction value, int digits, RoundingMode mode) {
    BigDecimal rounded =
        new BigDecimal(value.getNumerator())
            .divide(new BigDecimal(value.getDenominator()), new MathContext(digits, mode))
            .stripTrailingZeros();
    return Math.abs(rounded.scale()) > MAX_PLAIN_SCALE
        ? rounded.toString()
        : rounded.toPlainString();
  }

  public static String formatShortAlpha(Alpha alpha) {
    return alpha.isInfinite() ? "∞" : formatNumber(alpha.fraction());
  }

  /// Returns `alpha` exactly; a fraction is followed by its decimal value.
  public static String formatExactAlpha(Alpha alpha) {
    if (alpha.isInfinite()) {
      return "∞";
    }
    BigFraction value = alpha.fraction();
    if (value.getDenominator().equals(BigInteger.ONE)) {
      return alpha.toString();
    }
    // Rounded down, so that an unfair allocation never reads as 1.
    String rounded = roundDown(value, 4).toString();
    boolean isExact = rounded.length() < 12 && Fractions.parse(rounded).equals(value);
    return alpha + (isExact ? " = " : " ≈ ") + rounded;
  }

  private static BigDecimal roundDown(BigFraction value, int digits) {
    return new BigDecimal(value.getNumerator())
        .divide(new BigDecimal(value.getDenominator()), new MathContext(digits, RoundingMode.DOWN));
  }

  public static String formatSeconds(Duration duration) {
    return String.format(Locale.ROOT, "%.2f s", duration.toNanos() / 1e9);
  }

  /// Returns `count` with `noun` in the singular or plural, as in "3 leaves".
  public static String formatCount(long count, String noun) {
    return MessageFormatter.formatCount(count, noun);
  }

  public static boolean isChores(Instance instance) {
    return instance.direction() == Direction.CHORES;
  }

  /// Returns the noun for the number of one item in `instance`: "utility" or "cost".
  public static String getUtilityNoun(Instance instance) {
    return isChores(instance) ? "cost" : "utility";
  }

  /// Returns the noun for the total of a bundle in `instance`: "value" or "cost".
  public static String getValueNoun(Instance instance) {
    return isChores(instance) ? "cost" : "value";
  }

  /// Returns the label of `node`, as in "node 3" if the label is a number.
  public static String formatNode(Hierarchy tree, int node) {
    String label = escape(tree.label(node));
    return label.chars().allMatch(Character::isDigit) ? "node " + label : label;
  }

  /// Returns a sentence with both nodes, both sides of the inequality, and any removed item.
  public static String formatEnvy(Instance instance, Envy envy) {
    Hierarchy tree = instance.hierarchy();
    String without =
        envy.dropped().isEmpty()
            ? ""
            : " without " + escape(instance.items().get(envy.dropped().getAsInt()));
    String sides =
        isChores(instance)
            ? "bears %s%s and sees %s there"
                .formatted(formatNumber(envy.envied()), without, formatNumber(envy.own()))
            : "has %s and sees %s there%s"
                .formatted(formatNumber(envy.own()), formatNumber(envy.envied()), without);
    return "%s %s %s: per weight it %s (α = %s)"
        .formatted(
            formatNode(tree, envy.envier()),
            envy.isViolation() ? "envies" : "does not envy",
            formatNode(tree, envy.rival()),
            sides,
            formatShortAlpha(envy.alpha()));
  }

  /// Returns the phrase that follows "Proved by": the engine, the confirming engine and the time.
  public static String formatAttribution(
      String engine, Optional<String> confirmedBy, Duration time) {
    return formatEngine(engine)
        + confirmedBy.map(confirmer -> ", confirmed by " + formatEngine(confirmer)).orElse("")
        + ", in "
        + formatSeconds(time);
  }

  /// Returns the display name of `engine`, the id of an engine or of a component of the portfolio.
  public static String formatEngine(String engine) {
    return switch (engine) {
      case "sizes" -> "counting bundle sizes";
      case "prices" -> "Lagrange multipliers on the envy constraints";
      case "limits" -> "counting the capacity under the limits";
      case "branch" -> "branch and cut";
      case "room" -> "Lagrange multipliers on the limits";
      case "encoding" -> "adding up the encoding's rows";
      default -> engine;
    };
  }

  /// Returns the item names of `goods`, which must be ascending, with copies counted: "van ×3".
  public static List<String> formatGoods(Instance instance, int[] goods) {
    List<String> names = new ArrayList<>();
    for (int start = 0, end = 0; start < goods.length; start = end) {
      while (end < goods.length
          && instance.firstCopy(goods[end]) == instance.firstCopy(goods[start])) {
        end++;
      }
      names.add(escape(instance.items().get(goods[start])) + formatMultiplier(end - start));
    }
    return names;
  }

  /// Returns " ×3" for three `copies`, and the empty string for one.
  public static String formatMultiplier(int copies) {
    return copies == 1 ? "" : String.format(Locale.ROOT, " ×%,d", copies);
  }

  /// Returns "a, b, c", or "a, b and 7 more" if there are more than `maxCount` names.
  public static String joinNames(Collection<String> names, int maxCount) {
    return joinNames(names, maxCount, ", ");
  }

  public static String joinNames(Collection<String> names, int maxCount, String separator) {
    String shown =
        names.stream()
            .limit(maxCount)
            .map(TextFormatter::escape)
            .collect(Collectors.joining(separator));
    return names.size() <= maxCount
        ? shown
        : String.format(Locale.ROOT, "%s and %,d more", shown, names.size() - maxCount);
  }

  /// Returns an indented line for each of the first `maxCount` elements, and one counting the rest.
  public static <T> List<String> formatList(
      List<T> elements, int maxCount, Function<T, String> formatter) {
    List<String> lines = new ArrayList<>();
    elements.stream()
        .limit(maxCount)
        .forEach(element -> lines.add("  " + formatter.apply(element)));
    if (elements.size() > maxCount) {
      lines.add(
          String.format(
              Locale.ROOT, "  ... and %,d more; --all prints them.", elements.size() - maxCount));
    }
    return lines;
  }

  /// Returns the name of `algorithm`, in capitals if it is an acronym.
  public static String formatAlgorithm(Algorithm algorithm) {
    return algorithm == Algorithm.MWRR || algorithm == Algorithm.SM_MWRR
        ? algorithm.toString().toUpperCase(Locale.ROOT)
        : algorithm.toString();
  }
}
