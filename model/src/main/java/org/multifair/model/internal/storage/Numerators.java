package org.multifair.model.internal.storage;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/// An immutable array of non-negative longs, stored as ints when all fit. Passes over a large
/// instance are memory-bound, so half the bytes take little more than half the time.
public final class Numerators {
  private static final int DIGIT_BITS = 8;
  private static final int DIGIT_MASK = (1 << DIGIT_BITS) - 1;
  private static final int[] NO_INTS = {};
  private static final long[] NO_LONGS = {};
  public static final Numerators EMPTY = new Numerators(NO_LONGS);

  public final int maxBitLength;

  private final int[] intValues;
  private final long[] longValues;

  /// Copies `values`.
  public Numerators(long[] values) {
    int[] ints = new int[values.length];
    long bitUnion = 0;
    for (int index = 0; index < values.length; index++) {
      bitUnion |= values[index];
      ints[index] = (int) values[index];
    }
    maxBitLength = Long.SIZE - Long.numberOfLeadingZeros(bitUnion);
    intValues = maxBitLength < Integer.SIZE ? ints : NO_INTS;
    longValues = maxBitLength < Integer.SIZE ? NO_LONGS : values.clone();
  }

  public int size() {
    return intValues.length + longValues.length;
  }

  public long get(int index) {
    return maxBitLength < Integer.SIZE ? intValues[index] : longValues[index];
  }

  /// Writes each value times `factor` to `products`.
  public void scaleInto(double[] products, double factor) {
    for (int index = 0; index < intValues.length; index++) {
      products[index] = intValues[index] * factor;
    }
    for (int index = 0; index < longValues.length; index++) {
      products[index] = (double) longValues[index] * factor;
    }
  }

  /// Calls `function` with an int per value, which it must not modify, and the right shift that
  /// leaves at most `bitCount` leading bits of each.
  public <T> T applyToLeadingBits(int bitCount, BiFunction<int[], Integer, T> function) {
    int shift = Math.max(0, maxBitLength - bitCount);
    if (longValues.length > 0) {
      return function.apply(
          Arrays.stream(longValues).mapToInt(v -> (int) (v >>> shift)).toArray(), 0);
    }
    return function.apply(intValues, shift);
  }

  /// Returns the indices in descending order of value, by a stable LSD radix sort.
  public int[] sortIndicesDescending() {
    int[] source = IntStream.range(0, size()).toArray();
    int[] target = new int[source.length];
    for (int shift = 0; shift < maxBitLength; shift += DIGIT_BITS) {
      int[] starts = new int[DIGIT_MASK + 2];
      for (int index = 0; index < source.length; index++) {
        starts[getComplementedDigit(index, shift) + 1]++;
      }
      for (int digit = 1; digit < starts.length; digit++) {
        starts[digit] += starts[digit - 1];
      }
      for (int index : source) {
        target[starts[getComplementedDigit(index, shift)]++] = index;
      }
      int[] sorted = target;
      target = source;
      source = sorted;
    }
    return source;
  }

  private int getComplementedDigit(int index, int shift) {
    return (int) (~get(index) >>> shift) & DIGIT_MASK;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Numerators that
        && Arrays.equals(intValues, that.intValues)
        && Arrays.equals(longValues, that.longValues);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(intValues) + Arrays.hashCode(longValues);
  }
}
