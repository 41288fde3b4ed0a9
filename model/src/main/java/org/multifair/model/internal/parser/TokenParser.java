package org.multifair.model.internal.parser;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.multifair.model.DefinitionException;

/// The cursor and the common productions of a recursive-descent parser.
abstract class TokenParser {
  private static final int MAX_NESTING_DEPTH = 16;

  /// A word further than this from every keyword gets no spelling suggestion.
  private static final int MAX_EDIT_DISTANCE = 2;

  final List<Token> tokens;
  private int position;
  private int depth;

  /// Requires `tokens` to be non-empty.
  TokenParser(List<Token> tokens) {
    this.tokens = tokens;
  }

  /// Parses `(`, the content and `)`, and returns the content.
  <T> T parseBracketed(Supplier<T> contentParser) {
    if (++depth > MAX_NESTING_DEPTH) {
      throw peekToken()
          .createError("brackets nest " + MAX_NESTING_DEPTH + " deep at most; multiply some out");
    }
    expectToken("(", "expected an opening bracket");
    T content = contentParser.get();
    expectToken(")", "expected a closing bracket");
    depth--;
    return content;
  }

  /// Consumes a key of `choices` and returns its value, or throws a syntax error.
  <T> T parseKeyword(Map<String, T> choices) {
    Token keyword = nextToken();
    T choice = choices.get(keyword.text());
    if (choice == null) {
      throw createKeywordError(keyword, List.copyOf(choices.keySet()));
    }
    return choice;
  }

  /// Returns an error at `token` that suggests the nearest of `keywords`, or lists them all.
  static DefinitionException createKeywordError(Token token, List<String> keywords) {
    String actual = token.text().toLowerCase(Locale.ROOT);
    LevenshteinDistance distance = new LevenshteinDistance(MAX_EDIT_DISTANCE);
    String listed = String.join(", ", keywords.subList(0, keywords.size() - 1));
    return token.createError(
        keywords.stream()
            .filter(keyword ->
                actual.length() > MAX_EDIT_DISTANCE && distance.apply(actual, keyword) >= 0)
            .min(Comparator.comparing(keyword -> distance.apply(actual, keyword)))
            .map(nearest -> "unknown word; did you mean " + nearest + "?")
            .orElse("expected " + listed + " or " + keywords.getLast()));
  }

  /// Parses a decimal. Avoids `Fractions.parse`, whose digit limit the X and Y of a built-in notion
  /// may exceed.
  static BigFraction parseNumber(Token token) {
    BigDecimal value = new BigDecimal(token.text());
    return BigFraction.of(value.unscaledValue(), BigInteger.TEN.pow(value.scale()));
  }

  /// Returns the next token without consuming it; at the end, a token with empty text.
  Token peekToken() {
    return position < tokens.size() ? tokens.get(position) : tokens.getLast().createEndToken();
  }

  /// Returns whether the token at `offset` from the next one is a number.
  boolean isNumberAtOffset(int offset) {
    return position + offset < tokens.size() && tokens.get(position + offset).isNumber();
  }

  Token nextToken() {
    Token token = peekToken();
    position++;
    return token;
  }

  /// Consumes the next token if it equals `text`, and returns whether it did.
  boolean acceptToken(String text) {
    boolean matches = peekToken().is(text);
    if (matches) {
      position++;
    }
    return matches;
  }

  /// Consumes a token equal to `text`, which is empty for the end, or throws with `advice`.
  void expectToken(String text, String advice) {
    if (!acceptToken(text)) {
      throw peekToken().createError(advice);
    }
  }

  /// Parses a positive number, and returns its reciprocal.
  BigFraction parseReciprocal(Token divisor) {
    BigFraction number = parseNumber(divisor);
    if (number.signum() == 0) {
      throw divisor.createError("this divides by zero; use a positive number");
    }
    return number.reciprocal();
  }
}
