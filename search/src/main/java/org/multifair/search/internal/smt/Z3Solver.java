package org.multifair.search.internal.smt;

import com.microsoft.z3.ArithExpr;
import com.microsoft.z3.BoolExpr;
import com.microsoft.z3.Context;
import com.microsoft.z3.Model;
import com.microsoft.z3.Params;
import com.microsoft.z3.RatNum;
import com.microsoft.z3.RealExpr;
import com.microsoft.z3.RealSort;
import com.microsoft.z3.Solver;
import com.microsoft.z3.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.Fractions;
import org.multifair.search.internal.symbolic.Formula;

/// Decides formulas with Z3's exact linear real arithmetic.
final class Z3Solver implements SmtSolver {
  private final Context z3 = new Context();
  private final Solver solver = z3.mkSimpleSolver();
  private final CancellationToken cancellationToken;
  private final List<RealExpr> variables = new ArrayList<>();
  private final Map<Formula, BoolExpr> expressionCache = new HashMap<>();

  /// Strong references to Z3 objects. Z3 reuses the IDs of freed terms, so without these its search
  /// would depend on Java's garbage collector.
  private final List<Object> retainedObjects = new ArrayList<>();

  /// Loads the native library once, on first use.
  static final class Library {
    static final boolean IS_AVAILABLE = tryLoadLibrary();

    private Library() {}

    private static boolean tryLoadLibrary() {
      try {
        new Context().close();
        return true;
      } catch (LinkageError _) {
        return false;
      }
    }
  }

  /// @param isRelaxation whether the formulas are relaxations over a weight region
  Z3Solver(int variableCount, boolean isRelaxation, CancellationToken cancellationToken) {
    this.cancellationToken = cancellationToken;
    Params settings = retainObject(z3.mkParams());
    settings.add("ctrl_c", false);
    // Z3's older simplex is about twice as fast with fixed weights, its newer one on relaxations.
    settings.add("arith.solver", isRelaxation ? 6 : 2);
    settings.add("arith.propagation_mode", 0);
    solver.setParameters(settings);
    for (int variable = 0; variable < variableCount; variable++) {
      variables.add(z3.mkRealConst("u" + variable));
      assertExpression(retainObject(z3.mkGe(variables.get(variable), retainObject(z3.mkReal(0)))));
    }
  }

  @Override
  public void addAssertion(Formula formula) {
    assertExpression(translateFormula(formula));
  }

  private void assertExpression(BoolExpr condition) {
    solver.add(new BoolExpr[] {condition});
  }

  @Override
  public <T> T runWithAssumption(Formula formula, Supplier<T> work) {
    cancellationToken.throwIfCancelled();
    solver.push();
    addAssertion(formula);
    T result = work.get();
    // Not in a finally block: after an interrupt the context may refuse to pop.
    solver.pop();
    return result;
  }

  /// Returns whether the assertions are satisfiable.
  ///
  /// @throws CancellationException if the token is cancelled, or Z3 answers UNKNOWN for any reason
  @Override
  public boolean isSatisfiable() {
    cancellationToken.throwIfCancelled();
    Status status = cancellationToken.callInterruptibly(solver::check, solver::interrupt);
    // After an interrupt the context may refuse any further call.
    if (status == Status.UNKNOWN || cancellationToken.isCancelled()) {
      throw new CancellationException();
    }
    return status == Status.SATISFIABLE;
  }

  @Override
  public Optional<List<BigFraction>> solve(Consumer<List<BigFraction>> onStall) {
    if (!isSatisfiable()) {
      return Optional.empty();
    }
    Model model = retainObject(solver.getModel());
    List<BigFraction> values = new ArrayList<>();
    for (RealExpr variable : variables) {
      RatNum value = retainObject((RatNum) model.eval(variable, true));
      values.add(BigFraction.parse(value.toString()));
    }
    return Optional.of(values);
  }

  private BoolExpr translateFormula(Formula formula) {
    BoolExpr expression = expressionCache.get(formula);
    if (expression == null) {
      cancellationToken.throwIfCancelled();
      expression =
          switch (formula) {
            case Formula.Atom atom -> translateAtom(atom);
            case Formula.And(var parts) ->
                z3.mkAnd(parts.stream().map(this::translateFormula).toArray(BoolExpr[]::new));
            case Formula.Or(var parts) ->
                z3.mkOr(parts.stream().map(this::translateFormula).toArray(BoolExpr[]::new));
          };
      expressionCache.put(formula, expression);
    }
    return expression;
  }

  @SuppressWarnings("unchecked") // Z3's sums and products take generic varargs.
  private BoolExpr translateAtom(Formula.Atom atom) {
    RealExpr[] terms =
        atom.sum().getPlainTerms().entrySet().stream()
            .map(entry ->
                retainObject(
                    z3.mkMul(
                        retainObject(z3.mkReal(Fractions.format(entry.getValue()))),
                        variables.get(entry.getKey()))))
            .toArray(RealExpr[]::new);
    ArithExpr<RealSort> sum = retainObject(z3.mkAdd(terms));
    RatNum zero = retainObject(z3.mkReal(0));
    return atom.strict() ? z3.mkGt(sum, zero) : z3.mkGe(sum, zero);
  }

  private <T> T retainObject(T object) {
    retainedObjects.add(object);
    return object;
  }

  @Override
  public void close() {
    z3.close();
    retainedObjects.clear();
  }
}
