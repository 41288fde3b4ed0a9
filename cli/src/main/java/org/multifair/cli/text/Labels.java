package org.multifair.cli.text;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Alpha;

/// Formats names and numbers for the limited space of a picture or a web page.
public final class Labels {
  private Labels() {}

  /// Returns `text`, escaped and cut to `maxLength` code points. The middle is removed, because
  /// names often differ only at the end.
  public static String truncate(String text, int maxLength) {
    String escaped = TextFormatter.escape(text);
    if (escaped.codePointCount(0, escaped.length()) <= maxLength) {
      return escaped;
    }
    int tailLength = maxLength / 3;
    return escaped.substring(0, escaped.offsetByCodePoints(0, maxLength - tailLength - 1))
        + "…"
        + escaped.substring(escaped.offsetByCodePoints(escaped.length(), -tailLength));
  }

  /// Returns `text` escaped for an element or an attribute of HTML or SVG.
  public static String escapeXml(String text) {
    return TextFormatter.escape(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  /// Returns `value` exactly if that is short; otherwise rounded down, after "≈".
  public static String formatNumber(BigFraction value) {
    return TextFormatter.formatToFit(value, 7, 4);
  }

  public static String formatAlpha(Alpha alpha) {
    return alpha.isInfinite() ? "∞" : formatNumber(alpha.fraction());
  }

  /// Returns "w = 3", or "w ≈ 0.1234" if `number` starts with "≈".
  public static String formatEquation(String symbol, String number) {
    return symbol + (number.startsWith("≈") ? " ≈ " + number.substring(1) : " = " + number);
  }

  /// Joins `words` with spaces into lines of at most `maxLength` characters, but splits no word.
  public static List<String> wrapWords(List<String> words, int maxLength) {
    List<String> lines = new ArrayList<>();
    for (String word : words) {
      int lastIndex = lines.size() - 1;
      if (lastIndex >= 0 && lines.get(lastIndex).length() + word.length() < maxLength) {
        lines.set(lastIndex, lines.get(lastIndex) + " " + word);
      } else {
        lines.add(word);
      }
    }
    return lines;
  }

  /// Returns a high estimate of the width of `text` in a sans-serif font, in the unit of
  /// `fontSize`.
  public static int estimateWidth(String text, double fontSize) {
    return (int) Math.ceil(fontSize * text.codePoints().mapToDouble(Labels::estimateEmWidth).sum());
  }

  private static double estimateEmWidth(int codePoint) {
    if (codePoint >= 0x1100 || "mwMW@%".indexOf(codePoint) >= 0) {
      return 1;
    }
    if (" ,.:;'|/()fijlrtI".indexOf(codePoint) >= 0) {
      return 0.37;
    }
    if ("<>=+#&~^".indexOf(codePoint) >= 0) {
      return 0.85;
    }
    return Character.isLowerCase(codePoint) || Character.isDigit(codePoint) ? 0.62 : 0.76;
  }
}
