package org.multifair.benchmarks;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Checker;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;

/// Generates instances on which MWRR is unfair: some from the paper's study, and some in which each
/// leaf has near-constant utilities.
final class HardInstances {
  private static final int MAX_DRAWS = 100_000;

  private HardInstances() {}

  /// Returns the instances by name. A name starts with the estimate under which MWRR is unfair.
  static Map<String, Instance> generate(long seed) {
    Map<String, Instance> instances = new LinkedHashMap<>();
    for (String treeSpec :
        List.of(
            "comb:31", "comb:127", "balanced:31", "balanced:127", "partial:43", "partial:175")) {
      String[] parts = treeSpec.split(":", -1);
      int nodeCount = Integer.parseInt(parts[1]);
      Trees trees = Trees.withNodes(parts[0], nodeCount);
      for (String preferenceModel :
          List.of("mallows:0.2,0.2", "correlated:0.2,0.2", "resampling:0.3,0.2")) {
        Preferences preferences = Preferences.parse(preferenceModel);
        Generator generator =
            Generator.of(trees, 2 * nodeCount, preferences).withWeights(Weights.RANDOM);
        String name = "opt-" + treeSpec + "-" + preferenceModel.split(":", -1)[0];
        findMwrrFailure(index -> generator.generate(seed, index), Notion.OPT_WEF1, 200)
            .ifPresent(instance -> instances.put(name, instance));
      }
    }
    for (Notion notion : List.of(Notion.AGNO_WEF1, Notion.OPT_WEF1)) {
      for (int leafCount : new int[] {8, 12, 20, 30}) {
        for (int noise : new int[] {0, 10}) {
          String name = notion.estimate() + "-constant-" + leafCount + (noise > 0 ? "-noisy" : "");
          IntFunction<Instance> generator =
              index -> generateNearConstant(seed, index, leafCount, noise);
          findMwrrFailure(generator, notion, MAX_DRAWS)
              .ifPresent(instance -> instances.put(name, instance));
        }
      }
    }
    return instances;
  }

  /// Returns the first of `maxDraws` instances on which MWRR violates `notion`.
  private static Optional<Instance> findMwrrFailure(
      IntFunction<Instance> generator, Notion notion, int maxDraws) {
    return IntStream.range(0, maxDraws)
        .mapToObj(generator)
        .filter(instance -> !Checker.isFair(Mwrr.allocate(instance), notion))
        .findFirst();
  }

  /// Returns an instance as in Theorem 5: each leaf has its own level (1, 4 or 16), and values
  /// every item at that level times 1000 ± `noise`.
  private static Instance generateNearConstant(long seed, int index, int leafCount, int noise) {
    Hierarchy tree =
        Generator.of(Trees.withLeaves("random", leafCount), 1, Preferences.parse("uniform"))
            .withWeights(Weights.RANDOM)
            .generate(seed, index)
            .hierarchy();
    Random random = new Random(seed * MAX_DRAWS + index);
    List<Valuation> utilities = new ArrayList<>();
    for (int leaf = 0; leaf < leafCount; leaf++) {
      long level = 1L << (2 * random.nextInt(3));
      LongStream baseUtilities = random.longs(leafCount * 8L / 5, 1000 - noise, 1001 + noise);
      utilities.add(Valuation.of(baseUtilities.map(value -> value * level).toArray()));
    }
    return Instance.of(tree, utilities);
  }
}
