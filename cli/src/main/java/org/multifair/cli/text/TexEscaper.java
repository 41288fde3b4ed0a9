package org.multifair.cli.text;

import java.text.Normalizer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/// Escapes text for LaTeX, for any engine and font encoding.
public final class TexEscaper {
  /// Defines `\mfchar`, which prints a character under XeLaTeX and LuaLaTeX, else its code point.
  public static final String FALLBACK_MACRO =
      "\\providecommand{\\mfchar}[2]{\\ifdefined\\Umathchar#1\\else{[U+#2]}\\fi}";

  /// Matches the letters, in NFD, that even LaTeX's oldest font encoding has.
  private static final Pattern PORTABLE_LATIN =
      Pattern.compile(
          "[A-Za-z][\\x{300}-\\x{304}\\x{306}-\\x{308}\\x{30A}-\\x{30C}\\x{327}]|[ßæÆœŒøØłŁ–—‘’“”]");

  private static final int END_OF_LATIN_EXTENDED_A = 0x180;

  private TexEscaper() {}

  public static String escape(String text) {
    return Normalizer.normalize(TextFormatter.escape(text), Normalizer.Form.NFC)
        .codePoints()
        .mapToObj(TexEscaper::escapeCodePoint)
        .collect(Collectors.joining());
  }

  /// Returns `text` with a placeholder of the width of each `\mfchar` under pdfLaTeX, to measure
  /// it.
  public static String expandFallbacks(String text) {
    return text.codePoints()
        .mapToObj(codePoint ->
            escapeCodePoint(codePoint).startsWith("\\mfchar")
                ? "[U+00000]"
                : Character.toString(codePoint))
        .collect(Collectors.joining());
  }

  private static String escapeCodePoint(int codePoint) {
    String character = Character.toString(codePoint);
    return switch (codePoint) {
      case '#', '$', '%', '&', '_', '{', '}' -> "\\" + character;
      case '\\' -> "\\textbackslash{}";
      case '^' -> "\\textasciicircum{}";
      case '~' -> "\\textasciitilde{}";
      case '<' -> "\\textless{}";
      case '>' -> "\\textgreater{}";
      case '|' -> "\\textbar{}";
      case '"', '`' -> "\\texttt{\\char" + (codePoint == '"' ? "34" : "18") + "}";
      // Braces prevent ligatures, and parsing as an argument of a preceding line break.
      case '-', '\'', '[', ']', '*' -> "{" + character + "}";
      case '…' -> "\\dots{}";
      case '≈' -> "$\\approx$";
      case '×' -> "$\\times$";
      case '∞' -> "$\\infty$";
      case 'α' -> "$\\alpha$";
      default ->
          codePoint < 0x80 || isPortableLatin(codePoint)
              ? character
              : "\\mfchar{%s}{%04X}".formatted(character, codePoint);
    };
  }

  private static boolean isPortableLatin(int codePoint) {
    String decomposed = Normalizer.normalize(Character.toString(codePoint), Normalizer.Form.NFD);
    return (codePoint < END_OF_LATIN_EXTENDED_A || decomposed.length() == 1)
        && PORTABLE_LATIN.matcher(decomposed).matches();
  }
}
