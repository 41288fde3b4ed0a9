package org.multifair.algorithms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Generated;
import org.multifair.model.Generated.Features;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.model.Valuation;

class AlgorithmsTest {
  /// Returns `instance` with the first leaf's utilities for every leaf. With `leafCountWeights`,
  /// each node's weight is its leaf count.
  private static Instance withIdenticalLeaves(Instance instance, boolean leafCountWeights) {
    Hierarchy tree =
        leafCountWeights ? instance.hierarchy().withLeafCountWeights() : instance.hierarchy();
    return Instance.of(
        tree, Collections.nCopies(tree.leafCount(), instance.utilities().getFirst()));
  }

  @Property(seed = "1")
  void mwrrIsCompleteAndPessWef1(@ForAll @Generated(leaves = 8, goods = 14) Instance instance) {
    Allocation allocation = Mwrr.allocate(instance);
    assertThat(allocation.isComplete()).isTrue();
    assertThat(Checker.isFair(allocation, Notion.PESS_WEF1)).isTrue();
  }

  @Test
  void mwrrBreaksTiesByValueOnlyAmongLeaves() {
    List<Valuation> utilities = List.of(Valuation.of(1, 1), Valuation.of(3, 2));
    List<Mwrr.Pick> picks = new ArrayList<>();
    Mwrr.allocate(Instance.of(Hierarchy.of(Node.of(Node.of(), Node.of())), utilities), picks::add);
    assertThat(picks).containsExactly(new Mwrr.Pick(2, 0), new Mwrr.Pick(1, 1));
    Hierarchy wrapped = Hierarchy.of(Node.of(Node.of(), Node.of(Node.of())));
    assertThat(Mwrr.allocate(Instance.of(wrapped, utilities)).owners()).containsExactly(1, 3);
  }

  @Property(seed = "4")
  void mwrrFinishesSmallInstanceWhenCancelled(
      @ForAll @Generated(leaves = 8, goods = 14, features = Features.UPPER_LIMITS)
          Instance instance) {
    assertThat(Mwrr.allocate(instance, Deadline.after(Duration.ZERO)))
        .isEqualTo(Mwrr.allocate(instance));
  }

  @Test
  void mwrrReturnsPrefixOfPicksWhenCancelled() {
    Hierarchy tree = Hierarchy.of(new Node(null, null, Collections.nCopies(20, Node.of())));
    Instance instance =
        Instance.of(tree, Collections.nCopies(20, Valuation.of(2, 1))).withCopies(400_000, 400_000);
    int[] completeOwners = Mwrr.allocate(instance, Deadline.never()).owners();
    int[] partialOwners = Mwrr.allocate(instance, Deadline.after(Duration.ZERO)).owners();
    int pickCount = Arrays.mismatch(completeOwners, partialOwners);
    assertThat(pickCount).isPositive();
    assertThat(Arrays.stream(partialOwners).skip(pickCount).distinct())
        .containsExactly(Allocation.NOBODY);
    assertThat(Arrays.stream(completeOwners).min()).hasValue(1);
  }

  @Property(seed = "2")
  void greedyIsCompleteAndWefx(@ForAll @Generated(leaves = 7, goods = 12) Instance instance) {
    Allocation allocation =
        GreedyWefx.allocate(withIdenticalLeaves(instance, false), CancellationToken.NONE);
    assertThat(allocation.isComplete()).isTrue();
    assertThat(Checker.isFair(allocation, Notion.OPT_WEFX)).isTrue();
  }

  @Property(seed = "3")
  void smMwrrIsWef1AndEfxAmongLeaves(@ForAll @Generated(leaves = 7, goods = 12) Instance instance) {
    Allocation allocation =
        SmMwrr.allocate(withIdenticalLeaves(instance, true), CancellationToken.NONE);
    assertThat(allocation.isComplete()).isTrue();
    assertThat(Checker.isFair(allocation, Notion.OPT_WEF1)).isTrue();
    assertThat(Checker.amongLeaves(allocation, Relaxation.WEFX).isFair()).isTrue();
  }

  @Test
  void preconditionErrorsNameTheViolatingNode() {
    Hierarchy tree = Hierarchy.of(Node.of(Node.of("a"), Node.of("b").withWeight(2)));
    Instance differentLeaves = Instance.of(tree, List.of(Valuation.of(1), Valuation.of(2)));
    assertThatThrownBy(() -> GreedyWefx.allocate(differentLeaves, CancellationToken.NONE))
        .hasMessageContaining("leaf \"b\"");
    Instance identicalLeaves = Instance.of(tree, List.of(Valuation.of(1), Valuation.of(1)));
    assertThatThrownBy(() -> SmMwrr.allocate(identicalLeaves, CancellationToken.NONE))
        .hasMessageContaining("\"b\" has weight 2");
  }
}
