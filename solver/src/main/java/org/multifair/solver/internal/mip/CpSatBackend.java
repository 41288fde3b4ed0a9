package org.multifair.solver.internal.mip;

import com.google.ortools.Loader;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpModelProto;
import com.google.ortools.sat.CpSolverResponse;
import com.google.ortools.sat.LinearConstraintProto;
import org.multifair.solver.cpsat.CpSatSettings;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.SolverComponent;

/// Solves a model with CP-SAT from OR-Tools.
public final class CpSatBackend implements Backend {
  @Override
  public SolverComponent getComponent() {
    return SolverComponent.CPSAT;
  }

  @Override
  public int getMaxBits() {
    return CpSatSettings.SAFE_BITS;
  }

  @Override
  public boolean isExact() {
    return true;
  }

  @Override
  public Result solve(LinearModel model, Budget budget) {
    Loader.loadNativeLibraries();
    CpSolverResponse response =
        new CpSatSettings(
                budget.cancellationToken(), budget.threads(), budget.getIntSeed(), budget.effort())
            .solve(toCpModel(model, budget), true);
    return switch (response.getStatus()) {
      case OPTIMAL, FEASIBLE ->
          new Solution(response.getSolutionList().stream().mapToLong(Long::longValue).toArray());
      case INFEASIBLE -> new Infeasible();
      default -> new Unknown();
    };
  }

  /// Converts `model`, and negates its objective because CP-SAT minimizes.
  private static CpModel toCpModel(LinearModel model, Budget budget) {
    CpModel translated = new CpModel();
    CpModelProto.Builder proto = translated.getBuilder();
    for (LinearModel.Variable variable : model.getVariables()) {
      proto.addVariablesBuilder().addDomain(variable.lowerBound()).addDomain(variable.upperBound());
    }
    for (Row row : model.getEquations()) {
      addConstraint(proto, row, budget).addDomain(row.bound().longValueExact());
    }
    for (Row row : model.getInequalities()) {
      addConstraint(proto, row, budget).addDomain(Long.MAX_VALUE);
    }
    model
        .getHints()
        .forEach((index, value) -> proto.getSolutionHintBuilder().addVars(index).addValues(value));
    for (Row.Term term : model.getObjective()) {
      proto
          .getObjectiveBuilder()
          .addVars(term.variable())
          .addCoeffs(-term.coefficient().longValueExact());
    }
    return translated;
  }

  /// Adds `row` with the lower end of its domain. The caller must add the upper end.
  private static LinearConstraintProto.Builder addConstraint(
      CpModelProto.Builder proto, Row row, Budget budget) {
    budget.throwIfCancelled();
    LinearConstraintProto.Builder linear = proto.addConstraintsBuilder().getLinearBuilder();
    for (Row.Term term : row.terms()) {
      linear.addVars(term.variable()).addCoeffs(term.coefficient().longValueExact());
    }
    return linear.addDomain(row.bound().longValueExact());
  }
}
