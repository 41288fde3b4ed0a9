package org.multifair.search.internal.smt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;

/// Tests that a query over bounded integers is refuted only if it has no solution.
class IntegerSolversTest {
  private static final LinearForm X = LinearForm.ofVariable(0);
  private static final LinearForm Y = LinearForm.ofVariable(1);

  /// Encodes 0 < y < x < 2y, whose smallest integer solution is x = 3, y = 2.
  private static final Formula BETWEEN = Formula.and(X.greaterThan(Y), Y.plus(Y).greaterThan(X));

  private static SmtSolver createCpSat(int maxValue, double workLimit) {
    return new CpSatSolver(2, maxValue, workLimit, Deadline.never());
  }

  @Test
  void cpSatAndSmtInterpolRespectMaxValue() {
    Function<Integer, Query> query =
        maxValue -> new Query(List.of("x", "y"), maxValue, List.of(BETWEEN));
    assertThat(createCpSat(2, 10).solveAssuming(BETWEEN)).isEmpty();
    assertThat(SmtInterpolSolver.confirmRefutation(query.apply(2), Deadline.never())).isTrue();
    assertThat(query.apply(2).toSmtLib())
        .contains("QF_LIA", "(declare-const x Int) (assert (<= 0 x 2))");
    assertThat(createCpSat(3, 10).solveAssuming(BETWEEN))
        .contains(List.of(BigFraction.of(3), BigFraction.of(2)));
    assertThatThrownBy(() -> SmtInterpolSolver.confirmRefutation(query.apply(3), Deadline.never()))
        .isInstanceOf(DefectException.class);
  }

  @Test
  void cpSatSolvesLargeCoefficientsAndRejectsOverflow() {
    Function<Long, Formula> nearlyEqual =
        scale ->
            Formula.and(X.times(BigFraction.of(scale + 1, scale)).greaterThan(Y), Y.atLeast(X));
    assertThat(createCpSat(1, 10).solveAssuming(nearlyEqual.apply(1L << 56)))
        .contains(List.of(BigFraction.ONE, BigFraction.ONE));
    assertThatThrownBy(() -> createCpSat(1, 10).solveAssuming(nearlyEqual.apply(1L << 61)))
        .isInstanceOf(UnsupportedFeatureException.class);
  }

  @Test
  void exhaustedWorkLimitOrCancellationIsNotARefutation() {
    assertThatThrownBy(() -> createCpSat(3, 0).solveAssuming(BETWEEN))
        .isInstanceOf(CancellationException.class);
    CancellationToken cancellationToken = Deadline.never();
    try (SmtSolver solver = SmtInterpolSolver.createForReals(2, cancellationToken)) {
      solver.addAssertion(BETWEEN);
      cancellationToken.cancel();
      assertThatThrownBy(solver::solve).isInstanceOf(CancellationException.class);
    }
  }
}
