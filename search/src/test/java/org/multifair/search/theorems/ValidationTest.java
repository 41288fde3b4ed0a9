package org.multifair.search.theorems;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Allocation;
import org.multifair.model.BruteForce;
import org.multifair.model.Estimate;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.enumeration.CommonValuations;
import org.multifair.search.internal.symbolic.SymbolicMwrr;
import org.multifair.search.proof.RealWeights;
import org.multifair.search.run.Runner;

class ValidationTest {
  private static final BigFraction ALPHA = Bounds.DEFAULT.alpha();
  private static final Bounds PROOFS_ONLY =
      new Bounds(4, 5, 2, 0, 1, ALPHA, null, false, Bounds.Wef.DEFAULT);
  private static final Bounds TESTS_ONLY =
      new Bounds(2, 1, 1, 1000, 1, ALPHA, null, false, Bounds.Wef.DEFAULT);

  /// A false claim, with a brute-force test of whether an instance violates it.
  record FalseClaim(
      String name, Hypotheses hypotheses, Conclusion conclusion, Predicate<Instance> isViolatedBy) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<FalseClaim> falseClaims() {
    UnaryOperator<Hierarchy> unweighted =
        tree -> tree.withWeights(Collections.nCopies(tree.size(), BigFraction.ONE));
    Function<Instance, Allocation> unweightedMwrr =
        i ->
            Allocation.of(
                i,
                Mwrr.allocate(Instance.of(unweighted.apply(i.hierarchy()), i.utilities()))
                    .owners());
    BiFunction<Allocation, Notion, Boolean> isFair =
        (a, notion) -> new BruteForce(a.instance()).computeAlpha(a, notion).isFair();
    return Stream.of(
        new FalseClaim(
            "MWRR is agnostic",
            Hypotheses.NONE,
            Conclusion.fair(Algorithm.MWRR, Notion.AGNO_WEF1),
            i -> !isFair.apply(Mwrr.allocate(i), Notion.AGNO_WEF1)),
        new FalseClaim(
            "MWRR is WEFX",
            Hypotheses.NONE.withValuations(Valuations.ALL_COMMON),
            Conclusion.fair(Algorithm.MWRR, Notion.AGNO_WEFX),
            i ->
                CommonValuations.isSatisfied(i, Valuations.ALL_COMMON)
                    && !isFair.apply(Mwrr.allocate(i), Notion.AGNO_WEFX)),
        new FalseClaim(
            "the converse",
            Hypotheses.NONE,
            Conclusion.implies(Notion.PESS_WEF1, Notion.AGNO_WEF1),
            i ->
                new BruteForce(i)
                    .enumerateAllocations()
                    .anyMatch(a ->
                        isFair.apply(a, Notion.PESS_WEF1) && !isFair.apply(a, Notion.AGNO_WEF1))),
        new FalseClaim(
            "weights do not matter",
            Hypotheses.NONE,
            new AlgorithmModel(unweightedMwrr, Optional.of(new SymbolicMwrr(unweighted)))
                .assertFair(Notion.PESS_WEF1),
            i -> !isFair.apply(unweightedMwrr.apply(i), Notion.PESS_WEF1)),
        new FalseClaim(
            "the mean is the maximum",
            Hypotheses.NONE,
            EstimateLemmas.assertAtLeast(Estimate.AGNO, Estimate.OPT),
            i -> i.utilities().stream().distinct().count() > 1));
  }

  @ParameterizedTest
  @MethodSource("falseClaims")
  void proofsAndTestsRefuteFalseClaimWithSmallInstance(FalseClaim falseClaim) {
    Claim claim =
        Claim.conjecture(falseClaim.name(), falseClaim.hypotheses(), falseClaim.conclusion());
    for (Bounds bounds :
        List.of(
            PROOFS_ONLY.upTo(3, 4),
            PROOFS_ONLY.upTo(3, 4).withRealWeights(RealWeights.ALL),
            TESTS_ONLY)) {
      Ruling ruling = new Validation(List.of(claim), bounds).run(Runner.local()).getFirst();
      assertThat(ruling.status()).isEqualTo(Ruling.Status.REFUTED);
      Instance instance = ruling.counterexample().orElseThrow();
      assertThat(instance.hierarchy().leafCount() * instance.itemCount()).isLessThanOrEqualTo(30);
      assertThat(falseClaim.isViolatedBy()).accepts(instance);
    }
  }

  @Test
  void everyPaperClaimHasItsExpectedStatus() {
    List<Ruling> rulings =
        new Validation(
                PaperClaims.listAll(),
                new Bounds(3, 3, 2, 10, 1, ALPHA, null, false, Bounds.Wef.DEFAULT))
            .run(Runner.local());
    assertThat(rulings).allMatch(ruling -> ruling.status() == ruling.claim().expected());
    assertThat(rulings)
        .filteredOn(ruling -> ruling.status() == Ruling.Status.REFUTED)
        .singleElement()
        .satisfies(ruling ->
            assertThat(ruling.evidence().getFirst().detail()).contains("8/3, not 10/3", "9/8"));
  }

  @Test
  void provesPaperClaimsForRealWeightsAndNamesOnlySolversThatRan() {
    List<Claim> universal =
        PaperClaims.listAll().stream()
            .filter(claim -> claim.basis instanceof Claim.Universal)
            .filter(claim -> !claim.source().equals("Not in the paper"))
            .toList();
    Bounds bounds = PROOFS_ONLY.upTo(3, 3).withRealWeights(RealWeights.ALL);
    List<Ruling> rulings = new Validation(universal, bounds).run(Runner.local());
    assertThat(rulings).allMatch(ruling -> ruling.status() == Ruling.Status.CONFIRMED);
    assertThat(rulings)
        .filteredOn(ruling -> !ruling.evidence().getFirst().detail().contains("Z3"))
        .extracting(ruling -> ruling.claim().id())
        .containsExactly("remark-common", "lemma-3", "lemma-4");
  }

  @Test
  void refutesClaimThatFailsOnlyAtMaxRatio() {
    Claim claim =
        Claim.conjecture(
            "MWRR ignores weights",
            Hypotheses.NONE.withMaxHeight(1),
            Conclusion.fair(Algorithm.MWRR, Conditions.parse("leaves-ef1")));
    Bounds equal = new Bounds(2, 4, 1, 0, 1, ALPHA, null, false, Bounds.Wef.DEFAULT);
    Function<Bounds, Ruling.Status> status =
        bounds -> new Validation(List.of(claim), bounds).run(Runner.local()).getFirst().status();
    assertThat(status.apply(equal)).isEqualTo(Ruling.Status.CONFIRMED);
    assertThat(status.apply(equal.withRealWeights(new RealWeights(BigFraction.of(1999, 1000)))))
        .isEqualTo(Ruling.Status.CONFIRMED);
    assertThat(status.apply(equal.withRealWeights(new RealWeights(BigFraction.of(2)))))
        .isEqualTo(Ruling.Status.REFUTED);
  }

  @Test
  void reportsTestedWhenNoProofApplies() {
    Claim custom =
        Claim.conjecture("own", Hypotheses.NONE, Conclusion.fair(Mwrr::allocate, Notion.PESS_WEF1));
    Ruling ruling = new Validation(List.of(custom), Bounds.DEFAULT).run(Runner.local()).getFirst();
    assertThat(ruling.status()).isEqualTo(Ruling.Status.TESTED).isEqualTo(custom.expected());
    assertThat(ruling.evidence())
        .extracting(Ruling.Evidence::kind)
        .containsExactly(Ruling.Kind.TEST);
    assertThat(new Validation(List.of(custom), PROOFS_ONLY).run(Runner.local()).getFirst().status())
        .isEqualTo(Ruling.Status.UNKNOWN);
  }

  @Test
  void rejectsJournalForConjecture(@TempDir Path directory) {
    Claim custom = Claim.conjecture("own", Hypotheses.NONE, Conclusion.holds(_ -> true));
    assertThatThrownBy(() ->
            new Validation(List.of(custom), Bounds.DEFAULT)
                .run(Runner.local().withJournal(directory)))
        .hasMessageContaining("journal");
  }

  @Test
  void cancelledRunConfirmsNothing() {
    assertThat(
            new Validation(PaperClaims.listAll(), Bounds.DEFAULT)
                .run(Runner.local().withTimeLimit(Duration.ZERO)))
        .isNotEmpty()
        .allMatch(ruling -> ruling.status() == Ruling.Status.UNKNOWN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "7/2", "1e-60"})
  void confirmsTheorem7ForAnyAlpha(String alpha) {
    Bounds bounds =
        new Bounds(2, 1, 1, 0, 1, Fractions.parse(alpha), null, false, Bounds.Wef.DEFAULT);
    assertThat(
            new Validation(List.of(PaperClaims.getById("theorem-7")), bounds)
                .run(Runner.local())
                .getFirst()
                .status())
        .isEqualTo(Ruling.Status.CONFIRMED);
  }
}
