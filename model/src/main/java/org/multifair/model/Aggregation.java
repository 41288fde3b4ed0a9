package org.multifair.model;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.internal.storage.CopyTable;

/// The recurrence of an [Estimate], once per number type: how a node's row follows from its
/// children's.
public enum Aggregation {
  MIN,
  MEAN,
  MAX;

  /// Folds `factors[i] * parts[i]` element-wise. All factors must be positive.
  Valuation foldScaled(List<Valuation> parts, List<BigFraction> factors) {
    CopyTable copyTable = parts.getFirst().getCopyTable();
    if (copyTable != null
        && parts.stream().allMatch(part -> copyTable.equals(part.getCopyTable()))) {
      return foldScaled(parts.stream().map(Valuation::withoutCopies).toList(), factors)
          .withCopies(copyTable);
    }
    List<BigFraction> units = new ArrayList<>();
    BigInteger commonDenominator = BigInteger.ONE;
    for (int i = 0; i < parts.size(); i++) {
      units.add(factors.get(i).divide(parts.get(i).denominator()));
      commonDenominator = Fractions.lcm(commonDenominator, units.get(i).getDenominator());
    }
    BigInteger[] scales = new BigInteger[parts.size()];
    int maxBitLength = 0;
    for (int i = 0; i < scales.length; i++) {
      scales[i] = units.get(i).multiply(commonDenominator).getNumerator();
      maxBitLength = Math.max(maxBitLength, scales[i].bitLength() + parts.get(i).getMaxBitLength());
    }
    int size = parts.getFirst().size();
    if (maxBitLength + BigInteger.valueOf(scales.length).bitLength() < Long.SIZE) {
      long[] folded = new long[size];
      for (int i = 0; i < scales.length; i++) {
        long scale = scales[i].longValue();
        Valuation part = parts.get(i);
        for (int index = 0; index < size; index++) {
          long term = part.getSmallNumerator(index) * scale;
          folded[index] = i == 0 ? term : fold(folded[index], term);
        }
      }
      return Valuation.ofReduced(folded, commonDenominator);
    }
    BigInteger[] folded = new BigInteger[size];
    for (int i = 0; i < scales.length; i++) {
      for (int index = 0; index < size; index++) {
        BigInteger term = parts.get(i).numerator(index).multiply(scales[i]);
        folded[index] = i == 0 ? term : fold(folded[index], term);
      }
    }
    return Valuation.ofReduced(folded, commonDenominator);
  }

  /// Folds one child's estimate into `accumulator`. For [#MEAN] this is a sum, so `child` must
  /// already be multiplied by its share.
  public long fold(long accumulator, long child) {
    return switch (this) {
      case MIN -> Math.min(accumulator, child);
      case MEAN -> accumulator + child;
      case MAX -> Math.max(accumulator, child);
    };
  }

  /// Folds one child's estimates into its parent's, item by item, in floating point.
  ///
  /// @param parent the accumulator, which may be the same array as `child` for the first child
  /// @param share the child's factor in the weighted mean; only [#MEAN] reads it
  /// @param isFirstChild whether to overwrite `parent` instead of combining with it
  public void fold(double[] parent, double[] child, double share, boolean isFirstChild) {
    if (isFirstChild) {
      double factor = this == MEAN ? share : 1;
      for (int index = 0; index < parent.length; index++) {
        parent[index] = child[index] * factor;
      }
      return;
    }
    // One loop per case, so that the compiler can vectorize it.
    switch (this) {
      case MIN -> {
        for (int index = 0; index < parent.length; index++) {
          parent[index] = Math.min(parent[index], child[index]);
        }
      }
      case MEAN -> {
        for (int index = 0; index < parent.length; index++) {
          parent[index] += child[index] * share;
        }
      }
      case MAX -> {
        for (int index = 0; index < parent.length; index++) {
          parent[index] = Math.max(parent[index], child[index]);
        }
      }
    }
  }

  private BigInteger fold(BigInteger accumulator, BigInteger child) {
    return switch (this) {
      case MIN -> accumulator.min(child);
      case MEAN -> accumulator.add(child);
      case MAX -> accumulator.max(child);
    };
  }
}
