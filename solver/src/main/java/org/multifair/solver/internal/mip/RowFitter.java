package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.multifair.solver.internal.problem.TooLargeException;

/// Fits rows over nonnegative variables to a backend whose sums must stay below 2^`bits`.
public record RowFitter(LinearModel model, int bits) {

  /// Returns whether the bound and the largest terms of `row` total less than 2^`bits` in absolute
  /// value.
  public boolean fits(Row row) {
    return computeMagnitude(row).bitLength() <= bits;
  }

  /// Returns `row` if it fits, or else a relaxation that does. Throws [TooLargeException] if none
  /// does.
  public Row roundOutward(Row row) {
    Row rounded = row;
    for (int shift = computeMagnitude(row).bitLength() - bits; !fits(rounded); shift++) {
      if (shift > computeMagnitude(row).bitLength()) {
        throw createOverflowException();
      }
      rounded = row.divideRoundingUp(BigInteger.ONE.shiftLeft(shift));
    }
    return rounded;
  }

  /// Adds `row` without rounding: whole if it fits, and otherwise by [#addByDigits].
  public void addExactly(Row row) {
    if (fits(row)) {
      model.addInequality(row);
    } else {
      addByDigits(row);
    }
  }

  /// Adds `row` exactly, as in long addition: one short row per digit, from the lowest. Each passes
  /// on a carry of at most its total divided by the base.
  public void addByDigits(Row row) {
    long maxCarry = 1 + row.terms().stream().mapToLong(term -> getUpperBound(term)).sum();
    int digitBits = bits - 2 - BigInteger.valueOf(maxCarry).bitLength();
    if (digitBits < 1) {
      throw createOverflowException();
    }
    int maxBits = row.bound().abs().bitLength();
    for (Row.Term term : row.terms()) {
      maxBits = Math.max(maxBits, term.coefficient().abs().bitLength());
    }
    int carry = -1;
    for (int shift = 0; shift < maxBits; shift += digitBits) {
      List<Row.Term> digits = new ArrayList<>();
      for (Row.Term term : row.terms()) {
        long digit = getDigit(term.coefficient(), shift, digitBits);
        if (digit != 0) {
          digits.add(Row.Term.of(term.variable(), digit));
        }
      }
      if (carry >= 0) {
        digits.add(Row.Term.of(carry, 1));
      }
      if (shift + digitBits < maxBits) {
        carry =
            model.addVariable(
                "carry" + model.getVariables().size(), (int) -maxCarry, (int) maxCarry);
        digits.add(Row.Term.of(carry, -(1L << digitBits)));
      }
      model.addAtLeast(digits, getDigit(row.bound(), shift, digitBits));
    }
  }

  /// Returns the `digitBits` bits of |`value`| from bit `shift` on, with the sign of `value`.
  private static long getDigit(BigInteger value, int shift, int digitBits) {
    return value.signum() * (value.abs().shiftRight(shift).longValue() & ((1L << digitBits) - 1));
  }

  private BigInteger computeMagnitude(Row row) {
    BigInteger sum = row.bound().abs();
    for (Row.Term term : row.terms()) {
      sum = sum.add(term.coefficient().abs().multiply(BigInteger.valueOf(getUpperBound(term))));
    }
    return sum;
  }

  /// Returns the variable's upper bound, but at least 1, so that every coefficient counts.
  private long getUpperBound(Row.Term term) {
    return Math.max(1, model.getVariables().get(term.variable()).upperBound());
  }

  private TooLargeException createOverflowException() {
    return new TooLargeException("a row overflows the engine's " + bits + "-bit integers");
  }
}
