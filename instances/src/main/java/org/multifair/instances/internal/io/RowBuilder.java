package org.multifair.instances.internal.io;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.apache.commons.numbers.core.ArithmeticUtils;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;
import org.multifair.model.Valuation;

/// Collects one leaf's utilities, in longs over a common denominator for as long as they fit.
public final class RowBuilder {
  private static final int MAX_LONG_DIGITS = 18;

  private final Source source;
  private final List<Integer> forbidden = new ArrayList<>();
  private final boolean isChores;
  private BitSet missing = new BitSet();
  private long[] numerators = new long[16];
  private long denominator = 1;
  private int size;
  private @Nullable List<BigFraction> bigValues;

  public RowBuilder(Source source) {
    this.source = source;
    isChores = source.getOptions().has(ReaderOption.CHORES);
  }

  /// Adds a number as [Fractions#parse] reads it.
  ///
  /// @throws InputException if it is no number, past a limit, or negative when the user has not
  ///   said what that means
  public void add(String cellText) {
    String text = PrintedDoubles.applyRounding(cellText, source);
    if (bigValues == null && tryAddDecimal(text)) {
      requireUniformSign(Long.signum(numerators[size - 1]), cellText);
      return;
    }
    BigFraction value = Fractions.parse(text);
    if (value.signum() >= 0) {
      requireUniformSign(value.signum(), cellText);
      add(value);
    } else if (source.getOptions().hasValue(ReaderOption.NEGATIVE, "forbidden")) {
      addForbidden();
    } else if (isChores) {
      requireUniformSign(-1, cellText);
      add(value.negate());
    } else if (source.getOptions().hasValue(ReaderOption.NEGATIVE, "zero")) {
      add(BigFraction.ZERO);
    } else {
      source.addRepairs(
          List.of(
              ReaderOptions.of(ReaderOption.CHORES, ""),
              ReaderOptions.of(ReaderOption.NEGATIVE, "zero"),
              ReaderOptions.of(ReaderOption.NEGATIVE, "forbidden")));
      throw new InputException(
          "the number %s is negative; --chores reads numbers of which none is positive as costs, and among positive numbers --negative says whether it is 0 or forbids the item"
              .formatted(MessageFormatter.quote(cellText)));
    }
  }

  private void requireUniformSign(int sign, String cellText) {
    if (isChores && sign != 0 && !source.recordCostSign(sign)) {
      throw new InputException(
          "%s and an earlier number have opposite signs; an instance has goods or chores, not both"
              .formatted(MessageFormatter.quote(cellText)));
    }
  }

  /// Adds an item without a number: a utility of 0, or a missing cost.
  public void addMissing() {
    missing.set(size);
    add(BigFraction.ZERO);
  }

  /// Adds an item that the leaf may not get.
  public void addForbidden() {
    forbidden.add(size);
    addMissing();
  }

  public void add(BigFraction value) {
    if (bigValues == null) {
      BigInteger valueNumerator = value.getNumerator().abs();
      BigInteger valueDenominator = value.getDenominator().abs();
      if (Math.max(valueNumerator.bitLength(), valueDenominator.bitLength()) < Long.SIZE
          && tryAddFraction(valueNumerator.longValue(), valueDenominator.longValue())) {
        return;
      }
      bigValues = new ArrayList<>();
      for (int item = 0; item < size; item++) {
        bigValues.add(BigFraction.of(numerators[item], denominator));
      }
    }
    bigValues.add(value);
    size++;
  }

  public int size() {
    return size;
  }

  /// Returns the row, and resets the builder for the next one.
  public LeafRow build() {
    Valuation utilities =
        bigValues == null
            ? Valuation.of(Arrays.copyOf(numerators, size), denominator)
            : Valuation.of(bigValues);
    LeafRow row = new LeafRow(utilities, List.copyOf(forbidden), missing);
    missing = new BitSet();
    forbidden.clear();
    size = 0;
    denominator = 1;
    bigValues = null;
    return row;
  }

  /// Adds an unsigned decimal that fits in a long, and returns whether it did.
  private boolean tryAddDecimal(String text) {
    if (text.isEmpty() || text.length() > MAX_LONG_DIGITS) {
      return false;
    }
    long digits = 0;
    long powerOfTen = 0;
    for (int index = 0; index < text.length(); index++) {
      char next = text.charAt(index);
      if (next >= '0' && next <= '9') {
        digits = digits * 10 + (next - '0');
        powerOfTen *= 10;
      } else if (next == '.' && powerOfTen == 0 && index > 0) {
        powerOfTen = 1;
      } else {
        return false;
      }
    }
    return tryAddFraction(digits, Math.max(powerOfTen, 1));
  }

  /// Adds the fraction; on overflow, returns false with every earlier value intact.
  private boolean tryAddFraction(long valueNumerator, long valueDenominator) {
    long scaled = valueNumerator;
    try {
      if (valueDenominator != denominator) {
        if (denominator % valueDenominator != 0) {
          rescaleNumerators(ArithmeticUtils.lcm(denominator, valueDenominator));
        }
        scaled = Math.multiplyExact(valueNumerator, denominator / valueDenominator);
      }
    } catch (ArithmeticException overflow) {
      return false;
    }
    if (size == numerators.length) {
      numerators = Arrays.copyOf(numerators, 2 * size);
    }
    numerators[size++] = scaled;
    return true;
  }

  private void rescaleNumerators(long newDenominator) {
    long[] scaled = new long[numerators.length];
    for (int item = 0; item < size; item++) {
      scaled[item] = Math.multiplyExact(numerators[item], newDenominator / denominator);
    }
    numerators = scaled;
    denominator = newDenominator;
  }
}
