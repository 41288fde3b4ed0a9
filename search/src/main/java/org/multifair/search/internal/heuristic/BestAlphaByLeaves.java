package org.multifair.search.internal.heuristic;

import java.util.List;
import org.multifair.model.Condition;
import org.multifair.model.Direction;

/// Computes a candidate's best α under any condition, by branch and bound.
final class BestAlphaByLeaves extends AlphaByLeaves {
  /// The initial lower bounds to try in turn, as fractions of the cutoff.
  private static final double[] LOWER_BOUND_FACTORS = {1 - 1e-12, 0.8, 0};

  private final boolean needsPareto;

  BestAlphaByLeaves(
      Condition condition, Direction direction, boolean normalized, StepCounter stepCounter) {
    super(List.of(condition), direction, normalized, stepCounter);
    needsPareto = condition.needsParetoOptimality();
  }

  @Override
  double search(List<ComparisonSchedule> schedules, AmountEvaluator amounts, double cutoff) {
    LeafSearch search = new LeafSearch(schedules.getFirst(), amounts, cutoff);
    // Most candidates reach the cutoff, and the highest lower bound prunes the most.
    for (double factor : LOWER_BOUND_FACTORS) {
      double lowerBound = factor * cutoff;
      search.best = lowerBound;
      search.assignLeaf(0, amounts.bundles.bundleCount - 1, Double.POSITIVE_INFINITY);
      if (search.best > lowerBound) {
        break;
      }
    }
    return search.best;
  }

  private final class LeafSearch {
    final ComparisonSchedule schedule;
    final AmountEvaluator amounts;
    final double cutoff;
    double best;

    LeafSearch(ComparisonSchedule schedule, AmountEvaluator amounts, double cutoff) {
      this.schedule = schedule;
      this.amounts = amounts;
      this.cutoff = cutoff;
    }

    void assignLeaf(int leafIndex, int remaining, double partialAlpha) {
      if (leafIndex == amounts.leaves.length) {
        best = needsPareto && isDominated(amounts) ? best : partialAlpha;
        return;
      }
      int[] parts = amounts.bundles.getSubBundles(remaining);

      // The first part is the empty bundle.
      int end = needsPareto || schedule.distinguishesFromNext(leafIndex) ? parts.length : 1;
      for (int next = leafIndex == amounts.leaves.length - 1 ? parts.length - 1 : 0;
          next < end;
          next++) {
        if (best >= cutoff || partialAlpha <= best || amounts.steps++ > MAX_STEPS) {
          return;
        }
        amounts.assignBundle(leafIndex, parts[next]);
        double alpha = schedule.applyComparisons(leafIndex, amounts, partialAlpha, best);
        if (alpha > best) {
          assignLeaf(leafIndex + 1, remaining - parts[next], alpha);
        }
      }
    }
  }
}
