package org.multifair.benchmarks;

import com.google.ortools.Loader;
import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Deadline;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Estimate;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.model.Valuation;

/// The baseline for existence: the direct WEF1 model, on CP-SAT with default parameters. It has a
/// Boolean per node and good, and a "dropped" Boolean per ordered sibling pair and good.
final class TextbookModel {
  private static final int MAX_COEFFICIENT_BITS = 40;

  private final Instance instance;
  private final Hierarchy tree;
  private final CpModel model = new CpModel();
  private final BoolVar[][] assignments;

  private TextbookModel(Instance instance, Estimate estimate) {
    this.instance = instance;
    tree = instance.hierarchy();
    assignments = new BoolVar[tree.size()][instance.itemCount()];
    for (int node = tree.size() - 1; node >= 0; node--) {
      for (int goodIndex = 0; goodIndex < instance.itemCount(); goodIndex++) {
        assignments[node][goodIndex] = model.newBoolVar("");
        if (!tree.isLeaf(node)) {
          LinearExprBuilder childrenSum = LinearExpr.newBuilder();
          for (int child : tree.children(node)) {
            childrenSum.add(assignments[child][goodIndex]);
          }
          model.addEquality(childrenSum, assignments[node][goodIndex]);
        }
      }
    }
    model.addBoolAnd(assignments[Hierarchy.ROOT]);
    List<Valuation> estimates = estimate.ofAll(instance, CancellationToken.NONE);
    for (int envier = 1; envier < tree.size(); envier++) {
      for (int rival : tree.children(tree.parent(envier))) {
        if (rival != envier) {
          addWef1Constraint(envier, rival, estimates.get(envier));
        }
      }
    }
  }

  /// Returns whether `instance` has an allocation that satisfies `notion`. A solution that only the
  /// rounded coefficients admit counts as unknown, as does a timeout. Assumes goods without limits.
  static DecisionStatus decideExistence(
      Instance instance, Notion notion, Duration timeLimit, int threadCount) {
    if (notion.relaxation() != Relaxation.WEF1) {
      throw new UnsupportedFeatureException(
          "notion must be a WEF1 notion for the textbook model, but was " + notion);
    }
    Loader.loadNativeLibraries();
    CancellationToken cancellationToken = Deadline.after(timeLimit);
    TextbookModel textbook = new TextbookModel(instance, notion.estimate());
    CpSolver solver = new CpSolver();
    solver
        .getParameters()
        .setNumWorkers(threadCount)
        .setMaxTimeInSeconds(cancellationToken.getRemainingTime().toMillis() / 1e3);
    return switch (solver.solve(textbook.model)) {
      case OPTIMAL, FEASIBLE ->
          Checker.isFair(textbook.extractAllocation(solver), notion)
              ? DecisionStatus.EXISTS
              : DecisionStatus.UNKNOWN;
      case INFEASIBLE -> DecisionStatus.NONE;
      default -> DecisionStatus.UNKNOWN;
    };
  }

  /// Requires that `envier` does not envy its sibling `rival`, per weight, once at most one good is
  /// dropped from the bundle of `rival`. `estimate` is the valuation by which `envier` judges that
  /// bundle.
  private void addWef1Constraint(int envier, int rival, Valuation estimate) {
    List<BoolVar> variables = new ArrayList<>();
    List<BigFraction> coefficients = new ArrayList<>();
    BoolVar[] dropped = new BoolVar[instance.itemCount()];
    for (int goodIndex = 0; goodIndex < dropped.length; goodIndex++) {
      for (int leaf : tree.leaves(envier)) {
        variables.add(assignments[leaf][goodIndex]);
        coefficients.add(instance.utilities(leaf).get(goodIndex).multiply(tree.weight(rival)));
      }
      dropped[goodIndex] = model.newBoolVar("");
      model.addImplication(dropped[goodIndex], assignments[rival][goodIndex]);
      BigFraction weightedEstimate = estimate.get(goodIndex).multiply(tree.weight(envier));
      variables.addAll(List.of(assignments[rival][goodIndex], dropped[goodIndex]));
      coefficients.addAll(List.of(weightedEstimate.negate(), weightedEstimate));
    }
    model.addAtMostOne(dropped);
    model.addGreaterOrEqual(
        LinearExpr.weightedSum(variables.toArray(new BoolVar[0]), scaleToIntegers(coefficients)),
        0);
  }

  /// Returns `values` times their common denominator. Above [#MAX_COEFFICIENT_BITS] bits, all are
  /// divided by a power of 2 and rounded up, which only relaxes the constraint.
  private static long[] scaleToIntegers(List<BigFraction> values) {
    BigInteger commonDenominator =
        values.stream()
            .map(value -> value.getDenominator().abs())
            .reduce(BigInteger.ONE, Fractions::lcm);
    List<BigInteger> integers =
        values.stream()
            .map(value ->
                value.getNumerator().multiply(commonDenominator.divide(value.getDenominator())))
            .toList();
    int excessBits =
        Math.max(
            0,
            integers.stream().mapToInt(BigInteger::bitLength).max().orElse(0)
                - MAX_COEFFICIENT_BITS);
    return integers.stream()
        .mapToLong(value -> -value.negate().shiftRight(excessBits).longValueExact())
        .toArray();
  }

  private Allocation extractAllocation(CpSolver solver) {
    int[] owners = new int[instance.itemCount()];
    for (int leaf : tree.leaves()) {
      for (int goodIndex = 0; goodIndex < owners.length; goodIndex++) {
        owners[goodIndex] =
            solver.booleanValue(assignments[leaf][goodIndex]) ? leaf : owners[goodIndex];
      }
    }
    return Allocation.of(instance, owners);
  }
}
