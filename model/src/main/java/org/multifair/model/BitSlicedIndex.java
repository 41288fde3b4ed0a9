package org.multifair.model;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/// A bit-sliced index (O'Neil and Quass, 1997) that narrows a set of goods to the few candidates
/// for the maximum value, in O(goods / 64 + candidates) steps. Immutable.
///
/// Each value is quantized to a 6-bit bucket that is monotone in the value. Buckets are stored as
/// bit planes, so a query handles 64 goods at a time and does not branch on the values.
///
/// Public only for MWRR; not API.
public final class BitSlicedIndex {
  /// The number of leading bits of a value that determine its bucket.
  static final int LEADING_BITS = 10;

  private static final int LEADING_MASK = (1 << LEADING_BITS) - 1;
  private static final int BUCKET_BITS = 6;
  private static final int PLANES_PER_WORD = Byte.SIZE;

  /// The bucket by leading bits. It is finer near 0, where most values of a skewed valuation lie.
  private static final byte[] BUCKETS = new byte[1 << LEADING_BITS];

  static {
    for (int leading = 0; leading < BUCKETS.length; leading++) {
      BUCKETS[leading] = (byte) (int) (2 * Math.sqrt(leading));
    }
  }

  /// For each 64 goods, 8 longs: the p-th holds bit p of their buckets.
  private final long[] planes;

  /// Indexes `values`, each of which must fit in [#LEADING_BITS] bits after a right `shift`.
  BitSlicedIndex(int[] values, int shift) {
    int wordCount = (values.length + Long.SIZE - 1) / Long.SIZE;
    planes = new long[wordCount * PLANES_PER_WORD];
    byte[] buckets = new byte[wordCount * Long.SIZE];
    for (int goodIndex = 0; goodIndex < values.length; goodIndex++) {
      buckets[goodIndex] = BUCKETS[(values[goodIndex] >>> shift) & LEADING_MASK];
    }
    ByteBuffer bytes = ByteBuffer.wrap(buckets).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < planes.length; i++) {
      planes[i] = transposeBits(bytes.getLong(i * Long.BYTES));
    }
    for (int offset = 0; offset < planes.length; offset += PLANES_PER_WORD) {
      transposeBytes(offset);
    }
  }

  /// Transposes an 8 × 8 bit `matrix`.
  private static long transposeBits(long matrix) {
    long bits = matrix;
    long delta = (bits ^ (bits >>> 7)) & 0x00AA00AA00AA00AAL;
    bits ^= delta ^ (delta << 7);
    delta = (bits ^ (bits >>> 14)) & 0x0000CCCC0000CCCCL;
    bits ^= delta ^ (delta << 14);
    delta = (bits ^ (bits >>> 28)) & 0x00000000F0F0F0F0L;
    return bits ^ delta ^ (delta << 28);
  }

  /// Transposes the 8 × 8 byte matrix in the planes from `offset`, by swapping ever larger blocks.
  private void transposeBytes(int offset) {
    for (int pair = 0; pair < PLANES_PER_WORD / 2; pair++) {
      swapBlocks(offset + 2 * pair, 1, 0x00FF00FF00FF00FFL);
    }
    for (int pair = 0; pair < PLANES_PER_WORD / 2; pair++) {
      swapBlocks(offset + pair + (pair & 2), 2, 0x0000FFFF0000FFFFL);
    }
    for (int pair = 0; pair < PLANES_PER_WORD / 2; pair++) {
      swapBlocks(offset + pair, 4, 0x00000000FFFFFFFFL);
    }
  }

  /// Swaps the bytes that `mask` selects in plane `row + distance` with those `distance` bytes
  /// higher in plane `row`.
  private void swapBlocks(int row, int distance, long mask) {
    long delta = ((planes[row] >>> (Byte.SIZE * distance)) ^ planes[row + distance]) & mask;
    planes[row + distance] ^= delta;
    planes[row] ^= delta << (Byte.SIZE * distance);
  }

  /// Lists a subset of `goodMask` in ascending order, such that every unlisted good has a lower
  /// value than every listed one.
  ///
  /// @param goodMask the goods to choose from, in the format of [java.util.BitSet#toLongArray]
  /// @param candidates receives the list; its length must be at least the number of goods
  /// @return the length of the list, which is 0 only if `goodMask` is empty
  public int findMaxCandidates(long[] goodMask, int[] candidates) {
    long maxBucket = 0;
    int candidateCount = 0;
    for (int word = 0; word < goodMask.length; word++) {
      long remaining = goodMask[word];
      long bucket = 0;
      for (int plane = BUCKET_BITS - 1; plane >= 0; plane--) {
        long withBitSet = remaining & planes[word * PLANES_PER_WORD + plane];
        long emptyMask = maskIfZero(withBitSet);
        remaining = withBitSet | (remaining & emptyMask);
        bucket = 2 * bucket + 1 + emptyMask;
      }
      long newMaxMask = maskIfNegative(maxBucket - bucket);
      remaining &= ~maskIfNegative(bucket - maxBucket);
      maxBucket += (bucket - maxBucket) & newMaxMask;
      candidateCount &= (int) ~newMaxMask;
      // Usually at most one good remains, and this loop runs once.
      do {
        candidates[candidateCount] = word * Long.SIZE + Long.numberOfTrailingZeros(remaining);
        candidateCount += 1 + (int) maskIfZero(remaining);
        remaining &= remaining - 1;
      } while (remaining != 0);
    }
    return candidateCount;
  }

  private static long maskIfZero(long value) {
    return maskIfNegative((value - 1) & ~value);
  }

  private static long maskIfNegative(long value) {
    return value >> (Long.SIZE - 1);
  }
}
