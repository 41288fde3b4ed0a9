package org.multifair.search.internal.cdcl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.multifair.model.DefectException;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;

/// The inference rules are the only trusted code, so they must reject every invalid inference.
class ClauseTest {
  private static final LinearForm X = LinearForm.ofVariable(0);
  private static final LinearForm Y = LinearForm.ofVariable(1);

  private final Cnf cnf = new Cnf();
  private final Clause.Rules rules = new Clause.Rules(cnf, 2, 0);

  private Clause assertUnit(Formula atom) {
    Clause unit = rules.deriveFromAssertion(atom).get(0);
    rules.ensureCapacity();
    return unit;
  }

  private Clause deriveLemma(Formula first, Formula second, int... multipliers) {
    return rules.deriveByFarkas(
        Stream.of(first, second).map(atom -> cnf.getInequality(assertUnit(atom).get(0))).toList(),
        IntStream.of(multipliers).mapToObj(BigInteger::valueOf).toArray(BigInteger[]::new));
  }

  @Test
  void farkasRequiresStrictSumWithoutPositiveCoefficient() {
    Formula twice = X.greaterThan(Y.plus(Y));
    assertThat(deriveLemma(twice, Y.atLeast(X), 1, 1)).isNotNull();
    assertThat(deriveLemma(twice, Y.atLeast(X), 2, 1)).isNull();
    assertThat(deriveLemma(twice, Y.atLeast(X), 0, 0)).isNull();
    assertThat(deriveLemma(X.atLeast(Y), Y.atLeast(X), 1, 1)).isNull();
    assertThat(deriveLemma(X.greaterThan(Y), X.atLeast(Y), 1, -1)).isNull();
    assertThat(deriveLemma(X.greaterThan(Y), LinearForm.ZERO.atLeast(Y), 0, 1)).isNull();
  }

  @Test
  void resolutionRejectsClauseThatDoesNotFollow() {
    Formula more = X.greaterThan(Y);
    Formula less = Y.greaterThan(X);
    Clause notBoth = deriveLemma(more, less, 1, 1);
    Clause[] all = {assertUnit(more), assertUnit(less), notBoth};
    assertThat(rules.deriveByResolution(new int[0], all).size()).isZero();
    Clause[] some = {assertUnit(more), notBoth};
    int literal = assertUnit(less).get(0);
    assertThat(rules.deriveByResolution(new int[] {literal ^ 1}, some).size()).isOne();
    for (int[] claim : List.of(new int[0], new int[] {literal})) {
      assertThatThrownBy(() -> rules.deriveByResolution(claim, some))
          .isInstanceOf(DefectException.class);
    }
  }

  @Test
  void recomputesInaccurateMultipliersExactly() {
    List<TheoryLiteral> rows = new ArrayList<>();
    for (Formula atom : List.of(X.greaterThan(Y), Y.atLeast(X.plus(X)))) {
      rows.add(cnf.getInequality(assertUnit(atom).get(0)));
    }
    rows.add(TheoryLiteral.ofSignConstraint(0));
    Simplex.InfeasibleRows misleading = new Simplex.InfeasibleRows(rows, List.of(1.0, 1000.0, 1.0));
    assertThat(RationalReconstruction.deriveLemma(misleading, rules, 2).size()).isEqualTo(2);
  }

  @Test
  void resolutionDoesNotPropagateFromPremiseWithTwoFreeLiterals() {
    Formula more = X.greaterThan(Y);
    Formula less = Y.greaterThan(X);
    Clause notBoth = deriveLemma(more, less, 1, 1);
    Clause[] premises = {notBoth, assertUnit(less)};
    assertThatThrownBy(() -> rules.deriveByResolution(new int[0], premises))
        .isInstanceOf(DefectException.class);
  }
}
