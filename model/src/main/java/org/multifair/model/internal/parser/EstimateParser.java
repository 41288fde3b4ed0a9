package org.multifair.model.internal.parser;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Estimate;
import org.multifair.model.Estimator;

/// A recursive-descent parser for a linear combination of estimates.
///
/// ```
/// sum     = product {"+" product}
/// product = {number ("*" | "/")} (estimate | "(" sum ")") {("*" | "/") number}
/// ```
final class EstimateParser extends TokenParser {
  private final Map<String, Estimator> estimates;

  EstimateParser(List<Token> tokens, Map<String, Estimator> estimates) {
    super(tokens);
    this.estimates = estimates;
  }

  /// Returns the positive factor of each basic estimate.
  Map<Estimate, BigFraction> parseFactors() {
    Map<Estimate, BigFraction> factors = parseSum();
    expectToken("", "expected +, * or the end, as in 1/2 * pess + 1/2 * opt");
    return factors;
  }

  private Map<Estimate, BigFraction> parseSum() {
    Map<Estimate, BigFraction> sum = new EnumMap<>(Estimate.class);
    do {
      parseProduct().forEach((estimate, factor) -> sum.merge(estimate, factor, BigFraction::add));
    } while (acceptToken("+"));
    return sum;
  }

  private Map<Estimate, BigFraction> parseProduct() {
    Token start = peekToken();
    Map<Estimate, BigFraction> product = new EnumMap<>(Estimate.class);
    BigFraction scalar = BigFraction.ONE;
    for (boolean isDivisor = false; ; isDivisor = nextToken().is("/")) {
      if (peekToken().isNumber()) {
        Token number = nextToken();
        scalar = scalar.multiply(isDivisor ? parseReciprocal(number) : parseNumber(number));
      } else if (isDivisor || !product.isEmpty()) {
        throw peekToken().createError("expected a number, since only a number scales an estimate");
      } else {
        product.putAll(
            peekToken().is("(")
                ? parseBracketed(this::parseSum)
                : parseKeyword(estimates).factors());
      }
      if (!peekToken().is("*") && !peekToken().is("/")) {
        break;
      }
    }
    if (product.isEmpty() || scalar.signum() == 0) {
      throw start.createError("expected an estimate with a positive factor, as in 1/2 * pess");
    }
    BigFraction factor = scalar;
    product.replaceAll((_, value) -> value.multiply(factor));
    return product;
  }
}
