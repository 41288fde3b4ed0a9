package org.multifair.instances.internal.table.cells;

import java.util.Currency;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.PrintedDoubles;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;

/// Parses numbers as spreadsheets display them: with a decimal point or comma, grouped thousands, a
/// percent sign or a currency. A number such as 1,000 that has two readings takes the one that the
/// table's other numbers imply, or is rejected.
public final class CellNumbers {
  /// Bits for the decimal marks under which a cell is a number.
  public static final int POINT = 1;

  public static final int COMMA = 2;
  public static final int EITHER = POINT | COMMA;

  /// Evidence bit for a three-digit integer: beside 300, 1.200 is likely 1200.
  private static final int HUNDREDS = 4;

  /// Evidence bits for a two-digit integer and for padded decimals. A writer that leaves 90 without
  /// decimals would not pad 8.5 to 8.500.
  private static final int TENS = 8;

  private static final int PADDED = 16;

  private static final List<String> CURRENCY_WORDS =
      List.of("EUR", "USD", "GBP", "CHF", "kr", "zł", "Kč");
  private static final String CURRENCY =
      "(?:(?:US|[ACR])?\\p{Sc}|kr\\.|" + String.join("|", CURRENCY_WORDS) + ")";
  private static final Pattern MONEY =
      Pattern.compile(
          "([-\u2212]?)(?:(%1$s)\\h*+([-\\d.].*)|(.*\\d|-)\\h*+(%1$s))".formatted(CURRENCY));
  private static final int MAX_MONEY_LENGTH = 40;
  private static final int CURRENCY_CODE_LENGTH = 3;
  private static final int MAX_LONG_DIGITS = 18;

  private static final String GROUP_SEPARATORS = " \u00a0\u202f\u2009'\u2019";
  private static final Pattern WITH_POINT = compileNumberPattern('.', ',');
  private static final Pattern WITH_COMMA = compileNumberPattern(',', '.');

  private final Source source;
  private final int declaredMark;
  private final int inferredMarks;
  private final boolean isPointDefault;
  private boolean hasWarned;
  private String currency = "";

  /// Loaded only once a cell may need them.
  private static final class CurrencyCodes {
    static final Set<String> ALL =
        Currency.getAvailableCurrencies().stream()
            .map(Currency::getCurrencyCode)
            .collect(Collectors.toSet());
  }

  /// An amount and its currency.
  private record Money(String amount, String currency, boolean currencyFirst) {
    static @Nullable Money parse(String cell) {
      if (cell.length() > MAX_MONEY_LENGTH) {
        return null;
      }
      int code = cell.length() - CURRENCY_CODE_LENGTH;
      if (code > 1
          && cell.charAt(code - 1) == ' '
          && Character.isDigit(cell.charAt(code - 2))
          && isCurrencyCode(cell.substring(code))) {
        return new Money(cell.substring(0, code - 1), cell.substring(code), false);
      }
      if (!containsCurrency(cell)) {
        return null;
      }
      Matcher parts = MONEY.matcher(cell);
      if (!parts.matches()) {
        return null;
      }
      boolean isCurrencyFirst = parts.group(2) != null;
      String amount = parts.group(1) + parts.group(isCurrencyFirst ? 3 : 4);
      // The accounting format of spreadsheets shows 0 as a dash.
      return new Money(
          amount.equals("-") ? "0" : amount, parts.group(isCurrencyFirst ? 2 : 5), isCurrencyFirst);
    }

    /// Returns whether `letters` is an ISO code. Codes count only after a number: "PHP 101" is a
    /// name.
    private static boolean isCurrencyCode(String letters) {
      return letters.chars().allMatch(Character::isUpperCase)
          && CurrencyCodes.ALL.contains(letters);
    }

    /// Returns whether `cell` contains a currency: a fast precondition for the pattern.
    private static boolean containsCurrency(String cell) {
      for (int index = 0; index < cell.length(); index++) {
        if (Character.getType(cell.charAt(index)) == Character.CURRENCY_SYMBOL) {
          return true;
        }
      }
      for (String word : CURRENCY_WORDS) {
        if (cell.contains(word)) {
          return true;
        }
      }
      return false;
    }

    /// Returns the valid decimal marks. Money has no thousandths, so $1,200 and 1.200 € both mean
    /// 1200.
    int getValidMarks() {
      int validMarks = getValidMarksWithoutCurrency(amount);
      if (validMarks == EITHER && amount.contains(currencyFirst ? "," : ".")) {
        return currencyFirst ? POINT : COMMA;
      }
      return validMarks;
    }
  }

  /// Takes the union of [#getEvidence] over the cells of the ratings, and over those of the
  /// weights.
  CellNumbers(Sheet sheet, int ratingEvidence, int weightEvidence) {
    // Integer weights often accompany utilities that are all padded to three decimals.
    int evidence = ratingEvidence | (weightEvidence & ~TENS);
    source = sheet.getSource();
    Character mark = source.getOptions().getCharacter(ReaderOption.DECIMAL);
    declaredMark = mark == null ? 0 : mark == '.' ? POINT : COMMA;
    this.inferredMarks = evidence & EITHER;
    boolean hasUnpaddedIntegers =
        (evidence & HUNDREDS) != 0 || (evidence & (TENS | PADDED)) == (TENS | PADDED);
    boolean mayGroup = this.inferredMarks == 0 && hasUnpaddedIntegers && !sheet.isDelimitedBy(',');
    isPointDefault = !sheet.isDelimitedBy(';') && (evidence & COMMA) == 0 && !mayGroup;
  }

  private static Pattern compileNumberPattern(char mark, char grouping) {
    String whole = "(?:[1-9]\\d{0,2}(?:[" + grouping + GROUP_SEPARATORS + "]\\d{3}){1,400}+|\\d*+)";
    String number =
        "[-+\u2212]?(?=[" + mark + "]?\\d)" + whole + "(?:[" + mark + "]\\d*+)?(?:[eE][-+]?\\d++)?";
    return Pattern.compile(number + "(?:\\h*+%| *+/ *+" + number + ")?");
  }

  /// Returns the bit set of decimal marks under which `cell` is a number; 0 if it is text.
  public static int getValidMarks(String cell) {
    int marks = getValidMarksWithoutCurrency(cell);
    Money money = marks == 0 ? Money.parse(cell) : null;
    return money == null ? marks : money.getValidMarks();
  }

  private static int getValidMarksWithoutCurrency(String cell) {
    if (Numbers.isDigits(cell)) {
      return EITHER;
    }
    if (cell.isEmpty() || Character.isLetter(cell.charAt(0))) {
      return 0;
    }
    if (isPlainDecimal(cell)) {
      return POINT;
    }
    return (WITH_POINT.matcher(cell).matches() ? POINT : 0)
        | (WITH_COMMA.matcher(cell).matches() ? COMMA : 0);
  }

  /// Returns whether `cell` is digits around a point that cannot group thousands: a fast path.
  private static boolean isPlainDecimal(String cell) {
    int point = cell.indexOf('.');
    return point > 0
        && (cell.length() - point != 4 || cell.charAt(0) == '0')
        && Numbers.isDigits(cell.substring(0, point))
        && Numbers.isDigits(cell.substring(point + 1));
  }

  public static boolean isMoney(String cell) {
    return getValidMarksWithoutCurrency(cell) == 0 && isNumber(cell);
  }

  public static boolean isNumber(String cell) {
    return getValidMarks(cell) != 0;
  }

  /// Returns the bits for what `cell`, valid under `validMarks`, implies about the table's
  /// notation.
  public static int getEvidence(String cell, int validMarks) {
    if (validMarks != EITHER) {
      return validMarks;
    }
    if (!Numbers.isDigits(cell)) {
      return cell.endsWith("00") && cell.contains(".") ? PADDED : 0;
    }
    return switch (cell.length()) {
      case 2 -> TENS;
      case 3 -> HUNDREDS;
      default -> 0;
    };
  }

  /// Returns the approximate value, for inference only; NaN if `cell` is no number. Never warns or
  /// throws.
  public double parseApproximately(String cell) {
    if (cell.length() <= MAX_LONG_DIGITS && Numbers.isDigits(cell)) {
      return (double) Long.parseLong(cell);
    }
    if (isPlainDecimal(cell)) {
      return Double.parseDouble(cell);
    }
    int validMarks = getValidMarks(cell);
    if (validMarks == 0) {
      return Double.NaN;
    }
    int defaultMark =
        declaredMark == COMMA || (declaredMark == 0 && inferredMarks == COMMA) ? COMMA : POINT;
    Money money = getValidMarksWithoutCurrency(cell) == 0 ? Money.parse(cell) : null;
    String[] parts =
        toPlainNotation(
                money == null ? cell : money.amount(),
                validMarks == EITHER ? defaultMark : validMarks)
            .split("/", -1);
    try {
      return Double.parseDouble(parts[0]) / (parts.length > 1 ? Double.parseDouble(parts[1]) : 1);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  /// Returns `cell` in the syntax of `Fractions.parse`; "0" for a blank.
  ///
  /// @throws InputException if it is no number, is ambiguous, or changes the currency
  public String normalize(String cell) {
    if (cell.isEmpty()) {
      return "0";
    }
    if (Numbers.isDigits(cell)) {
      return cell;
    }
    Money money = getValidMarksWithoutCurrency(cell) == 0 ? Money.parse(cell) : null;
    if (money == null || money.getValidMarks() == 0) {
      return normalizeAmount(cell, getValidMarksWithoutCurrency(cell), isPointDefault);
    }
    if (!currency.isEmpty() && !currency.equals(money.currency())) {
      throw new InputException(
          "%s is in another currency than the cells before it, which are in %s"
              .formatted(MessageFormatter.quote(cell), currency));
    }
    currency = money.currency();
    return normalizeAmount(
        money.amount(),
        declaredMark != 0 ? getValidMarksWithoutCurrency(money.amount()) : money.getValidMarks(),
        false);
  }

  private String normalizeAmount(String cell, int validMarks, boolean assumePoint) {
    if (validMarks == 0) {
      throw new InputException(MessageFormatter.quote(cell) + " is not a number");
    }
    if (declaredMark != 0 && (validMarks & declaredMark) == 0) {
      throw new InputException(
          MessageFormatter.quote(cell)
              + " is not a number with --decimal "
              + getMarkName(declaredMark));
    }
    String number =
        toPlainNotation(
            cell,
            declaredMark != 0
                ? declaredMark
                : validMarks == EITHER ? resolveMark(cell, assumePoint) : validMarks);
    return PrintedDoubles.recoverFraction(number, source.getOptions());
  }

  /// Returns the decimal mark of a `cell` that is valid under both; throws if nothing determines
  /// it.
  private int resolveMark(String cell, boolean assumePoint) {
    if (cell.indexOf(',') < 0 && (assumePoint || cell.indexOf('.') < 0)) {
      return POINT;
    }
    if (inferredMarks != POINT && inferredMarks != COMMA) {
      source.addRepairs(ReaderOptions.listAlternatives(ReaderOption.DECIMAL, "point", "comma"));
      throw new InputException(
          "%s is ambiguous: it is %s with a decimal point, and %s with a decimal comma"
              .formatted(
                  MessageFormatter.quote(cell),
                  toPlainNotation(cell, POINT),
                  toPlainNotation(cell, COMMA)));
    }
    if (!hasWarned && cell.indexOf(inferredMarks == POINT ? ',' : '.') >= 0) {
      hasWarned = true;
      source.warn(
          "%s is read as %s, because other numbers have a decimal %s; --decimal confirms it"
              .formatted(
                  MessageFormatter.quote(cell),
                  toPlainNotation(cell, inferredMarks),
                  getMarkName(inferredMarks)));
    }
    return inferredMarks;
  }

  private static String getMarkName(int mark) {
    return mark == POINT ? "point" : "comma";
  }

  /// Rewrites `cell`, whose decimal mark is `mark`, with a point and no grouping or percent sign.
  private static String toPlainNotation(String cell, int mark) {
    StringBuilder plain = new StringBuilder();
    for (int index = 0; index < cell.length(); index++) {
      char next = cell.charAt(index);
      switch (next) {
        case '.' -> plain.append(mark == POINT ? "." : "");
        case ',' -> plain.append(mark == COMMA ? "." : "");
        case '%' -> plain.append("/100");
        case '\u2212' -> plain.append('-');
        default -> {
          if (GROUP_SEPARATORS.indexOf(next) < 0) {
            plain.append(next);
          }
        }
      }
    }
    return plain.toString();
  }
}
