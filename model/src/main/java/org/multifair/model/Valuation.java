package org.multifair.model;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.ArithmeticUtils;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.internal.storage.CopyTable;
import org.multifair.model.internal.storage.Numerators;

/// An additive valuation: one non-negative rational per good. Immutable.
///
/// The values are integers over their least common denominator, stored in longs when their sum fits
/// in one, so that comparing and adding them is exact and fast. Copies of an item share one value.
public final class Valuation {
  private static final long MAX_BITS = 1L << 30;

  /// The numerators, unless their sum overflows a long; [#bigValues] then has them.
  private final Numerators longValues;

  private final BigInteger @Nullable [] bigValues;
  private final BigInteger denominator;

  /// The denominator if it and the numerators are longs, otherwise 0.
  private final long smallDenominator;

  /// Maps a good to its stored value; null if each good has its own.
  private final @Nullable CopyTable copyTable;

  private Valuation(
      Numerators longValues, BigInteger @Nullable [] bigValues, BigInteger denominator) {
    this(longValues, bigValues, denominator, null);
  }

  private Valuation(
      Numerators longValues,
      BigInteger @Nullable [] bigValues,
      BigInteger denominator,
      @Nullable CopyTable copyTable) {
    this.copyTable = copyTable;
    this.longValues = longValues;
    this.bigValues = bigValues;
    this.denominator = denominator;
    boolean fits = bigValues == null && denominator.bitLength() < Long.SIZE;
    smallDenominator = fits ? denominator.longValue() : 0;
  }

  public static Valuation of(long... values) {
    return of(values, 1);
  }

  /// Returns the valuation with the values `numerators[index] / denominator`.
  public static Valuation of(long[] numerators, long denominator) {
    if (denominator <= 0) {
      throw new InputException("denominator must be positive, but was " + denominator);
    }
    return ofReduced(numerators, BigInteger.valueOf(denominator));
  }

  public static Valuation of(List<BigFraction> values) {
    BigInteger lcm = BigInteger.ONE;
    for (BigFraction value : values) {
      lcm = Fractions.lcm(lcm, value.getDenominator().abs());
      if ((long) lcm.bitLength() * values.size() > MAX_BITS) {
        throw new InputException(
            values.size() + " utilities exceed 128 MB over their common denominator; round them");
      }
    }
    BigInteger[] numerators = new BigInteger[values.size()];
    int index = 0;
    for (BigFraction value : values) {
      numerators[index++] = value.getNumerator().multiply(lcm.divide(value.getDenominator()));
    }
    return ofReduced(numerators, lcm);
  }

  /// Returns `numerators[index] / denominator` in lowest terms. Throws for a negative value.
  static Valuation ofReduced(long[] numerators, BigInteger denominator) {
    long sum = 0;
    long signBits = denominator.bitLength() < Long.SIZE ? 0 : -1;
    for (long numerator : numerators) {
      sum += numerator;
      signBits |= sum | numerator;
    }
    if (signBits < 0) {
      return ofReduced(
          Arrays.stream(numerators).mapToObj(BigInteger::valueOf).toArray(BigInteger[]::new),
          denominator);
    }
    long divisor = denominator.longValue();
    for (int index = 0; index < numerators.length && divisor > 1; index++) {
      divisor = ArithmeticUtils.gcd(divisor, numerators[index]);
    }
    if (divisor == 1) {
      return new Valuation(new Numerators(numerators), null, denominator);
    }
    long[] quotients = new long[numerators.length];
    for (int index = 0; index < numerators.length; index++) {
      quotients[index] = numerators[index] / divisor;
    }
    return new Valuation(
        new Numerators(quotients), null, BigInteger.valueOf(denominator.longValue() / divisor));
  }

  /// Reduces the values to lowest terms. Takes ownership of `numerators`.
  static Valuation ofReduced(BigInteger[] numerators, BigInteger denominator) {
    BigInteger divisor = denominator;
    BigInteger sum = BigInteger.ZERO;
    for (int index = 0; index < numerators.length; index++) {
      if (numerators[index].signum() < 0) {
        throw new InputException("the utility of item " + (index + 1) + " is negative");
      }
      sum = sum.add(numerators[index]);
      if (divisor.bitLength() > 1) {
        divisor = divisor.gcd(numerators[index]);
      }
    }
    for (int index = 0; index < numerators.length && divisor.bitLength() > 1; index++) {
      numerators[index] = numerators[index].divide(divisor);
    }
    if (sum.divide(divisor).bitLength() >= Long.SIZE) {
      return new Valuation(Numerators.EMPTY, numerators, denominator.divide(divisor));
    }
    long[] longs = Arrays.stream(numerators).mapToLong(BigInteger::longValue).toArray();
    return new Valuation(new Numerators(longs), null, denominator.divide(divisor));
  }

  /// Returns the valuation of all the goods in `table`, given this one of its distinct items.
  Valuation withCopies(@Nullable CopyTable table) {
    if (table == null) {
      return this;
    }
    Valuation stored = copyTable == null ? this : expandCopies();
    return new Valuation(stored.longValues, stored.bigValues, denominator, table);
  }

  /// Returns the valuation of the distinct items: the inverse of [#withCopies].
  Valuation withoutCopies() {
    return copyTable == null ? this : new Valuation(longValues, bigValues, denominator);
  }

  @Nullable CopyTable getCopyTable() {
    return copyTable;
  }

  private Valuation expandCopies() {
    return select(IntStream.range(0, size()).toArray());
  }

  private int toStorageIndex(int index) {
    return copyTable == null ? index : copyTable.getItemIndex(index);
  }

  /// Returns [#numerator] as a long. Requires [#getMaxBitLength] below 64.
  long getSmallNumerator(int index) {
    return longValues.get(toStorageIndex(index));
  }

  /// Returns the number of goods.
  public int size() {
    if (copyTable != null) {
      return copyTable.getGoodCount();
    }
    return bigValues == null ? longValues.size() : bigValues.length;
  }

  public BigFraction get(int index) {
    return BigFraction.of(numerator(index), denominator);
  }

  /// Returns the value of a bundle of `indices`, which must be distinct.
  public BigFraction sum(int... indices) {
    return BigFraction.of(sumNumerators(indices, null, 0, indices.length), denominator);
  }

  /// Returns the value of all the goods.
  public BigFraction total() {
    if (copyTable == null) {
      return sum(IntStream.range(0, size()).toArray());
    }
    int[] counts =
        IntStream.range(0, copyTable.getItemCount()).map(copyTable::getCopyCount).toArray();
    return BigFraction.of(
        sumNumerators(copyTable.getFirstGoods(), counts, 0, counts.length), denominator);
  }

  /// Returns the value at `index`, multiplied by [#denominator].
  public BigInteger numerator(int index) {
    return bigValues == null
        ? BigInteger.valueOf(getSmallNumerator(index))
        : bigValues[toStorageIndex(index)];
  }

  /// Returns the least common denominator of the values.
  public BigInteger denominator() {
    return denominator;
  }

  /// Compares the values at `index` and `otherIndex` exactly.
  public int compare(int index, int otherIndex) {
    return bigValues == null
        ? Long.compare(getSmallNumerator(index), getSmallNumerator(otherIndex))
        : bigValues[toStorageIndex(index)].compareTo(bigValues[toStorageIndex(otherIndex)]);
  }

  /// Compares this valuation at `index` with `other` at `otherIndex` exactly.
  public int compare(int index, Valuation other, int otherIndex) {
    long scale = other.smallDenominator;
    long otherScale = smallDenominator;
    if (scale == 0 || otherScale == 0) {
      return numerator(index)
          .multiply(other.denominator)
          .compareTo(other.numerator(otherIndex).multiply(denominator));
    }
    long value = getSmallNumerator(index);
    long otherValue = other.getSmallNumerator(otherIndex);
    int order =
        Long.compare(Math.multiplyHigh(value, scale), Math.multiplyHigh(otherValue, otherScale));
    return order != 0 ? order : Long.compareUnsigned(value * scale, otherValue * otherScale);
  }

  /// Returns the position of the first maximum among the first `count` of `indices`.
  public int positionOfBest(int[] indices, int count) {
    int best = 0;
    if (bigValues != null || copyTable != null) {
      for (int i = 1; i < count; i++) {
        best = compare(indices[i], indices[best]) > 0 ? i : best;
      }
      return best;
    }
    long maxValue = -1;
    for (int i = 0; i < count; i++) {
      long value = longValues.get(indices[i]);
      if (value > maxValue) {
        maxValue = value;
        best = i;
      }
    }
    return best;
  }

  /// Returns the goods in descending order of value, with ties in ascending order of index.
  public int[] ranking() {
    if (copyTable != null) {
      return copyTable.expandToGoods(withoutCopies().ranking());
    }
    if (bigValues == null) {
      return longValues.sortIndicesDescending();
    }
    return IntStream.range(0, size())
        .boxed()
        .sorted((a, b) -> compare(b, a))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /// Creates an index for repeated maximum queries on subsets of the goods. Not API.
  public BitSlicedIndex createBitSlicedIndex() {
    if (copyTable != null) {
      return expandCopies().createBitSlicedIndex();
    }
    if (bigValues == null) {
      return longValues.applyToLeadingBits(BitSlicedIndex.LEADING_BITS, BitSlicedIndex::new);
    }
    int maxBitLength = Arrays.stream(bigValues).mapToInt(BigInteger::bitLength).max().orElse(0);
    int shift = Math.max(0, maxBitLength - BitSlicedIndex.LEADING_BITS);
    IntStream leadingBits = Arrays.stream(bigValues).mapToInt(v -> v.shiftRight(shift).intValue());
    return new BitSlicedIndex(leadingBits.toArray(), 0);
  }

  /// Returns this valuation multiplied by a non-negative `factor`.
  public Valuation times(BigFraction factor) {
    if (factor.signum() < 0) {
      throw new InputException("factor must not be negative, but was " + Fractions.format(factor));
    }
    if (copyTable != null) {
      return withoutCopies().times(factor).withCopies(copyTable);
    }
    BigInteger multiplier = factor.getNumerator().abs();
    BigInteger newDenominator = denominator.multiply(factor.getDenominator().abs());
    BigInteger[] products = new BigInteger[size()];
    Arrays.setAll(products, index -> numerator(index).multiply(multiplier));
    return ofReduced(products, newDenominator);
  }

  /// Returns the valuation of `indices` only, indexed by position in that array.
  public Valuation select(int... indices) {
    if (copyTable != null && copyTable.areFirstGoods(indices)) {
      return withoutCopies();
    }
    if (bigValues == null) {
      long[] selected = new long[indices.length];
      Arrays.setAll(selected, i -> getSmallNumerator(indices[i]));
      return ofReduced(selected, denominator);
    }
    BigInteger[] selected = new BigInteger[indices.length];
    Arrays.setAll(selected, i -> numerator(indices[i]));
    return ofReduced(selected, denominator);
  }

  /// Returns this valuation with value 0 at every index that `isZero` accepts.
  Valuation withZeros(IntPredicate isZero) {
    BigInteger[] numerators = new BigInteger[size()];
    Arrays.setAll(numerators, index -> isZero.test(index) ? BigInteger.ZERO : numerator(index));
    return ofReduced(numerators, denominator);
  }

  /// Returns the values as doubles, each within four roundings if it is in the normal range.
  public double[] approximate() {
    double[] values = new double[size()];
    approximateInto(values);
    return values;
  }

  void approximateInto(double[] values) {
    if (copyTable != null) {
      double[] itemValues = withoutCopies().approximate();
      Arrays.setAll(values, index -> itemValues[toStorageIndex(index)]);
    } else if (smallDenominator != 0) {
      longValues.scaleInto(values, 1.0 / (double) smallDenominator);
    } else {
      Arrays.setAll(values, index -> get(index).doubleValue());
    }
  }

  /// Returns true only if every positive value is between 2^-bits and 2^bits; may be conservative.
  boolean isWithinExponentRange(int bits) {
    return denominator.bitLength() <= bits
        && (bigValues == null
            || Arrays.stream(bigValues).allMatch(value -> value.bitLength() <= bits));
  }

  /// Returns the sum of `numerator(indices[i]) * counts[i]` over `[startIndex, endIndex)`, for
  /// distinct indices. Null `counts` are all 1.
  BigInteger sumNumerators(int[] indices, int @Nullable [] counts, int startIndex, int endIndex) {
    // No overflow: the stored values' sum fits in a long, as does one of < 2^31 32-bit values.
    boolean hasNoCopies = copyTable == null && counts == null;
    if (bigValues == null && (hasNoCopies || longValues.maxBitLength <= Integer.SIZE)) {
      long sum = 0;
      for (int i = startIndex; i < endIndex; i++) {
        sum += getSmallNumerator(indices[i]) * (counts == null ? 1 : counts[i]);
      }
      return BigInteger.valueOf(sum);
    }
    BigInteger sum = BigInteger.ZERO;
    for (int i = startIndex; i < endIndex; i++) {
      BigInteger value = numerator(indices[i]);
      sum = sum.add(counts == null ? value : value.multiply(BigInteger.valueOf(counts[i])));
    }
    return sum;
  }

  /// Returns the maximum bit length of a numerator, or 64 if they are not stored in longs.
  int getMaxBitLength() {
    return bigValues == null ? longValues.maxBitLength : Long.SIZE;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Valuation that) || !denominator.equals(that.denominator)) {
      return false;
    }
    if (Objects.equals(copyTable, that.copyTable)) {
      return longValues.equals(that.longValues) && Arrays.equals(bigValues, that.bigValues);
    }
    return size() == that.size()
        && IntStream.range(0, size()).allMatch(i -> numerator(i).equals(that.numerator(i)));
  }

  /// Hashes a run of equal values once, so the result does not depend on how copies are stored.
  @Override
  public int hashCode() {
    int hash = 31 * denominator.hashCode() + size();
    long previous = -1;
    for (int i = 0; i < (bigValues == null ? longValues.size() : bigValues.length); i++) {
      long value = bigValues == null ? longValues.get(i) : bigValues[i].longValue();
      hash = value == previous ? hash : 31 * hash + Long.hashCode(value);
      previous = value;
    }
    return hash;
  }

  @Override
  public String toString() {
    return IntStream.range(0, size())
        .mapToObj(index -> Fractions.format(get(index)))
        .collect(Collectors.joining(", ", "[", "]"));
  }
}
