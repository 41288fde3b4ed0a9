package org.multifair.search.internal.heuristic;

import java.util.List;
import org.multifair.model.Condition;
import org.multifair.model.Direction;

/// Approximates, in floating point, the α that a hunt minimizes. It may err in either direction.
interface AlphaEvaluator {
  /// An α below this value is unfair beyond any rounding error.
  double UNFAIR = 1 - 1e-7;

  /// The relative difference below which two numbers are treated as equal.
  double TIE = 1e-11;

  /// Returns the α of `candidate` if that is below `cutoff`, and otherwise any value ≥ `cutoff`.
  double evaluate(CandidateInstance candidate, double cutoff);

  /// Returns the fastest evaluator of the best α over all allocations that supports `condition`.
  static AlphaEvaluator forBestAlpha(
      Condition condition, Direction direction, boolean normalized, StepCounter stepCounter) {
    List<AlphaEvaluator> parts =
        condition.parts().stream()
            // The evaluator by subtrees assumes that more is better.
            .filter(_ -> direction == Direction.GOODS)
            .flatMap(part -> SiblingRule.detect(part).stream())
            .<AlphaEvaluator>map(rule -> new BestAlphaBySubtrees(rule, normalized, stepCounter))
            .toList();
    if (parts.size() == 1 && condition.parts().size() == 1) {
      return parts.getFirst();
    }
    AlphaEvaluator whole = new BestAlphaByLeaves(condition, direction, normalized, stepCounter);
    return (candidate, cutoff) -> {
      // If the conjunction's evaluator gives up, each conjunct still gives an upper bound.
      double alpha = whole.evaluate(candidate, cutoff);
      for (AlphaEvaluator part : parts) {
        double threshold = Math.min(alpha, Math.min(cutoff, UNFAIR));
        double bound = part.evaluate(candidate, threshold);
        alpha = bound < threshold ? bound : alpha;
      }
      return alpha;
    };
  }

  /// Returns `own` / `due`, or infinity if they are equal. That preserves every α below 1, and
  /// gives the search a gradient where the true α is constant at 1.
  static double computeRatio(double own, double due) {
    return due == 0 || Math.abs(own - due) <= TIE * due ? Double.POSITIVE_INFINITY : own / due;
  }
}
