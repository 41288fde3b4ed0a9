package org.multifair.search.internal.heuristic;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;

/// Evaluates a candidate under any conditions by backtracking: assigns bundles to the leaves in
/// order, and makes each comparison as early as possible. Exponential; it often gives up beyond
/// about 8 leaves.
abstract class AlphaByLeaves implements AlphaEvaluator {
  /// The step limit per candidate, so that a hard one cannot use up the round.
  static final long MAX_STEPS = 200_000;

  /// With more leaves the search would give up anyway, after listing all their comparisons.
  private static final int MAX_LEAVES = 64;

  /// Bounds the memory that the schedules take.
  private static final int MAX_CACHED_SHAPES = 256;

  private static final long STEPS_PER_NODE = 10;

  private final List<Condition> conditions;
  private final Direction direction;
  private final boolean normalized;
  private final StepCounter stepCounter;
  private final Map<List<Integer>, Shape> shapeCache = new HashMap<>();
  private BundleCodes bundles = new BundleCodes(new int[] {1});

  private record Shape(Hierarchy tree, List<ComparisonSchedule> schedules) {}

  AlphaByLeaves(
      List<Condition> conditions,
      Direction direction,
      boolean normalized,
      StepCounter stepCounter) {
    this.conditions = conditions.stream().map(each -> each.forDirection(direction)).toList();
    this.direction = direction;
    this.normalized = normalized;
    this.stepCounter = stepCounter;
  }

  /// Implements [#evaluate], with one schedule per condition. It may stop after [#MAX_STEPS].
  abstract double search(
      List<ComparisonSchedule> schedules, AmountEvaluator amounts, double cutoff);

  @Override
  public double evaluate(CandidateInstance candidate, double cutoff) {
    if (candidate.root().leafCount > MAX_LEAVES
        || BundleCodes.countBundles(candidate.counts()) > BundleCodes.MAX_BUNDLES) {
      return cutoff;
    }
    bundles = bundles.hasCounts(candidate.counts()) ? bundles : new BundleCodes(candidate.counts());
    if (shapeCache.size() > MAX_CACHED_SHAPES) {
      shapeCache.clear();
    }
    List<Subtree> nodes = candidate.root().listNodes();
    Shape shape =
        shapeCache.computeIfAbsent(
            nodes.stream().map(node -> node.children.size()).toList(),
            _ -> createShape(Hierarchy.of(candidate.root().toNode())));
    AmountEvaluator amounts =
        new AmountEvaluator(
            candidate, shape.tree(), nodes.toArray(Subtree[]::new), bundles, direction, normalized);
    double alpha = search(shape.schedules(), amounts, cutoff);
    stepCounter.addSteps(
        amounts.steps + amounts.countMaximinSteps() + STEPS_PER_NODE * nodes.size());
    return amounts.steps > MAX_STEPS ? cutoff : alpha;
  }

  private Shape createShape(Hierarchy tree) {
    return new Shape(
        tree,
        conditions.stream()
            .map(condition -> new ComparisonSchedule(condition, tree, stepCounter))
            .toList());
  }

  /// Returns whether the allocation currently assigned in `amounts` is Pareto-dominated.
  static boolean isDominated(AmountEvaluator amounts) {
    return canDominate(amounts, 0, amounts.bundles.bundleCount - 1, false);
  }

  /// Returns whether the leaves from `leafIndex` on can divide `remaining` so that none loses, and
  /// one gains unless `gained` is already true.
  private static boolean canDominate(
      AmountEvaluator amounts, int leafIndex, int remaining, boolean gained) {
    int leaf = amounts.leaves[leafIndex];
    double currentValue = amounts.computeUtility(leaf, amounts.getBundle(leaf));
    boolean isLast = leafIndex == amounts.leaves.length - 1;
    int[] parts = amounts.bundles.getSubBundles(remaining);
    for (int next = isLast ? parts.length - 1 : 0;
        next < parts.length && amounts.steps++ <= MAX_STEPS;
        next++) {
      double newValue = amounts.computeUtility(leaf, parts[next]);
      double gain = amounts.direction.getSign() * (newValue - currentValue);
      boolean gains = gained || gain > currentValue * TIE;
      if (gain >= -currentValue * TIE
          && (isLast
              ? gains
              : canDominate(amounts, leafIndex + 1, remaining - parts[next], gains))) {
        return true;
      }
    }
    return false;
  }
}
