package org.multifair.search.internal.smt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.DefectException;
import org.multifair.model.Estimate;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.proof.ProofLog;

class SmtInterpolTest {
  private static final SymbolicInstance SYMBOLIC =
      new SymbolicInstance(Newick.parse("((,),)"), 3, Valuations.GENERAL, List.of(Estimate.OPT));

  private static Formula drawFormula(Random random) {
    Supplier<Formula> atom =
        () ->
            LinearForm.sum(
                    random.ints(3, 0, SYMBOLIC.getVariableCount()).boxed().toList().stream()
                        .map(n ->
                            LinearForm.ofVariable(n).times(BigFraction.of(random.nextInt(-4, 4)))))
                .greaterThan(LinearForm.ZERO);
    return Formula.allOf(
        Stream.generate(() -> Formula.anyOf(Stream.generate(atom).limit(3))).limit(10));
  }

  @Test
  void agreesWithZ3AndProvesItsRefutations() {
    Random random = new Random(1);
    List<Boolean> answers = new ArrayList<>();
    try (SmtSolver z3 = new Z3Solver(SYMBOLIC.getVariableCount(), false, Deadline.never());
        SmtSolver smtInterpol =
            SmtInterpolSolver.createForReals(SYMBOLIC.getVariableCount(), Deadline.never())) {
      z3.addAssertion(SYMBOLIC.getDefinitions());
      smtInterpol.addAssertion(SYMBOLIC.getDefinitions());
      for (int round = 0; round < 60; round++) {
        Formula formula = drawFormula(random);
        Optional<List<BigFraction>> values = smtInterpol.solveAssuming(formula);
        answers.add(values.isPresent());
        assertThat(values.isPresent()).isEqualTo(z3.solveAssuming(formula).isPresent());
        Query query =
            new Query(SYMBOLIC.getNames(), 0, List.of(SYMBOLIC.getDefinitions(), formula));
        if (values.isPresent()) {
          assertThat(formula.evaluate(values.get())).isTrue();
          assertThatThrownBy(() -> SmtInterpolSolver.confirmRefutation(query, Deadline.never()))
              .isInstanceOf(DefectException.class);
        } else {
          assertThat(SmtInterpolSolver.confirmRefutation(query, Deadline.never())).isTrue();
        }
      }
    }
    assertThat(answers).contains(true, false);
  }

  @Test
  void listsRefutationAsUnconfirmedOnTimeout() {
    ProofRecorder recorder = new ProofRecorder(true, true);
    try (SmtSolver solver = recorder.createSolver(SYMBOLIC, 0, 0, Deadline.never())) {
      solver.addAssertion(SYMBOLIC.getDefinitions());
      Formula above =
          SYMBOLIC.getUtility(2, 0).greaterThan(SYMBOLIC.getEstimate(Estimate.OPT, 1, 0));
      recorder.finishAttempt(solver.solveAssuming(above).isEmpty(), () -> "the maximum");
    }
    assertThat(recorder.finish(Deadline.after(Duration.ZERO)).unconfirmed())
        .containsExactly("the maximum");
    ProofLog log = recorder.finish(Deadline.never());
    assertThat(log.unconfirmed()).isEmpty();
    assertThat(log.parts().getFirst().queries().getFirst()).contains("(assert (> u_2_1 opt_1_1))");
  }
}
