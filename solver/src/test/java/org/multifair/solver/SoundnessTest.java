package org.multifair.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Catalogue;
import org.multifair.instances.Newick;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.DefectException;
import org.multifair.model.Generated;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.backtracking.BacktrackProver;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.mip.Backend;
import org.multifair.solver.internal.mip.CpSatBackend;
import org.multifair.solver.internal.mip.Farey;
import org.multifair.solver.internal.mip.LinearModel;
import org.multifair.solver.internal.mip.MipProver;
import org.multifair.solver.internal.mip.MultiplierAudit;
import org.multifair.solver.internal.mip.Row;
import org.multifair.solver.internal.mip.RowFitter;
import org.multifair.solver.internal.portfolio.Session;
import org.multifair.solver.internal.portfolio.SingleEngine;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// Compares each component on which a "none" depends with a simpler reference.
class SoundnessTest {
  private static final Budget BUDGET = Budget.createUnlimited();

  @Property(seed = "1", tries = 400)
  void keepsBestAlphaAndRefutesAnyHigherAlpha(
      @ForAll @Generated(leaves = 4, goods = 5) Instance instance, @ForAll Notion notion) {
    Alpha best =
        new BruteForce(instance)
            .enumerateAllocations()
            .map(allocation -> Checker.alpha(allocation, notion))
            .reduce(Alpha.ZERO, Alpha::max);
    BigFraction alpha = best.isInfinite() ? BigFraction.of(1_000_000) : best.fraction();
    DecisionProblem problem = DecisionProblem.of(instance, notion, BUDGET).withMinAlpha(alpha);
    BranchAndCut branchAndCut = new BranchAndCut(problem, BUDGET);
    assertThat(branchAndCut.refuteBySizes(problem)).isEmpty();
    Budget smallBudget = BUDGET.withEffort(1e-4);
    assertThat(branchAndCut.createMultiplierSearch(problem).findRefutation(smallBudget)).isEmpty();
    assertThat(runBacktracking(problem)).isInstanceOf(SearchResult.Found.class);
    assertThat(runBacktracking(problem.withAlphaAbove(alpha)) instanceof SearchResult.Found)
        .isEqualTo(best.isInfinite());
  }

  private static SearchResult runBacktracking(DecisionProblem problem) {
    return new BacktrackProver()
        .decideAndVerify(problem, Mwrr.allocate(problem.instance()), BUDGET);
  }

  @Property(seed = "6", tries = 400)
  void auditNeverRefutesSatisfiableProblem(
      @ForAll @Generated(leaves = 3, goods = 6) Instance instance,
      @ForAll Notion notion,
      @ForAll Random random) {
    Alpha best =
        Solver.using(Engine.BACKTRACK).bestAlpha(instance, notion, Alpha.parse("9")).alpha();
    DecisionProblem problem =
        DecisionProblem.of(instance, notion, BUDGET).withMinAlpha(best.fraction());
    int kindCount = new KindTable(instance, BUDGET).size();
    Assume.that(kindCount > 0);
    List<Reason.WeightedPremise> rows = new ArrayList<>();
    for (int envier = 1; envier < instance.hierarchy().size(); envier++) {
      for (int rival : instance.hierarchy().siblings(envier)) {
        var caps = List.of(new Premise.Cap(random.nextInt(kindCount + 1) - 1, OptionalInt.empty()));
        Premise premise = new Premise.ComparisonCut(notion, new NodePair(envier, rival), caps);
        rows.add(new Reason.WeightedPremise(premise, random.nextInt(3), 0));
      }
    }
    MultiplierAudit audit = new MultiplierAudit(notion, new Reason.Lagrangian(rows));
    assertThat(audit.decideAndVerify(problem, Mwrr.allocate(instance), BUDGET))
        .isInstanceOf(SearchResult.Unknown.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"opt-wef1", "opt-wef"})
  void auditConfirmsLagrangianRefutation(String notionName) {
    // Each side estimates the other's goods by its high leaf, but must share with its low leaf.
    Valuation high =
        Valuation.of(LongStream.range(0, 60).map(good -> good < 30 ? 100 + good : 0).toArray());
    Valuation low =
        Valuation.of(LongStream.range(0, 60).map(good -> good < 30 ? 50 + good : 0).toArray());
    Instance instance = Instance.of(Newick.parse("((,),(,))"), List.of(high, low, high, low));
    assertThat(Solver.using(Engine.AUTO).confirming().solve(instance, Conditions.parse(notionName)))
        .isEqualTo(new Decision.None("prices", Optional.of("encoding")));
  }

  @Provide
  Arbitrary<Instance> nineGoodsOfThreeKinds() {
    return ModelArbitraries.from(random -> {
      Hierarchy tree = RandomInstances.generateHierarchy(random, 4 + random.nextInt(4));
      long[][] rows = new long[tree.leafCount()][];
      Arrays.setAll(
          rows, leaf -> random.longs(3, 0, 3).map(value -> value << (leaf % 3)).toArray());
      int[] kinds = IntStream.range(0, 9).map(goodIndex -> goodIndex % 3).toArray();
      return Instance.of(
          tree, Arrays.stream(rows).map(row -> Valuation.of(row).select(kinds)).toList());
    });
  }

  @Property(seed = "2", tries = 60)
  void backtrackingMatchesCpSatOnLargerInstances(
      @ForAll("nineGoodsOfThreeKinds") Instance instance, @ForAll Notion notion) {
    Alpha best = Solver.using(Engine.CPSAT).bestAlpha(instance, notion, Alpha.parse("2")).alpha();
    DecisionProblem problem = DecisionProblem.of(instance, notion, BUDGET);
    assertThat(runBacktracking(problem.withMinAlpha(best.fraction())))
        .isInstanceOf(SearchResult.Found.class);
    if (!best.equals(Alpha.parse("2"))) {
      assertThat(runBacktracking(problem.withAlphaAbove(best.fraction())))
          .isInstanceOf(SearchResult.Refuted.class);
    }
  }

  @Property(seed = "3")
  void countMatchesBruteForce(
      @ForAll @Generated(leaves = 4, goods = 4) Instance instance, @ForAll Notion notion) {
    BruteForce brute = new BruteForce(instance);
    long expected =
        brute.enumerateAllocations().filter(a -> brute.computeAlpha(a, notion).isFair()).count();
    Count count = Solver.using(Engine.AUTO).count(instance, notion, BigFraction.ONE);
    assertThat(count).isInstanceOf(Count.Exactly.class);
    assertThat(count.fairCount()).isEqualTo(expected);
  }

  @Test
  void countsWefxAllocationsOfSevenUnitGoods() {
    Valuation units = Valuation.of(1, 1, 1, 1, 1, 1, 1);
    Instance instance = Instance.of(Newick.parse("(:14,:5,:5)"), Collections.nCopies(3, units));
    assertThat(
            Solver.using(Engine.AUTO)
                .count(instance, Notion.AGNO_WEFX, BigFraction.ONE)
                .fairCount())
        .isEqualTo(210);
  }

  @Property(seed = "4", tries = 500)
  void fareyCeilingMatchesExhaustiveSearch(
      @ForAll @IntRange(max = 199) int p,
      @ForAll @IntRange(min = 1, max = 60) int q,
      @ForAll @IntRange(min = 1, max = 40) int order,
      @ForAll boolean strict) {
    BigFraction expected =
        IntStream.rangeClosed(1, order)
            .mapToObj(denominator ->
                BigFraction.of((p * denominator + q - (strict ? 0 : 1)) / q, denominator))
            .min(Comparator.naturalOrder())
            .orElseThrow();
    assertThat(Farey.ceiling(BigFraction.of(p, q), strict, BigInteger.valueOf(order)))
        .isEqualTo(expected);
  }

  @Provide
  Arbitrary<List<BigInteger>> coefficients() {
    return ModelArbitraries.from(
            random -> new BigInteger(90, random).subtract(BigInteger.ONE.shiftLeft(89)))
        .list()
        .ofSize(4);
  }

  @Property(seed = "5")
  void digitRowsAreExactAndRoundingIsRelaxation(
      @ForAll("coefficients") List<BigInteger> coefficients,
      @ForAll @Size(4) List<@IntRange(max = 3) Integer> values,
      @ForAll @IntRange(min = -1, max = 1) int excess) {
    LinearModel model = new LinearModel();
    List<Row.Term> terms = new ArrayList<>();
    BigInteger sum = BigInteger.ZERO;
    for (int i = 0; i < 4; i++) {
      int value = values.get(i);
      terms.add(new Row.Term(model.addVariable("x" + i, value, value), coefficients.get(i)));
      sum = sum.add(coefficients.get(i).multiply(BigInteger.valueOf(value)));
    }
    Row row = new Row(terms, sum.add(BigInteger.valueOf(excess)));
    RowFitter fitter = new RowFitter(model, 12);
    model.addInequality(fitter.roundOutward(row));
    fitter.addByDigits(row);
    assertThat(new CpSatBackend().solve(model, BUDGET))
        .isInstanceOf(excess <= 0 ? Backend.Solution.class : Backend.Infeasible.class);
  }

  @Test
  void throwsDefectWhenEnginesDisagree() {
    Instance instance = Catalogue.find("theorem-6").orElseThrow();
    Session session =
        new Session(
            DecisionProblem.of(instance, Notion.AGNO_WEF1, BUDGET),
            _ -> SingleEngine.ofCpSat(),
            BUDGET);
    DecisionProblem solvable = DecisionProblem.of(instance, Notion.AGNO_WEF1, BUDGET);
    assertThatThrownBy(() ->
            session.confirmRefutation(solvable, new SearchResult.Refuted(SolverComponent.CPSAT)))
        .isInstanceOf(DefectException.class)
        .hasMessageContaining("disagree");
  }

  @Test
  void throwsDefectForUnfairSolution() {
    Instance instance = Catalogue.find("theorem-6").orElseThrow();
    Prover faulty = (_, hint, _) -> new SearchResult.Found(hint, SolverComponent.REPAIR);
    DecisionProblem problem = DecisionProblem.of(instance, Notion.AGNO_WEF1, BUDGET);
    assertThatThrownBy(() -> faulty.decideAndVerify(problem, Mwrr.allocate(instance), BUDGET))
        .isInstanceOf(DefectException.class);
  }

  @Test
  void requiresExactProverForMipRefutation() {
    Instance instance = Catalogue.find("theorem-5").orElseThrow();
    DecisionProblem problem = DecisionProblem.of(instance, Notion.AGNO_WEF1, BUDGET);
    Prover inconclusive = (_, _, _) -> new SearchResult.Unknown();
    assertThat(
            new MipProver(inconclusive).decideAndVerify(problem, Mwrr.allocate(instance), BUDGET))
        .isInstanceOf(SearchResult.Unknown.class);
    assertThat(Solver.using(Engine.MIP).solve(instance, Notion.AGNO_WEF1).engine())
        .isEqualTo("mip+cpsat");
  }

  /// More than 62 kinds overflow the keys by which the split search compares twins' bundles.
  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void backtrackingIsExactWithoutBundleKeys(int surplus) {
    // The only envy-free split gives each large good to its own leaf, and 1 + … + 63 to the third.
    LongStream large = LongStream.of(2016 + surplus, 2016 + surplus);
    Valuation row = Valuation.of(LongStream.concat(large, LongStream.rangeClosed(1, 63)).toArray());
    Instance instance = Instance.of(Newick.parse("(,,)"), Collections.nCopies(3, row));
    assertThat(runBacktracking(DecisionProblem.of(instance, Notion.OPT_WEF, BUDGET)))
        .isInstanceOf(surplus == 0 ? SearchResult.Found.class : SearchResult.Refuted.class);
  }

  @Test
  void chocoReturnsUnknownWhenItsEffortIsExhausted() {
    Valuation row = Valuation.of(new Random(1).longs(24, 1 << 20, 1 << 21).toArray());
    Instance instance = Instance.of(Newick.parse("(,)"), List.of(row, row));
    DecisionProblem problem = DecisionProblem.of(instance, Notion.OPT_WEF, BUDGET);
    assertThat(
            SingleEngine.ofChoco()
                .decideAndVerify(problem, Mwrr.allocate(instance), BUDGET.withEffort(1e-3)))
        .isInstanceOf(SearchResult.Unknown.class);
  }
}
