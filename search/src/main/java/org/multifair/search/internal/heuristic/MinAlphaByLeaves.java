package org.multifair.search.internal.heuristic;

import java.util.List;
import org.multifair.model.Condition;
import org.multifair.model.Direction;

/// Computes a candidate's minimum α under `condition`, over the allocations that meet `given`.
final class MinAlphaByLeaves extends AlphaByLeaves {
  private final Condition given;
  private final Condition condition;

  MinAlphaByLeaves(
      Condition given,
      Condition condition,
      Direction direction,
      boolean normalized,
      StepCounter stepCounter) {
    super(List.of(given, condition), direction, normalized, stepCounter);
    this.given = given;
    this.condition = condition;
  }

  @Override
  double search(List<ComparisonSchedule> schedules, AmountEvaluator amounts, double cutoff) {
    return findMinAlpha(schedules, amounts, 0, amounts.bundles.bundleCount - 1, cutoff);
  }

  /// Returns the minimum α over all divisions of `remaining` among the leaves from `leafIndex`.
  private double findMinAlpha(
      List<ComparisonSchedule> schedules,
      AmountEvaluator amounts,
      int leafIndex,
      int remaining,
      double cutoff) {
    if (leafIndex == amounts.leaves.length) {
      return evaluateAllocation(schedules.get(1), amounts, cutoff);
    }
    double minAlpha = cutoff;
    int[] parts = amounts.bundles.getSubBundles(remaining);
    for (int next = leafIndex == amounts.leaves.length - 1 ? parts.length - 1 : 0;
        next < parts.length && minAlpha > 0 && amounts.steps++ <= MAX_STEPS;
        next++) {
      amounts.assignBundle(leafIndex, parts[next]);
      if (schedules.get(0).applyComparisons(leafIndex, amounts, 1, UNFAIR) > UNFAIR) {
        minAlpha =
            findMinAlpha(schedules, amounts, leafIndex + 1, remaining - parts[next], minAlpha);
      }
    }
    return minAlpha;
  }

  private double evaluateAllocation(
      ComparisonSchedule schedule, AmountEvaluator amounts, double cutoff) {
    if ((given.needsParetoOptimality() || condition.needsParetoOptimality())
        && isDominated(amounts)) {
      return given.needsParetoOptimality() ? cutoff : 0;
    }
    double alpha = cutoff;
    for (int leafIndex = 0; leafIndex < amounts.leaves.length; leafIndex++) {
      alpha = schedule.applyComparisons(leafIndex, amounts, alpha, 0);
    }
    return alpha;
  }
}
