package org.multifair.search.internal.heuristic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;
import org.multifair.model.TreeShape;
import org.multifair.model.conditions.Conditions;

/// A comparison must be detected exactly or rejected, never mistaken for a similar one.
class SiblingRuleTest {
  private static final BigFraction HALF = BigFraction.of(1, 2);
  private static final BigFraction NEARLY_ONE = BigFraction.of(1, 1L << 60).add(1);

  /// A node and its rival, with builders for comparisons between them.
  private record Pair(TreeShape tree, int node, int rival) {
    Amount getValue() {
      return Goods.receivedBy(node).total();
    }

    Goods.Estimated getEnvied() {
      return estimateBundle(node, rival);
    }

    Amount getEnviedRest() {
      return getEnvied().withoutHighest(1);
    }

    Comparison compare(Amount own, Amount due) {
      return Comparison.of(node, rival, own.perWeight(node), due.perWeight(rival));
    }

    Comparison compareWith(Amount due) {
      return compare(getValue(), due);
    }

    Comparison compareAdding(Amount added) {
      return compare(getValue().plus(added), getEnviedRest());
    }

    Comparison compareShare(Amount added) {
      return Comparison.of(
          node, rival, getValue().plus(added), getEnvied().total().timesShare(node));
    }
  }

  private static Goods.Estimated estimateBundle(int judge, int holder) {
    return Goods.estimated(Estimate.AGNO, judge, holder);
  }

  private static Named<Condition> createSiblingCondition(
      String name, Function<Pair, Comparison> compare) {
    return named(
        name,
        (tree, node) ->
            Arrays.stream(tree.siblings(node))
                .mapToObj(rival -> compare.apply(new Pair(tree, node, rival)))
                .toList());
  }

  private static Named<Condition> createParentCondition(
      String name, Function<Pair, Comparison> compare) {
    return named(
        name, (tree, node) -> List.of(compare.apply(new Pair(tree, node, tree.parent(node)))));
  }

  static Stream<Named<Condition>> supportedConditions() {
    return Stream.of(
        createSiblingCondition("drop the highest", p -> p.compareWith(p.getEnviedRest())),
        createSiblingCondition(
            "drop the lowest", p -> p.compareWith(p.getEnvied().withoutLowest(1))),
        createSiblingCondition("drop none", p -> p.compareWith(p.getEnvied().withoutLowest(0))),
        createSiblingCondition(
            "drop half",
            p -> p.compareWith(p.getEnviedRest().plus(p.getEnvied().highest(1).times(HALF)))),
        createSiblingCondition(
            "count the highest twice",
            p -> p.compareWith(p.getEnvied().total().plus(p.getEnvied().highest(1)))),
        createSiblingCondition(
            "add half", p -> p.compareAdding(p.getEnvied().highest(1).times(HALF))),
        createSiblingCondition(
            "add the lowest",
            p -> p.compare(p.getValue().plus(p.getEnvied().lowest(1)), p.getEnvied().total())),
        createParentCondition(
            "a share", p -> p.compareShare(p.getEnvied().outside(p.node()).highest(1))));
  }

  static Stream<Named<Condition>> conditionsWithOtherParts() {
    return Stream.of(
        createSiblingCondition("drop two", p -> p.compareWith(p.getEnvied().withoutHighest(2))),
        createSiblingCondition(
            "drop the two lowest", p -> p.compareWith(p.getEnvied().withoutLowest(2))),
        createSiblingCondition("only the highest", p -> p.compareWith(p.getEnvied().highest(1))),
        createSiblingCondition("add two", p -> p.compareAdding(p.getEnvied().highest(2))),
        createSiblingCondition("add none", p -> p.compareAdding(p.getEnvied().highest(0))),
        createSiblingCondition("add all", p -> p.compareAdding(p.getEnvied().total())),
        createSiblingCondition(
            "add the lowest, drop the highest", p -> p.compareAdding(p.getEnvied().lowest(1))),
        createSiblingCondition(
            "drop one's own",
            p -> p.compare(Goods.receivedBy(p.node()).withoutLowest(1), p.getEnviedRest())),
        createSiblingCondition(
            "drop one, or else two",
            p ->
                p.compareWith(p.getEnviedRest())
                    .or(
                        p.getValue().perWeight(p.node()),
                        p.getEnvied().withoutHighest(2).perWeight(p.rival()))),
        createParentCondition(
            "a share up to two", p -> p.compareShare(p.getEnvied().outside(p.node()).highest(2))),
        createParentCondition(
            "a share up to the lowest",
            p -> p.compareShare(p.getEnvied().outside(p.node()).lowest(1))));
  }

  static Stream<Named<Condition>> conditionsWithOtherGoods() {
    return Stream.of(
        createSiblingCondition(
            "the rival judges",
            p -> p.compareWith(estimateBundle(p.rival(), p.rival()).withoutHighest(1))),
        createSiblingCondition(
            "the rival's value", p -> p.compareWith(Goods.receivedBy(p.rival()).withoutHighest(1))),
        createSiblingCondition(
            "the root holds",
            p -> p.compareWith(estimateBundle(p.node(), Hierarchy.ROOT).withoutHighest(1))),
        createSiblingCondition(
            "add one's own", p -> p.compareAdding(estimateBundle(p.node(), p.node()).highest(1))),
        createSiblingCondition(
            "one's own by estimate",
            p -> p.compare(estimateBundle(p.node(), p.node()).total(), p.getEnviedRest())),
        createSiblingCondition(
            "two estimates",
            p -> p.compareAdding(Goods.estimated(Estimate.OPT, p.node(), p.rival()).highest(1))),
        createSiblingCondition(
            "outside the rival's first child",
            p ->
                p.compareWith(
                    p.tree().isLeaf(p.rival())
                        ? p.getEnviedRest()
                        : p.getEnvied().outside(p.rival() + 1).withoutHighest(1))),
        createParentCondition(
            "a share up to any item", p -> p.compareShare(p.getEnvied().highest(1))),
        createParentCondition("envy of the parent", p -> p.compareWith(p.getEnviedRest())));
  }

  static Stream<Named<Condition>> conditionsWithOtherFactorsOrRivals() {
    Condition share = Conditions.parse("agno-wprop1");
    return Stream.of(
        createSiblingCondition("half is due", p -> p.compareWith(p.getEnviedRest().times(HALF))),
        createSiblingCondition(
            "a little more is due", p -> p.compareWith(p.getEnviedRest().times(NEARLY_ONE))),
        createSiblingCondition(
            "a little more is owned",
            p -> p.compare(p.getValue().times(NEARLY_ONE), p.getEnviedRest())),
        createSiblingCondition(
            "no weights", p -> Comparison.of(p.node(), p.rival(), p.getValue(), p.getEnviedRest())),
        createSiblingCondition(
            "weights exchanged",
            p ->
                Comparison.of(
                    p.node(),
                    p.rival(),
                    p.getValue().perWeight(p.rival()),
                    p.getEnviedRest().perWeight(p.node()))),
        createSiblingCondition(
            "times a share", p -> p.compareWith(p.getEnviedRest().timesShare(p.node()))),
        named(
            "one sibling only",
            (tree, node) -> Notion.AGNO_WEF1.comparisons(tree, node).subList(0, 1)),
        named(
            "leaves differ",
            (tree, node) ->
                (tree.isLeaf(node) ? share : Notion.AGNO_WEF1).comparisons(tree, node)));
  }

  @ParameterizedTest
  @MethodSource({
    "conditionsWithOtherParts",
    "conditionsWithOtherGoods",
    "conditionsWithOtherFactorsOrRivals"
  })
  void rejectsUnsupportedCondition(Condition condition) {
    assertThat(SiblingRule.detect(condition)).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("supportedConditions")
  void detectedRuleHasSameAlphaAsCondition(Condition condition) {
    StepCounter stepCounter = new StepCounter(Deadline.never());
    AlphaEvaluator byRule =
        new BestAlphaBySubtrees(SiblingRule.detect(condition).orElseThrow(), false, stepCounter);
    AlphaEvaluator byComparisons =
        new BestAlphaByLeaves(condition, Direction.GOODS, false, stepCounter);
    SearchSpace space =
        new SearchSpace(
            null,
            5,
            4,
            1,
            5,
            9,
            false,
            Valuations.GENERAL,
            0,
            3,
            3,
            UtilityClass.ANY,
            Direction.GOODS,
            false);
    Sampler sampler = new Sampler(space, new SplittableRandom(1));
    for (int tries = 0; tries < 200; tries++) {
      CandidateInstance candidate =
          space.project(sampler.fillTemplate(sampler.drawTemplate())).orElseThrow();
      assertThat(Math.min(1, byRule.evaluate(candidate, 2)))
          .as("%s", space.toInstance(candidate))
          .isCloseTo(Math.min(1, byComparisons.evaluate(candidate, 2)), within(1e-8));
    }
  }
}
