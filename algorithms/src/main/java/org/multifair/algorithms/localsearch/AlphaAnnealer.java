package org.multifair.algorithms.localsearch;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;

/// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on the cost of a [CostTable], with
/// geometric cooling. Keeps the allocation with the highest α that the exact checker has verified.
public final class AlphaAnnealer {
  /// The limit per run, however long: large multipliers create many local minima.
  private static final int MAX_MULTIPLIER_UPDATES = 40;

  private static final int MIN_UPDATE_INTERVAL = 25;
  private static final double INITIAL_TEMPERATURE = 0.08;
  private static final double FINAL_TEMPERATURE = 0.015;

  private static final int MAX_NEW_VIOLATIONS_PER_RUN = 2000;

  /// Rounding can yield a dominated candidate. One whose check exceeds this budget is dropped.
  private static final int DOMINANCE_POLLS_PER_GOOD = 200;

  private final Condition condition;
  private final Hierarchy tree;
  private final MutableAllocation allocation;
  private final Neighborhood neighborhood;

  /// The comparisons added lazily to `table`; null if `table` covers the whole condition.
  private final @Nullable Set<Comparison> trackedComparisons;

  private CostTable table;
  private Allocation best;
  private Alpha bestAlpha;

  /// Starts at `start`, which must be complete and within the limits.
  public AlphaAnnealer(
      Allocation start, Condition condition, long seed, CancellationToken verificationToken) {
    this.condition = condition;
    tree = start.instance().hierarchy();
    best = start;
    bestAlpha = Checker.alpha(start, condition, verificationToken);
    allocation = new MutableAllocation(start);
    Optional<CostTable> fullTable = CostTable.createFull(allocation, condition);
    // Only with copies: without them, stored journals depend on the lazy table's results.
    if (fullTable.isEmpty()
        && allocation.distinctItems.hasCopies()
        && condition instanceof Notion notion) {
      fullTable = Optional.of(new WorstEnvyTable(allocation, notion));
    }
    trackedComparisons = fullTable.isPresent() ? null : new LinkedHashSet<>();
    table = fullTable.isPresent() ? fullTable.get() : CostTable.of(allocation, List.of());
    SplittableRandom random = new SplittableRandom(seed);
    neighborhood =
        condition.needsParetoOptimality()
            ? new ParetoNeighborhood(allocation, random)
            : new ExchangeNeighborhood(table, random);
  }

  /// Returns whether the estimates of `instance` fit in a third of the heap, and in 2 GB.
  public static boolean fitsInMemory(Instance instance, Condition condition) {
    return CostTable.fitsInMemory(instance, condition);
  }

  public Allocation getBestAllocation() {
    return best;
  }

  public Alpha getBestAlpha() {
    return bestAlpha;
  }

  /// Returns whether the last run left no row of the table violated.
  public boolean hasReachedTarget() {
    return table.getViolatedCount() == 0;
  }

  /// Returns the cost, in steps, of the exact check that ends each run.
  public int getStepsPerCheck() {
    return allocation.distinctItems.getItemCount();
  }

  /// Resumes the search for an allocation with `targetAlpha`. Returns the number of steps spent.
  ///
  /// @param searchToken stops the search, whose result is still checked
  /// @param verificationToken cancels the exact check too
  public long anneal(
      double targetAlpha,
      long maxSteps,
      CancellationToken searchToken,
      CancellationToken verificationToken) {
    trackViolatedComparisons(targetAlpha, verificationToken);
    table.setTargetAlpha(targetAlpha, verificationToken);
    double bestApproximateAlpha = bestAlpha.doubleValue();
    Supplier<Allocation> bestSnapshot = null;
    long interval = Math.max(MIN_UPDATE_INTERVAL, maxSteps / MAX_MULTIPLIER_UPDATES);
    double temperature = INITIAL_TEMPERATURE;
    double coolingFactor =
        StrictMath.pow(FINAL_TEMPERATURE / INITIAL_TEMPERATURE, 1.0 / (double) maxSteps);
    long step = 0;
    for (; step < maxSteps && table.getViolatedCount() > 0 && !searchToken.isCancelled(); step++) {
      temperature *= coolingFactor;
      if (step % interval == interval - 1) {
        table.updateMultipliers();
      }
      if (neighborhood.tryMoves(table, temperature)
          && table.getViolatedCount() <= 2 * tree.size()) {
        double alpha = table.computeMinAlpha();
        if (alpha > bestApproximateAlpha) {
          bestApproximateAlpha = alpha;
          bestSnapshot = allocation.takeSnapshot();
        }
      }
    }
    updateBest(
        (bestSnapshot == null ? allocation.takeSnapshot() : bestSnapshot).get(), verificationToken);
    return step;
  }

  private void updateBest(Allocation candidate, CancellationToken verificationToken) {
    Alpha alpha = Checker.alpha(candidate, condition, verificationToken);
    if (!bestAlpha.isAtLeast(alpha)
        && (!condition.needsParetoOptimality() || isProvenParetoOptimal(candidate))) {
      best = candidate;
      bestAlpha = alpha;
    }
  }

  private boolean isProvenParetoOptimal(Allocation candidate) {
    var budgetToken =
        CancellationToken.afterPolls(
            DOMINANCE_POLLS_PER_GOOD * (long) candidate.instance().itemCount());
    try {
      return Conditions.findDominatingAllocation(candidate, budgetToken).isEmpty();
    } catch (CancellationException _) {
      return false;
    }
  }

  /// Rebuilds a lazy table, adding comparisons whose α is now below `targetAlpha`.
  private void trackViolatedComparisons(double targetAlpha, CancellationToken verificationToken) {
    if (trackedComparisons == null || trackedComparisons.size() > CostTable.MAX_COMPARISONS) {
      return;
    }
    Alpha exactTarget = Alpha.of(BigFraction.from(targetAlpha));
    Allocation current = allocation.takeSnapshot().get();
    Map<Integer, Set<Integer>> rivalsByEnvier = new LinkedHashMap<>();
    Checker.findEnviesUpTo(current, condition, exactTarget)
        .filter(envy -> {
          verificationToken.throwIfCancelled();
          return !envy.alpha().equals(exactTarget);
        })
        .limit(MAX_NEW_VIOLATIONS_PER_RUN)
        .forEach(envy ->
            rivalsByEnvier.computeIfAbsent(envy.envier(), _ -> new HashSet<>()).add(envy.rival()));
    for (Map.Entry<Integer, Set<Integer>> entry : rivalsByEnvier.entrySet()) {
      verificationToken.throwIfCancelled();
      condition.comparisons(tree, entry.getKey()).stream()
          .filter(comparison -> entry.getValue().contains(comparison.rival()))
          .forEach(trackedComparisons::add);
    }
    table = CostTable.of(allocation, trackedComparisons);
  }
}
