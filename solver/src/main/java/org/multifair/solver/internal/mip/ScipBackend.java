package org.multifair.solver.internal.mip;

import com.google.ortools.Loader;
import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import java.util.Arrays;
import java.util.List;
import org.multifair.model.DefectException;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.SolverComponent;

/// Solves a model with SCIP, through OR-Tools. It computes in floating point, so the caller must
/// verify a solution, and repeat a refutation with an exact backend.
final class ScipBackend implements Backend {
  private static final double NODES_PER_EFFORT = 2000;

  @Override
  public SolverComponent getComponent() {
    return SolverComponent.MIP;
  }

  /// Returns 24, so that a violation of 1 exceeds the relative feasibility tolerance of 1e-8.
  @Override
  public int getMaxBits() {
    return 24;
  }

  @Override
  public boolean isExact() {
    return false;
  }

  @Override
  public Result solve(LinearModel model, Budget budget) {
    Loader.loadNativeLibraries();
    MPSolver solver = MPSolver.createSolver("SCIP");
    if (solver == null) {
      throw new UnsupportedFeatureException(
          "the engine mip requires SCIP, which this build of OR-Tools does not include; use another engine");
    }
    try {
      MPVariable[] variables = loadModel(model, solver, budget);
      long maxNodes = (long) Math.min(budget.effort() * NODES_PER_EFFORT, 1e18);
      String settings =
          "misc/catchctrlc = FALSE\nnumerics/feastol = 1e-8\nlimits/totalnodes = "
              + maxNodes
              + "\nrandomization/randomseedshift = "
              + budget.getIntSeed() % 1_000_000;
      if (!solver.setSolverSpecificParametersAsString(settings)) {
        throw new DefectException("SCIP rejected the settings " + settings);
      }
      // Some phases of SCIP ignore `interruptSolve`, so it also gets the token's timeout + 100 ms.
      solver.setTimeLimit(budget.cancellationToken().getRemainingTime().toMillis() + 100);
      return switch (budget
          .cancellationToken()
          .callInterruptibly(solver::solve, solver::interruptSolve)) {
        case OPTIMAL, FEASIBLE ->
            new Solution(
                Arrays.stream(variables)
                    .mapToLong(variable -> Math.round(variable.solutionValue()))
                    .toArray());
        case INFEASIBLE -> new Infeasible();
        default -> new Unknown();
      };
    } finally {
      solver.delete();
    }
  }

  /// Loads `model` into `solver`, and returns the solver's variables in the model's order. It
  /// negates the objective, because `solver` minimizes.
  private static MPVariable[] loadModel(LinearModel model, MPSolver solver, Budget budget) {
    MPVariable[] variables = new MPVariable[model.getVariables().size()];
    for (int i = 0; i < variables.length; i++) {
      budget.throwIfCancelled();
      LinearModel.Variable variable = model.getVariables().get(i);
      variables[i] = solver.makeIntVar(variable.lowerBound(), variable.upperBound(), "");
    }
    for (boolean isEquation : List.of(true, false)) {
      for (Row row : isEquation ? model.getEquations() : model.getInequalities()) {
        budget.throwIfCancelled();
        double bound = row.bound().doubleValue();
        MPConstraint constraint =
            solver.makeConstraint(bound, isEquation ? bound : MPSolver.infinity());
        for (Row.Term term : row.terms()) {
          constraint.setCoefficient(variables[term.variable()], term.coefficient().doubleValue());
        }
      }
    }
    for (Row.Term term : model.getObjective()) {
      solver
          .objective()
          .setCoefficient(variables[term.variable()], -term.coefficient().doubleValue());
    }
    return variables;
  }
}
