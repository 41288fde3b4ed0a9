package org.multifair.algorithms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Generated;
import org.multifair.model.Generated.Features;
import org.multifair.model.Generated.Variant;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;

/// Tests the algorithms on chores, and on own utilities.
class ChoresTest {
  @Property(seed = "1", tries = 500)
  void reversedMwrrIsPessimisticWef1(
      @ForAll
          @Generated(leaves = 8, goods = 16, features = Features.COPIES, variant = Variant.CHORES)
          Instance instance) {
    Allocation allocation = Mwrr.allocate(instance);
    assertThat(allocation.isComplete()).isTrue();
    assertThat(Checker.isFair(allocation, Notion.PESS_WEF1)).isTrue();
  }

  @Test
  void mwrrReversesSequenceAndTakesFirstCheapestChore() {
    Hierarchy tree = Hierarchy.of(Node.of(Node.of("a").withWeight(2), Node.of("b")));
    Instance instance =
        Instance.of(tree, List.of(Valuation.of(5, 1, 1, 9), Valuation.of(1, 1, 1, 2)))
            .withDirection(Direction.CHORES);
    // The sequence is a, b, a, a.
    assertThat(Mwrr.allocate(instance)).hasToString("{a=[g2, g3, g4], b=[g1]}");
  }

  @Property(seed = "2")
  void mwrrSatisfiesUpperLimits(
      @ForAll
          @Generated(
              leaves = 4,
              goods = 7,
              features = Features.UPPER_LIMITS,
              variant = Variant.CHORES)
          Instance instance) {
    assertThat(new BruteForce(instance).satisfiesUpperLimits(Mwrr.allocate(instance))).isTrue();
  }

  @Property(seed = "3", tries = 60)
  void repairNeverLowersAlpha(
      @ForAll @Generated(leaves = 4, goods = 6, variant = Variant.ANY) Instance instance,
      @ForAll Estimate estimate) {
    Condition condition = Conditions.parse(estimate + "-wefx");
    Allocation start = Mwrr.allocate(instance);
    Allocation repaired =
        Repair.from(start, condition, 1)
            .orElseThrow()
            .searchUntilAlpha(Alpha.ONE, 200, CancellationToken.NONE);
    assertThat(repaired.isComplete()).isTrue();
    assertThat(Checker.alpha(repaired, condition))
        .isGreaterThanOrEqualTo(Checker.alpha(start, condition));
  }

  @Property(seed = "4", tries = 60)
  void repairReturnsParetoOptimalAllocation(
      @ForAll @Generated(leaves = 3, goods = 5, variant = Variant.CHORES) Instance instance) {
    Allocation repaired =
        Repair.from(Mwrr.allocate(instance), Conditions.parse("agno-wef1+po"), 1)
            .orElseThrow()
            .searchUntilAlpha(Alpha.ONE, 200, CancellationToken.NONE);
    assertThat(new BruteForce(instance).isParetoOptimal(repaired)).isTrue();
  }

  @Test
  void repairImprovesOnReversedMwrr() {
    Hierarchy tree = Hierarchy.of(Node.of(Node.of(), Node.of()));
    Instance instance =
        Instance.of(tree, List.of(Valuation.of(1, 1, 1, 9), Valuation.of(1, 1, 1, 9)))
            .withDirection(Direction.CHORES);
    assertThat(Checker.isFair(Mwrr.allocate(instance), Notion.AGNO_WEFX)).isFalse();
    assertThat(
            Checker.isFair(
                Repair.allocate(instance, Notion.AGNO_WEFX, 1, CancellationToken.NONE),
                Notion.AGNO_WEFX))
        .isTrue();
  }

  @Test
  void algorithmsForGoodsRejectChoresAndGuaranteeNothing() {
    Instance instance =
        Instance.of(
                Hierarchy.of(Node.of(Node.of(), Node.of())),
                List.of(Valuation.of(1), Valuation.of(1)))
            .withDirection(Direction.CHORES);
    for (Algorithm algorithm : Algorithm.values()) {
      if (algorithm != Algorithm.MWRR && algorithm != Algorithm.REPAIR) {
        assertThatThrownBy(
                () -> algorithm.allocate(instance, Notion.AGNO_WEF1, 1, CancellationToken.NONE))
            .hasMessageContaining("has chores");
      }
    }
    assertThat(QuotaGuarantees.findGuaranteedAlgorithm(instance, Notion.AGNO_WEF1)).isEmpty();
  }

  @Property(seed = "5")
  void roundRobinOnOwnEstimatesIsOwnWef1(
      @ForAll @Generated(leaves = 8, goods = 16, features = Features.COPIES, variant = Variant.ANY)
          Instance generatedInstance) {
    Instance instance = generatedInstance.withDirection(Direction.GOODS);
    Condition ownWef1 = Conditions.parse("own-wef1");
    Allocation allocation =
        Algorithm.WRR_OWN.allocate(instance, ownWef1, 1, CancellationToken.NONE);
    assertThat(allocation.isComplete()).isTrue();
    assertThat(Checker.isFair(allocation, ownWef1)).isTrue();
  }
}
