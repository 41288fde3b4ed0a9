package org.multifair.solver.internal.branchandcut.rules;

import java.util.Arrays;
import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.certificate.Step;

/// Converts allocations to values of the [CountVariables], and tests cuts and steps on them.
public final class Points {
  private Points() {}

  /// Returns the value of each variable in `allocation`.
  public static int[] of(Allocation allocation, CountVariables variables) {
    double[] point = new double[variables.getVariableCount()];
    for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
      for (int goodIndex : variables.kinds.getGoods(kindIndex)) {
        point[variables.indexOf(variables.getHolder(allocation.owner(goodIndex)), kindIndex)]++;
      }
    }
    variables.fillSums(point);
    return Arrays.stream(point).mapToInt(value -> (int) value).toArray();
  }

  /// Returns the left-hand side of `cut` at `point`, minus its bound.
  public static long computeSurplus(int[] point, Cut cut, CountVariables variables) {
    long sum = -cut.bound;
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
        sum += cut.getCoefficient(owner, kindIndex) * point[variables.indexOf(owner, kindIndex)];
      }
    }
    return sum;
  }

  public static int evaluateCount(int[] point, Step.GoodCount count, CountVariables variables) {
    int holder = variables.getHolder(count.node());
    return count.isSize()
        ? point[variables.sizeIndexOf(holder)]
        : Arrays.stream(count.kinds())
            .map(kindIndex -> point[variables.indexOf(holder, kindIndex)])
            .sum();
  }

  /// Returns whether `point` remains in its subproblem after `step`, if there is one.
  public static boolean isPreservedBy(int[] point, Optional<Step> step, CountVariables variables) {
    return step.isEmpty()
        || (step.get() instanceof Step.Propagate propagation
            && propagation.bounds().stream()
                .allMatch(bound ->
                    bound.upper()
                        ? evaluateCount(point, bound.count(), variables) <= bound.amount()
                        : evaluateCount(point, bound.count(), variables) >= bound.amount()));
  }
}
