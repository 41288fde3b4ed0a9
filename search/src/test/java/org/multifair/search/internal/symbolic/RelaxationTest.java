package org.multifair.search.internal.symbolic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.search.internal.symbolic.TestRegions.drawRegionAround;
import static org.multifair.search.internal.symbolic.TestRegions.drawWeights;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Amount;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.DefectException;
import org.multifair.model.Estimate;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;

/// Tests the soundness of the relaxations by which a weight region is proved.
class RelaxationTest {
  /// Selects two items on both sides and from both ends, with the weights reversed.
  private static final Condition UNUSUAL_CONDITION =
      (tree, node) ->
          Arrays.stream(tree.siblings(node))
              .mapToObj(rival -> {
                Goods seen = Goods.estimated(Estimate.AGNO, node, rival);
                Amount own = Goods.receivedBy(node).withoutLowest(1).plus(seen.lowest(2));
                Amount due =
                    seen.withoutHighest(2).plus(seen.highest(2).times(BigFraction.of(1, 3)));
                return Comparison.of(node, rival, own.timesShare(rival), due.timesShare(node));
              })
              .toList();

  private static CornerRelaxation createRelaxation(WeightRegion region) {
    return new CornerRelaxation(region, Deadline.never());
  }

  /// An allocation, its condition, and a region that contains its instance's weights.
  record AllocationInRegion(Condition condition, Allocation allocation, WeightRegion region) {}

  @Provide
  Arbitrary<AllocationInRegion> allocationsInRegions() {
    return ModelArbitraries.from(random -> {
      Condition condition =
          random.nextInt(5) == 0
              ? UNUSUAL_CONDITION
              : Conditions.parse(RandomInstances.generateConditionName(random));
      Instance instance =
          RandomInstances.generateInstance(random, condition.needsParetoOptimality() ? 3 : 5, 4);
      int[] leaves = instance.hierarchy().leaves();
      int[] owners =
          random.ints(instance.itemCount(), 0, leaves.length).map(leaf -> leaves[leaf]).toArray();
      Allocation allocation =
          random.nextBoolean() ? Allocation.of(instance, owners) : Mwrr.allocate(instance);
      return new AllocationInRegion(
          condition, allocation, drawRegionAround(instance.hierarchy(), random));
    });
  }

  @Property(seed = "1", tries = 300)
  void cornerRelaxationPreservesSolutions(
      @ForAll("allocationsInRegions") AllocationInRegion sample) {
    Condition condition = sample.condition();
    Allocation allocation = sample.allocation();
    Instance instance = allocation.instance();
    Hierarchy tree = instance.hierarchy();
    Alpha alpha = Checker.alpha(allocation, condition);
    boolean dominated =
        condition.needsParetoOptimality() && !new BruteForce(instance).isParetoOptimal(allocation);
    SymbolicInstance fixed =
        new SymbolicInstance(
            tree,
            instance.itemCount(),
            Valuations.GENERAL,
            ProofPreconditions.listEstimates(condition, tree));
    List<BigFraction> values = fixed.extractValues(instance);
    WeightRegion region = sample.region();
    WeightRegion point = region.fixAllRatios(tree);
    // At and just above the allocation's α, the slightest error changes the verdict.
    BigFraction tie =
        alpha.isInfinite() || alpha.equals(Alpha.ZERO) ? BigFraction.ONE : alpha.fraction();
    for (BigFraction threshold : List.of(tie, tie.add(tie.divide(1_000_000)))) {
      boolean isBelow = dominated || !alpha.isAtLeast(Alpha.of(threshold));
      assertThat(fixed.encodeAlphaBelow(allocation.owners(), condition, threshold).evaluate(values))
          .isEqualTo(isBelow);
      Formula formula =
          fixed.withUnknownWeights().encodeAlphaBelow(allocation.owners(), condition, threshold);
      Formula satisfied = isBelow ? formula : formula.negate();
      assertThat(createRelaxation(region).relax(satisfied).evaluate(values)).isTrue();
      assertThat(createRelaxation(region.widen()).relax(satisfied).evaluate(values)).isTrue();
      assertThat(createRelaxation(point).relax(satisfied.negate()).evaluate(values)).isFalse();
      if (!condition.needsParetoOptimality()) {
        SymbolicInstance withMeans = fixed.withUnknownMeans();
        Formula meanFormula = withMeans.encodeAlphaBelow(allocation.owners(), condition, threshold);
        Formula both =
            Formula.and(withMeans.encodeMeans(), isBelow ? meanFormula : meanFormula.negate());
        assertThat(createRelaxation(region).relax(both).evaluate(withMeans.extractValues(instance)))
            .isTrue();
        assertThat(createRelaxation(region).relax(satisfied, List.of(satisfied)).evaluate(values))
            .isTrue();
      }
    }
  }

  /// An instance whose shares under `parents` are a convex combination of the corners of `region`.
  ///
  /// @param proportions the coefficient of each corner, by "parent.cornerIndex"
  record Mixture(
      Instance instance,
      WeightRegion region,
      List<Integer> parents,
      Map<String, BigFraction> proportions) {}

  @Provide
  Arbitrary<Mixture> mixtures() {
    return ModelArbitraries.from(RelaxationTest::drawMixture);
  }

  private static Mixture drawMixture(Random random) {
    Hierarchy shape = Newick.parse(random.nextBoolean() ? "(((,),),)" : "((,,),)");
    Hierarchy center = drawWeights(shape, 5, random);
    WeightRegion region = drawRegionAround(center, random);
    List<Integer> parents = random.nextBoolean() ? List.of(1) : List.of(1, Hierarchy.ROOT);
    List<BigFraction> weights =
        new ArrayList<>(IntStream.range(0, shape.size()).mapToObj(center::weight).toList());
    Map<String, BigFraction> proportions = new HashMap<>();
    for (int parent : parents) {
      List<List<BigFraction>> corners = region.getCorners(parent, Deadline.never());
      int[] parts = random.ints(corners.size(), 1, 6).toArray();
      int[] children = shape.children(parent);
      IntStream.of(children).forEach(child -> weights.set(child, BigFraction.ZERO));
      for (int c = 0; c < parts.length; c++) {
        BigFraction p = BigFraction.of(parts[c], IntStream.of(parts).sum());
        proportions.put(parent + "." + c, p);
        for (int index = 0; index < children.length; index++) {
          weights.set(
              children[index],
              weights.get(children[index]).add(corners.get(c).get(index).multiply(p)));
        }
      }
    }
    Instance instance =
        Instance.of(
            shape.withWeights(weights),
            Stream.generate(() -> Valuation.of(random.longs(5, 1, 9).toArray())).limit(4).toList());
    return new Mixture(instance, region, parents, proportions);
  }

  /// Computes the value of each product variable from its name.
  @Property(seed = "5", tries = 60)
  void productRelaxationPreservesSolutions(
      @ForAll("mixtures") Mixture mixture, @ForAll boolean isAgnostic) {
    Instance instance = mixture.instance();
    Hierarchy shape = instance.hierarchy();
    Condition condition = Conditions.parse(isAgnostic ? "agno-wef1" : "opt-wwef1");
    SymbolicInstance symbolic =
        new SymbolicInstance(
            shape, 5, Valuations.GENERAL, ProofPreconditions.listEstimates(condition, shape));
    ProductRelaxation products =
        new ProductRelaxation(
            mixture.region(), mixture.parents(), symbolic.getNames(), Deadline.never());
    List<BigFraction> plain = symbolic.extractValues(instance);
    List<BigFraction> values = new ArrayList<>();
    for (String name : products.listNames()) {
      List<String> factors = List.of(name.split("_p"));
      BigFraction product = plain.get(symbolic.getNames().indexOf(factors.getFirst()));
      for (String factor : factors.subList(1, factors.size())) {
        String[] numbers = factor.split("\\.");
        product = product.multiply(mixture.proportions().get(numbers[0] + "." + numbers[1]));
        product = product.multiply(mixture.proportions().get(numbers[0] + "." + numbers[2]));
      }
      values.add(product);
    }
    assertThat(products.encodeLinkingConstraints().evaluate(values)).isTrue();
    Allocation allocation = Mwrr.allocate(instance);
    BigFraction tie = Checker.alpha(allocation, condition).fraction();
    Function<BigFraction, Formula> below =
        threshold ->
            symbolic
                .withUnknownWeights()
                .encodeAlphaBelow(allocation.owners(), condition, threshold);
    assertThat(products.relax(below.apply(tie).negate()).evaluate(values)).isTrue();
    assertThat(products.relax(below.apply(tie.add(tie.divide(1_000_000)))).evaluate(values))
        .isTrue();
    if (shape.height() == mixture.parents().size()) {
      // All weights are in the products, so the relaxation is exact.
      assertThat(products.relax(below.apply(tie)).evaluate(values)).isFalse();
    }
  }

  /// A tree, and a region that contains its weights.
  record TreeInRegion(Hierarchy tree, WeightRegion region) {}

  @Provide
  Arbitrary<TreeInRegion> flatTreesInRegions() {
    return ModelArbitraries.from(random -> {
      Hierarchy tree = drawWeights(Newick.parse("(,,,)"), 8, random);
      return new TreeInRegion(tree, drawRegionAround(tree, random));
    });
  }

  /// No linear function of the shares is greater inside a region than at all its corners.
  @Property(seed = "4", tries = 60)
  void convexHullOfCornersContainsRegion(@ForAll("flatTreesInRegions") TreeInRegion sample) {
    Hierarchy tree = sample.tree();
    List<List<BigFraction>> corners = sample.region().getCorners(Hierarchy.ROOT, Deadline.never());
    Random random = new Random(1);
    for (int trial = 0; trial < 30; trial++) {
      int[] slope = random.ints(4, -9, 10).toArray();
      Function<List<BigFraction>, BigFraction> height =
          shares ->
              IntStream.range(0, 4)
                  .mapToObj(index -> shares.get(index).multiply(slope[index]))
                  .reduce(BigFraction.ZERO, BigFraction::add);
      BigFraction inside =
          height.apply(Arrays.stream(tree.leaves()).mapToObj(tree::share).toList());
      assertThat(corners).anyMatch(corner -> height.apply(corner).subtract(inside).signum() >= 0);
    }
  }

  @Test
  void fairnessAtEveryCornerDoesNotProveTheInterior() {
    Hierarchy middle = Newick.parse("((a:1,b:1):1,c:1)");
    List<Valuation> rows =
        List.of(Valuation.of(4, 0, 1, 0), Valuation.of(0, 4, 0, 0), Valuation.of(1, 1, 0, 0));
    int[] owners = {4, 4, 2, 3};
    for (String ends : List.of("((a:1,b:9):1,c:1)", "((a:9,b:1):1,c:1)")) {
      Allocation atEnd = Allocation.of(Instance.of(Newick.parse(ends), rows), owners);
      assertThat(Checker.isFair(atEnd, Notion.AGNO_WEF1)).isTrue();
    }
    Instance between = Instance.of(middle, rows);
    assertThat(Checker.isFair(Allocation.of(between, owners), Notion.AGNO_WEF1)).isFalse();
    SymbolicInstance symbolic =
        new SymbolicInstance(middle, 4, Valuations.GENERAL, List.of(Estimate.AGNO));
    WeightRegion region =
        WeightRegion.withMaxRatio(middle, BigFraction.of(9))
            .fixRatio(new WeightRegion.SiblingPair(1, 4), middle);
    Formula unfair =
        symbolic.withUnknownWeights().encodeAlphaBelow(owners, Notion.AGNO_WEF1, BigFraction.ONE);
    assertThat(createRelaxation(region).relax(unfair).evaluate(symbolic.extractValues(between)))
        .isTrue();
  }

  @Test
  void rejectsConditionThatIsNotMultilinear() {
    Hierarchy tree = Newick.parse("((,),)");
    Function<UnaryOperator<Amount>, Condition> createCondition =
        scale ->
            (_, node) -> {
              Amount own = Goods.receivedBy(2).total().perWeight(2);
              return List.of(Comparison.of(node, 3, own, scale.apply(Goods.receivedBy(3).total())));
            };
    ProofPreconditions.requireMultilinear(createCondition.apply(due -> due.perWeight(3)), tree);
    assertThatThrownBy(
            () -> ProofPreconditions.requireMultilinear(createCondition.apply(due -> due), tree))
        .hasMessageContaining("more than the ratios");
    assertThatThrownBy(() ->
            ProofPreconditions.requireMultilinear(
                createCondition.apply(due -> due.perWeight(4)), tree))
        .hasMessageContaining("more than the ratios");
    assertThatThrownBy(() ->
            ProofPreconditions.requireMultilinear(
                createCondition.apply(due -> due.perWeight(3).timesShare(3)), tree))
        .hasMessageContaining("multiplies together");
  }

  @Test
  void rejectsMaximinSharesAndTooManyParetoAllocations() {
    assertThatThrownBy(() ->
            ProofPreconditions.listComparisons(Conditions.parse("agno-mms"), Newick.parse("(,)")))
        .isInstanceOf(UnsupportedFeatureException.class);
    assertThatThrownBy(
            () -> ProofPreconditions.requireFewAllocations(Conditions.parse("po"), 3, 10))
        .isInstanceOf(UnsupportedFeatureException.class);
  }

  @Test
  void rejectsAgnosticEstimateTimesShareOfItsOwnChild() {
    Amount due = Goods.estimated(Estimate.AGNO, 1, 4).total().timesShare(2);
    Condition condition =
        (_, node) -> List.of(Comparison.of(node, 4, Goods.receivedBy(1).total(), due));
    assertThatThrownBy(
            () -> ProofPreconditions.requireMultilinear(condition, Newick.parse("((,),)")))
        .hasMessageContaining("multiplies together");
  }

  @Test
  void cornerRelaxationRejectsProductOfSiblingShares() {
    LinearForm product = LinearForm.ofVariable(0).timesShareOf(1).timesShareOf(2);
    Formula atom = product.greaterThan(LinearForm.ofVariable(1));
    assertThatThrownBy(() ->
            createRelaxation(WeightRegion.withMaxRatio(Newick.parse("(,)"), null)).relax(atom))
        .isInstanceOf(DefectException.class);
  }
}
