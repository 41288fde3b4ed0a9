package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.Newick;
import org.multifair.model.Amount;
import org.multifair.model.CancellationToken;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;

/// A condition's comparisons on one tree shape, grouped by the last leaf whose bundle they need.
final class ComparisonSchedule {
  // Costs, in StepCounter steps.
  private static final int STEPS_TO_LIST_A_COMPARISON = 300;
  private static final int STEPS_PER_INEQUALITY = 6;

  /// Indexed by leaf and then by comparison: the alternative inequalities.
  private final List<List<List<Sides>>> comparisonsByLeaf = new ArrayList<>();

  /// The leaf indices at which a bundle that some comparison reads starts, or has ended.
  private final BitSet boundaries = new BitSet();

  private record Sides(List<Summand> own, List<Summand> due) {}

  private record Summand(Amount.Term term, double constant) {}

  ComparisonSchedule(Condition condition, Hierarchy shape, StepCounter stepCounter) {
    IntStream.range(0, shape.leafCount()).forEach(_ -> comparisonsByLeaf.add(new ArrayList<>()));
    boundaries.set(shape.leafCount());
    for (int node = 1; node < shape.size(); node++) {
      for (Comparison comparison : condition.comparisons(shape, node)) {
        stepCounter.addSteps(STEPS_TO_LIST_A_COMPARISON);
        comparison
            .streamTerms()
            .flatMapToInt(term -> listBundlesRead(shape, term.goods()))
            .forEach(holder -> {
              int end = shape.leafIndex(shape.end(holder) - 1) + 1;
              boundaries.set(end - shape.leafCount(holder));
              boundaries.set(end);
            });
        int last =
            comparison.alternatives().stream()
                .flatMap(sides -> Stream.of(sides.own(), sides.due()))
                .flatMap(amount -> amount.terms().stream())
                .mapToInt(term -> findLastLeafNeeded(shape, term.goods()))
                .max()
                .orElse(0);
        comparisonsByLeaf
            .get(last)
            .add(
                comparison.alternatives().stream()
                    .map(sides -> new Sides(toSummands(sides.own()), toSummands(sides.due())))
                    .toList());
      }
    }
  }

  private static IntStream listBundlesRead(Hierarchy shape, Goods goods) {
    return switch (goods) {
      case Goods.Received(int holder) -> IntStream.of(shape.leaves(holder));
      case Goods.Estimated(_, _, int holder, var except) ->
          IntStream.concat(IntStream.of(holder), except.stream());
      case Goods.MaximinShare share -> share.holders();
    };
  }

  /// Returns whether `condition` never reads how a group of two leaves divides its bundle.
  static boolean sharesBundles(Condition condition) {
    return !condition.needsParetoOptimality()
        && !new ComparisonSchedule(
                condition, Newick.parse("((,),(,))"), new StepCounter(CancellationToken.NONE))
            .distinguishesFromNext(0);
  }

  /// Returns false if moving goods from the leaf at `leafIndex` to the next changes no comparison.
  boolean distinguishesFromNext(int leafIndex) {
    return boundaries.get(leafIndex + 1);
  }

  private static int findLastLeafNeeded(Hierarchy shape, Goods goods) {
    IntUnaryOperator lastLeaf = node -> shape.leafIndex(shape.end(node) - 1);
    // The root's bundle is all items, so only an excluded bundle has to be known.
    return switch (goods) {
      case Goods.Received(int holder) -> lastLeaf.applyAsInt(holder);
      case Goods.Estimated(_, _, int holder, var except) ->
          holder == Hierarchy.ROOT
              ? except.stream().map(lastLeaf).sum()
              : lastLeaf.applyAsInt(holder);
      case Goods.MaximinShare share ->
          share.holders().filter(node -> node != Hierarchy.ROOT).map(lastLeaf).max().orElse(0);
    };
  }

  private static List<Summand> toSummands(Amount amount) {
    return amount.terms().stream()
        .map(term -> new Summand(term, term.constant().doubleValue()))
        .toList();
  }

  /// Returns `partialAlpha` lowered by the comparisons that `leafIndex` completes. It stops early
  /// at or below `lowerBound`.
  double applyComparisons(
      int leafIndex, AmountEvaluator amounts, double partialAlpha, double lowerBound) {
    List<List<Sides>> comparisons = comparisonsByLeaf.get(leafIndex);
    double alpha = partialAlpha;
    for (int index = 0; index < comparisons.size() && alpha > lowerBound; index++) {
      double bestRatio = 0;
      for (Sides sides : comparisons.get(index)) {
        amounts.steps += STEPS_PER_INEQUALITY;
        bestRatio =
            Math.max(
                bestRatio,
                AlphaEvaluator.computeRatio(
                    evaluateSum(sides.own(), amounts), evaluateSum(sides.due(), amounts)));
      }
      alpha = Math.min(alpha, bestRatio);
    }
    return alpha;
  }

  private static double evaluateSum(List<Summand> summands, AmountEvaluator amounts) {
    double sum = 0;
    for (Summand summand : summands) {
      sum += amounts.evaluateTerm(summand.term(), summand.constant());
    }
    return sum;
  }
}
