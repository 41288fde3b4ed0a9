package org.multifair.instances.generate;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/// Utilities that sum to 1. The j-th of k approved items, from 0, has the concentration 2 / (j/k +
/// 0.01)^t, and any other has 10^-10. A leaf that approves nothing is given one item at random.
final class Dirichlet implements Approvals.ValueModel {
  private static final double UNAPPROVED_CONCENTRATION = 1e-10;

  /// The exponential of anything below this is 0 in doubles.
  private static final double EXP_UNDERFLOW = -746;

  private final double exponent;
  private final UniformRandomProvider random;
  private final ZigguratSampler.Exponential exponential;

  Dirichlet(double exponent, UniformRandomProvider random) {
    this.exponent = exponent;
    this.random = random;
    exponential = ZigguratSampler.Exponential.of(random);
  }

  @Override
  public double[] drawUtilities(byte[] approved) {
    // The approved items in their order, then the others.
    int[] order = new int[approved.length];
    int approvedCount = 0;
    for (int item = 0; item < order.length; item++) {
      order[approvedCount] = item;
      order[order.length - 1 - (item - approvedCount)] = item;
      approvedCount += approved[item];
    }
    if (approvedCount == 0 && order.length > 0) {
      byte[] singleApproval = new byte[order.length];
      singleApproval[random.nextInt(singleApproval.length)] = 1;
      return drawUtilities(singleApproval);
    }
    double[] values = new double[order.length];
    double sum = 0;
    for (int j = 0; j < order.length; j++) {
      double value =
          j < approvedCount
              ? sampleGamma(2 / StrictMath.pow((double) j / approvedCount + 0.01, exponent))
              : sampleUnapprovedValue();
      values[order[j]] = value;
      sum += value;
    }
    for (int item = 0; item < values.length; item++) {
      values[item] /= sum;
    }
    return values;
  }

  /// Samples Gamma(a) as Gamma(a + 1) U^(1/a), because for a < 1 the library calls the
  /// platform-dependent `Math.pow`.
  private double sampleUnapprovedValue() {
    double logarithm = exponential.sample() * (-1 / UNAPPROVED_CONCENTRATION);
    return logarithm < EXP_UNDERFLOW
        ? 0
        : sampleGamma(1 + UNAPPROVED_CONCENTRATION) * StrictMath.exp(logarithm);
  }

  private double sampleGamma(double shapeAboveOne) {
    return AhrensDieterMarsagliaTsangGammaSampler.of(random, shapeAboveOne, 1).sample();
  }
}
