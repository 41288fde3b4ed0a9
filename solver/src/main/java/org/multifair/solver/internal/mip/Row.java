package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.multifair.model.math.Rationals;

/// The inequality `sum of coefficient * variable >= bound`, over integers of any size.
public record Row(List<Term> terms, BigInteger bound) {
  /// A variable's index in the model, and its coefficient.
  public record Term(int variable, BigInteger coefficient) {
    public static Term of(int variable, long coefficient) {
      return new Term(variable, BigInteger.valueOf(coefficient));
    }

    public Term times(BigInteger factor) {
      return new Term(variable, coefficient.multiply(factor));
    }

    public Term negate() {
      return new Term(variable, coefficient.negate());
    }
  }

  /// Combines the terms of each variable into one, as backends and exports require.
  public static List<Term> mergeTerms(List<Term> terms) {
    Map<Integer, BigInteger> sums = new LinkedHashMap<>();
    terms.forEach(term -> sums.merge(term.variable(), term.coefficient(), BigInteger::add));
    List<Term> merged = new ArrayList<>(sums.size());
    sums.forEach((variable, sum) -> merged.add(new Term(variable, sum)));
    merged.removeIf(term -> term.coefficient().signum() == 0);
    return merged;
  }

  /// Divides by the GCD of the coefficients, which preserves the integer solutions.
  public Row reduce() {
    BigInteger divisor = BigInteger.ZERO;
    for (int i = 0; i < terms.size() && !divisor.equals(BigInteger.ONE); i++) {
      divisor = divisor.gcd(terms.get(i).coefficient());
    }
    return divideRoundingUp(divisor.max(BigInteger.ONE));
  }

  /// Divides by `divisor` and rounds up (a Chvátal-Gomory cut). It keeps every solution in
  /// nonnegative integers, since the left side only grows and remains an integer.
  public Row divideRoundingUp(BigInteger divisor) {
    List<Term> quotients = new ArrayList<>(terms.size());
    for (Term term : terms) {
      BigInteger coefficient = Rationals.ceiling(term.coefficient(), divisor);
      if (coefficient.signum() != 0) {
        quotients.add(new Term(term.variable(), coefficient));
      }
    }
    return new Row(quotients, Rationals.ceiling(bound, divisor));
  }
}
