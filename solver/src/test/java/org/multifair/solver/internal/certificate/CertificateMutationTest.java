package org.multifair.solver.internal.certificate;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Generated;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Notion;
import org.multifair.model.RandomConditions;
import org.multifair.model.RandomInstances;
import org.multifair.model.RandomTexts;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.branchandcut.TreeSearch;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.ThresholdType;

/// Mutation test: the verifier accepts the proof of every true claim, and no mutant of a false one.
class CertificateMutationTest {
  private static final Budget BUDGET = Budget.createUnlimited();
  private static final int SEEDS = Integer.getInteger("certificate.seeds", 120);

  /// Matches the amount of a branch or a bound, or a multiplier.
  private static final Pattern NUMBER = Pattern.compile("(?<=, )\\d+(?=[,\\]])");

  private final List<String> certificates = new ArrayList<>();
  private final List<Expected> expected = new ArrayList<>();
  private final Map<String, Integer> falseClaimCounts = new HashMap<>();

  @TempDir Path directory;

  private record Expected(String description, boolean proved) {}

  @Test
  void acceptsOriginalsAndRejectsMutants() throws Exception {
    for (int seed = 0; seed < SEEDS; seed++) {
      addSampleCertificates(seed);
    }
    List<Verifier.Verdict> verdicts = Verifier.verifyAll(directory, certificates);
    for (int index = 0; index < certificates.size(); index++) {
      assertThat(verdicts.get(index).exitCode())
          .as(
              "%s: %s%n%s",
              expected.get(index), verdicts.get(index).output(), certificates.get(index))
          .isEqualTo(expected.get(index).proved() ? 0 : 1);
    }
    assertThat(falseClaimCounts)
        .containsKeys("alpha", "utility", "weight", "copies", "limit", "notion", "own", "welfare");
    assertThat(String.join("", certificates))
        .contains(
            "[\"split\"",
            "[\"narrow\"",
            "[\"envy\"",
            "[\"welfare\"",
            "[\"sizes\"",
            "[\"prices\"",
            "[\"trade\"",
            "[\"empty\"");
  }

  /// Draws an instance from `seed`, and adds certificates of true claims about it, with their
  /// mutants.
  private void addSampleCertificates(int seed) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    int leafCount = 3 + random.nextInt(2);
    Instance drawn =
        seed % 2 == 0
            ? RandomInstances.generateWithAnyLimits(random, leafCount, 8 - leafCount)
            : RandomInstances.generateInstance(random, leafCount, 8 - leafCount);
    Instance instance =
        RandomInstances.applyVariant(
            random, drawn, seed % 5 < 2 ? Generated.Variant.GOODS : Generated.Variant.ANY);
    DecisionProblem problem = DecisionProblem.of(instance, drawCondition(random), BUDGET);
    Optional<Allocation> best =
        enumerateSolutions(problem.withMinAlpha(BigFraction.ZERO))
            .max(
                Comparator.comparing(allocation ->
                    RandomConditions.computeReferenceAlpha(allocation, problem.condition())));
    Alpha alpha =
        best.map(allocation ->
                RandomConditions.computeReferenceAlpha(allocation, problem.condition()))
            .orElse(Alpha.ZERO);
    if (alpha.isInfinite()) {
      return;
    }
    boolean claimsOptimum =
        best.isPresent() && problem.paretoCuts() == null && random.nextBoolean();
    BigFraction gap = BigFraction.of(1, 10).pow(random.nextBoolean() ? 2 : 30);
    Alpha claimed = claimsOptimum || best.isEmpty() ? alpha : Alpha.of(alpha.fraction().add(gap));

    Claim claim =
        claimsOptimum
            ? new Claim(problem.withAlphaAbove(claimed.fraction()), claimed, best)
            : new Claim(problem.withMinAlpha(claimed.fraction()), claimed, Optional.empty());
    addCertificateAndMutants(claim, alpha, "seed " + seed, random);
    if (claimsOptimum && instance.hierarchy().size() > 1) {
      Alpha half = Alpha.of(alpha.fraction().divide(2));
      DecisionProblem complete = problem.withMinAlpha(half.fraction());
      DecisionProblem relaxed =
          random.nextBoolean() && instance.direction() == Direction.GOODS
              ? complete.withPartialAllowed()
              : complete;
      Allocation optimal =
          enumerateSolutions(relaxed)
              .max(Comparator.comparing(a -> DecisionProblem.getSignedValue(a, Hierarchy.ROOT)))
              .orElseThrow();
      DecisionProblem improvement =
          relaxed.withThreshold(
              ThresholdType.WELFARE, DecisionProblem.getSignedValue(optimal, Hierarchy.ROOT));
      addCertificateAndMutants(
          new Claim(improvement, half, Optional.of(optimal)), alpha, "welfare " + seed, random);
    }
  }

  private static Condition drawCondition(Random random) {
    return switch (random.nextInt(7) / 2) {
      case 0 -> Notion.values()[random.nextInt(Notion.values().length)];
      case 1 -> Conditions.parse(RandomInstances.generateConditionName(random));
      case 3 -> Conditions.parse("po+" + Notion.values()[random.nextInt(Notion.values().length)]);
      default -> Conditions.define(RandomTexts.generateSample(random).text());
    };
  }

  /// Adds proofs of `claim` that must be accepted, and mutants that must be rejected. `best` is the
  /// instance's best α.
  private void addCertificateAndMutants(Claim claim, Alpha best, String name, Random random) {
    DecisionProblem problem = claim.problem();
    KindTable kinds = new KindTable(problem.instance(), BUDGET);
    List<List<Step>> proofs =
        new ArrayList<>(List.of(prove(problem, BranchAndCut::createTopDownSearch)));
    if (BranchAndCut.isLpSmallEnough(problem, Long.MAX_VALUE)) {
      proofs.add(prove(problem, BranchAndCut::createLpSearch));
    }
    for (List<Step> proof : proofs) {
      String text = CertificateJson.write(claim, kinds, proof);
      addCertificate(name, text, true);
      addCertificate("a missing case of " + name, removeRandomStep(text, random), false);
    }
    createMutants(problem, best, random)
        .forEach((part, mutant) -> {
          if (enumerateSolutions(mutant).findAny().isPresent()) {
            falseClaimCounts.merge(part, 1, Integer::sum);
            // Without an allocation, the proof must fail by itself.
            Claim mutantClaim = new Claim(mutant, Alpha.of(mutant.alpha()), Optional.empty());
            String text = CertificateJson.write(mutantClaim, kinds, proofs.getLast());
            addCertificate(part + " of " + name, text, false);
            addCertificate(
                part + " and a number of " + name, mutateRandomNumber(text, random), false);
          }
        });
  }

  private static List<Step> prove(
      DecisionProblem problem, BiFunction<BranchAndCut, ProofTree, TreeSearch> factory) {
    ProofTree proof = ProofTree.createRoot();
    TreeSearch search = factory.apply(new BranchAndCut(problem, BUDGET), proof);
    assertThat(search.advance(problem, Double.POSITIVE_INFINITY))
        .isInstanceOf(SearchResult.Refuted.class);
    return proof.getSteps();
  }

  /// Returns mutants of `original`, keyed by the part that was mutated.
  private static Map<String, DecisionProblem> createMutants(
      DecisionProblem original, Alpha best, Random random) {
    Instance instance = original.instance();
    Hierarchy tree = instance.hierarchy();
    BiFunction<Instance, Condition, DecisionProblem> withCondition =
        (mutated, condition) ->
            new DecisionProblem(
                mutated,
                condition.forDirection(mutated.direction()),
                original.alpha(),
                original.thresholdType(),
                original.threshold(),
                null,
                null,
                original.partial(),
                null);
    Function<Instance, DecisionProblem> withInstance =
        mutated -> withCondition.apply(mutated, original.condition());
    Map<String, DecisionProblem> mutants = new LinkedHashMap<>();
    if (original.thresholdType() == ThresholdType.WELFARE) {
      mutants.put(
          "welfare",
          original.withThreshold(
              ThresholdType.WELFARE,
              original.threshold().subtract(original.threshold().abs().divide(1000))));
      if (instance.direction() == Direction.GOODS) {
        mutants.put("partial", original.withPartialAllowed());
      }
    } else {
      mutants.put("alpha", original.withMinAlpha(best.fraction()));
    }
    Condition other = drawCondition(random);
    if (!(original.partial() && other.needsParetoOptimality())) {
      mutants.put("notion", withCondition.apply(instance, other));
    }
    Map<Integer, Valuation> ownRows = new HashMap<>();
    IntStream.range(0, tree.size())
        .filter(inner -> !tree.isLeaf(inner))
        .forEach(inner ->
            ownRows.put(
                inner,
                Valuation.of(random.longs(instance.distinctItems().length, 0, 4).toArray())));
    mutants.put("own", withInstance.apply(instance.withOwnUtilities(ownRows)));
    List<BigFraction> weights =
        new ArrayList<>(IntStream.range(0, tree.size()).mapToObj(tree::weight).toList());
    int node = random.nextInt(tree.size());
    weights.set(node, weights.get(node).multiply(drawFactor(random)));
    mutants.put(
        "weight",
        withInstance.apply(copyInstance(instance, tree.withWeights(weights), -1, random)));
    if (instance.itemCount() > 0) {
      int leaf = random.nextInt(tree.leafCount());
      mutants.put("utility", withInstance.apply(copyInstance(instance, tree, leaf, random)));
      int[] copies = Arrays.stream(instance.distinctItems()).map(instance::copies).toArray();
      int itemIndex = random.nextInt(copies.length);
      copies[itemIndex] += copies[itemIndex] > 1 ? -1 : 1;
      mutants.put("copies", withInstance.apply(instance.withCopies(copies)));
    }
    if (!instance.limits().isEmpty()) {
      mutants.put("limit", withInstance.apply(relaxRandomLimit(instance, random)));
    }
    return mutants;
  }

  /// Returns `instance` with one bound of a random limit relaxed by 1.
  private static Instance relaxRandomLimit(Instance instance, Random random) {
    List<Limit> limits = new ArrayList<>(instance.limits());
    Limit limit = limits.remove(random.nextInt(limits.size()));
    limits.add(
        limit.atLeast() > 0 || limit.atMost() == Integer.MAX_VALUE
            ? new Limit(
                limit.node(),
                limit.items(),
                Math.max(0, limit.atLeast() - 1),
                limit.atMost(),
                limit.credits())
            : new Limit(limit.node(), limit.items(), 0, limit.atMost() + 1, limit.credits()));
    return instance.withLimits(limits);
  }

  /// Returns `instance` on `tree`, with one utility mutated in row `mutatedRow`, unless that is -1.
  private static Instance copyInstance(
      Instance instance, Hierarchy tree, int mutatedRow, Random random) {
    int[] items = instance.distinctItems();
    List<Valuation> rows = new ArrayList<>();
    for (Valuation row : instance.utilities()) {
      List<BigFraction> values = new ArrayList<>(Arrays.stream(items).mapToObj(row::get).toList());
      if (rows.size() == mutatedRow) {
        int itemIndex = random.nextInt(items.length);
        values.set(
            itemIndex, values.get(itemIndex).add(random.nextInt(2)).multiply(drawFactor(random)));
      }
      rows.add(Valuation.of(values));
    }
    return Instance.of(tree, Arrays.stream(items).mapToObj(instance.items()::get).toList(), rows)
        .withDirection(instance.direction())
        .withOwnUtilities(instance.ownUtilities())
        .withCopies(Arrays.stream(items).map(instance::copies).toArray())
        .withLimits(instance.limits());
  }

  private static BigFraction drawFactor(Random random) {
    BigFraction factor = random.nextBoolean() ? BigFraction.of(3) : BigFraction.of(1001, 1000);
    return random.nextBoolean() ? factor : factor.reciprocal();
  }

  private static Stream<Allocation> enumerateSolutions(DecisionProblem problem) {
    BruteForce brute = new BruteForce(problem.instance());

    int minComparison = problem.isStrict() ? 1 : 0;
    return (problem.partial() ? brute.enumeratePartialAllocations() : brute.enumerateAllocations())
        .filter(allocation ->
            !problem.condition().needsParetoOptimality() || brute.isParetoOptimal(allocation))
        .filter(problem::satisfiesValues)
        .filter(allocation ->
            RandomConditions.computeReferenceAlpha(allocation, problem.condition())
                    .compareTo(Alpha.of(problem.alpha()))
                >= minComparison);
  }

  /// Removes one step other than a propagation, since only those may be redundant.
  private static String removeRandomStep(String text, Random random) {
    int startIndex = text.indexOf("\"proof\": [") + "\"proof\": [".length();
    int end = text.lastIndexOf(']');
    List<String> steps = new ArrayList<>(List.of(text.substring(startIndex, end).split(",\n")));
    List<String> required = steps.stream().filter(step -> !step.contains("[\"narrow\"")).toList();
    steps.remove(required.get(random.nextInt(required.size())));
    return text.substring(0, startIndex) + String.join(",\n", steps) + text.substring(end);
  }

  private static String mutateRandomNumber(String text, Random random) {
    int startIndex = text.indexOf("\"proof\"");
    List<MatchResult> numbers =
        NUMBER.matcher(text).region(startIndex, text.length()).results().toList();
    if (numbers.isEmpty()) {
      return text;
    }
    MatchResult number = numbers.get(random.nextInt(numbers.size()));
    BigInteger original = new BigInteger(number.group());
    List<BigInteger> replacements =
        List.of(
            original.add(BigInteger.ONE),
            original.shiftLeft(1),
            original.shiftRight(1),
            original.not());
    return text.substring(0, number.start())
        + replacements.get(random.nextInt(replacements.size()))
        + text.substring(number.end());
  }

  private void addCertificate(String description, String text, boolean proved) {
    certificates.add(text);
    expected.add(new Expected(description, proved));
  }
}
