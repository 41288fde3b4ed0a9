package org.multifair.algorithms;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.localsearch.AlphaAnnealer;
import org.multifair.algorithms.localsearch.ParetoNeighborhood;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.ChoreNotion;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.model.limits.DistinctItems;
import org.multifair.model.limits.FeasibilityResult;

/// Local search (simulated annealing with adaptive penalties) for an allocation with a higher α,
/// for any condition and any instance.
///
/// Each step samples moves. It accepts those that lower the total envy, and occasionally one that
/// raises it slightly. The penalty of a comparison grows while it is violated, which drives the
/// search out of local minima. Copies are counts, and a move may transfer many at once. If
/// comparisons far outnumber utilities, only those seen violated are tracked, so memory grows with
/// the instance.
///
/// The only guarantees: the result is complete, satisfies the limits, is Pareto optimal if the
/// condition requires it, and its exact α is at least the start's. The same seed and number of
/// steps give the same result. Not thread-safe.
public final class Repair {
  private static final int FIRST_ROUND_STEPS = 1000;
  private static final int LAST_ROUND_STEPS = 100_000;

  private static final double MIN_RELATIVE_INCREASE = 1e-10;

  /// How long the checker may run after cancellation, to verify what was found before it.
  private static final Duration GRACE_PERIOD = Duration.ofMillis(250);

  private final Allocation start;
  private final Condition condition;
  private final long seed;

  /// Created by the first search, so that its construction is cancellable too.
  private @Nullable AlphaAnnealer annealer;

  private Repair(Allocation start, Condition condition, long seed) {
    this.start =
        condition.needsParetoOptimality() ? ParetoNeighborhood.maximizeWelfare(start) : start;
    this.condition = condition.forDirection(start.instance().direction());
    this.seed = seed;
  }

  /// Returns MWRR's allocation, repaired until it is fair, 111,000 steps are spent or
  /// `cancellationToken` is cancelled. If that allocation is partial or violates a lower bound, and
  /// the flow does not fix that in time, returns it unchanged.
  ///
  /// @throws UnsupportedFeatureException for Pareto optimality under limits
  public static Allocation allocate(
      Instance instance, Condition condition, long seed, CancellationToken cancellationToken) {
    if (condition.needsParetoOptimality() && !instance.limits().isEmpty()) {
      throw new UnsupportedFeatureException(
          "repair does not support Pareto optimality under limits (condition %s); use solve"
              .formatted(condition));
    }
    Allocation initial = Mwrr.allocate(instance, cancellationToken);
    Allocation best = initial;
    try {
      CancellationToken verificationToken = cancellationToken.withGracePeriod(GRACE_PERIOD);
      if (!(FeasibilityResult.of(initial, verificationToken)
          instanceof FeasibilityResult.Feasible complete)) {
        return initial;
      }
      best = complete.allocation();
      if (condition.needsParetoOptimality()) {
        best = ParetoNeighborhood.maximizeWelfare(best);
      } else if (cancellationToken.isCancelled() || isFair(best, condition, verificationToken)) {
        return best;
      }
    } catch (CancellationException _) {
      return best;
    }
    Repair repair = from(best, condition, seed).orElse(null);
    for (long steps = FIRST_ROUND_STEPS; repair != null && steps <= LAST_ROUND_STEPS; steps *= 10) {
      best = repair.searchUntilAlpha(Alpha.ONE, steps, cancellationToken);
    }
    return best;
  }

  /// Returns whether α ≥ 1. Without copies, a [Notion] has a faster check, which is not cancellable
  /// but costs only about as much as MWRR.
  private static boolean isFair(
      Allocation allocation, Condition condition, CancellationToken verificationToken) {
    if (condition instanceof Notion notion
        && !new DistinctItems(allocation.instance()).hasCopies()) {
      return Checker.isFair(allocation, notion);
    }
    return Checker.alpha(allocation, condition, verificationToken).isFair();
  }

  /// Returns a search from `start` or, for Pareto optimality, from a nearby allocation of maximum
  /// welfare. Empty if its tables would not fit in memory, and for Pareto optimality under limits.
  ///
  /// @throws IllegalArgumentException if `start` is partial or violates a limit
  public static Optional<Repair> from(Allocation start, Condition condition, long seed) {
    if (!start.isComplete() || !Checker.brokenLimits(start).isEmpty()) {
      throw new IllegalArgumentException(
          "start must be complete and within the limits, but had isComplete = %b and violated %s"
              .formatted(start.isComplete(), Checker.brokenLimits(start)));
    }
    Instance instance = start.instance();
    return !AlphaAnnealer.fitsInMemory(instance, condition.forDirection(instance.direction()))
            || (condition.needsParetoOptimality() && !instance.limits().isEmpty())
        ? Optional.empty()
        : Optional.of(new Repair(start, condition, seed));
  }

  /// Resumes the search until α reaches `target`, `maxSteps` are spent or `cancellationToken` is
  /// cancelled. Returns the best allocation found.
  public Allocation searchUntilAlpha(
      Alpha target, long maxSteps, CancellationToken cancellationToken) {
    return runSearch(
        cancellationToken,
        (activeAnnealer, verificationToken) -> {
          double targetAlpha = Math.min(target.doubleValue(), 1e100);
          long remainingSteps = maxSteps;
          while (remainingSteps > 0
              && !activeAnnealer.getBestAlpha().isAtLeast(target)
              && !cancellationToken.isCancelled()) {
            remainingSteps -=
                activeAnnealer.anneal(
                    targetAlpha, remainingSteps, cancellationToken, verificationToken);
            // Rounding in the table may hide envy that the exact checker finds.
            targetAlpha *= 1 + MIN_RELATIVE_INCREASE;
            remainingSteps -= 1 + activeAnnealer.getStepsPerCheck();
          }
        });
  }

  /// Raises α repeatedly, up to `maxAlpha`, until even the smallest increase takes more than
  /// `stepsPerIncrease` steps. Returns the best allocation.
  public Allocation maximizeAlpha(
      Alpha maxAlpha, long stepsPerIncrease, CancellationToken cancellationToken) {
    return runSearch(
        cancellationToken,
        (activeAnnealer, verificationToken) -> {
          double relativeIncrease = 0.1;
          while (!activeAnnealer.getBestAlpha().isAtLeast(maxAlpha)
              && !cancellationToken.isCancelled()) {
            Alpha previousAlpha = activeAnnealer.getBestAlpha();
            double targetAlpha =
                Math.max(previousAlpha.doubleValue() * (1 + relativeIncrease), 1e-9);
            activeAnnealer.anneal(
                Math.min(targetAlpha, Math.min(maxAlpha.doubleValue(), 1e100)),
                stepsPerIncrease,
                cancellationToken,
                verificationToken);
            boolean reached =
                activeAnnealer.hasReachedTarget()
                    && !previousAlpha.equals(activeAnnealer.getBestAlpha());
            if (!reached && relativeIncrease <= MIN_RELATIVE_INCREASE) {
              break;
            }
            relativeIncrease =
                reached
                    ? relativeIncrease * 2
                    : relativeIncrease < 1e-4 ? MIN_RELATIVE_INCREASE : relativeIncrease / 10;
          }
        });
  }

  /// Runs `strategy` with a verification token. Returns the best allocation, even if cancelled.
  private Allocation runSearch(
      CancellationToken cancellationToken, BiConsumer<AlphaAnnealer, CancellationToken> strategy) {
    CancellationToken verificationToken = cancellationToken.withGracePeriod(GRACE_PERIOD);
    try {
      if (annealer == null) {
        annealer =
            new AlphaAnnealer(selectStart(verificationToken), condition, seed, verificationToken);
      }
      strategy.accept(annealer, verificationToken);
      return annealer.getBestAllocation();
    } catch (CancellationException _) {
      return annealer == null ? start : annealer.getBestAllocation();
    }
  }

  /// Returns `start`, or round robin among the leaves if that has a higher α: a condition need not
  /// follow the tree or its weights.
  private Allocation selectStart(CancellationToken verificationToken) {
    Instance instance = start.instance();
    if (condition instanceof Notion
        || condition instanceof ChoreNotion
        || condition.needsParetoOptimality()
        || !instance.limits().isEmpty()) {
      return start;
    }
    Allocation roundRobin = allocateByFlatRoundRobin(instance);
    return Checker.alpha(start, condition, verificationToken)
            .isAtLeast(Checker.alpha(roundRobin, condition, verificationToken))
        ? start
        : roundRobin;
  }

  private static Allocation allocateByFlatRoundRobin(Instance instance) {
    int[] leaves = instance.hierarchy().leaves();
    Hierarchy flatTree =
        Hierarchy.of(new Node(null, null, Collections.nCopies(leaves.length, Node.of())));
    DistinctItems items = new DistinctItems(instance);
    Instance flattened =
        Instance.of(flatTree, Arrays.stream(leaves).mapToObj(items::getUtilities).toList())
            .withDirection(instance.direction())
            .withCopies(
                IntStream.range(0, items.getItemCount()).map(items::getCopyCount).toArray());
    int[] owners = Mwrr.allocate(flattened).owners();
    return Allocation.of(instance, Arrays.stream(owners).map(leaf -> leaves[leaf - 1]).toArray());
  }
}
