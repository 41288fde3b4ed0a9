package org.multifair.search.experiment;

import org.multifair.algorithms.Algorithm;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Valuations;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Direction;
import org.multifair.model.UnsupportedFeatureException;

/// One point of a study's grid. Settings that differ only in the algorithm have the same instances.
///
/// @param tree the tree class, or `newick-1`, `newick-2`, ... for given trees
/// @param itemRule the number of items as the study specifies it, such as `2n`
public record Setting(String tree, String itemRule, Generator generator, Algorithm algorithm) {
  public Setting {
    boolean acceptsAnyValuations =
        switch (algorithm) {
          case MWRR, REPAIR, QUOTA, WRR_QUOTA, WRR_OWN -> true;
          case SM_MWRR, GREEDY_WEFX, SEQUENTIAL_MAXIMIN -> false;
        };
    if (generator.direction() == Direction.CHORES
        && algorithm != Algorithm.MWRR
        && algorithm != Algorithm.REPAIR) {
      throw new UnsupportedFeatureException(
          algorithm + " is defined for goods, but the study has chores; use mwrr or repair");
    }
    if (!acceptsAnyValuations && generator.valuations() != Valuations.ALL_COMMON) {
      throw new UnsupportedFeatureException(
          "%s requires all-common valuations, but valuations was %s"
              .formatted(algorithm, generator.valuations()));
    }
    if (algorithm == Algorithm.SM_MWRR && generator.weights() != Weights.LEAF_COUNT) {
      throw new UnsupportedFeatureException(
          algorithm + " requires leaf-count weights, but weights was " + generator.weights());
    }
  }

  public int getNodeCount() {
    return generator.trees().nodes();
  }
}
