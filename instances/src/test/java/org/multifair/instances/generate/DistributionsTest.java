package org.multifair.instances.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.simple.RandomSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.instances.Newick;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Compares each model with statistics known in closed form, within about four standard errors.
class DistributionsTest {
  private static final String TWO_LEVELS = "(a,(b));";

  private static List<Instance> drawInstances(String tree, int itemCount, String model, int count) {
    Generator generator =
        Generator.of(Trees.of(Newick.parse(tree)), itemCount, Preferences.parse(model));
    return IntStream.range(0, count).mapToObj(index -> generator.generate(7, index)).toList();
  }

  private static double[] getRow(Instance instance, int leaf) {
    return instance.utilities().get(leaf).approximate();
  }

  private static double computeMean(List<Instance> draws, int leaf, DoubleUnaryOperator transform) {
    return draws.stream()
        .flatMapToDouble(i -> Arrays.stream(getRow(i, leaf)))
        .map(transform)
        .average()
        .orElseThrow();
  }

  private static long computeKendallDistance(int[] first, int[] second) {
    int[] rankOf = new int[first.length];
    IntStream.range(0, first.length).forEach(index -> rankOf[first[index]] = index);
    long inversions = 0;
    for (int i = 0; i < second.length; i++) {
      for (int j = 0; j < i; j++) {
        inversions += rankOf[second[j]] > rankOf[second[i]] ? 1 : 0;
      }
    }
    return inversions;
  }

  /// Returns fligner and Verducci's mean distance from the centre.
  private static double computeExpectedKendallDistance(int itemCount, double phi) {
    return phi == 1
        ? itemCount * (itemCount - 1) / 4.0
        : IntStream.rangeClosed(1, itemCount)
            .mapToDouble(j -> phi / (1 - phi) - j * Math.pow(phi, j) / (1 - Math.pow(phi, j)))
            .sum();
  }

  @ParameterizedTest
  @CsvSource({"0,0", "0.2,0.15", "0.8,0.8", "1,0.9"})
  void mallowsHasItsMeanKendallDistance(double phi, double tolerance) {
    Mallows mallows = new Mallows(0, 0, RandomSource.XO_SHI_RO_256_PP.create(3L));
    int[] centre = IntStream.range(0, 20).map(index -> index * 7 % 20).toArray();
    double mean =
        IntStream.range(0, 5000)
            .mapToLong(i -> computeKendallDistance(centre, mallows.drawRanking(centre, phi)))
            .average()
            .orElseThrow();
    assertThat(mean).isCloseTo(computeExpectedKendallDistance(20, phi), within(tolerance));
  }

  @Test
  void mallowsUsesItsSecondDispersionBelowTheRootOnly() {
    List<Instance> draws = drawInstances("(a,(b),c);", 12, "mallows:0,0.8", 2000);
    assertThat(draws)
        .allMatch(
            i -> Arrays.equals(i.utilities().get(0).ranking(), i.utilities().get(2).ranking()));
    double distance =
        draws.stream()
            .mapToLong(i ->
                computeKendallDistance(
                    i.utilities().get(0).ranking(), i.utilities().get(1).ranking()))
            .average()
            .orElseThrow();
    assertThat(distance).isCloseTo(computeExpectedKendallDistance(12, 0.8), within(0.6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"uniform", "mallows:0.2,0.8", "cost:1,1", "correlated:0,0"})
  void uniformMarginalsHaveExpectedMoments(String model) {
    List<Instance> draws = drawInstances(TWO_LEVELS, 10, model, 2000);
    assertThat(computeMean(draws, 1, x -> x)).isCloseTo(1 / 2.0, within(0.01));
    assertThat(computeMean(draws, 1, x -> x * x)).isCloseTo(1 / 3.0, within(0.01));
    assertThat(draws.stream().mapToDouble(i -> getRow(i, 1)[0]).average().orElseThrow())
        .isCloseTo(0.5, within(0.03));
  }

  @ParameterizedTest
  @CsvSource({"cost,0.3,0.8", "cost,0.9,0.2", "resampling,0.6,0.2", "resampling,0.3,0.8"})
  void approvalRatesMatchMarkovChain(String model, double p, double phi) {
    List<Instance> draws = drawInstances(TWO_LEVELS, 25, model + ":" + p + "," + phi, 2000);
    double root = Math.floor(25 * p) / 25;
    double child = root * p + (1 - root) * phi;
    assertThat(computeMean(draws, 0, Math::signum)).isCloseTo(child, within(0.009));
    assertThat(computeMean(draws, 1, Math::signum))
        .isCloseTo(child * p + (1 - child) * phi, within(0.009));
  }

  @Test
  void rootApprovalCountUsesExactArithmetic() {
    assertThat(drawInstances("a;", 100, "cost:0.29,0", 5))
        .allMatch(i -> Arrays.stream(getRow(i, 0)).filter(x -> x > 0).count() == 29);
  }

  @Test
  void costModelGivesApproversEqualValues() {
    for (Instance instance : drawInstances(TWO_LEVELS, 30, "cost:0.6,0.8", 20)) {
      double[] a = getRow(instance, 0);
      double[] b = getRow(instance, 1);
      IntStream.range(0, 30)
          .filter(item -> a[item] > 0 && b[item] > 0)
          .forEach(item -> assertThat(a[item]).isCloseTo(b[item], within(1e-12)));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 1})
  void dirichletHasItsMeansAndVariances(double t) {
    List<Instance> draws = drawInstances("(a);", 4, "resampling:1,1," + t, 4000);
    double[] shapes =
        IntStream.range(0, 4).mapToDouble(j -> 2 / Math.pow(j / 4.0 + 0.01, t)).toArray();
    double total = Arrays.stream(shapes).sum();
    for (int item = 0; item < 4; item++) {
      int j = item;
      double mean = shapes[j] / total;
      double variance = mean * (1 - mean) / (total + 1);
      double[] deviations = draws.stream().mapToDouble(i -> getRow(i, 0)[j] - mean).toArray();
      assertThat(Arrays.stream(deviations).average().orElseThrow())
          .isCloseTo(0, within(4 * Math.sqrt(variance / deviations.length)));
      assertThat(Arrays.stream(deviations).map(x -> x * x).average().orElseThrow())
          .isCloseTo(variance, within(0.15 * variance));
    }
  }

  @Test
  void aLeafThatApprovesNothingGetsOneItemAtRandom() {
    List<Instance> draws = drawInstances("(a);", 3, "resampling:0,0", 60);
    assertThat(draws.stream().map(i -> i.utilities().get(0)).distinct())
        .containsExactlyInAnyOrder(
            Valuation.of(1, 0, 0), Valuation.of(0, 1, 0), Valuation.of(0, 0, 1));
  }

  /// P(U + σZ < 0) = Φ(-1/σ) + σ (φ(0) - φ(1/σ)), where the variances of the steps add up.
  @Test
  void correlatedValuesAreClampedOnlyAtLeaves() {
    List<Instance> draws = drawInstances(TWO_LEVELS, 50, "correlated:0.8,0.6", 1000);
    assertThat(1 - computeMean(draws, 0, Math::signum))
        .isCloseTo(0.10565 + 0.8 * (0.39894 - 0.18265), within(0.008));
    assertThat(1 - computeMean(draws, 1, Math::signum))
        .isCloseTo(0.15866 + (0.39894 - 0.24197), within(0.008));
  }

  @Test
  void randomWeightsAreUniformFromOneToSix() {
    Hierarchy tree =
        Generator.of(Trees.withNodes("flat", 6000), 0, Preferences.of(Model.UNIFORM))
            .withWeights(Weights.RANDOM)
            .generate(1, 0)
            .hierarchy();
    Map<Integer, Long> counts =
        IntStream.range(0, 6000)
            .boxed()
            .collect(
                Collectors.groupingBy(node -> tree.weight(node).intValue(), Collectors.counting()));
    assertThat(counts).containsOnlyKeys(1, 2, 3, 4, 5, 6);
    assertThat(counts.values()).allMatch(count -> Math.abs(count - 1000) < 120);
  }
}
