package org.multifair.search.internal.smt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.model.ModelArbitraries;
import org.multifair.search.internal.cdcl.GaveUpException;
import org.multifair.search.internal.cdcl.Inference;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;

/// Compares the CDCL solver with Z3, and checks its proofs with SMTInterpol's checker.
class CdclAdapterTest {
  private static final LinearForm X = LinearForm.ofVariable(0);
  private static final LinearForm Y = LinearForm.ofVariable(1);

  private static Query createQuery(int count, List<Formula> assertions) {
    return new Query(IntStream.range(0, count).mapToObj(n -> "u" + n).toList(), 0, assertions);
  }

  private static SmtSolver createCdcl(int count) {
    return new CdclAdapter(count, Long.MAX_VALUE, Deadline.never());
  }

  /// Draws a formula with small coefficients, so that ties are common and strictness matters.
  private static Formula drawFormula(Random random, int count, int depth) {
    if (depth == 0) {
      LinearForm sum =
          LinearForm.sum(
              random.ints(3, 0, count).boxed().toList().stream()
                  .map(n -> LinearForm.ofVariable(n).times(BigFraction.of(random.nextInt(-2, 3)))));
      return random.nextBoolean() ? sum.greaterThan(LinearForm.ZERO) : sum.atLeast(LinearForm.ZERO);
    }
    Stream<Formula> parts = Stream.generate(() -> drawFormula(random, count, depth - 1));
    return depth % 2 == 1 ? Formula.anyOf(parts.limit(3)) : Formula.allOf(parts.limit(2));
  }

  /// Formulas that Z3 finds satisfiable without the last one, and unsatisfiable with it.
  record Contradiction(int variableCount, List<Formula> formulas) {}

  @Provide
  Arbitrary<Contradiction> contradictions() {
    return ModelArbitraries.from(random -> {
      int count = random.nextInt(3, 9);
      List<Formula> formulas = new ArrayList<>();
      try (SmtSolver z3 = new Z3Solver(count, false, Deadline.never())) {
        while (z3.isSatisfiable()) {
          formulas.add(drawFormula(random, count, random.nextBoolean() ? 1 : 3));
          z3.addAssertion(formulas.getLast());
        }
      }
      return new Contradiction(count, formulas);
    });
  }

  @Property(seed = "1", tries = 40)
  void agreesWithZ3AndProducesCheckableProof(
      @ForAll("contradictions") Contradiction contradiction) {
    int count = contradiction.variableCount();
    List<Formula> assertions = contradiction.formulas();
    try (SmtSolver cdcl = createCdcl(count)) {
      cdcl.addBranchingAtom((Formula.Atom) X.greaterThan(Y));
      for (int size = 1; size < assertions.size(); size++) {
        cdcl.addAssertion(assertions.get(size - 1));
        List<BigFraction> values = cdcl.solve().orElseThrow();
        assertThat(assertions.subList(0, size)).allMatch(formula -> formula.evaluate(values));
      }
      cdcl.addAssertion(assertions.getLast());
      assertThat(cdcl.solve()).isEmpty();
      Inference proof = cdcl.getProof().orElseThrow();
      assertThat(
              SmtInterpolReplay.confirmRefutation(
                  createQuery(count, assertions), proof, Deadline.never()))
          .isTrue();
      List<Formula> satisfiable = assertions.subList(0, assertions.size() - 1);
      assertThatThrownBy(() ->
              SmtInterpolReplay.confirmRefutation(
                  createQuery(count, satisfiable), proof, Deadline.never()))
          .isInstanceOf(DefectException.class);
    }
  }

  /// Encodes that any two of `count` variables differ by a factor above 2 and at most `ratio`.
  private static List<Formula> encodeSpread(int count, long ratio) {
    List<Formula> all = new ArrayList<>();
    for (int first = 0; first < count; first++) {
      for (int second = 0; second < first; second++) {
        LinearForm a = LinearForm.ofVariable(first);
        LinearForm b = LinearForm.ofVariable(second);
        all.add(Formula.or(a.greaterThan(b.plus(b)), b.greaterThan(a.plus(a))));
        all.add(a.times(BigFraction.of(ratio)).atLeast(b));
        all.add(b.times(BigFraction.of(ratio)).atLeast(a));
      }
    }
    return all;
  }

  @Test
  void proofStaysValidAcrossRestartsDeletionsAndStallAssertions() {
    List<Formula> assertions = new ArrayList<>(encodeSpread(7, 64));
    AtomicInteger stallCount = new AtomicInteger();
    SmtSolver cdcl = createCdcl(7);
    assertions.forEach(cdcl::addAssertion);
    Optional<List<BigFraction>> values =
        cdcl.solve(_ -> {
          assertions.add(X.times(BigFraction.of(100 + stallCount.incrementAndGet())).atLeast(Y));
          cdcl.addAssertion(assertions.getLast());
        });
    assertThat(values).isEmpty();
    assertThat(stallCount).hasValueGreaterThan(5);
    Inference proof = cdcl.getProof().orElseThrow();
    assertThat(
            SmtInterpolReplay.confirmRefutation(
                createQuery(7, assertions), proof, Deadline.after(Duration.ZERO)))
        .isFalse();
    assertThat(
            SmtInterpolReplay.confirmRefutation(
                createQuery(7, assertions), proof, Deadline.never()))
        .isTrue();
    assertThat(createCdcl(7).solveAssuming(Formula.allOf(encodeSpread(7, 65).stream())))
        .isPresent();
  }

  @Test
  void retractsAssumptionWithItsConsequences() {
    SmtSolver cdcl = createCdcl(2);
    cdcl.addAssertion(X.greaterThan(Y));
    assertThat(cdcl.solveAssuming(Y.atLeast(X))).isEmpty();
    assertThat(cdcl.solve()).isPresent();
  }

  @Test
  void givesUpInsteadOfRefutingTinyGap() {
    BigFraction epsilon = BigFraction.of(BigInteger.ONE, BigInteger.TEN.pow(30));
    SmtSolver cdcl = createCdcl(2);
    cdcl.addAssertion(X.greaterThan(Y));
    cdcl.addAssertion(Y.times(epsilon.add(1)).greaterThan(X));
    assertThatThrownBy(cdcl::solve).isInstanceOf(GaveUpException.class);
  }

  @Test
  void stopsWhenCancelled() {
    CancellationToken cancellationToken = Deadline.never();
    SmtSolver cdcl = new CdclAdapter(12, 0, cancellationToken);
    encodeSpread(12, 2048).forEach(cdcl::addAssertion);
    assertThatThrownBy(() -> cdcl.solve(_ -> cancellationToken.cancel()))
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void checkerRejectsInvalidFarkasSumAndIncompleteResolution() {
    List<Formula> both = List.of(X.greaterThan(Y.plus(Y)), Y.atLeast(X));
    List<Formula.Atom> atoms = both.stream().map(Formula.Atom.class::cast).toList();
    Inference first = new Inference.Assertion(both.getFirst());
    Inference second = new Inference.Assertion(both.get(1));
    Inference valid = new Inference.Farkas(atoms, List.of(BigInteger.ONE, BigInteger.ONE));
    Inference invalid = new Inference.Farkas(atoms, List.of(BigInteger.TWO, BigInteger.ONE));
    Predicate<List<Inference>> confirms =
        steps ->
            SmtInterpolReplay.confirmRefutation(
                createQuery(2, both), new Inference.Resolution(steps), Deadline.never());
    assertThat(confirms.test(List.of(first, second, valid))).isTrue();
    for (List<Inference> steps : List.of(List.of(first, second, invalid), List.of(first, valid))) {
      assertThatThrownBy(() -> confirms.test(steps)).isInstanceOf(DefectException.class);
    }
  }
}
