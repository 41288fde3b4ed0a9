package org.multifair.model.internal.parser;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.multifair.model.DefinitionException;

/// A word, number or operator, with its location. Tokens are ASCII, so a definition's text is safe
/// in any output, and a caret aligns with it.
///
/// @param text empty for the end of a definition
/// @param lineNumber one-based
/// @param column zero-based
record Token(String text, String sourceLine, int lineNumber, int column) {
  private static final Pattern TOKEN_PATTERN =
      Pattern.compile("[ \\t]*+(?:([A-Za-z]\\w*+|\\d++(?:\\.\\d++)?+|[<>]=|[():,+*/])|(#|\\z))?+");

  /// Returns the tokens of `sourceLine` from `startColumn` up to any comment.
  static List<Token> tokenizeLine(String sourceLine, int lineNumber, int startColumn) {
    List<Token> tokens = new ArrayList<>();
    Matcher matcher = TOKEN_PATTERN.matcher(sourceLine);
    for (int position = startColumn;
        matcher.find(position) && matcher.group(2) == null;
        position = matcher.end()) {
      if (matcher.group(1) == null) {
        throw new Token("", sourceLine, lineNumber, matcher.end())
            .createError(getAdviceForCharacter(sourceLine.charAt(matcher.end())));
      }
      tokens.add(new Token(matcher.group(1), sourceLine, lineNumber, matcher.start(1)));
    }
    return tokens;
  }

  private static String getAdviceForCharacter(char character) {
    return switch (character) {
      case '-', '−' ->
          "nothing can be subtracted; add it to the other side, or use without_highest";
      case '<', '>', '=', '≤', '≥' -> "write >= or <=, which are the only comparisons";
      case '×', '·' -> "write * to multiply";
      case '[', ']', '{', '}' -> "write round brackets";
      case '.' -> "write a decimal with digits on both sides of its point, as in 0.5";
      default ->
          "a definition cannot contain the character U+%04X; remove it".formatted((int) character);
    };
  }

  /// Formats `tokens` on one line with canonical spacing.
  static String formatTokens(List<Token> tokens) {
    StringBuilder text = new StringBuilder();
    Token previous = null;
    for (Token token : tokens) {
      if (previous != null && !previous.omitsSpaceBefore(token)) {
        text.append(' ');
      }
      text.append(token.text);
      previous = token;
    }
    // A number that divides keeps its spaces, or "/ 3 / 4" would look like a division by 3/4.
    return text.toString().replaceAll("(?<![\\w.]|/ )([\\d.]+) / (?=\\d)", "$1/");
  }

  private boolean omitsSpaceBefore(Token next) {
    boolean isCall = next.is("(") && isWord() && !is("or");
    return isCall || is("(") || next.is(")") || next.is(",") || next.is(":");
  }

  boolean is(String expected) {
    return text.equals(expected);
  }

  boolean isWord() {
    return !text.isEmpty() && Character.isLetter(text.charAt(0));
  }

  boolean isNumber() {
    return !text.isEmpty() && Character.isDigit(text.charAt(0));
  }

  /// Returns the empty token just after this one.
  Token createEndToken() {
    return new Token("", sourceLine, lineNumber, column + text.length());
  }

  DefinitionException createError(String advice) {
    return new DefinitionException(sourceLine, lineNumber, column, advice);
  }
}
