package org.multifair.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Shrinkable;
import org.junit.jupiter.api.Test;

/// Tests the generators that the other property tests rely on.
class ShrinkingTest {
  @Test
  void failingInstanceShrinksToAMinimalOne() {
    Predicate<Shrinkable<Instance>> fails =
        candidate ->
            candidate.value().hierarchy().leafCount() >= 2 && candidate.value().itemCount() >= 3;
    Shrinkable<Instance> smallest =
        LongStream.range(0, 100)
            .<Shrinkable<Instance>>mapToObj(seed ->
                ChoiceSequence.record(
                    random -> RandomInstances.generateInstance(random, 8, 10), seed))
            .filter(
                fails.and(candidate ->
                    candidate.value().hierarchy().leafCount() > 5
                        && candidate.value().itemCount() > 6))
            .findFirst()
            .orElseThrow();
    for (var next = Optional.of(smallest);
        next.isPresent();
        next = smallest.shrink().filter(fails).findFirst()) {
      smallest = next.get();
    }
    assertThat(smallest.value().hierarchy().size()).isEqualTo(3);
    assertThat(smallest.value().itemCount()).isEqualTo(3);
  }

  @Property(seed = "1")
  void generatedValuesRespectBounds(
      @ForAll @Generated(leaves = 3) Hierarchy tree,
      @ForAll @Generated(leaves = 4, goods = 5, features = Generated.Features.MIXED)
          Allocation allocation) {
    assertThat(tree.leafCount()).isBetween(1, 3);
    assertThat(allocation.instance().hierarchy().leafCount()).isBetween(1, 4);
    assertThat(allocation.instance().itemCount()).isBetween(0, 5);
  }
}
