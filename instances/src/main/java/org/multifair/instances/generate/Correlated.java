package org.multifair.instances.generate;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/// A child's values are its parent's plus Gaussian noise. Only a leaf clamps them at 0.
final class Correlated {
  private final double rootDeviation;
  private final double deviation;
  private final UniformRandomProvider random;
  private final ZigguratSampler.NormalizedGaussian gaussian;

  Correlated(double rootDeviation, double deviation, UniformRandomProvider random) {
    this.rootDeviation = rootDeviation;
    this.deviation = deviation;
    this.random = random;
    gaussian = ZigguratSampler.NormalizedGaussian.of(random);
  }

  PreferenceState drawRoot(int itemCount) {
    return new ValueState(PreferenceState.drawUniform(itemCount, random));
  }

  private final class ValueState implements PreferenceState {
    private final double[] values;

    ValueState(double[] values) {
      this.values = values;
    }

    @Override
    public PreferenceState drawChild(boolean isChildOfRoot) {
      double sigma = isChildOfRoot ? rootDeviation : deviation;
      double[] next = new double[values.length];
      for (int item = 0; item < next.length; item++) {
        next[item] = values[item] + sigma * gaussian.sample();
      }
      return new ValueState(next);
    }

    @Override
    public double[] drawUtilities() {
      double[] utilities = new double[values.length];
      for (int item = 0; item < values.length; item++) {
        utilities[item] = Math.max(0, values[item]);
      }
      return utilities;
    }
  }
}
