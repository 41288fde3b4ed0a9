package org.multifair.instances.generate;

import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/// The multilevel Mallows model, drawn by repeated insertion.
final class Mallows {
  private final double rootDispersion;
  private final double dispersion;
  private final UniformRandomProvider random;
  private final ZigguratSampler.Exponential exponential;

  Mallows(double rootDispersion, double dispersion, UniformRandomProvider random) {
    this.rootDispersion = rootDispersion;
    this.dispersion = dispersion;
    this.random = random;
    exponential = ZigguratSampler.Exponential.of(random);
  }

  PreferenceState drawRoot(int itemCount) {
    return new Ranking(ArraySampler.shuffle(random, IntStream.range(0, itemCount).toArray()));
  }

  /// Draws a ranking whose probability falls by the factor `phi` with each pair that it inverts
  /// relative to `centre`.
  int[] drawRanking(int[] centre, double phi) {
    if (phi == 1) {
      return ArraySampler.shuffle(random, centre.clone());
    }
    double scale = -1 / StrictMath.log(phi);
    int[] ranking = new int[centre.length];
    for (int rank = 0; rank < centre.length; rank++) {
      // The geometric distribution is memoryless, so the remainder is truncated geometric.
      long geometric = (long) (exponential.sample() * scale);
      int displacement = (int) (geometric <= rank ? geometric : geometric % (rank + 1));
      if (displacement > 0) {
        System.arraycopy(
            ranking, rank - displacement, ranking, rank - displacement + 1, displacement);
      }
      ranking[rank - displacement] = centre[rank];
    }
    return ranking;
  }

  private final class Ranking implements PreferenceState {
    private final int[] itemsByRank;

    Ranking(int[] itemsByRank) {
      this.itemsByRank = itemsByRank;
    }

    @Override
    public PreferenceState drawChild(boolean isChildOfRoot) {
      return new Ranking(drawRanking(itemsByRank, isChildOfRoot ? rootDispersion : dispersion));
    }

    /// Draws sorted uniform values without sorting: their gaps are exponential, scaled to sum to 1.
    @Override
    public double[] drawUtilities() {
      double[] values = new double[itemsByRank.length];
      double sum = exponential.sample();
      for (int rank = values.length - 1; rank >= 0; rank--) {
        values[itemsByRank[rank]] = sum;
        sum += exponential.sample();
      }
      for (int item = 0; item < values.length; item++) {
        values[item] /= sum;
      }
      return values;
    }
  }
}
