package org.multifair.model;

import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.providers.ArbitraryProvider;
import net.jqwik.api.providers.TypeUsage;

/// Provides shrinkable trees, instances and allocations for parameters annotated with [Generated].
public final class ModelArbitraries implements ArbitraryProvider {
  /// Returns an arbitrary of the values that `generator` draws. Shrinking makes its random choices
  /// fewer and smaller, so the generator should give simple values for small choices.
  public static <T> Arbitrary<T> from(Function<Random, T> generator) {
    return Arbitraries.fromGenerator(random -> ChoiceSequence.record(generator, random.nextLong()));
  }

  @Override
  public boolean canProvideFor(TypeUsage type) {
    return type.isAnnotated(Generated.class);
  }

  @Override
  public Set<Arbitrary<?>> provideFor(TypeUsage type, SubtypeProvider subtypeProvider) {
    Generated bounds = type.findAnnotation(Generated.class).orElseThrow();
    if (type.isOfType(Hierarchy.class)) {
      return Set.of(
          from(random ->
              RandomInstances.generateHierarchy(random, 1 + random.nextInt(bounds.leaves()))));
    }
    Function<Random, Instance> instances =
        random ->
            RandomInstances.applyVariant(
                random, generateInstance(random, bounds), bounds.variant());
    return Set.of(
        type.isOfType(Allocation.class)
            ? from(random -> RandomInstances.generateAllocation(random, instances.apply(random)))
            : from(instances));
  }

  private static Instance generateInstance(Random random, Generated bounds) {
    int leaves = bounds.leaves();
    int goods = bounds.goods();
    return switch (bounds.features()) {
      case PLAIN -> RandomInstances.generateInstance(random, leaves, goods);
      case COPIES -> RandomInstances.generateWithCopies(random, leaves, goods);
      case UPPER_LIMITS -> RandomInstances.generateWithUpperLimits(random, leaves, goods);
      case LOWER_LIMITS -> RandomInstances.generateWithLowerLimits(random, leaves, goods);
      case ANY_LIMITS -> RandomInstances.generateWithAnyLimits(random, leaves, goods);
      case MIXED ->
          switch (random.nextInt(4)) {
            case 0 -> RandomInstances.generateInstance(random, leaves, goods);
            case 1 -> RandomInstances.generateWithCopies(random, leaves, goods);
            default -> RandomInstances.generateWithAnyLimits(random, leaves, goods);
          };
    };
  }
}
