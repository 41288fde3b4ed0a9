package org.multifair.benchmarks;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPObjective;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.solver.Objective;

/// Maximizes an [Objective] on the [BaselineMip]: Nash welfare by outer approximation of the
/// logarithm, and leximin by one stage per leaf. A `leafIndex` is an index into `leaves`.
final class BaselineOptimizer {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /// The floating-point tolerance for equality.
  private static final double TOLERANCE = 1e-6;

  /// The ratio between the points of consecutive initial tangents.
  private static final double TANGENT_SPACING = 1.1;

  /// Exceeds every logarithm in the model, and every difference of two.
  private static final double BIG_M = 100;

  private final Instance instance;
  private final BaselineMip model;
  private final MPSolver solver;
  private final int[] leaves;
  private final double[] entitlements;
  private final MPVariable[] values;

  private BaselineOptimizer(Instance instance, BaselineMip model) {
    this.instance = instance;
    this.model = model;
    solver = model.solver;
    Hierarchy tree = instance.hierarchy();
    leaves = tree.leaves();
    entitlements =
        Arrays.stream(leaves)
            .mapToDouble(leaf ->
                IntStream.iterate(leaf, node -> node != Hierarchy.ROOT, tree::parent)
                    .mapToDouble(node -> tree.share(node).doubleValue())
                    .reduce(1, (a, b) -> a * b))
            .toArray();
    values = Arrays.stream(leaves).mapToObj(model::addValueVariable).toArray(MPVariable[]::new);
  }

  /// Runs SCIP for at most `timeLimit`, to maximize `objective` among the `M[agno]-WEF1`
  /// allocations. Assumes goods without limits.
  static BaselineMip.Result maximize(Instance instance, Objective objective, Duration timeLimit) {
    return BaselineMip.buildAndSolve(
        instance,
        timeLimit,
        model ->
            switch (objective) {
              case WELFARE -> model.solve();
              case NASH -> new BaselineOptimizer(instance, model).maximizeNashWelfare();
              case LEXIMIN -> new BaselineOptimizer(instance, model).maximizeLeximin();
            });
  }

  private MPObjective resetObjective() {
    solver.objective().clear();
    solver.objective().setMaximization();
    return solver.objective();
  }

  /// Maximizes the number of leaves with a positive value, then the weighted sum of logarithms.
  /// Starts from a grid of tangents, and adds one wherever a solution overestimates a logarithm.
  /// Returns whether it reached optimality.
  private boolean maximizeNashWelfare() {
    MPVariable[] positive = solver.makeBoolVarArray(leaves.length);
    MPVariable[] logarithms = solver.makeNumVarArray(leaves.length, -BIG_M, BIG_M);
    MPObjective positiveCount = resetObjective();
    for (int leafIndex = 0; leafIndex < leaves.length; leafIndex++) {
      positiveCount.setCoefficient(positive[leafIndex], 1);
      MPConstraint positiveImpliesValue = solver.makeConstraint(0, INFINITY);
      positiveImpliesValue.setCoefficient(values[leafIndex], 1);
      positiveImpliesValue.setCoefficient(positive[leafIndex], -getMinPositiveUtility(leafIndex));
    }
    if (!model.solve()) {
      return false;
    }
    MPConstraint minPositiveCount =
        solver.makeConstraint(Math.rint(positiveCount.value()), INFINITY);
    MPObjective logProduct = resetObjective();
    for (int leafIndex = 0; leafIndex < leaves.length; leafIndex++) {
      minPositiveCount.setCoefficient(positive[leafIndex], 1);
      logProduct.setCoefficient(logarithms[leafIndex], entitlements[leafIndex]);
      MPConstraint zeroUnlessPositive = solver.makeConstraint(-INFINITY, 0);
      zeroUnlessPositive.setCoefficient(logarithms[leafIndex], 1);
      zeroUnlessPositive.setCoefficient(positive[leafIndex], -BIG_M);
      double totalUtility = instance.utilities(leaves[leafIndex]).total().doubleValue();
      double minUtility = getMinPositiveUtility(leafIndex);
      for (double value = minUtility; value <= totalUtility; value *= TANGENT_SPACING) {
        addTangent(logarithms[leafIndex], leafIndex, positive[leafIndex], value);
      }
    }
    while (model.solve()) {
      double[] solutionValues =
          Arrays.stream(values).mapToDouble(MPVariable::solutionValue).toArray();
      int[] overestimated =
          IntStream.range(0, leaves.length)
              .filter(leafIndex ->
                  positive[leafIndex].solutionValue() > 0.5
                      && logarithms[leafIndex].solutionValue()
                          > Math.log(solutionValues[leafIndex]) + 10 * TOLERANCE)
              .toArray();
      if (overestimated.length == 0) {
        return true;
      }
      for (int leafIndex : overestimated) {
        addTangent(
            logarithms[leafIndex], leafIndex, positive[leafIndex], solutionValues[leafIndex]);
      }
    }
    return false;
  }

  /// Returns the lowest positive utility of the leaf at `leafIndex`, or 1 if it has none.
  private double getMinPositiveUtility(int leafIndex) {
    return Arrays.stream(instance.utilities(leaves[leafIndex]).approximate())
        .filter(utility -> utility > 0)
        .min()
        .orElse(1);
  }

  /// Adds ln v ≤ ln a + v/a − 1 for the leaf's value v and a = `point`, enforced by `positive`.
  private void addTangent(MPVariable logarithm, int leafIndex, MPVariable positive, double point) {
    MPConstraint tangent = solver.makeConstraint(-INFINITY, Math.log(point) - 1 + BIG_M);
    tangent.setCoefficient(logarithm, 1);
    tangent.setCoefficient(values[leafIndex], -1 / point);
    tangent.setCoefficient(positive, BIG_M);
  }

  /// Maximizes and fixes the sum of the k smallest values per entitlement, for k = 1, 2, …. That
  /// sum is the maximum over t of k·t − Σ max(0, t − value) (Ogryczak and Śliwiński, 2006). Returns
  /// whether every stage reached optimality.
  private boolean maximizeLeximin() {
    for (int k = 1; k <= leaves.length; k++) {
      MPVariable threshold = solver.makeNumVar(0, INFINITY, "");
      MPVariable sum = solver.makeNumVar(-INFINITY, INFINITY, "");
      MPConstraint sumDefinition = solver.makeConstraint(0, 0);
      sumDefinition.setCoefficient(sum, -1);
      sumDefinition.setCoefficient(threshold, k);
      for (int leafIndex = 0; leafIndex < leaves.length; leafIndex++) {
        MPVariable shortfall = solver.makeNumVar(0, INFINITY, "");
        sumDefinition.setCoefficient(shortfall, -1);
        MPConstraint shortfallBound = solver.makeConstraint(0, INFINITY);
        shortfallBound.setCoefficient(shortfall, 1);
        shortfallBound.setCoefficient(threshold, -1);
        shortfallBound.setCoefficient(values[leafIndex], 1 / entitlements[leafIndex]);
      }
      resetObjective().setCoefficient(sum, 1);
      if (!model.solve()) {
        return false;
      }
      sum.setLb(sum.solutionValue() * (1 - TOLERANCE));
    }
    return true;
  }
}
