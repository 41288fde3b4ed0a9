package org.multifair.model.internal.parser;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Amount.Part;
import org.multifair.model.Estimator;
import org.multifair.model.MixedEstimate;
import org.multifair.model.internal.parser.NotionRule.Rivals;
import org.multifair.model.internal.parser.TermPattern.Factor;

/// A recursive-descent parser for what follows a notion's name.
///
/// ```
/// rule       = ["for" "k" "in" range ":"] inequality {"or" inequality}
/// range      = "siblings" ["(" "parent" ")"] | "cousins" | "leaves"
/// inequality = sum (">=" | "<=") sum
/// sum        = product {"+" product}
/// product    = operand {"*" operand | "/" (number | "w" "(" node ")")}
/// operand    = number | "share" "(" node ")" | "(" sum ")" | goods | part "(" count "," goods ")"
///            | ("mms" | "pmms") "(" estimate ")"
/// goods      = ("value" | "cost") "(" node ")" | estimate "(" node ["outside" node] ")"
/// ```
///
/// A product holds goods once, so multiplying out never adds terms.
final class RuleParser extends TokenParser {
  /// The maximum `count` argument of a part, such as `highest`.
  private static final int MAX_GOOD_COUNT = 100_000;

  private static final List<String> RECEIVED_KEYWORDS = List.of("value", "cost");
  private static final Map<String, Part> PARTS = indexByKeyword(Part.values());

  private static final Map<String, Role> ROLES = indexByKeyword(Role.values());
  private static final Map<String, Rivals> RANGES =
      indexByKeyword(Rivals.SIBLINGS, Rivals.LEAVES, Rivals.COUSINS);

  /// The basic and the defined estimates, by keyword.
  private final Map<String, Estimator> estimates;

  private boolean isRightSide;
  private Rivals rivals = Rivals.PARENT;

  /// The value of a subexpression: a sum of `terms` or, if there are none, only a scalar `factor`.
  private record Operand(List<TermPattern> terms, Factor factor) {
    static Operand of(Factor factor) {
      return new Operand(List.of(), factor);
    }

    static Operand of(List<TermPattern> terms) {
      return new Operand(terms, Factor.ONE);
    }

    Operand multiply(Operand other, Token location) {
      if (terms.isEmpty()) {
        return other.terms.isEmpty()
            ? of(factor.multiply(other.factor, location))
            : other.multiply(this, location);
      }
      if (!other.terms.isEmpty()) {
        throw location.createError(
            "goods cannot multiply goods; use a number or share(j) as the factor");
      }
      return of(terms.stream().map(term -> term.multiply(other.factor, location)).toList());
    }
  }

  /// Requires `tokens` to be non-empty.
  RuleParser(List<Token> tokens, Map<String, Estimator> estimates) {
    super(tokens);
    this.estimates = estimates;
  }

  /// Returns whether `word` has a meaning in a rule, so that it cannot name an estimate.
  static boolean isKeyword(String word) {
    return RECEIVED_KEYWORDS.contains(word)
        || PARTS.containsKey(word)
        || ROLES.containsKey(word)
        || RANGES.containsKey(word)
        || List.of("for", "in", "or", "and", "outside", "w", "share", "mms", "pmms", "estimate")
            .contains(word);
  }

  private List<String> getGoodsKeywords() {
    return Stream.concat(RECEIVED_KEYWORDS.stream(), estimates.keySet().stream()).toList();
  }

  @SafeVarargs
  private static <T extends Enum<T>> Map<String, T> indexByKeyword(T... constants) {
    Map<String, T> keywords = new LinkedHashMap<>();
    for (T constant : constants) {
      keywords.put(constant.toString(), constant);
    }
    return keywords;
  }

  NotionRule parseRule() {
    if (acceptToken("for")) {
      String example = ", as in \"for k in siblings:\"";
      expectToken("k", "expected k" + example);
      expectToken("in", "expected \"in\"" + example);
      rivals = parseKeyword(RANGES);
      if (rivals == Rivals.SIBLINGS && peekToken().is("(")) {
        rivals = parseBracketed(this::parseSiblingsArgument);
      }
      expectToken(":", "expected a colon" + example);
    }
    List<List<TermPattern>> sides = new ArrayList<>();
    do {
      isRightSide = false;
      List<TermPattern> left = parseSide();
      boolean isSwapped = acceptToken("<=");
      if (!isSwapped) {
        expectToken(">=", "expected >= or <= and the right-hand side, or +, * or /");
      }
      isRightSide = true;
      List<TermPattern> right = parseSide();
      sides.addAll(isSwapped ? List.of(right, left) : List.of(left, right));
    } while (acceptToken("or"));
    if (peekToken().is("and")) {
      throw peekToken()
          .createError("to require both, define two notions and join their names with +");
    }
    expectToken(
        "",
        peekToken().is(")") ? "unmatched closing bracket" : "expected +, *, /, \"or\" or the end");
    List<MixedEstimate> mixedEstimates =
        tokens.stream()
            .map(token -> estimates.get(token.text()))
            .filter(MixedEstimate.class::isInstance)
            .map(MixedEstimate.class::cast)
            .distinct()
            .toList();
    return new NotionRule(Token.formatTokens(tokens), rivals, sides, mixedEstimates);
  }

  private Rivals parseSiblingsArgument() {
    return parseKeyword(
        new TreeMap<>(Map.of("j", Rivals.SIBLINGS, "parent", Rivals.PARENT_SIBLINGS)));
  }

  /// Parses one side of an inequality, and omits the terms whose constant is 0.
  private List<TermPattern> parseSide() {
    Token start = peekToken();
    return requireTerms(parseSum(), start).stream()
        .filter(term -> term.factor().constant().signum() > 0)
        .toList();
  }

  private Operand parseSum() {
    Token start = peekToken();
    Operand first = parseProduct();
    if (!peekToken().is("+")) {
      return first;
    }
    List<TermPattern> terms = new ArrayList<>(requireTerms(first, start));
    while (acceptToken("+")) {
      Token addend = peekToken();
      terms.addAll(requireTerms(parseProduct(), addend));
    }
    return Operand.of(terms);
  }

  private static List<TermPattern> requireTerms(Operand operand, Token start) {
    if (operand.terms().isEmpty()) {
      throw start.createError(
          "a factor cannot stand alone; multiply goods by it, as in 1/2 * agno(j)");
    }
    return operand.terms();
  }

  private Operand parseProduct() {
    Operand product = parseOperand();
    while (peekToken().is("*") || peekToken().is("/")) {
      boolean isDivision = nextToken().is("/");
      Token location = peekToken();
      product =
          product.multiply(isDivision ? Operand.of(parseDivisor()) : parseOperand(), location);
    }
    return product;
  }

  /// Parses a divisor, and returns its reciprocal.
  private Factor parseDivisor() {
    Token divisor = nextToken();
    if (divisor.is("w")) {
      return new Factor(BigFraction.ONE, parseBracketed(this::parseRole), null);
    }
    if (!divisor.isNumber()) {
      throw divisor.createError("only a number or a weight divides, as in / 2 or / w(j)");
    }
    if (peekToken().is("/")
        && peekToken().column() == divisor.createEndToken().column()
        && isNumberAtOffset(1)) {
      throw divisor.createError(
          "dividing by a fraction is ambiguous; multiply by its reciprocal, as in * 4/3");
    }
    return Factor.of(parseReciprocal(divisor));
  }

  private Operand parseOperand() {
    Token token = peekToken();
    if (token.is("(")) {
      return parseBracketed(this::parseSum);
    }
    if (getGoodsKeywords().contains(token.text())) {
      return Operand.of(
          List.of(new TermPattern(parseGoods(), Part.WITHOUT_HIGHEST, 0, Factor.ONE)));
    }
    nextToken();
    if (token.isNumber()) {
      return Operand.of(Factor.of(parseNumber(token)));
    }
    if (token.is("share")) {
      return Operand.of(new Factor(BigFraction.ONE, null, parseBracketed(this::parseRole)));
    }
    if (token.is("mms") || token.is("pmms")) {
      return Operand.of(
          List.of(new TermPattern(parseMaximinShare(token), Part.WITHOUT_HIGHEST, 0, Factor.ONE)));
    }
    if (token.is("w")) {
      throw token.createError("a weight can only divide; divide the other side by it instead");
    }
    Part part = PARTS.get(token.text());
    if (part == null) {
      Stream<String> keywords = Stream.concat(getGoodsKeywords().stream(), PARTS.keySet().stream());
      throw createKeywordError(
          token, Stream.concat(keywords, Stream.of("share", "mms", "pmms")).toList());
    }
    TermPattern term = parseBracketed(() -> parsePartArguments(part, token.text()));
    return Operand.of(List.of(term));
  }

  private GoodsPattern parseMaximinShare(Token keyword) {
    if (!isRightSide) {
      throw keyword.createError("a maximin share must be to the right of >= or <=");
    }
    if (keyword.is("pmms") && rivals != Rivals.SIBLINGS) {
      throw keyword.createError("pmms compares two siblings; begin with \"for k in siblings:\"");
    }
    return new GoodsPattern.MaximinShare(
        parseBracketed(() -> parseKeyword(estimates)), keyword.is("pmms"));
  }

  private TermPattern parsePartArguments(Part part, String keyword) {
    String example = ", as in " + keyword + "(1, agno(j))";
    Token count = nextToken();
    if (!count.text().matches("\\d+")) {
      throw count.createError("expected a whole number of goods" + example);
    }
    if (new BigInteger(count.text()).compareTo(BigInteger.valueOf(MAX_GOOD_COUNT)) > 0) {
      throw count.createError("the number of goods must be at most " + MAX_GOOD_COUNT);
    }
    expectToken(",", "expected a comma and the goods" + example);
    return new TermPattern(parseGoods(), part, Integer.parseInt(count.text()), Factor.ONE);
  }

  private GoodsPattern parseGoods() {
    Token keyword = nextToken();
    if (RECEIVED_KEYWORDS.contains(keyword.text())) {
      return parseBracketed(this::parseReceived);
    }
    Estimator estimate = estimates.get(keyword.text());
    if (estimate == null) {
      throw createKeywordError(keyword, getGoodsKeywords());
    }
    return parseBracketed(() -> parseEstimated(estimate));
  }

  private GoodsPattern parseReceived() {
    Role holder = parseRole();
    if (peekToken().is("outside")) {
      throw peekToken()
          .createError("only an estimate can exclude goods, as in agno(parent outside j)");
    }
    return new GoodsPattern.Received(holder);
  }

  private GoodsPattern parseEstimated(Estimator estimate) {
    Token start = peekToken();
    Role holder = parseRole();
    if (!acceptToken("outside")) {
      return new GoodsPattern.Estimated(estimate, holder, null);
    }
    Role except = parseRole();
    // The excluded node must be a descendant of the holder, which an arbitrary leaf k is not.
    boolean isDescendant =
        switch (except) {
          case J -> holder == Role.PARENT || holder == Role.ROOT;
          case K -> holder == Role.ROOT || (holder == Role.PARENT && rivals == Rivals.SIBLINGS);
          case PARENT -> holder == Role.ROOT && rivals == Rivals.PARENT_SIBLINGS;
          case ROOT -> false;
        };
    if (!isDescendant) {
      throw start.createError(
          "write \"parent outside j\", \"root outside j\" or, among siblings, \"parent outside k\"; \"root outside parent\" requires \"for k in siblings(parent):\"");
    }
    return new GoodsPattern.Estimated(estimate, holder, except);
  }

  private Role parseRole() {
    if (peekToken().is("k") && rivals == Rivals.PARENT) {
      throw peekToken()
          .createError("k is undefined; begin with \"for k in siblings:\" or \"for k in leaves:\"");
    }
    return parseKeyword(ROLES);
  }
}
