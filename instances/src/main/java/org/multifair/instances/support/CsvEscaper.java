package org.multifair.instances.support;

import java.util.regex.Pattern;

/// Escapes text for CSV so that a spreadsheet displays it and never evaluates it as a formula.
public final class CsvEscaper {
  private static final Pattern FORMULA_PREFIX = Pattern.compile("'*+[=+\\-@\t\r]");
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[,;\"\t\r\n]|^[\\s#]|\\s$");

  private CsvEscaper() {}

  /// Returns the cell for `text`, with a leading apostrophe if it would be a formula.
  public static String escape(String text) {
    return quote(isFormula(text) ? "'" + text : text);
  }

  /// Returns whether `text` starts like a formula, after any apostrophes.
  public static boolean isFormula(String text) {
    return FORMULA_PREFIX.matcher(text).lookingAt();
  }

  /// Puts `text` in double quotes if a CSV parser would otherwise change it.
  public static String quote(String text) {
    return NEEDS_QUOTES.matcher(text).find() ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }
}
