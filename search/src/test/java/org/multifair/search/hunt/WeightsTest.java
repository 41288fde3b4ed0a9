package org.multifair.search.hunt;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.BruteForce;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.cegis.Cube;
import org.multifair.search.internal.cegis.ExistenceSearch;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.smt.ProofRecorder;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.RatioBound;
import org.multifair.search.internal.symbolic.RegionRefinement;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.WeightRegion;
import org.multifair.search.proof.RealWeights;
import org.multifair.search.run.Runner;

/// Tests exact hunts that split weights into regions, or a tree into cubes.
class WeightsTest {
  private static Hunt createExactHunt(Hunt.Target target, Notion notion, Scope scope) {
    return Hunt.of(target, notion, scope).withMethod(Hunt.Method.EXACT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "EXISTENCE; AGNO_WEF1; ((,),); 3; 3; false",
        "EXISTENCE; AGNO_WEF1; ((,),); 4; 1; false",
        "EXISTENCE; AGNO_WEF1; ((,),); 4; 3; true",
        "EXISTENCE; PESS_WEFX; (,); 3; 4; false",
        "MWRR; AGNO_WEF1; ((,),); 3; 4; false",
        "MWRR; AGNO_WEF1; ((,),); 4; 3; true",
        "MWRR; PESS_WEF1; (,,); 4; 3; false",
        "MWRR_WHILE_FAIR_EXISTS; AGNO_WEF1; ((,),); 4; 3; true"
      })
  void regionsAgreeWithEnumerationOfWeights(
      Hunt.Target target,
      Notion notion,
      String tree,
      int itemCount,
      int maxWeight,
      boolean expectsFound) {
    Hunt hunt =
        createExactHunt(target, notion, Scope.of(tree, itemCount).withFreeWeights(maxWeight));
    for (ProofOptions options : List.of(ProofOptions.DEFAULT, ProofOptions.FIRST_RELEASE)) {
      assertThat(hunt.withProofOptions(options).run(Runner.local()))
          .isInstanceOf(expectsFound ? HuntResult.Found.class : HuntResult.None.class);
    }
  }

  @Test
  void answerDependsOnMaxRatio() {
    Function<String, HuntResult> huntWithMaxRatio =
        ratio ->
            createExactHunt(
                    Hunt.Target.MWRR,
                    Notion.AGNO_WEF1,
                    Scope.of("((,),)", 4)
                        .withRealWeights(new RealWeights(BigFraction.parse(ratio))))
                .run(Runner.local());
    assertThat(huntWithMaxRatio.apply("101/100")).isInstanceOf(HuntResult.None.class);
    Instance instance = ((HuntResult.Found) huntWithMaxRatio.apply("5/3")).find().instance();
    assertThat(new RealWeights(BigFraction.of(5, 3)).contains(instance.hierarchy())).isTrue();
    assertThat(
            new BruteForce(instance)
                .computeAlpha(Mwrr.allocate(instance), Notion.AGNO_WEF1)
                .isFair())
        .isFalse();
  }

  @Test
  void normalizedSmallTreeIsFairForAllRealWeights() {
    Scope scope = Scope.of("((,),)", 4).withRealWeights(RealWeights.ALL);
    assertThat(createExactHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope).run(Runner.local()))
        .isInstanceOf(HuntResult.Found.class);
    assertThat(
            createExactHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope.withNormalization())
                .run(Runner.local()))
        .isInstanceOf(HuntResult.None.class);
  }

  /// Fairness is tight as the internal node's weight tends to 2 and its light leaf's to 0.
  @Test
  void provesAndConfirmsRegionWithTightLimit() {
    Scope scope = Scope.of("((,),)", 5).withRealWeights(RealWeights.ALL).withNormalization();
    Hunt hunt =
        createExactHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope)
            .withProofOptions(new ProofOptions(true, false, true));
    assertThat(hunt.run(Runner.local())).isInstanceOf(HuntResult.None.class);
  }

  /// Its α is 704/705, so a slightly unsound relaxation would prove the region.
  @Test
  void neverProvesRegionAroundSmallestCounterexample() {
    Hierarchy known = Newick.parse("((:7,:1):15,:8,:8)");
    Hunt hunt =
        createExactHunt(
            Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, Scope.of("((,),,)", 6).withNormalization());
    EqualityPattern pattern =
        new EqualityPattern(List.of(0, 1, 1, 1), List.of(0, 0, 0, 0, 0, 1), 2);
    WeightRegion region =
        WeightRegion.withMaxRatio(known, null)
            .fixRatio(new WeightRegion.SiblingPair(1, 4), known)
            .fixRatio(new WeightRegion.SiblingPair(4, 5), known)
            .with(new RatioBound(2, 3, BigFraction.of(7), false));
    for (int lightest = 2; lightest <= 7; lightest++) {
      WeightRegion subregion =
          region.with(new RatioBound(3, 2, BigFraction.of(1, lightest), false));
      assertThat(
              new ExactSearch(hunt, subregion.sampleTree(), pattern, Deadline.never())
                  .searchRegion(subregion, BigFraction.ONE))
          .isNotInstanceOf(RegionRefinement.Proved.class);
    }
  }

  @Test
  void fallsBackToCompleteSolverOnTinyGap() {
    Hierarchy tree = Newick.parse("(,)");
    SymbolicInstance symbolic = new SymbolicInstance(tree, 2, Valuations.GENERAL, List.of());
    LinearForm first = symbolic.getUtility(1, 0);
    LinearForm second = symbolic.getUtility(1, 1);
    BigFraction nearlyOne = BigFraction.of(BigInteger.ONE, BigInteger.TEN.pow(30)).add(1);
    Formula tinyGap =
        Formula.and(first.greaterThan(second), second.times(nearlyOne).greaterThan(first));
    ExistenceSearch existence =
        new ExistenceSearch(
            symbolic, tinyGap, Notion.AGNO_WEF, new ProofRecorder(false, false), Deadline.never());
    Instance found = existence.findCounterexample(BigFraction.ONE, Cube.WHOLE, 0, 0).orElseThrow();
    assertThat(tinyGap.evaluate(symbolic.extractValues(found))).isTrue();
    assertThat(new BruteForce(found).computeMaxAlpha(Notion.AGNO_WEF).isFair()).isFalse();
  }

  @Test
  void meanVariablesLoseNoCounterexample() {
    Scope scope = Scope.of("((,,),)", 4).withRealWeights(RealWeights.ALL);
    HuntResult result =
        createExactHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope).run(Runner.local());
    Instance instance = ((HuntResult.Found) result).find().instance();
    assertThat(new BruteForce(instance).computeMaxAlpha(Notion.AGNO_WEF1).isFair()).isFalse();
  }

  @Test
  void allowsFractionalMeanOfIntegerUtilities() {
    Scope scope =
        Scope.of("((,,),)", 5).withFreeWeights(5).withIntegerUtilities(2).withItemKinds(1);
    HuntResult result =
        createExactHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope).run(Runner.local());
    Instance instance = ((HuntResult.Found) result).find().instance();
    assertThat(new BruteForce(instance).computeMaxAlpha(Notion.AGNO_WEF1).isFair()).isFalse();
  }

  @Test
  void someCubeContainsTheCounterexample() {
    Hunt hunt =
        createExactHunt(
            Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, Scope.of("((:9,:1):2,(:9,:1):2)", 5));
    Hierarchy tree = Newick.parse("((:9,:1):2,(:9,:1):2)");
    EqualityPattern pattern = EqualityPattern.ofValuations(tree, 5, Valuations.GENERAL);
    assertThat(IntStream.range(0, 4))
        .anyMatch(index ->
            new ExactSearch(hunt, tree, pattern, Deadline.never())
                .findBelow(BigFraction.ONE, new Cube(index, 4))
                .isPresent());
  }

  @Test
  void boundsWorstAlphaOnRegionBoundary() {
    Scope scope = Scope.of("(,)", 1).withRealWeights(new RealWeights(BigFraction.of(2)));
    HuntResult.Found worst =
        (HuntResult.Found)
            Hunt.of(Hunt.Target.EXISTENCE, Conditions.parse("agno-wef:1/4,1/4"), scope)
                .withMethod(Hunt.Method.EXACT)
                .forWorst()
                .run(Runner.local());
    BigFraction third = BigFraction.of(1, 3);
    BigFraction precision = BigFraction.of(1, 1000);
    assertThat(worst.finished()).isTrue();
    assertThat(worst.find().alpha().fraction()).isBetween(third, third.add(precision));
    assertThat(worst.lowerBound().orElseThrow().fraction())
        .isBetween(third.subtract(precision), third);
  }
}
