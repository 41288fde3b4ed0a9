package org.multifair.solver.internal.branchandcut.rules;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.KindTable;

/// Enforces Pareto optimality by learned nogoods: a subproblem is pruned if one trade is a Pareto
/// improvement, within the limits, on each of its allocations.
public final class TradePropagator {
  /// Checking older trades in every subproblem costs more than finding them again.
  private static final int MAX_NOGOODS = 200;

  private final CountVariables variables;
  private final Deque<Nogood> nogoods = new ArrayDeque<>();

  /// A Pareto-improving trade with its preconditions: the goods that each giver must hold, and the
  /// residual capacity that each limit must have.
  private record Nogood(
      Reason.Trade trade, List<Step.Bound> holdings, List<CountConstraint> limitConditions) {}

  public TradePropagator(CountVariables variables) {
    this.variables = variables;
  }

  /// Learns the trade that turns the complete allocation `dominated` into `dominating`.
  public void learnTrade(Allocation dominated, Allocation dominating) {
    List<Reason.Move> moves = new ArrayList<>();
    List<Step.Bound> holdings = new ArrayList<>();
    for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
      Map<Integer, Integer> losses = new TreeMap<>();
      for (int goodIndex : variables.kinds.getGoods(kindIndex)) {
        losses.merge(dominated.owner(goodIndex), 1, Integer::sum);
        losses.merge(dominating.owner(goodIndex), -1, Integer::sum);
      }
      Deque<Integer> receivers = new ArrayDeque<>();
      losses.forEach(
          (leaf, loss) -> receivers.addAll(Collections.nCopies(Math.max(0, -loss), leaf)));
      for (Map.Entry<Integer, Integer> entry : losses.entrySet()) {
        for (int copy = 0; copy < entry.getValue(); copy++) {
          moves.add(new Reason.Move(kindIndex, entry.getKey(), receivers.remove()));
        }
        if (entry.getValue() > 0) {
          Step.GoodCount count = new Step.GoodCount(entry.getKey(), new int[] {kindIndex});
          holdings.add(new Step.Bound(count, false, entry.getValue()));
        }
      }
    }
    nogoods.addFirst(new Nogood(new Reason.Trade(moves), holdings, computeLimitConditions(moves)));
    if (nogoods.size() > MAX_NOGOODS) {
      nogoods.removeLast();
    }
  }

  /// Returns the constraints under which `moves` violate no limit.
  private List<CountConstraint> computeLimitConditions(List<Reason.Move> moves) {
    List<CountConstraint> conditions = new ArrayList<>();
    for (KindTable.LimitSide side : variables.kinds.getLimitSides()) {
      for (int node : side.limit().nodes(variables.tree)) {
        long loadChange = 0;
        for (Reason.Move move : moves) {
          long credits = side.limit().credits(variables.kinds.getName(move.kindIndex()));
          loadChange += variables.tree.contains(node, move.toLeaf()) ? credits : 0;
          loadChange -= variables.tree.contains(node, move.fromLeaf()) ? credits : 0;
        }
        if (side.upper() ? loadChange > 0 : loadChange < 0) {
          conditions.add(CountConstraint.of(side, node, variables).shiftBy(loadChange));
        }
      }
    }
    return conditions;
  }

  /// Returns a pruning step if a learned trade applies to every allocation within `bounds`.
  public Optional<Step> tryPrune(VariableBounds bounds) {
    variables.meter.addWork(30L * nogoods.size());
    for (Nogood nogood : nogoods) {
      if (findUnmetHolding(nogood, bounds) == null
          && nogood.limitConditions.stream().allMatch(bound -> bound.isEntailedBy(bounds))) {
        return Optional.of(new Step.Prune(nogood.trade));
      }
    }
    return Optional.empty();
  }

  /// Returns a branch whose up side satisfies one more precondition of the latest trade, if any.
  public Optional<Step.Branch> branchTowardLatest(VariableBounds bounds) {
    return Optional.ofNullable(findUnmetHolding(nogoods.getFirst(), bounds))
        .map(bound -> bounds.createBranch(variables.indexOf(bound.count()), bound.amount() - 1));
  }

  /// Returns a holding of `nogood` that `bounds` do not guarantee, or null.
  private Step.@Nullable Bound findUnmetHolding(Nogood nogood, VariableBounds bounds) {
    for (Step.Bound bound : nogood.holdings) {
      if (bounds.lower[variables.indexOf(bound.count())] < bound.amount()) {
        return bound;
      }
    }
    return null;
  }
}
