package org.multifair.model.internal.parser;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.multifair.model.Estimator;
import org.multifair.model.MixedEstimate;

/// Parses a user's definitions. Each begins a line with its name and a colon, and may span lines.
public final class DefinitionReader {
  // Counted in tokens, so that a valid text stays valid after a journal normalizes its spacing.
  private static final int MAX_TOKENS = 500;
  private static final int MAX_TOKEN_LENGTH = 40;

  /// Also matches invalid names, so that they get a specific error message.
  private static final Pattern HEADER = Pattern.compile("[ \\t]*+([^\\s:#]++)[ \\t]*+:");

  private static final Pattern NAME = Pattern.compile("[A-Za-z][\\w-]*+");

  private static final Pattern ESTIMATE_HEADER =
      Pattern.compile("[ \\t]*+estimate[ \\t]++([^\\s=:#]++)[ \\t]*+=");

  /// A definition of a notion if `separator` is a colon, and otherwise of an estimate.
  private record TokenizedDefinition(Token name, Token separator, List<Token> body) {}

  private DefinitionReader() {}

  /// Returns the canonical form of `name`: `--notion` ignores case, and CSV headers turn - into _.
  public static String normalizeName(String name) {
    return name.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /// Returns the rules by name, in the order of `text`, and adds its estimates to `estimates`.
  ///
  /// @param estimates the estimates that `text` may use, by name
  /// @param isReserved tests a normalized name
  /// @throws org.multifair.model.DefinitionException at a syntax error
  public static Map<String, NotionRule> parseDefinitions(
      String text, Map<String, Estimator> estimates, Predicate<String> isReserved) {
    Map<String, NotionRule> rules = new LinkedHashMap<>();
    Set<String> normalizedNames = new HashSet<>();
    for (TokenizedDefinition definition : tokenizeDefinitions(text)) {
      Token name = definition.name();
      if (definition.separator().is("=")) {
        addEstimate(definition, estimates);
        continue;
      }
      if (isReserved.test(normalizeName(name.text()))) {
        throw name.createError("this name is reserved for a built-in notion; choose another");
      }
      if (!normalizedNames.add(normalizeName(name.text()))) {
        throw name.createError("this name is defined already; choose another");
      }
      requireValidSize(definition);
      rules.put(name.text(), new RuleParser(definition.body(), estimates).parseRule());
    }
    return rules;
  }

  /// Parses `definition` and adds it to `estimates`. Only an equal estimate may repeat a name.
  private static void addEstimate(
      TokenizedDefinition definition, Map<String, Estimator> estimates) {
    Token name = definition.name();
    if (!name.text().matches("[a-z][a-z0-9_]*") || RuleParser.isKeyword(name.text())) {
      throw name.createError(
          "an estimate's name has lower-case letters, digits and _, and must not be a keyword; choose another");
    }
    requireValidSize(definition);
    var estimate =
        new MixedEstimate(
            name.text(), new EstimateParser(definition.body(), estimates).parseFactors());
    if (!estimates.computeIfAbsent(name.text(), _ -> estimate).equals(estimate)) {
      throw name.createError("an estimate has this name already; choose another");
    }
  }

  private static List<TokenizedDefinition> tokenizeDefinitions(String text) {
    List<TokenizedDefinition> definitions = new ArrayList<>();
    int lineNumber = 0;
    for (String line : text.lines().toList()) {
      lineNumber++;
      Matcher header =
          (ESTIMATE_HEADER.matcher(line).lookingAt() ? ESTIMATE_HEADER : HEADER).matcher(line);
      int bodyStart = 0;
      if (header.lookingAt()) {
        Token name = new Token(header.group(1), line, lineNumber, header.start(1));
        if (!NAME.matcher(name.text()).matches() || name.text().length() > MAX_TOKEN_LENGTH) {
          throw name.createError(
              "a name is a letter, then letters, digits, - or _, and %s characters at most"
                  .formatted(MAX_TOKEN_LENGTH));
        }
        bodyStart = header.end();
        definitions.add(
            new TokenizedDefinition(
                name,
                new Token(
                    line.substring(bodyStart - 1, bodyStart), line, lineNumber, bodyStart - 1),
                new ArrayList<>()));
      }
      List<Token> tokens = Token.tokenizeLine(line, lineNumber, bodyStart);
      if (!definitions.isEmpty()) {
        definitions.getLast().body().addAll(tokens);
      } else if (!tokens.isEmpty()) {
        throw tokens.getFirst().createError("begin with a name and a colon, as in \"mine: ...\"");
      }
    }
    if (definitions.isEmpty()) {
      throw new Token("", "", 1, 0)
          .createError("nothing is defined; write a name, a colon and a rule");
    }
    return definitions;
  }

  private static void requireValidSize(TokenizedDefinition definition) {
    List<Token> body = definition.body();
    if (body.isEmpty()) {
      throw definition
          .separator()
          .createEndToken()
          .createError(
              definition.separator().is("=")
                  ? "expected estimates, such as 1/2 * pess + 1/2 * opt"
                  : "expected a rule, such as value(j) >= share(j) * agno(parent)");
    }
    if (body.size() > MAX_TOKENS) {
      throw body.get(MAX_TOKENS)
          .createError(
              "a definition has %s words, numbers and signs at most".formatted(MAX_TOKENS));
    }
    for (Token token : body) {
      if (token.text().length() > MAX_TOKEN_LENGTH) {
        throw token.createError(
            "a word or number has %s characters at most".formatted(MAX_TOKEN_LENGTH));
      }
    }
  }
}
