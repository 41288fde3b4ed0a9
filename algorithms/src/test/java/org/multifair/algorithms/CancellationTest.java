package org.multifair.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.limits.FeasibilityResult;

/// What each [Algorithm] returns when its token is already cancelled.
class CancellationTest {
  /// Returns an instance that every algorithm supports: 20 identical leaves, and two items with
  /// `copyCount` copies each.
  private static Instance createInstance(int copyCount) {
    Hierarchy tree = Hierarchy.of(new Node(null, null, Collections.nCopies(20, Node.of())));
    return Instance.of(tree, Collections.nCopies(20, Valuation.of(2, 1)))
        .withCopies(copyCount, copyCount);
  }

  private static Allocation allocateCancelled(Algorithm algorithm, Instance instance) {
    return algorithm.allocate(instance, Notion.AGNO_WEFX, 1, CancellationToken.afterPolls(0));
  }

  private static Allocation allocateUncancelled(Algorithm algorithm, Instance instance) {
    return algorithm.allocate(instance, Notion.AGNO_WEFX, 1, CancellationToken.NONE);
  }

  /// MWRR is fair on this instance, so repair needs no local search.
  @ParameterizedTest
  @EnumSource
  void finishesSmallInstance(Algorithm algorithm) {
    Instance instance = createInstance(20);
    Allocation allocation = allocateCancelled(algorithm, instance);
    assertThat(allocation.isComplete()).isTrue();
    assertThat(allocation).isEqualTo(allocateUncancelled(algorithm, instance));
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "REPAIR")
  void returnsPartialAllocationOfLargeInstance(Algorithm algorithm) {
    assertThat(allocateCancelled(algorithm, createInstance(100_000)).isComplete()).isFalse();
  }

  /// Repair's best result is MWRR's partial allocation, or that allocation completed by the flow if
  /// the grace period suffices. The assertions hold for both.
  @Test
  void repairReturnsBestResultOfLargeInstance() {
    Instance instance = createInstance(100_000);
    Allocation partial = allocateCancelled(Algorithm.MWRR, instance);
    Allocation best = allocateCancelled(Algorithm.REPAIR, instance);
    Allocation completed =
        ((FeasibilityResult.Feasible) FeasibilityResult.of(partial)).allocation();
    // A boolean, since a failure would otherwise print 200,000 owners.
    assertThat(best.equals(partial) || best.equals(completed)).isTrue();
    assertThat(Checker.isFair(completed, Notion.AGNO_WEFX))
        .as("the completed allocation must be unfair")
        .isFalse();
  }

  @Test
  void repairSkipsLocalSearchEvenOnSmallInstance() {
    Hierarchy tree = Hierarchy.of(Node.of(Node.of(), Node.of()));
    Instance instance = Instance.of(tree, Collections.nCopies(2, Valuation.of(9, 1, 1)));
    Allocation unfair = Mwrr.allocate(instance);
    assertThat(Checker.isFair(unfair, Notion.AGNO_WEFX)).isFalse();
    assertThat(allocateCancelled(Algorithm.REPAIR, instance)).isEqualTo(unfair);
    assertThat(Checker.isFair(allocateUncancelled(Algorithm.REPAIR, instance), Notion.AGNO_WEFX))
        .isTrue();
  }
}
