package org.multifair.instances.generate;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.apache.commons.rng.UniformRandomProvider;
import org.multifair.model.Hierarchy;

/// How a generated tree's nodes are weighted.
public enum Weights {
  /// Each node weighs its number of leaves.
  LEAF_COUNT("leaf-count"),
  /// Each node weighs an integer from 1 to 6, drawn uniformly and independently.
  RANDOM("random"),
  /// The weights written in a given tree.
  GIVEN("given");

  private final String id;

  Weights(String id) {
    this.id = id;
  }

  private static final List<BigFraction> RANDOM_WEIGHTS =
      IntStream.rangeClosed(1, 6).mapToObj(BigFraction::of).toList();

  Hierarchy applyTo(Hierarchy tree, UniformRandomProvider random) {
    return switch (this) {
      case GIVEN -> tree;
      case LEAF_COUNT -> tree.withLeafCountWeights();
      case RANDOM -> {
        BigFraction[] weights = new BigFraction[tree.size()];
        Arrays.setAll(weights, node -> RANDOM_WEIGHTS.get(random.nextInt(RANDOM_WEIGHTS.size())));
        yield tree.withWeights(Arrays.asList(weights));
      }
    };
  }

  /// Returns the command-line keyword.
  @Override
  public String toString() {
    return id;
  }
}
