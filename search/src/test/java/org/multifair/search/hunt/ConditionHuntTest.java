package org.multifair.search.hunt;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.algorithms.Mwrr;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Goods;
import org.multifair.model.Instance;
import org.multifair.model.TreeShape;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.run.Runner;

class ConditionHuntTest {
  /// Leaves do not envy each other by more than two items.
  private record EnvyFreeUpToTwo() implements Condition {
    @Override
    public List<Comparison> comparisons(TreeShape tree, int node) {
      return Arrays.stream(tree.leaves())
          .filter(rival -> tree.isLeaf(node) && rival != node)
          .mapToObj(rival ->
              Comparison.of(
                  node,
                  rival,
                  Goods.receivedBy(node).total(),
                  Goods.estimated(Estimate.AGNO, node, rival).withoutHighest(2)))
          .toList();
    }
  }

  private static Find findCounterexample(Hunt hunt, Runner runner) {
    Find counterexample = ((HuntResult.Found) hunt.run(runner)).find();
    assertThat(hunt.scope().contains(counterexample.instance())).isTrue();
    return counterexample;
  }

  /// Three results from the literature on flat instances; the hunt gets only the condition.
  @ParameterizedTest
  @CsvSource({
    "agno-wef1+agno-wprop1, 3, 3, 6, HEURISTIC",
    "agno-wef1+agno-wprop1, 3, 3, 6, EXACT",
    "leaves-efx+po, 2, 3, 1, HEURISTIC",
    "leaves-efx+po, 2, 3, 1, EXACT",
    "agno-wefx, 2, 4, 6, HEURISTIC",
    "agno-wefx, 2, 4, 6, EXACT"
  })
  void reproducesKnownNonExistenceResults(
      String name, int leafCount, int itemCount, int maxWeight, Hunt.Method method) {
    Scope scope = Scope.upTo(leafCount, itemCount).withMaxHeight(1).withFreeWeights(maxWeight);
    Hunt hunt = Hunt.of(Hunt.Target.EXISTENCE, Conditions.parse(name), scope).withMethod(method);
    Find counterexample = findCounterexample(hunt.withRounds(20), Runner.local());
    BruteForce bruteForce = new BruteForce(counterexample.instance());
    assertThat(
            bruteForce
                .enumerateCandidates(name)
                .map(allocation -> bruteForce.computeAlpha(allocation, name))
                .reduce(Alpha::max))
        .contains(counterexample.alpha())
        .hasValueSatisfying(best -> assertThat(best.isFair()).isFalse());
  }

  @ParameterizedTest
  @CsvSource({"HEURISTIC", "EXACT"})
  void treatsDominatedAllocationAsMwrrFailure(Hunt.Method method) {
    Hunt hunt = Hunt.of(Hunt.Target.MWRR, Conditions.parse("pess-wef1+po"), Scope.upTo(3, 3));
    Instance instance = findCounterexample(hunt.withMethod(method), Runner.local()).instance();
    assertThat(new BruteForce(instance).isParetoOptimal(Mwrr.allocate(instance))).isFalse();
  }

  @Test
  void huntsCustomConditionAndResumes(@TempDir Path directory) {
    Condition custom = new EnvyFreeUpToTwo().and(Conditions.parse("pess-wef1"));
    Hunt hunt =
        Hunt.of(Hunt.Target.EXISTENCE, custom, Scope.upTo(2, 7).withFreeWeights(9))
            .withMethod(Hunt.Method.HEURISTIC);
    Find counterexample = findCounterexample(hunt, Runner.local().withJournal(directory));
    assertThat(new BruteForce(counterexample.instance()).enumerateAllocations())
        .isNotEmpty()
        .noneMatch(allocation -> Conditions.isMet(allocation, custom));
    assertThat(findCounterexample(hunt, Runner.local().withJournal(directory)))
        .isEqualTo(counterexample);
  }
}
