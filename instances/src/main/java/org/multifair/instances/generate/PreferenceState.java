package org.multifair.instances.generate;

import org.apache.commons.rng.UniformRandomProvider;

/// The preferences that a node passes to its children: a ranking, approvals or values.
///
/// So that a seed means the same everywhere, no drawn value may pass through a function of `Math`
/// whose last bit is left to the platform. Commons RNG's ziggurat and Marsaglia-Tsang samplers call
/// those only to accept or reject a value.
interface PreferenceState {
  /// Draws a child's state; `isChildOfRoot` selects the model's top-level parameter.
  PreferenceState drawChild(boolean isChildOfRoot);

  /// Draws the non-negative utilities of a leaf with this state, indexed by item.
  double[] drawUtilities();

  /// Draws `count` independent values, uniform in [0, 1).
  static double[] drawUniform(int count, UniformRandomProvider random) {
    double[] values = new double[count];
    for (int index = 0; index < count; index++) {
      values[index] = random.nextDouble();
    }
    return values;
  }
}
