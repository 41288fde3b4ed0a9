package org.multifair.search.internal.heuristic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.conditions.Conditions;

/// A wrong evaluator reports nothing false, since results are verified, but misses counterexamples.
class AlphaEvaluatorTest {
  /// A sampled candidate, the space that it lies in, and a condition to evaluate on it.
  record Sample(SearchSpace space, CandidateInstance candidate, String conditionName) {
    static Sample draw(SearchSpace space, String conditionName, Random random) {
      Sampler sampler = new Sampler(space, random);
      return new Sample(
          space,
          space.project(sampler.fillTemplate(sampler.drawTemplate())).orElseThrow(),
          conditionName);
    }

    Instance toInstance() {
      return space.toInstance(candidate);
    }

    @Override
    public String toString() {
      return conditionName + " on " + toInstance();
    }
  }

  private static SearchSpace createSpace(
      int size,
      int maxWeight,
      boolean normalized,
      int itemKinds,
      int leafKinds,
      Direction direction,
      boolean hasOwnRows) {
    return new SearchSpace(
        null,
        size,
        size - 1,
        1,
        size,
        maxWeight,
        normalized,
        Valuations.GENERAL,
        0,
        itemKinds,
        leafKinds,
        UtilityClass.ANY,
        direction,
        hasOwnRows);
  }

  @Provide
  Arbitrary<Sample> smallSamples() {
    return ModelArbitraries.from(random ->
        Sample.draw(
            createSpace(
                4,
                5,
                random.nextBoolean(),
                4,
                4,
                random.nextBoolean() ? Direction.GOODS : Direction.CHORES,
                random.nextBoolean()),
            RandomInstances.generateAnyConditionName(random),
            random));
  }

  @Provide
  Arbitrary<Sample> siblingSamples() {
    var names =
        Conditions.names().stream()
            .filter(name -> !name.endsWith("mms") && !name.startsWith("own"))
            .toList();
    return ModelArbitraries.from(random ->
        Sample.draw(
            createSpace(6, 30, random.nextBoolean(), 2, 3, Direction.GOODS, false),
            names.get(random.nextInt(names.indexOf("leaves-ef1"))),
            random));
  }

  @Property(tries = 800, seed = "1")
  void matchesBruteForceOnAnyCondition(@ForAll("smallSamples") Sample sample) {
    String name = sample.conditionName();
    BruteForce bruteForce = new BruteForce(sample.toInstance());
    Alpha best =
        bruteForce
            .enumerateCandidates(name)
            .map(a -> bruteForce.computeAlpha(a, name))
            .reduce(Alpha::max)
            .orElseThrow();
    AlphaEvaluator evaluator =
        AlphaEvaluator.forBestAlpha(
            Conditions.parse(name),
            sample.space().direction(),
            sample.space().normalized(),
            new StepCounter(Deadline.never()));
    assertThat(Math.min(1, evaluator.evaluate(sample.candidate(), 2)))
        .isCloseTo(Math.min(1, best.doubleValue()), within(1e-8));
  }

  @Property(tries = 600, seed = "1")
  void subtreeAndLeafEvaluatorsAgreeOnLargerTrees(@ForAll("siblingSamples") Sample sample) {
    Condition condition = Conditions.parse(sample.conditionName());
    boolean normalized = sample.space().normalized();
    CandidateInstance candidate = sample.candidate();
    StepCounter stepCounter = new StepCounter(Deadline.never());
    AlphaEvaluator bySubtrees =
        new BestAlphaBySubtrees(
            SiblingRule.detect(condition).orElseThrow(), normalized, stepCounter);
    assertThat(Math.min(1, bySubtrees.evaluate(candidate, 2)))
        .isCloseTo(
            Math.min(
                1,
                new BestAlphaByLeaves(condition, Direction.GOODS, normalized, stepCounter)
                    .evaluate(candidate, 2)),
            within(1e-8));
  }

  /// Three regions of ten, each of which gets at most 1 and sees 6 items at 30/39 in another.
  @Test
  void evaluatesWideFamiliesWithinStepLimit() {
    List<Subtree> leaves = new ArrayList<>(Collections.nCopies(10, Subtree.ofLeaf(1, 1 << 22)));
    leaves.set(4, Subtree.ofLeaf(1, 1).withWeight(30));
    Subtree root = Subtree.ofChildren(Collections.nCopies(3, Subtree.ofChildren(leaves)));
    AlphaEvaluator evaluator =
        AlphaEvaluator.forBestAlpha(
            Notion.AGNO_WEF1, Direction.GOODS, true, new StepCounter(Deadline.never()));
    assertThat(evaluator.evaluate(new CandidateInstance(root, new int[] {20, 1}), 1))
        .isCloseTo(39.0 / 30 / 6, within(1e-4));
  }

  @Test
  void detectsNoSiblingRuleInOtherConditions() {
    for (String name : new String[] {"leaves-ef1", "po", "agno-wef1+po", "agno-wef1+opt-wef"}) {
      assertThat(SiblingRule.detect(Conditions.parse(name))).as(name).isEqualTo(Optional.empty());
    }
  }
}
