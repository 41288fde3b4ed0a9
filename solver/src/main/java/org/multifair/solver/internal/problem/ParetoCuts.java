package org.multifair.solver.internal.problem;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.limits.ItemKinds;

/// Enforces Pareto optimality by lazy constraint generation: an engine proposes an allocation, an
/// exact search looks for one that dominates it, and each success yields a cut. A cut excludes only
/// dominated allocations, so it is valid for every problem on the same instance.
public final class ParetoCuts {
  /// Above this many candidate swaps, learning the improving ones is cheaper than listing them.
  private static final long MAX_INITIAL_SWAPS = 100_000;

  /// A set of dominated allocations to exclude.
  public sealed interface Cut {}

  /// The condition that `leaf` holds at least `count` goods of one of [#getKinds].
  public record Holding(int leaf, int kindIndex, int count) {}

  /// The allocations with all of `holdings`, which permit a Pareto improvement within the limits.
  public record Trade(List<Holding> holdings) implements Cut {}

  /// The allocations that `allocation` dominates.
  public record DominatedBy(Allocation allocation) implements Cut {}

  private final Instance instance;
  private final Budget budget;
  private final List<Cut> cuts = new ArrayList<>();
  private final Set<Cut> knownCuts = new HashSet<>();
  private @Nullable List<int[]> kinds;
  private @Nullable Allocation lastOptimal;
  private boolean hasInitialCuts;

  ParetoCuts(Instance instance, Budget budget) {
    this.instance = instance;
    this.budget = budget;
  }

  /// Returns the goods of each kind, in the order of [ItemKinds].
  public List<int[]> getKinds() {
    if (kinds == null) {
      kinds = ItemKinds.of(instance, budget.cancellationToken());
    }
    return kinds;
  }

  /// Returns the known cuts, after adding the initial ones if there are no limits. Later cuts are
  /// only ever appended.
  public List<Cut> getCuts() {
    if (!hasInitialCuts && instance.limits().isEmpty()) {
      addInitialCuts();
    }
    return Collections.unmodifiableList(cuts);
  }

  /// Applies Pareto improvements to `start` until no allocation dominates the result.
  public Allocation improveToOptimum(Allocation start) {
    Allocation current = start;
    for (Optional<Allocation> better = findDominatingAllocation(start, false);
        better.isPresent();
        better = findDominatingAllocation(current, false)) {
      current = better.get();
    }
    return current;
  }

  /// Returns whether no allocation dominates `allocation`, and adds a cut if one does.
  boolean isOptimal(Allocation allocation, boolean amongPartial) {
    return findDominatingAllocation(allocation, amongPartial).isEmpty();
  }

  /// Searches for an allocation that dominates `allocation`, and adds a cut if there is one.
  /// `amongPartial` says whether the cut must be valid for partial allocations too.
  private Optional<Allocation> findDominatingAllocation(
      Allocation allocation, boolean amongPartial) {
    if (allocation.equals(lastOptimal)) {
      return Optional.empty();
    }
    Optional<Allocation> better =
        Conditions.findDominatingAllocation(allocation, budget.cancellationToken());
    if (better.isEmpty()) {
      lastOptimal = allocation;
    } else if (amongPartial || !isSafeForLimits(allocation, better.get())) {
      // Only a complete allocation can dominate, and a partial one stays partial after the trade.
      addCut(new DominatedBy(better.get()));
    } else {
      addCut(createTrade(allocation, better.get()));
    }
    return better;
  }

  private void addCut(Cut cut) {
    if (knownCuts.add(cut)) {
      cuts.add(cut);
    }
  }

  /// Returns whether the change from `before` to `after` moves no count toward a limit's bound.
  private boolean isSafeForLimits(Allocation before, Allocation after) {
    for (Limit limit : instance.limits()) {
      int[] nodes = limit.nodes(instance.hierarchy());
      for (int node : nodes) {
        int load = limit.computeLoad(before, node);
        int loadChange = limit.computeLoad(after, node) - load;
        // A sum that saturated at `Integer.MAX_VALUE` may have decreased by any amount.
        boolean mayFall = loadChange < 0 || load == Integer.MAX_VALUE;
        if ((loadChange > 0 && limit.atMost() < Integer.MAX_VALUE)
            || (mayFall && limit.atLeast() > 0)) {
          return false;
        }
      }
    }
    return true;
  }

  private Trade createTrade(Allocation before, Allocation after) {
    List<Holding> holdings = new ArrayList<>();
    for (int kindIndex = 0; kindIndex < getKinds().size(); kindIndex++) {
      Map<Integer, Integer> lossByLeaf = new TreeMap<>();
      for (int goodIndex : getKinds().get(kindIndex)) {
        lossByLeaf.merge(before.owner(goodIndex), 1, Integer::sum);
        lossByLeaf.merge(after.owner(goodIndex), -1, Integer::sum);
      }
      for (Map.Entry<Integer, Integer> loss : lossByLeaf.entrySet()) {
        if (loss.getValue() > 0) {
          holdings.add(new Holding(loss.getKey(), kindIndex, loss.getValue()));
        }
      }
    }
    return new Trade(holdings);
  }

  /// Adds the cuts for Pareto-improving transfers of one good or chore, and for swaps of two. The
  /// instance must have no limits.
  private void addInitialCuts() {
    int[] leaves = instance.hierarchy().leaves();
    int[] firstGoods = getKinds().stream().mapToInt(goods -> goods[0]).toArray();
    hasInitialCuts = true;
    List<Holding> swapCandidates = new ArrayList<>();
    for (int kindIndex = 0; kindIndex < firstGoods.length; kindIndex++) {
      int goodIndex = firstGoods[kindIndex];
      boolean isValued =
          instance.utilities().stream().anyMatch(row -> row.numerator(goodIndex).signum() > 0);
      // The sign of the value to a leaf that loses nothing, or gains, by taking this good.
      int takerSign = instance.direction() == Direction.GOODS ? 1 : 0;
      boolean hasTaker =
          instance.utilities().stream()
              .anyMatch(row -> row.numerator(goodIndex).signum() == takerSign);
      for (int leaf : isValued ? leaves : new int[0]) {
        if (hasTaker && instance.utilities(leaf).numerator(goodIndex).signum() != takerSign) {
          addCut(new Trade(List.of(new Holding(leaf, kindIndex, 1))));
        } else {
          swapCandidates.add(new Holding(leaf, kindIndex, 1));
        }
      }
    }
    int sign = instance.direction().getSign();
    int candidateCount =
        (long) swapCandidates.size() * swapCandidates.size() / 2 > MAX_INITIAL_SWAPS
            ? 0
            : swapCandidates.size();
    for (int index = 0; index < candidateCount; index++) {
      Holding first = swapCandidates.get(index);
      for (Holding second : swapCandidates.subList(index + 1, candidateCount)) {
        int firstGain =
            sign
                * instance
                    .utilities(first.leaf())
                    .compare(firstGoods[second.kindIndex()], firstGoods[first.kindIndex()]);
        int secondGain =
            sign
                * instance
                    .utilities(second.leaf())
                    .compare(firstGoods[first.kindIndex()], firstGoods[second.kindIndex()]);
        if (firstGain >= 0 && secondGain >= 0 && (firstGain > 0 || secondGain > 0)) {
          addCut(new Trade(List.of(first, second)));
        }
      }
    }
  }
}
