package org.multifair.solver;

import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;

/// Random instances that several of the solver's tests draw.
public final class Samples {
  private Samples() {}

  /// Draws a tree, and utilities uniformly from `origin` up to, but excluding, `bound`.
  public static Instance drawUniform(
      Random random, int leafCount, int goodCount, long origin, long bound) {
    return createInstance(
        RandomInstances.generateHierarchy(random, leafCount),
        () -> random.longs(goodCount, origin, bound).toArray());
  }

  /// Returns an instance on `tree` that takes each leaf's utilities from `utilities`.
  public static Instance createInstance(Hierarchy tree, Supplier<long[]> utilities) {
    return Instance.of(
        tree, Stream.generate(utilities).map(Valuation::of).limit(tree.leafCount()).toList());
  }

  /// Draws from `generator` until each leaf's total utility is below 1e100; more makes the engines
  /// slow.
  static Instance drawWithBoundedTotals(Supplier<Instance> generator) {
    return Stream.generate(generator)
        .filter(instance ->
            instance.utilities().stream().allMatch(row -> row.total().doubleValue() < 1e100))
        .findFirst()
        .orElseThrow();
  }
}
