package org.multifair.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;

/// Evaluates fairness exactly, on any rationals and for partial allocations too.
///
/// For siblings j and k, let R be j's estimate of k's bundle without the good that the notion
/// drops. Then α(j, k) = (v<sub>j</sub> / w<sub>j</sub>) / (R / w<sub>k</sub>), infinite when R =
/// 0. An allocation's α is the minimum over all ordered sibling pairs, and it is fair when α ≥ 1. A
/// check takes O(nodes × distinct items) steps, plus one per node and item that a leaf below a
/// sibling holds; siblings with the same weight and bundle are compared once.
///
/// For chores the sides are exchanged; see [ChoreNotion]. Any other [Condition] is evaluated
/// comparison by comparison. [#brokenLimits] checks the limits, and `Conditions` checks Pareto
/// optimality.
public final class Checker {
  private Checker() {}

  /// Returns whether no node envies a sibling. Stops at the first violation.
  public static boolean isFair(Allocation allocation, Notion notion) {
    double[] bounds = AlphaLowerBounds.compute(allocation, notion, CancellationToken.NONE);
    for (int node = bounds.length - 1; node > Hierarchy.ROOT; node--) {
      if (!AlphaLowerBounds.provesAbove(bounds[node], 1)
          && findTightestOfNode(allocation, notion, node).filter(Envy::isViolation).isPresent()) {
        return false;
      }
    }
    return true;
  }

  /// Returns the α of `allocation` under `notion`, not capped at 1.
  public static Alpha alpha(Allocation allocation, Notion notion) {
    return tightest(allocation, notion).map(Envy::alpha).orElse(Alpha.INFINITE);
  }

  /// Returns the first pair with the minimum α; empty if that α is infinite.
  public static Optional<Envy> tightest(Allocation allocation, Notion notion) {
    return findTightest(allocation, notion, CancellationToken.NONE);
  }

  /// Returns the tightest pair and every violation of `notion`.
  public static Verdict check(Allocation allocation, Notion notion) {
    double[] bounds = AlphaLowerBounds.compute(allocation, notion, CancellationToken.NONE);
    Stream<Envy> candidates =
        IntStream.range(1, bounds.length)
            .filter(node -> !AlphaLowerBounds.provesAbove(bounds[node], 1))
            .filter(node ->
                findTightestOfNode(allocation, notion, node).filter(Envy::isViolation).isPresent())
            .boxed()
            .flatMap(node -> createEnvyRow(allocation, notion, node).streamEnvies());
    return new Verdict(
        findTightest(allocation, notion, bounds, CancellationToken.NONE),
        collectViolations(candidates));
  }

  /// Returns the pairs whose α is finite and at most `maxAlpha`, ordered by envier.
  public static Stream<Envy> findEnviesUpTo(Allocation allocation, Notion notion, Alpha maxAlpha) {
    double[] bounds = AlphaLowerBounds.compute(allocation, notion, CancellationToken.NONE);
    double approximateMax = maxAlpha.doubleValue();
    return IntStream.range(1, bounds.length)
        .filter(node -> !AlphaLowerBounds.provesAbove(bounds[node], approximateMax))
        .filter(node ->
            findTightestOfNode(allocation, notion, node)
                .filter(envy -> isFiniteAndAtMost(envy, maxAlpha))
                .isPresent())
        .boxed()
        .flatMap(node -> createEnvyRow(allocation, notion, node).streamEnvies())
        .filter(envy -> isFiniteAndAtMost(envy, maxAlpha));
  }

  /// Returns whether every comparison of `condition` holds. Stops at the first violation.
  ///
  /// @throws UnsupportedFeatureException if `condition` needs Pareto optimality
  public static boolean isFair(Allocation allocation, Condition condition) {
    return requireComparableParts(allocation, condition)
        .allMatch(part ->
            part instanceof Notion notion
                ? isFair(allocation, notion)
                : evaluateCondition(allocation, part, CancellationToken.NONE)
                    .noneMatch(Envy::isViolation));
  }

  /// Returns the minimum α over the comparisons of `condition`, not capped at 1. Ignores Pareto
  /// optimality and the limits.
  public static Alpha alpha(Allocation allocation, Condition condition) {
    return tightest(allocation, condition).map(Envy::alpha).orElse(Alpha.INFINITE);
  }

  /// Returns [#alpha(Allocation, Condition)], or throws once `cancellationToken` is cancelled.
  public static Alpha alpha(
      Allocation allocation, Condition condition, CancellationToken cancellationToken) {
    return cancellationToken
        .callAsCurrent(() -> findTightest(allocation, condition, cancellationToken))
        .map(Envy::alpha)
        .orElse(Alpha.INFINITE);
  }

  /// Returns a comparison with the minimum α, of the first such envier; empty if α is infinite.
  public static Optional<Envy> tightest(Allocation allocation, Condition condition) {
    return findTightest(allocation, condition, CancellationToken.NONE);
  }

  private static Optional<Envy> findTightest(
      Allocation allocation, Condition condition, CancellationToken cancellationToken) {
    return findMinAlpha(
        streamParts(allocation, condition)
            .flatMap(part ->
                part instanceof Notion notion
                    ? findTightest(allocation, notion, cancellationToken).stream()
                    : evaluateCondition(allocation, part, cancellationToken)));
  }

  /// Returns the tightest comparison and every violation of `condition`.
  ///
  /// @throws UnsupportedFeatureException if `condition` needs Pareto optimality
  public static Verdict check(Allocation allocation, Condition condition) {
    return condition instanceof Notion notion
        ? check(allocation, notion)
        : new Verdict(
            tightest(allocation, condition),
            collectViolations(
                requireComparableParts(allocation, condition)
                    .flatMap(part -> findEnviesUpTo(allocation, part, Alpha.ONE))));
  }

  /// Returns the comparisons whose α is finite and at most `maxAlpha`, by part and then by envier.
  public static Stream<Envy> findEnviesUpTo(
      Allocation allocation, Condition condition, Alpha maxAlpha) {
    return streamParts(allocation, condition)
        .flatMap(part ->
            part instanceof Notion notion
                ? findEnviesUpTo(allocation, notion, maxAlpha)
                : evaluateCondition(allocation, part, CancellationToken.NONE)
                    .filter(envy -> isFiniteAndAtMost(envy, maxAlpha)));
  }

  /// Returns the values of both sides of each of `comparisons`, in order.
  public static List<Envy> evaluateComparisons(
      Allocation allocation, List<Comparison> comparisons) {
    return comparisons.stream().map(new ComparisonEvaluator(allocation)::evaluate).toList();
  }

  /// Returns the violated limits. A limit on each leaf is returned once per leaf that violates it.
  public static List<Limit> brokenLimits(Allocation allocation) {
    Instance instance = allocation.instance();
    Hierarchy tree = instance.hierarchy();
    List<Limit> violated = new ArrayList<>();
    Map<String, List<Integer>> entriesByItem = new HashMap<>();
    int entryCount = instance.limits().isEmpty() ? 0 : allocation.table.getEnd(Hierarchy.ROOT);
    for (int entry = 0; entry < entryCount; entry++) {
      String itemName = instance.getItemNames().get(allocation.table.itemIndices[entry]);
      entriesByItem.computeIfAbsent(itemName, _ -> new ArrayList<>()).add(entry);
    }
    for (Limit limit : instance.limits()) {
      int[] nodes = limit.nodes(tree);
      int[] loads = limit.computeLoads(allocation, entriesByItem);
      for (int i = 0; i < nodes.length; i++) {
        if (loads[i] < limit.atLeast() || loads[i] > limit.atMost()) {
          violated.add(limit.withNode(nodes[i]));
        }
      }
    }
    return List.copyOf(violated);
  }

  /// Returns [#streamParts], or throws if `condition` requires Pareto optimality.
  private static Stream<Condition> requireComparableParts(
      Allocation allocation, Condition condition) {
    if (condition.needsParetoOptimality()) {
      throw new UnsupportedFeatureException(
          "condition "
              + condition
              + " requires a search for Pareto optimality; use Conditions.isMet");
    }
    return streamParts(allocation, condition);
  }

  /// Returns the parts of `condition` for the instance's direction, but each [Notion] as itself,
  /// since its fast path handles both directions.
  private static Stream<Condition> streamParts(Allocation allocation, Condition condition) {
    return condition.forDirection(allocation.instance().direction()).parts().stream()
        .map(part -> part instanceof ChoreNotion(Notion notion) ? notion : part);
  }

  private static Stream<Envy> evaluateCondition(
      Allocation allocation, Condition condition, CancellationToken cancellationToken) {
    Hierarchy tree = allocation.instance().hierarchy();
    return IntStream.range(1, tree.size())
        .boxed()
        .flatMap(node -> {
          cancellationToken.throwIfCancelled();
          return condition.comparisons(tree, node).stream();
        })
        .map(new ComparisonEvaluator(allocation)::evaluate);
  }

  /// Returns the envy with the minimum finite α. Ties go to the first envier, then to the greatest
  /// envied value.
  private static Optional<Envy> findMinAlpha(Stream<Envy> envies) {
    return envies
        .filter(envy -> envy.envied().signum() > 0)
        .map(envy -> Map.entry(envy.alpha(), envy))
        .min(
            Map.Entry.<Alpha, Envy>comparingByKey()
                .thenComparingInt(entry -> entry.getValue().envier())
                .thenComparing(entry -> entry.getValue().envied(), Comparator.reverseOrder()))
        .map(Map.Entry::getValue);
  }

  private static boolean isFiniteAndAtMost(Envy envy, Alpha maxAlpha) {
    return envy.envied().signum() > 0 && maxAlpha.isAtLeast(envy.alpha());
  }

  /// Compares `envier` with each of its siblings, in order: one row of the envy matrix.
  public static List<Envy> evaluateSiblings(Allocation allocation, Notion notion, int envier) {
    if (envier == Hierarchy.ROOT) {
      return List.of();
    }
    Hierarchy tree = allocation.instance().hierarchy();
    int[] siblings = tree.children(tree.parent(envier));
    return new EnvyRow(allocation, notion, envier, siblings, tree::weight).streamEnvies().toList();
  }

  /// Compares the bundle of `envier` with that of `rival`.
  public static Envy envy(Allocation allocation, Notion notion, int envier, int rival) {
    if (envier == rival) {
      throw new InputException("envier and rival must differ, but both were " + envier);
    }
    Hierarchy tree = allocation.instance().hierarchy();
    EnvyRow row = new EnvyRow(allocation, notion, envier, new int[] {rival}, tree::weight);
    return row.streamEnvies().findFirst().orElseThrow();
  }

  /// Compares every two leaves, siblings or not, ignoring weights: EF for the `relaxation` `WEF`,
  /// EF1 for `WEF1` and EFX for `WEFX`.
  public static Verdict amongLeaves(Allocation allocation, Relaxation relaxation) {
    Optional<Envy> tightest =
        findMinAlpha(
            createLeafRows(allocation, relaxation).flatMap(row -> row.findTightest().stream()));
    return new Verdict(
        tightest,
        collectViolations(createLeafRows(allocation, relaxation).flatMap(EnvyRow::streamEnvies)));
  }

  /// Returns whether [#amongLeaves] finds no violation. Stops at the first one.
  public static boolean isFairAmongLeaves(Allocation allocation, Relaxation relaxation) {
    return createLeafRows(allocation, relaxation)
        .noneMatch(row -> row.findTightest().filter(Envy::isViolation).isPresent());
  }

  private static Stream<EnvyRow> createLeafRows(Allocation allocation, Relaxation relaxation) {
    int[] leaves = allocation.instance().hierarchy().leaves();
    int[] rivals =
        Arrays.stream(leaves)
            .filter(leaf ->
                allocation.instance().direction() == Direction.CHORES
                    || allocation.table.getStart(leaf) < allocation.table.getEnd(leaf))
            .toArray();
    Notion notion = Notion.of(Estimate.OPT, relaxation);
    return Arrays.stream(leaves)
        .mapToObj(leaf -> new EnvyRow(allocation, notion, leaf, rivals, _ -> BigFraction.ONE));
  }

  /// Returns the violations among `candidates`, in ascending order of α.
  private static List<Envy> collectViolations(Stream<Envy> candidates) {
    return candidates
        .filter(Envy::isViolation)
        .map(envy -> Map.entry(envy.alpha(), envy))
        .sorted(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue)
        .toList();
  }

  private static Optional<Envy> findTightest(
      Allocation allocation, Notion notion, CancellationToken cancellationToken) {
    double[] bounds = AlphaLowerBounds.compute(allocation, notion, cancellationToken);
    return findTightest(allocation, notion, bounds, cancellationToken);
  }

  /// Evaluates the nodes in ascending order of `bounds`, until a bound excludes the remaining ones.
  private static Optional<Envy> findTightest(
      Allocation allocation, Notion notion, double[] bounds, CancellationToken cancellationToken) {
    PriorityQueue<Integer> nodes =
        new PriorityQueue<>(
            Comparator.<Integer>comparingDouble(node -> bounds[node]).thenComparing(node -> node));
    IntStream.range(1, bounds.length).forEach(nodes::add);
    Envy tightest = null;
    Alpha minAlpha = Alpha.INFINITE;
    while (!nodes.isEmpty()
        && !minAlpha.equals(Alpha.ZERO)
        && !AlphaLowerBounds.provesAbove(bounds[nodes.element()], minAlpha.doubleValue())) {
      cancellationToken.throwIfCancelled();
      Envy envy = findTightestOfNode(allocation, notion, nodes.remove()).orElse(null);
      if (envy != null) {
        int order = envy.alpha().compareTo(minAlpha);
        if (tightest == null || order < 0 || (order == 0 && envy.envier() < tightest.envier())) {
          tightest = envy;
          minAlpha = envy.alpha();
        }
      }
    }
    return Optional.ofNullable(tightest);
  }

  private static EnvyRow createEnvyRow(Allocation allocation, Notion notion, int envier) {
    Hierarchy tree = allocation.instance().hierarchy();
    int[] rivals =
        allocation.instance().direction() == Direction.CHORES
            ? tree.children(tree.parent(envier))
            : allocation.table.getNonEmptyChildren(tree.parent(envier));
    return new EnvyRow(allocation, notion, envier, rivals, tree::weight);
  }

  /// Returns the first pair of `envier` with the minimum α; empty if that α is infinite.
  private static Optional<Envy> findTightestOfNode(
      Allocation allocation, Notion notion, int envier) {
    Hierarchy tree = allocation.instance().hierarchy();
    int[] rivals =
        allocation.table.getRepresentativeRivals(
            tree.parent(envier), allocation.instance().direction());
    return new EnvyRow(allocation, notion, envier, rivals, tree::weight).findTightest();
  }
}
