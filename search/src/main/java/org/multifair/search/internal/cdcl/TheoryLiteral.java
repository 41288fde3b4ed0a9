package org.multifair.search.internal.cdcl;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Map;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.DefectException;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;

/// An atom as a sparse row, with both exact and floating-point coefficients.
final class TheoryLiteral {
  /// The pseudo-literal of a sign constraint x ≥ 0, which always holds.
  private static final int SIGN = -1;

  final Formula.Atom atom;
  final int literal;
  final int[] variables;
  final BigInteger[] coefficients;

  /// The coefficients divided by their Euclidean [#norm].
  final double[] normalized;

  final double norm;

  /// The bound on the normalized sum. Solutions can be scaled, so "> 0" is encoded as "≥ 1".
  final double lowerBound;

  TheoryLiteral(Formula.Atom atom, int literal) {
    this.atom = atom;
    this.literal = literal;
    Map<Integer, BigFraction> terms = atom.sum().getPlainTerms();
    variables = terms.keySet().stream().mapToInt(Integer::intValue).sorted().toArray();
    coefficients =
        Arrays.stream(variables)
            .mapToObj(terms::get)
            .map(TheoryLiteral::toInteger)
            .toArray(BigInteger[]::new);
    norm = Arrays.stream(coefficients).mapToDouble(BigInteger::doubleValue).reduce(0, Math::hypot);
    normalized =
        Arrays.stream(coefficients).mapToDouble(each -> each.doubleValue() / norm).toArray();
    lowerBound = atom.strict() ? 1 / norm : 0;
  }

  static TheoryLiteral ofSignConstraint(int variable) {
    return new TheoryLiteral(new Formula.Atom(LinearForm.ofVariable(variable), false), SIGN);
  }

  boolean isSignConstraint() {
    return literal == SIGN;
  }

  private static BigInteger toInteger(BigFraction coefficient) {
    BigInteger[] parts =
        coefficient.getNumerator().divideAndRemainder(coefficient.getDenominator());
    if (parts[1].signum() != 0) {
      throw new DefectException("coefficient must be an integer, but was " + coefficient);
    }
    return parts[0];
  }
}
