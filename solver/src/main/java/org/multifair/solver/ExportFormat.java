package org.multifair.solver;

import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.solver.internal.mip.ModelWriter;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;

/// A file format that states a decision problem for an external solver. The model has every
/// comparison and no redundant row, so that it can be read and checked.
public enum ExportFormat {
  /// SMT-LIB 2 over the integers; exact.
  SMT2("smt2"),
  /// MiniZinc; exact, with long rows split into digits that fit 32-bit solvers.
  MZN("mzn"),
  /// CPLEX LP; long rows are rounded so that no solution is lost.
  LP("lp");

  private final String id;

  ExportFormat(String id) {
    this.id = id;
  }

  /// An exported model.
  ///
  /// @param rounded whether the model may have solutions that are not fair; `text` says so too
  public record Export(String text, boolean rounded) {}

  /// Returns the model of "a complete allocation of `instance` has an α of at least `alpha`".
  ///
  /// @throws UnsupportedFeatureException if `condition` has Pareto optimality or maximin shares
  /// @throws ModelTooLargeException if the whole model does not fit in memory
  public Export write(Instance instance, Condition condition, BigFraction alpha) {
    if (condition.needsParetoOptimality()) {
      throw new UnsupportedFeatureException(
          "po cannot be exported: it quantifies over all the other allocations, which no compact model"
              + " can express; export the rest of the notion, or use solve");
    }
    DecisionProblem problem =
        DecisionProblem.of(instance, condition, Budget.createUnlimited()).withMinAlpha(alpha);
    ModelWriter writer =
        new ModelWriter(
            problem,
            switch (this) {
              case SMT2 -> ModelWriter.Language.SMT2;
              case MZN -> ModelWriter.Language.MZN;
              case LP -> ModelWriter.Language.LP;
            });
    String text = ModelTooLargeException.callTranslatingException(writer::write);
    return new Export(text, writer.isRounded());
  }

  @Override
  public String toString() {
    return id;
  }
}
