package org.multifair.search.internal.smt;

import com.google.ortools.Loader;
import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.Constraint;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolverResponse;
import com.google.ortools.sat.IntVar;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import com.google.ortools.sat.Literal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.solver.cpsat.CpSatSettings;

/// Decides formulas over bounded integers with CP-SAT, building a new model for each query.
final class CpSatSolver implements SmtSolver {

  /// Leaves headroom in CP-SAT's 64-bit integers for its own sums.
  private static final int MAX_BITS = 60;

  /// The deterministic time charged for building one model.
  private static final double MODEL_COST = 0.002;

  private final int variableCount;
  private final int maxValue;
  private final CancellationToken cancellationToken;
  private final List<Formula> assertions = new ArrayList<>();
  private double remainingWork;

  CpSatSolver(
      int variableCount, int maxValue, double workLimit, CancellationToken cancellationToken) {
    Loader.loadNativeLibraries();
    this.variableCount = variableCount;
    this.maxValue = maxValue;
    this.remainingWork = workLimit;
    this.cancellationToken = cancellationToken;
  }

  @Override
  public void addAssertion(Formula formula) {
    assertions.add(formula);
  }

  @Override
  public <T> T runWithAssumption(Formula formula, Supplier<T> work) {
    cancellationToken.throwIfCancelled();
    int previousSize = assertions.size();
    addAssertion(formula);
    T result = work.get();
    assertions.subList(previousSize, assertions.size()).clear();
    return result;
  }

  @Override
  public Optional<List<BigFraction>> solve(Consumer<List<BigFraction>> onStall) {
    if (remainingWork <= 0 || cancellationToken.isCancelled()) {
      throw new CancellationException();
    }
    Translation translation = new Translation();
    assertions.forEach(
        formula -> translation.model.addBoolOr(List.of(translation.toLiteral(formula))));
    boolean presolve = translation.maxBits <= CpSatSettings.SAFE_BITS;
    CpSolverResponse response =
        new CpSatSettings(cancellationToken, 1, 1, remainingWork)
            .solve(translation.model, presolve);
    remainingWork -= MODEL_COST + response.getDeterministicTime();
    if (remainingWork <= 0 || cancellationToken.isCancelled()) {
      throw new CancellationException();
    }
    return switch (response.getStatus()) {
      case OPTIMAL, FEASIBLE ->
          Optional.of(
              translation.variables.stream()
                  .map(variable -> BigFraction.of(response.getSolution(variable.getIndex())))
                  .toList());
      case INFEASIBLE -> Optional.empty();
      default -> throw new CancellationException();
    };
  }

  @Override
  public void close() {
    assertions.clear();
  }

  /// A model with a literal for each formula, which is true only if the formula holds.
  private final class Translation {
    final CpModel model = new CpModel();
    final List<IntVar> variables =
        IntStream.range(0, variableCount).mapToObj(_ -> model.newIntVar(0, maxValue, "")).toList();
    private final Map<Formula, Literal> literals = new HashMap<>();
    int maxBits;

    Literal toLiteral(Formula formula) {
      Literal known = literals.get(formula);
      if (known != null) {
        return known;
      }
      BoolVar holds = model.newBoolVar("");
      Constraint constraint =
          switch (formula) {
            case Formula.Atom(var sum, boolean strict) ->
                model.addGreaterOrEqual(toExpression(sum), strict ? 1 : 0);
            case Formula.And(var parts) ->
                model.addBoolAnd(parts.stream().map(this::toLiteral).toList());
            case Formula.Or(var parts) ->
                model.addBoolOr(parts.stream().map(this::toLiteral).toList());
          };
      constraint.onlyEnforceIf(holds);
      literals.put(formula, holds);
      return holds;
    }

    private LinearExprBuilder toExpression(LinearForm form) {
      BigFraction absoluteSum =
          form.getPlainTerms().values().stream()
              .map(BigFraction::abs)
              .reduce(BigFraction.ZERO, BigFraction::add);
      maxBits = Math.max(maxBits, absoluteSum.multiply(maxValue).getNumerator().bitLength());
      if (maxBits > MAX_BITS) {
        throw new UnsupportedFeatureException(
            "these weights and utilities overflow CP-SAT's integers; hunt over the reals instead");
      }
      LinearExprBuilder sum = LinearExpr.newBuilder();
      form.getPlainTerms()
          .forEach((variable, coefficient) ->
              sum.addTerm(variables.get(variable), coefficient.longValue()));
      return sum;
    }
  }
}
