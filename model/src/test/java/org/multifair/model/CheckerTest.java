package org.multifair.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;

class CheckerTest {
  @Property(seed = "1", tries = 600)
  void matchesBruteForceForEveryNotion(
      @ForAll @Generated(leaves = 5, goods = 5, variant = Generated.Variant.ANY)
          Allocation allocation) {
    Instance instance = allocation.instance();
    BruteForce oracle = new BruteForce(instance);
    Hierarchy tree = instance.hierarchy();
    for (Notion notion : Notion.values()) {
      Alpha alpha = oracle.computeAlpha(allocation, notion);
      Verdict verdict = Checker.check(allocation, notion);
      assertThat(verdict.alpha()).isEqualTo(alpha);
      assertThat(Checker.isFair(allocation, notion)).isEqualTo(alpha.isFair());
      List<Envy> violations = new ArrayList<>();
      for (int node = 0; node < tree.size(); node++) {
        for (Envy envy : Checker.evaluateSiblings(allocation, notion, node)) {
          assertThat(envy.alpha())
              .isEqualTo(oracle.computePairAlpha(allocation, notion, node, envy.rival()));
          if (envy.isViolation()) {
            violations.add(envy);
          }
        }
      }
      assertThat(verdict.violations()).containsExactlyInAnyOrderElementsOf(violations);
    }
  }

  @Property(seed = "2")
  void floatingPointBoundsNeverExceedAlpha(
      @ForAll @Generated(leaves = 12, goods = 40, variant = Generated.Variant.ANY)
          Allocation allocation,
      @ForAll Notion notion) {
    double[] bounds = AlphaLowerBounds.compute(allocation, notion, CancellationToken.NONE);
    for (int node = 0; node < bounds.length; node++) {
      Alpha bound =
          Double.isInfinite(bounds[node])
              ? Alpha.INFINITE
              : Alpha.of(BigFraction.from(bounds[node]));
      for (Envy envy : Checker.evaluateSiblings(allocation, notion, node)) {
        assertThat(envy.alpha()).isGreaterThanOrEqualTo(bound);
      }
    }
  }

  @Test
  void detectsEnvyThatUnderflowsADouble() {
    Node subtree = Node.of();
    for (int depth = 0; depth < 999; depth++) {
      subtree = Node.of(Node.of().withWeight(9), subtree.withWeight(1));
    }
    Hierarchy tree = Hierarchy.of(subtree);
    List<Valuation> rows = new ArrayList<>(Collections.nCopies(999, Valuation.of(0, 0)));
    rows.add(Valuation.of(1, 1));
    Allocation allocation = Allocation.of(Instance.of(tree, rows), 1, 1);
    assertThat(Checker.isFair(allocation, Notion.AGNO_WEF1)).isFalse();
    assertThat(Checker.isFair(allocation, Notion.PESS_WEF1)).isTrue();
  }

  @Test
  void reportsViolationOfPaperExampleOne() {
    Node region = Node.of(Node.of(), Node.of());
    Valuation twos = Valuation.of(2, 2, 2, 2, 2);
    Valuation ones = Valuation.of(1, 1, 1, 1, 1);
    Instance instance =
        Instance.of(Hierarchy.of(Node.of(region, region)), List.of(twos, ones, twos, ones));
    Allocation allocation = Allocation.of(instance, 2, 5, 3, 6, 2);
    assertThat(Checker.check(allocation, Notion.OPT_WEF1).violations())
        .containsExactly(
            new Envy(4, 1, BigFraction.of(3, 2), BigFraction.of(2), OptionalInt.of(0)));
    assertThat(Checker.envy(allocation, Notion.AGNO_WEF1, 4, 1).alpha()).isEqualTo(Alpha.ONE);
    assertThat(Checker.envy(allocation, Notion.PESS_WEF1, 4, 1).alpha()).hasToString("3/2");
  }

  @Test
  void comparesNonSiblingLeavesAndDropsZeroValueGoodForEfx() {
    Hierarchy tree = Hierarchy.of(Node.of(Node.of(Node.of()), Node.of().withWeight(9)));
    Instance instance = Instance.of(tree, List.of(Valuation.of(1, 2, 0), Valuation.of(1, 2, 0)));
    Allocation allocation = Allocation.of(instance, 2, 3, 3);
    assertThat(Checker.amongLeaves(allocation, Relaxation.WEF1).isFair()).isTrue();
    assertThat(Checker.amongLeaves(allocation, Relaxation.WEFX).violations())
        .containsExactly(new Envy(2, 3, BigFraction.ONE, BigFraction.of(2), OptionalInt.of(2)));
  }
}
