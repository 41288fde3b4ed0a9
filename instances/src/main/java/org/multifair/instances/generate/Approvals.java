package org.multifair.instances.generate;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;

/// A child approves an item with probability p if its parent does, and φ if not.
final class Approvals {
  private static final int BITS = 53;

  /// Turns a leaf's approvals, 1 or 0 for each item, into its utilities.
  interface ValueModel {
    double[] drawUtilities(byte[] approved);
  }

  /// By the parent's approval: the child approves if 53 random bits are below this.
  private final long[] thresholds;

  private final ValueModel valueModel;
  private final UniformRandomProvider random;

  Approvals(double p, double phi, ValueModel valueModel, UniformRandomProvider random) {
    thresholds = new long[] {(long) Math.scalb(phi, BITS), (long) Math.scalb(p, BITS)};
    this.valueModel = valueModel;
    this.random = random;
  }

  /// Returns the cost model: an item's utility is its public value if approved, otherwise 0.
  static ValueModel createCostModel(double[] publicValues) {
    return approved -> {
      double[] values = new double[approved.length];
      for (int item = 0; item < values.length; item++) {
        values[item] = approved[item] * publicValues[item];
      }
      return values;
    };
  }

  /// Draws the root's state, which approves `approvedCount` uniformly chosen items.
  PreferenceState drawRoot(int itemCount, int approvedCount) {
    byte[] approved = new byte[itemCount];
    Arrays.fill(approved, 0, approvedCount, (byte) 1);
    return new ApprovalState(ArraySampler.shuffle(random, approved));
  }

  private final class ApprovalState implements PreferenceState {
    private final byte[] approved;

    ApprovalState(byte[] approved) {
      this.approved = approved;
    }

    @Override
    public PreferenceState drawChild(boolean isChildOfRoot) {
      byte[] next = new byte[approved.length];
      for (int item = 0; item < next.length; item++) {
        // Using the sign bit avoids an unpredictable branch.
        long margin = (random.nextLong() >>> (Long.SIZE - BITS)) - thresholds[approved[item]];
        next[item] = (byte) (margin >>> (Long.SIZE - 1));
      }
      return new ApprovalState(next);
    }

    @Override
    public double[] drawUtilities() {
      return valueModel.drawUtilities(approved);
    }
  }
}
