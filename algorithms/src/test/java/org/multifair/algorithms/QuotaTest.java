package org.multifair.algorithms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;

class QuotaTest {
  private static final List<Algorithm> QUOTA_ALGORITHMS =
      List.of(Algorithm.QUOTA, Algorithm.WRR_QUOTA);
  private static final BigInteger HUGE = BigInteger.TEN.pow(40);

  private static Allocation allocateCompletely(Algorithm algorithm, Instance instance) {
    Allocation allocation =
        algorithm.allocate(instance, Notion.AGNO_WEF1, 1, CancellationToken.NONE);
    assertThat(allocation.isComplete()).isTrue();
    return allocation;
  }

  /// Returns an integer of at least `min`: mostly small, so that ties are common, and otherwise so
  /// large that doubles cannot distinguish it from its neighbors.
  private static BigInteger drawInteger(Random random, int min) {
    BigInteger small = BigInteger.valueOf(min + random.nextInt(random.nextBoolean() ? 2 : 30));
    return random.nextInt(8) == 0 ? HUGE.add(small) : small;
  }

  private static BigFraction drawFraction(Random random, int min) {
    return BigFraction.of(
        drawInteger(random, min), random.nextInt(4) == 0 ? drawInteger(random, 1) : BigInteger.ONE);
  }

  /// Returns a subtree in which nodes from `equalWeightDepth` down have weight 1. A quarter of the
  /// internal nodes have one child.
  private static Node drawSubtree(Random random, int depth, int equalWeightDepth) {
    int childCount = depth == 3 || random.nextInt(12) <= 3 * depth ? 0 : 1 + random.nextInt(4);
    List<Node> children =
        Stream.generate(() -> drawSubtree(random, depth + 1, equalWeightDepth))
            .limit(childCount)
            .toList();
    return new Node(
        null, depth >= equalWeightDepth ? BigFraction.ONE : drawFraction(random, 1), children);
  }

  private static Instance drawInstance(Random random, int equalWeightDepth) {
    Hierarchy tree = Hierarchy.of(drawSubtree(random, 0, equalWeightDepth));
    int itemCount = random.nextInt(12);
    List<Valuation> utilities = new ArrayList<>();
    while (utilities.size() < tree.leafCount()) {
      // Proportional utilities are the hard case: no pick exceeds its lower bound.
      utilities.add(
          utilities.isEmpty() || random.nextInt(3) == 0
              ? Valuation.of(
                  Stream.generate(() -> drawFraction(random, 0)).limit(itemCount).toList())
              : utilities.getFirst().times(drawFraction(random, 0)));
    }
    return Instance.of(tree, utilities)
        .withCopies(random.ints(itemCount, 1, random.nextBoolean() ? 2 : 7).toArray());
  }

  @Provide
  Arbitrary<Instance> instances() {
    return ModelArbitraries.from(random -> drawInstance(random, Integer.MAX_VALUE));
  }

  @Provide
  Arbitrary<Instance> instancesWithEqualWeightsBelowTopLevel() {
    return ModelArbitraries.from(random -> drawInstance(random, 2));
  }

  @Provide
  Arbitrary<Instance> instancesWithEqualWeightsFromAnyDepth() {
    return ModelArbitraries.from(random -> drawInstance(random, 1 + random.nextInt(4)));
  }

  /// The children's weights, and the value of each turn to each child.
  record RoundingInput(List<BigInteger> weights, List<List<BigInteger>> valuesByTurn) {}

  @Provide
  Arbitrary<RoundingInput> roundingInputs() {
    return ModelArbitraries.from(random -> {
      int childCount = 2 + random.nextInt(7);
      IntFunction<List<BigInteger>> drawRow =
          min -> Stream.generate(() -> drawInteger(random, min)).limit(childCount).toList();
      return new RoundingInput(
          drawRow.apply(1),
          Stream.generate(() -> drawRow.apply(0)).limit(random.nextInt(60)).toList());
    });
  }

  @Property(seed = "1", tries = 500)
  void sequenceIsWithinQuotaAndReachesFractionalValue(
      @ForAll("roundingInputs") RoundingInput input) {
    BigInteger[] weights = input.weights().toArray(BigInteger[]::new);
    BigInteger totalWeight = Arrays.stream(weights).reduce(BigInteger.ZERO, BigInteger::add);
    QuotaRounding.TurnValues turnValues =
        (child, turn) -> input.valuesByTurn().get(turn).get(child);
    int[] sequence =
        QuotaRounding.computeSequence(
            weights, input.valuesByTurn().size(), turnValues, CancellationToken.NONE);
    assertThat(sequence).hasSameSizeAs(input.valuesByTurn());
    BigInteger surplus = BigInteger.ZERO;
    BigInteger[] quotaDeviations = new BigInteger[weights.length];
    Arrays.fill(quotaDeviations, BigInteger.ZERO);
    for (int turn = 0; turn < sequence.length; turn++) {
      for (int child = 0; child < weights.length; child++) {
        BigInteger deviation =
            (sequence[turn] == child ? totalWeight : BigInteger.ZERO).subtract(weights[child]);
        quotaDeviations[child] = quotaDeviations[child].add(deviation);
        surplus = surplus.add(deviation.multiply(turnValues.getValue(child, turn)));
        assertThat(quotaDeviations[child].abs()).isLessThan(totalWeight);
      }
    }
    assertThat(surplus).isNotNegative();
  }

  @Property(seed = "2", tries = 300)
  void everyNodeReceivesAtLeastItsEstimate(@ForAll("instances") Instance instance) {
    List<Valuation> estimates = Estimate.AGNO.ofAll(instance, CancellationToken.NONE);
    for (Algorithm algorithm : QUOTA_ALGORITHMS) {
      Allocation allocation = allocateCompletely(algorithm, instance);
      for (int node = algorithm == Algorithm.QUOTA ? 0 : 1; node < estimates.size(); node++) {
        BigFraction estimate = estimates.get(node).sum(allocation.bundle(node));
        assertThat(allocation.value(node).subtract(estimate).signum()).isNotNegative();
      }
    }
  }

  @Property(seed = "3", tries = 300)
  void quotaAlgorithmsSatisfyTheirGuarantees(@ForAll("instances") Instance instance) {
    Condition wef = Conditions.parse("agno-wef:1,1");
    assertThat(
            Checker.isFair(
                allocateCompletely(Algorithm.QUOTA, instance),
                wef.and(Conditions.parse("agno-wprop1"))))
        .isTrue();
    assertThat(Checker.isFair(allocateCompletely(Algorithm.WRR_QUOTA, instance), wef)).isTrue();
  }

  @Property(seed = "5", tries = 300)
  void wrrQuotaIsWef1WithEqualWeightsBelowTopLevel(
      @ForAll("instancesWithEqualWeightsBelowTopLevel") Instance instance) {
    assertThat(Checker.isFair(allocateCompletely(Algorithm.WRR_QUOTA, instance), Notion.AGNO_WEF1))
        .isTrue();
  }

  @Property(seed = "4", tries = 200)
  void satisfiesEveryGuaranteedCondition(
      @ForAll("instancesWithEqualWeightsFromAnyDepth") Instance instance) {
    List<String> names = new ArrayList<>(Conditions.names());
    names.addAll(List.of("agno-wef:1,1/3", "pess-wef:1,1/3", "agno-wef:1/3,1", "agno-wef:1/2,0"));
    for (Algorithm algorithm : QUOTA_ALGORITHMS) {
      Allocation allocation = allocateCompletely(algorithm, instance);
      assertThat(names.stream().map(Conditions::parse))
          .filteredOn(
              condition -> QuotaGuarantees.isGuaranteed(algorithm, instance.hierarchy(), condition))
          .isNotEmpty()
          .allMatch(condition -> Conditions.isMet(allocation, condition));
    }
  }

  @Test
  void guaranteesDependOnSiblingWeights() {
    Node pair = Node.of(Node.of(), Node.of());
    Hierarchy equalBelow = Hierarchy.of(Node.of(pair, Node.of()));
    Hierarchy unequalBelow = Hierarchy.of(Node.of(Node.of(pair, Node.of()), Node.of()));
    Condition wef1AndWprop1 = Conditions.parse("agno-wef1+agno-wprop1");
    assertThat(QuotaGuarantees.findGuaranteedAlgorithm(equalBelow, Notion.AGNO_WEF1))
        .contains(Algorithm.WRR_QUOTA);
    assertThat(QuotaGuarantees.findGuaranteedAlgorithm(equalBelow, wef1AndWprop1)).isEmpty();
    assertThat(
            QuotaGuarantees.findGuaranteedAlgorithm(
                Hierarchy.of(Node.of(pair, pair)), wef1AndWprop1))
        .contains(Algorithm.QUOTA);
    assertThat(QuotaGuarantees.findGuaranteedAlgorithm(unequalBelow, Notion.AGNO_WEF1)).isEmpty();
    assertThat(
            QuotaGuarantees.findGuaranteedAlgorithm(unequalBelow, Conditions.parse("agno-wprop1")))
        .contains(Algorithm.QUOTA);
    assertThat(
            QuotaGuarantees.findGuaranteedAlgorithm(
                equalBelow, Conditions.parse("agno-wef:1,1+po")))
        .isEmpty();
  }

  @Test
  void rejectsLimitsAndGuaranteesNothingUnderThem() {
    Instance limited =
        Instance.of(
                Hierarchy.of(Node.of(Node.of(), Node.of())),
                Collections.nCopies(2, Valuation.of(1, 2)))
            .withLimits(List.of(Limit.capacity(1, 1)));
    assertThat(QuotaGuarantees.findGuaranteedAlgorithm(limited, Notion.AGNO_WEF1)).isEmpty();
    for (Algorithm algorithm : QUOTA_ALGORITHMS) {
      assertThatThrownBy(() -> allocateCompletely(algorithm, limited))
          .hasMessageStartingWith(algorithm + " does not support limits");
    }
  }

  @Test
  void allocatesManyCopiesUnlessCancelled() {
    Random random = new Random(5);
    List<Node> regions = new ArrayList<>();
    for (int region = 1; region <= 5; region++) {
      List<Node> leaves = IntStream.rangeClosed(1, 10).mapToObj(Node.of()::withWeight).toList();
      regions.add(new Node(null, BigFraction.of(region), leaves));
    }
    List<Valuation> utilities =
        Stream.generate(() -> Valuation.of(random.longs(3, 0, 99).toArray())).limit(50).toList();
    Instance instance =
        Instance.of(Hierarchy.of(new Node(null, null, regions)), utilities)
            .withCopies(15_000, 10_000, 5000);
    for (Algorithm algorithm : QUOTA_ALGORITHMS) {
      assertThat(
              Checker.isFair(
                  allocateCompletely(algorithm, instance), Conditions.parse("agno-wef:1,1")))
          .isTrue();
      CancellationToken cancelledToken = CancellationToken.afterPolls(0);
      assertThat(algorithm.allocate(instance, Notion.AGNO_WEF1, 1, cancelledToken).isComplete())
          .isFalse();
    }
  }
}
