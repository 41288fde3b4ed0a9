package org.multifair.solver.internal.backtracking;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;

/// Enforces Pareto optimality: prunes once the assigned goods permit a Pareto-improving trade. It
/// learns trades from the dominated allocations that the enumeration reaches.
final class TradePruner implements Pruner {
  /// The condition that `leaf` holds at least `count` goods of one kind.
  private record Holding(int leaf, int kindIndex, int count) {}

  private final DecisionProblem problem;
  private final Instance instance;
  private final EffortMeter meter;
  private final List<int[]> kinds;
  private final int[] kindOf;
  private final int[][] counts;

  /// By leaf and kind, the learned trades that involve them.
  private final Map<Long, List<List<Holding>>> tradesByHolding = new HashMap<>();

  /// The trades that were applicable when they were learned or last checked.
  private final List<List<Holding>> activeTrades = new ArrayList<>();

  private final Deque<Holding> assignments = new ArrayDeque<>();

  TradePruner(DecisionProblem problem, List<int[]> kinds, EffortMeter meter) {
    this.problem = problem;
    this.kinds = kinds;
    this.meter = meter;
    instance = problem.instance();
    kindOf = new int[instance.itemCount()];
    for (int kindIndex = 0; kindIndex < kinds.size(); kindIndex++) {
      for (int goodIndex : kinds.get(kindIndex)) {
        kindOf[goodIndex] = kindIndex;
      }
    }
    counts = new int[instance.hierarchy().size()][kinds.size()];
  }

  private long getKey(int leaf, int kindIndex) {
    return (long) leaf * kindOf.length + kindIndex;
  }

  @Override
  public void assign(int goodIndex, int leaf) {
    if (leaf != Allocation.NOBODY) {
      counts[leaf][kindOf[goodIndex]]++;
      List<List<Holding>> trades =
          tradesByHolding.getOrDefault(getKey(leaf, kindOf[goodIndex]), List.of());
      meter.addSteps((trades.size() + assignments.size()) / 4);
      Holding latest = new Holding(leaf, kindOf[goodIndex], 1);
      if (instance.limits().isEmpty()) {
        findSimpleTrade(latest).ifPresent(activeTrades::add);
      }
      for (int index = 0; index < trades.size() && activeTrades.isEmpty(); index++) {
        if (isApplicable(trades.get(index))) {
          activeTrades.add(trades.get(index));
        }
      }
      assignments.push(latest);
    }
  }

  /// Finds a Pareto improvement that transfers `latest`, or swaps it with an earlier assignment.
  /// The instance must have no limits.
  private Optional<List<Holding>> findSimpleTrade(Holding latest) {
    int goodIndex = kinds.get(latest.kindIndex)[0];
    Valuation utilities = instance.utilities(latest.leaf);
    int sign = instance.direction().getSign();
    int takerSign = sign > 0 ? 1 : 0;
    if (utilities.numerator(goodIndex).signum() != takerSign
        && instance.utilities().stream()
            .anyMatch(row -> row.numerator(goodIndex).signum() == takerSign)) {
      return Optional.of(List.of(latest));
    }
    for (Holding earlier : assignments) {
      int otherGood = kinds.get(earlier.kindIndex)[0];
      int gain = sign * utilities.compare(otherGood, goodIndex);
      int otherGain = sign * instance.utilities(earlier.leaf).compare(goodIndex, otherGood);
      if (gain >= 0 && otherGain >= 0 && (gain > 0 || otherGain > 0)) {
        return Optional.of(List.of(latest, earlier));
      }
    }
    return Optional.empty();
  }

  @Override
  public void unassign(int goodIndex, int leaf) {
    if (leaf != Allocation.NOBODY) {
      counts[leaf][kindOf[goodIndex]]--;
      assignments.pop();
    }
  }

  @Override
  public boolean isConsistent() {
    activeTrades.removeIf(trade -> !isApplicable(trade));
    return activeTrades.isEmpty();
  }

  private boolean isApplicable(List<Holding> trade) {
    for (Holding holding : trade) {
      if (counts[holding.leaf][holding.kindIndex] < holding.count) {
        return false;
      }
    }
    return true;
  }

  /// Searches exactly for a dominating allocation, and learns its trade if that is always valid.
  boolean isDominated(Allocation allocation, Budget budget) {
    Allocation better =
        Conditions.findDominatingAllocation(allocation, budget.cancellationToken()).orElse(null);
    // Only a complete allocation can dominate, and a partial one stays partial after the trade.
    if (better != null && !problem.partial() && isSafeForLimits(allocation, better)) {
      List<Holding> trade = new ArrayList<>();
      for (int leaf : instance.hierarchy().leaves()) {
        int[] lost = counts[leaf].clone();
        Arrays.stream(better.bundle(leaf)).forEach(goodIndex -> lost[kindOf[goodIndex]]--);
        for (int kindIndex = 0; kindIndex < lost.length; kindIndex++) {
          if (lost[kindIndex] > 0) {
            trade.add(new Holding(leaf, kindIndex, lost[kindIndex]));
            tradesByHolding
                .computeIfAbsent(getKey(leaf, kindIndex), _ -> new ArrayList<>())
                .add(trade);
          }
        }
      }
      activeTrades.add(trade);
    }
    return better != null;
  }

  /// Returns whether the change from `before` to `after` moves no load toward a limit's bound.
  private boolean isSafeForLimits(Allocation before, Allocation after) {
    for (Limit limit : instance.limits()) {
      for (int node : limit.nodes(instance.hierarchy())) {
        long loadChange =
            sumCredits(limit, after.bundle(node)) - sumCredits(limit, before.bundle(node));
        if (loadChange > 0
            ? limit.atMost() != Integer.MAX_VALUE
            : loadChange < 0 && limit.atLeast() != 0) {
          return false;
        }
      }
    }
    return true;
  }

  private long sumCredits(Limit limit, int[] goods) {
    return Arrays.stream(goods)
        .mapToLong(goodIndex -> limit.credits(instance.items().get(goodIndex)))
        .sum();
  }
}
