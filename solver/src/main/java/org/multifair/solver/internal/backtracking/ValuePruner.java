package org.multifair.solver.internal.backtracking;

import java.math.BigInteger;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;

/// Prunes once the threshold on the leaves' signed values is out of reach, even if every unassigned
/// good or chore went where it does best.
final class ValuePruner implements Pruner {
  /// The cost of one exact test in search steps, per leaf.
  private static final int STEPS_PER_LEAF = 30;

  private final DecisionProblem problem;
  private final Instance instance;
  private final EffortMeter meter;
  private final Valuation bestValues;
  private final @Nullable BigFraction minWelfare;

  /// By leaf, the numerator of the maximum signed value that it can still reach.
  private final BigInteger[] maxNumerators;

  /// The maximum signed welfare that is still reachable, if there is a threshold on it.
  private BigFraction maxWelfare;

  ValuePruner(DecisionProblem problem, EffortMeter meter) {
    this.problem = problem;
    this.meter = meter;
    instance = problem.instance();
    bestValues = Estimate.OPT.of(instance, Hierarchy.ROOT);
    minWelfare = problem.getMinWelfare().orElse(null);
    maxWelfare = instance.direction().applySign(bestValues.total());
    maxNumerators =
        instance.utilities().stream()
            .map(row ->
                instance.direction() == Direction.GOODS
                    ? Rationals.floor(row.total().multiply(row.denominator()))
                    : BigInteger.ZERO)
            .toArray(BigInteger[]::new);
  }

  @Override
  public void assign(int goodIndex, int leaf) {
    addLosses(goodIndex, leaf, -1);
  }

  @Override
  public void unassign(int goodIndex, int leaf) {
    addLosses(goodIndex, leaf, 1);
  }

  /// Adds `sign` times what the bounds lose when `leaf` gets the good.
  private void addLosses(int goodIndex, int leaf, int sign) {
    if (minWelfare != null) {
      BigFraction value =
          leaf == Allocation.NOBODY ? BigFraction.ZERO : instance.utilities(leaf).get(goodIndex);
      maxWelfare = maxWelfare.add(bestValues.get(goodIndex).subtract(value).abs().multiply(sign));
      return;
    }
    int ownerIndex = leaf == Allocation.NOBODY ? -1 : instance.hierarchy().leafIndex(leaf);
    for (int leafIndex = 0; leafIndex < maxNumerators.length; leafIndex++) {
      // A good is lost to the other leaves, and a chore is a loss to its owner.
      if ((leafIndex == ownerIndex) == (instance.direction() == Direction.CHORES)) {
        BigInteger loss = instance.utilities().get(leafIndex).numerator(goodIndex);
        maxNumerators[leafIndex] = maxNumerators[leafIndex].add(sign > 0 ? loss : loss.negate());
      }
    }
  }

  @Override
  public boolean isConsistent() {
    if (minWelfare != null) {
      meter.addSteps(STEPS_PER_LEAF);
      return maxWelfare.compareTo(minWelfare) >= 0;
    }
    meter.addSteps(STEPS_PER_LEAF * maxNumerators.length);
    return problem.satisfiesConstraint(
        IntStream.range(0, maxNumerators.length)
            .mapToObj(
                i -> BigFraction.of(maxNumerators[i], instance.utilities().get(i).denominator()))
            .toList());
  }
}
