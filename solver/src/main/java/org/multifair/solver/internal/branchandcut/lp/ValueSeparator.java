package org.multifair.solver.internal.branchandcut.lp;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.Cut;
import org.multifair.solver.internal.branchandcut.rules.LinearTerm;
import org.multifair.solver.internal.branchandcut.rules.ScaledValueTable;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.ValueConstraint;

/// Separates cuts for a threshold on the leaves' signed values: a welfare, or a [ValueConstraint].
final class ValueSeparator {
  /// A violation below this fraction of a cut's bound is treated as rounding error.
  private static final double TOLERANCE = 1e-7;

  private final CountVariables variables;
  private final ScaledValueTable valueTable;
  private DecisionProblem problem;
  private Cut welfareCut;

  /// One cut for each leaf whose value has a bound.
  private List<Cut> minValueCuts = List.of();

  ValueSeparator(DecisionProblem first, CountVariables variables, ScaledValueTable valueTable) {
    this.variables = variables;
    this.valueTable = valueTable;
    problem = first;
    welfareCut = createWelfareCut(first);
    minValueCuts = createMinValueCuts(first);
  }

  private Cut createWelfareCut(DecisionProblem current) {
    BigFraction minWelfare = current.getMinWelfare().orElse(BigFraction.ZERO);
    return Cut.ofValue(valueTable, Hierarchy.ROOT, minWelfare, new Premise.WelfareThreshold());
  }

  private List<Cut> createMinValueCuts(DecisionProblem current) {
    ValueConstraint constraint = current.constraint();
    return constraint == null
        ? List.of()
        : IntStream.range(0, variables.tree.leafCount())
            .mapToObj(leafIndex ->
                Cut.ofValue(
                    valueTable,
                    variables.getNode(leafIndex),
                    constraint.getMinValue(leafIndex),
                    new Premise.ValueCut()))
            .filter(cut -> cut.bound > 0 || current.getDirection() == Direction.CHORES)
            .toList();
  }

  /// Returns the cut on welfare. Its bound is 0 unless the problem has a welfare threshold.
  Cut getWelfareCut() {
    return welfareCut;
  }

  void setProblem(DecisionProblem next) {
    if (!next.isAlphaOnly() && !next.threshold().equals(problem.threshold())) {
      welfareCut = createWelfareCut(next);
      minValueCuts = createMinValueCuts(next);
    }
    problem = next;
  }

  /// Adds the cuts that `point` violates, where the objective's cut must be exceeded by the
  /// fraction `margin`. Returns whether it added one.
  boolean separateCuts(Tableau tableau, double[] point, double margin) {
    ValueConstraint constraint = problem.constraint();
    if (constraint == null) {
      return false;
    }
    boolean added = false;
    for (Cut minValueCut : minValueCuts) {
      added |= addIfViolated(minValueCut, tableau, point, 0);
    }
    double[] values = new double[variables.tree.leafCount()];
    for (int leafIndex = 0; leafIndex < values.length; leafIndex++) {
      double[] utilities = valueTable.getUtilities(leafIndex).approximate();
      for (int kindIndex = 0; kindIndex < utilities.length; kindIndex++) {
        values[leafIndex] +=
            problem.getDirection().getSign()
                * utilities[kindIndex]
                * point[variables.indexOf(leafIndex, kindIndex)];
      }
    }
    for (ValueConstraint.Inequality inequality :
        constraint.linearizeAt(values, valueTable.getExponent())) {
      Cut cut = Cut.of(inequality, valueTable);
      added |=
          addIfViolated(
              cut.withMarginFactor(inequality.isObjective() ? (double) Math.abs(cut.bound) : 0),
              tableau,
              point,
              margin);
    }
    return added;
  }

  private boolean addIfViolated(Cut cut, Tableau tableau, double[] point, double margin) {
    double deficit =
        (double) cut.bound + margin * cut.marginFactor - cut.evaluateAt(point, variables);
    boolean violated =
        deficit > TOLERANCE * Math.max((double) Math.abs(cut.bound), TOLERANCE / cut.scale);
    if (violated) {
      tableau.addCut(cut);
    }
    return violated;
  }

  /// Returns the conflict of `rejected`, whose values must be below the threshold.
  ConflictReason explainConflict(Allocation rejected) {
    ValueConstraint constraint = problem.constraint();
    if (constraint == null) {
      return new ConflictReason(
          List.of(LinearTerm.ofValue(Hierarchy.ROOT, valueTable)), Optional.of(welfareCut));
    }
    ValueConstraint.Inequality violated =
        constraint.findViolatedInequality(DecisionProblem.getSignedLeafValues(rejected));
    List<LinearTerm> terms =
        IntStream.range(0, violated.factors().size())
            .filter(leafIndex -> violated.factors().get(leafIndex).signum() > 0)
            .mapToObj(leafIndex -> LinearTerm.ofValue(variables.getNode(leafIndex), valueTable))
            .toList();
    return new ConflictReason(terms, Optional.of(Cut.of(violated, valueTable)));
  }
}
