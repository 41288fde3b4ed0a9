package org.multifair.search.internal.smt;

import de.uni_freiburg.informatik.ultimate.logic.ConstantTerm;
import de.uni_freiburg.informatik.ultimate.logic.Rational;
import de.uni_freiburg.informatik.ultimate.logic.SMTLIBException;
import de.uni_freiburg.informatik.ultimate.logic.Script.LBool;
import de.uni_freiburg.informatik.ultimate.logic.Term;
import de.uni_freiburg.informatik.ultimate.smtinterpol.DefaultLogger;
import de.uni_freiburg.informatik.ultimate.smtinterpol.proof.MinimalProofChecker;
import de.uni_freiburg.informatik.ultimate.smtinterpol.smtlib2.SMTInterpol;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.search.internal.symbolic.Formula;

/// Decides formulas with SMTInterpol, which is pure Java, slower than Z3, and produces proofs.
final class SmtInterpolSolver implements SmtSolver {
  private final SMTInterpol script;
  private final SmtTerms terms;
  private final CancellationToken cancellationToken;

  private SmtInterpolSolver(
      int variableCount,
      int maxValue,
      boolean producesProofs,
      CancellationToken cancellationToken) {
    this.cancellationToken = cancellationToken;
    script = new SMTInterpol(new ErrorFlagLogger(), cancellationToken::isCancelled);
    script.setOption(":verbosity", DefaultLogger.LOGLEVEL_OFF);
    script.setOption(producesProofs ? ":produce-proofs" : ":produce-models", true);
    if (producesProofs) {
      script.setOption(":proof-level", "LOWLEVEL");
      script.setOption(":interactive-mode", true);
    }
    terms = new SmtTerms(script, variableCount, maxValue, cancellationToken);
  }

  static SmtInterpolSolver createForReals(int variableCount, CancellationToken cancellationToken) {
    return new SmtInterpolSolver(variableCount, 0, false, cancellationToken);
  }

  /// Refutes `query` from scratch, and verifies the proof with SMTInterpol's proof checker.
  ///
  /// @return false on timeout, or if the proof has a hole or a step that the checker rejects
  /// @throws DefectException if `query` is satisfiable
  static boolean confirmRefutation(Query query, CancellationToken cancellationToken) {
    try (SmtInterpolSolver solver =
        new SmtInterpolSolver(query.names().size(), query.maxValue(), true, cancellationToken)) {
      query.assertions().forEach(solver::addAssertion);
      if (solver.isSatisfiable()) {
        throw new DefectException(
            "SMTInterpol satisfies a query that was refuted:\n" + query.toSmtLib());
      }
      ErrorFlagLogger errors = new ErrorFlagLogger();
      MinimalProofChecker checker = new MinimalProofChecker(solver.script, errors);
      // The checker's own verdict ignores holes.
      return checker.check(solver.script.getProof())
          && checker.getNumberOfHoles() == 0
          && !errors.hasError();
    } catch (CancellationException | SMTLIBException _) {
      return false;
    }
  }

  @Override
  public void addAssertion(Formula formula) {
    script.assertTerm(terms.translate(formula));
    // After cancellation, SMTInterpol may have asserted only part of the formula.
    cancellationToken.throwIfCancelled();
  }

  @Override
  public <T> T runWithAssumption(Formula formula, Supplier<T> work) {
    script.push(1);
    addAssertion(formula);
    T result = work.get();
    script.pop(1);
    return result;
  }

  @Override
  public boolean isSatisfiable() {
    LBool status = script.checkSat();
    if (status == LBool.UNKNOWN || cancellationToken.isCancelled()) {
      throw new CancellationException();
    }
    return status == LBool.SAT;
  }

  @Override
  public Optional<List<BigFraction>> solve(Consumer<List<BigFraction>> onStall) {
    if (!isSatisfiable()) {
      return Optional.empty();
    }
    Map<Term, Term> values = script.getValue(terms.getVariables().toArray(Term[]::new));
    return Optional.of(
        terms.getVariables().stream()
            .map(variable ->
                (Rational) ((ConstantTerm) Objects.requireNonNull(values.get(variable))).getValue())
            .map(value -> BigFraction.of(value.numerator(), value.denominator()))
            .toList());
  }

  @Override
  public void close() {
    script.exit();
  }
}
