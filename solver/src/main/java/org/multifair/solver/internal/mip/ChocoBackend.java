package org.multifair.solver.internal.mip;

import java.util.Arrays;
import java.util.IdentityHashMap;
import org.chocosolver.solver.Model;
import org.chocosolver.solver.search.SearchState;
import org.chocosolver.solver.search.limits.FailCounter;
import org.chocosolver.solver.search.strategy.Search;
import org.chocosolver.solver.search.strategy.selectors.variables.DomOverWDeg;
import org.chocosolver.solver.variables.IntVar;
import org.jspecify.annotations.Nullable;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.SolverComponent;

/// Solves a model with Choco. Lazy clause generation is off, as it has refuted feasible models.
public final class ChocoBackend implements Backend {
  private static final double FAILS_PER_EFFORT = 50_000;

  @Override
  public SolverComponent getComponent() {
    return SolverComponent.CHOCO;
  }

  /// Returns 29: Choco's sums overflow 32 bits silently, and it also adds and subtracts two such
  /// sums.
  @Override
  public int getMaxBits() {
    return 29;
  }

  @Override
  public boolean isExact() {
    return true;
  }

  @Override
  public Result solve(LinearModel model, Budget budget) {
    Model choco = new Model();
    IntVar[] variables = new IntVar[model.getVariables().size()];
    for (int i = 0; i < variables.length; i++) {
      budget.throwIfCancelled();
      LinearModel.Variable variable = model.getVariables().get(i);
      variables[i] =
          choco.intVar(variable.name(), variable.lowerBound(), variable.upperBound(), true);
    }
    model.getEquations().forEach(row -> postRow(choco, variables, row, "=", budget));
    model.getInequalities().forEach(row -> postRow(choco, variables, row, ">=", budget));

    IdentityHashMap<IntVar, Long> hints = new IdentityHashMap<>();
    model.getHints().forEach((variable, value) -> hints.put(variables[variable], value));
    IntVar[] decisions =
        model.getDecisionVariables().stream()
            .map(intVar -> variables[intVar])
            .toArray(IntVar[]::new);
    // Carries, the only negative variables, follow from the auxiliaries. Given the counts, the
    // auxiliaries' rows are independent, so last-conflict search avoids trying their combinations.
    IntVar[] auxiliaries =
        Arrays.stream(variables).filter(intVar -> intVar.getLB() >= 0).toArray(IntVar[]::new);
    var solver = choco.getSolver();
    solver.setSearch(
        Search.intVarSearch(
            new DomOverWDeg<>(decisions, budget.seed()),
            intVar -> selectValue(intVar, hints.get(intVar)),
            decisions),
        Search.lastConflict(
            Search.intVarSearch(
                new DomOverWDeg<>(auxiliaries, budget.seed()), IntVar::getUB, auxiliaries)),
        Search.inputOrderUBSearch(variables));
    solver.setGeometricalRestart(200, 1.3, new FailCounter(choco, 200), Integer.MAX_VALUE);
    solver.addStopCriterion(() ->
        budget.cancellationToken().isCancelled()
            || (double) solver.getFailCount() > budget.effort() * FAILS_PER_EFFORT);
    if (solver.solve()) {
      return new Solution(Arrays.stream(variables).mapToLong(IntVar::getValue).toArray());
    }
    // False also means "stopped"; only a finished search is a proof.
    boolean finished = solver.getSearchState() == SearchState.TERMINATED;
    return finished && !solver.isStopCriterionMet() ? new Infeasible() : new Unknown();
  }

  /// Returns the bound that `hint` suggests. An interval domain can only exclude its bounds.
  private static int selectValue(IntVar variable, @Nullable Long hint) {
    return hint != null && hint >= variable.getUB() ? variable.getUB() : variable.getLB();
  }

  private static void postRow(
      Model choco, IntVar[] allVariables, Row row, String relation, Budget budget) {
    budget.throwIfCancelled();
    int bound = row.bound().intValueExact();
    if (row.terms().isEmpty()) {
      choco.arithm(choco.intVar(0), relation, bound).post();
      return;
    }
    IntVar[] variables =
        row.terms().stream().map(term -> allVariables[term.variable()]).toArray(IntVar[]::new);
    int[] coefficients =
        row.terms().stream().mapToInt(term -> term.coefficient().intValueExact()).toArray();
    choco.scalar(variables, coefficients, relation, bound).post();
  }
}
