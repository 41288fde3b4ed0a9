package org.multifair.solver.internal.branchandcut.rules;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Comparison;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.ValueConstraint;

/// Propagates bounds on bundle sizes by dynamic programming over the tree. It captures the
/// integrality of sizes, which the LP relaxation loses.
///
/// The upward pass bounds each node's value for each size, over the partitions of that size in
/// which every child can meet its [ValueRequirement]s. The downward pass keeps the sizes that occur
/// in a partition that also meets the parent's requirement. A node with no size left prunes the
/// subproblem.
public final class SizePropagator {
  /// In a table of values by size, marks a size that the node has in no solution.
  static final long IMPOSSIBLE = -1;

  /// Among more siblings, even listing the comparisons takes too long.
  private static final int MAX_CHILDREN = 600;

  private final CountVariables variables;
  private final ScaledValueTable valueTable;

  /// By the holders of the envier and of the rival.
  private final List<Map<Integer, List<Comparison>>> comparisons = new ArrayList<>();

  private final IdentityHashMap<List<Comparison>, List<ValueRequirement>> requirements =
      new IdentityHashMap<>();

  private final int[][] nonSiblingRivals;

  /// By inner holder and kind, the highest utility of an owner that may hold such a good.
  private final long[][] maxUtilities;

  /// By holder, the minimum value that the current problem requires, apart from comparisons.
  private final long[] thresholds;

  private @Nullable DecisionProblem currentProblem;

  /// Creates a propagator for all problems that differ from `problem` only in α and threshold.
  public SizePropagator(DecisionProblem problem, CountVariables variables) {
    this.variables = variables;
    valueTable = ScaledValueTable.ofIntegers(variables);
    nonSiblingRivals = new int[variables.holderCount][];
    thresholds = new long[variables.holderCount];
    maxUtilities = new long[variables.holderCount][variables.kindCount];
    for (int holder = 0; holder < variables.holderCount; holder++) {
      int node = variables.getNode(holder);
      Map<Integer, List<Comparison>> byRival = new LinkedHashMap<>();
      if (node > Hierarchy.ROOT
          && variables.tree.childCount(variables.tree.parent(node)) <= MAX_CHILDREN) {
        for (Comparison comparison : problem.getComparisons(node)) {
          int rival = variables.getHolder(comparison.rival());
          byRival.computeIfAbsent(rival, _ -> new ArrayList<>(1)).add(comparison);
          variables.meter.addWork(1000);
        }
      }
      comparisons.add(byRival);
      int parent = variables.parents[holder];
      nonSiblingRivals[holder] =
          byRival.keySet().stream()
              .filter(rival -> rival == parent || variables.parents[rival] != parent)
              .mapToInt(Integer::intValue)
              .toArray();
    }
  }

  /// Runs the upward pass with `maxSteps` per node, and returns a pruning step if it fails.
  public Optional<Step> tryPrune(VariableBounds bounds, DecisionProblem problem, int maxSteps) {
    Pass pass = new Pass(bounds, problem, maxSteps);
    return pass.propagateUp() ? Optional.empty() : Optional.of(new Step.Prune(pass.toReason()));
  }

  /// Runs both passes, and returns a step that prunes or tightens `bounds`, if there is one.
  public Optional<Step> propagate(VariableBounds bounds, DecisionProblem problem, int maxSteps) {
    Pass pass = new Pass(bounds, problem, maxSteps);
    if (!pass.propagateUp()) {
      return Optional.of(new Step.Prune(pass.toReason()));
    }
    List<Step.Bound> tightened = pass.propagateDown();
    return tightened.isEmpty()
        ? Optional.empty()
        : Optional.of(new Step.Propagate(pass.toReason(), tightened));
  }

  @SuppressWarnings("ReferenceEquality") // Comparing by value costs more than updating.
  private void setProblem(DecisionProblem problem) {
    // For chores a threshold is an upper bound on cost, which tables of maxima cannot use.
    if (problem != currentProblem && problem.getDirection() == Direction.GOODS) {
      currentProblem = problem;
      thresholds[variables.root] = problem.getMinWelfare().map(this::scaleUp).orElse(0L);
      ValueConstraint constraint = problem.constraint();
      for (int leafIndex = 0;
          constraint != null && leafIndex < variables.tree.leafCount();
          leafIndex++) {
        thresholds[leafIndex] = scaleUp(constraint.getMinValue(leafIndex));
      }
    }
  }

  /// Returns `value` in the table's scale, rounded up; saturates at [ValueRequirement#UNREACHABLE].
  private long scaleUp(BigFraction value) {
    BigInteger minValue = Rationals.ceiling(value.multiply(valueTable.scale));
    return minValue.min(BigInteger.valueOf(ValueRequirement.UNREACHABLE)).longValue();
  }

  /// The state of one propagation. Its tables have an entry for each size up to the upper bound.
  final class Pass {
    final VariableBounds bounds;

    /// By holder and size, the maximum value that it can receive, and the minimum that it needs.
    final long[][] maxValues = new long[variables.holderCount][];

    final long[][] minValues = new long[variables.holderCount][];

    private final DecisionProblem problem;
    private final int maxSteps;
    private final List<SizeEnumerator> enumerators = new ArrayList<>();
    private final long[] optionalValues = new long[variables.instance.itemCount()];

    Pass(VariableBounds bounds, DecisionProblem problem, int maxSteps) {
      this.bounds = bounds;
      this.problem = problem;
      this.maxSteps = maxSteps;
      setProblem(problem);
    }

    int getMinSize(int holder) {
      return bounds.lower[variables.sizeIndexOf(holder)];
    }

    int getMaxSize(int holder) {
      return bounds.upper[variables.sizeIndexOf(holder)];
    }

    /// Returns the minimum value of `envier` by the size of `rival`; null without a comparison.
    long @Nullable [] getRequiredValues(int envier, int rival, int maxSize) {
      List<Comparison> pairComparisons = comparisons.get(envier).get(rival);
      if (pairComparisons == null) {
        return null;
      }
      long[] table = new long[maxSize + 1];
      for (ValueRequirement requirement :
          requirements.computeIfAbsent(pairComparisons, SizePropagator.this::createRequirements)) {
        requirement.raiseTable(table, getMinSize(rival), bounds, problem);
      }
      return table;
    }

    /// Fills `maxValues` from the leaves up, and returns false as soon as some node has no size
    /// left.
    boolean propagateUp() {
      for (int holder = 0; holder < variables.holderCount; holder++) {
        long[] table = boundByBestGoods(holder);
        maxValues[holder] = table;
        minValues[holder] = new long[table.length];
        if (holder >= variables.ownerCount) {
          SizeEnumerator.tryTighten(this, holder, maxSteps).ifPresent(enumerators::add);
        }
        long minValue = computeMinValue(holder);
        boolean anySize = false;
        for (int size = 0; size < table.length; size++) {
          table[size] =
              size < getMinSize(holder) || table[size] < minValue ? IMPOSSIBLE : table[size];
          anySize |= table[size] != IMPOSSIBLE;
        }
        if (!anySize) {
          return false;
        }

        Arrays.fill(minValues[holder], minValue);
      }
      return true;
    }

    /// Returns the value that `holder` needs at any size, due to thresholds and non-siblings.
    private long computeMinValue(int holder) {
      long minValue = thresholds[holder];
      for (int rival : nonSiblingRivals[holder]) {
        long[] table = Objects.requireNonNull(getRequiredValues(holder, rival, getMinSize(rival)));
        minValue = Math.max(minValue, table[getMinSize(rival)]);
      }
      return minValue;
    }

    /// Returns, by size, the value of the mandatory goods of `holder` plus its best optional ones.
    private long[] boundByBestGoods(int holder) {
      long[] best = computeMaxUtilities(holder);
      int size = 0;
      int optionalCount = 0;
      long sum = 0;
      for (int kindIndex = 0, variable = variables.indexOf(holder, 0);
          kindIndex < best.length;
          kindIndex++, variable++) {
        size += bounds.lower[variable];
        sum += bounds.lower[variable] * best[kindIndex];
        for (int copy = bounds.lower[variable]; copy < bounds.upper[variable]; copy++) {
          optionalValues[optionalCount++] = best[kindIndex];
        }
      }
      Arrays.sort(optionalValues, 0, optionalCount);
      variables.meter.addWork(30L * (variables.kindCount + optionalCount));
      long[] table = new long[getMaxSize(holder) + 1];
      Arrays.fill(table, IMPOSSIBLE);
      for (; size < table.length && optionalCount >= 0; size++) {
        table[size] = sum;
        sum += --optionalCount < 0 ? 0 : optionalValues[optionalCount];
      }
      return table;
    }

    /// Returns, by kind, the highest utility of an owner below `holder` that may hold such a good.
    /// It must have been called for the children.
    private long[] computeMaxUtilities(int holder) {
      if (holder < variables.ownerCount) {
        return valueTable.getUtilities(holder).ceilings();
      }
      long[] best = maxUtilities[holder];
      Arrays.fill(best, 0);
      for (int child : variables.children[holder]) {
        long[] childBest =
            child < variables.ownerCount
                ? valueTable.getUtilities(child).ceilings()
                : maxUtilities[child];
        for (int kindIndex = 0, variable = variables.indexOf(child, 0);
            kindIndex < best.length;
            kindIndex++, variable++) {
          best[kindIndex] =
              Math.max(best[kindIndex], bounds.upper[variable] > 0 ? childBest[kindIndex] : 0);
        }
      }
      return best;
    }

    /// Runs the downward pass, and returns the size bounds that are tighter than the current ones.
    List<Step.Bound> propagateDown() {
      enumerators.reversed().forEach(SizeEnumerator::propagateDown);
      List<Step.Bound> tightened = new ArrayList<>();
      for (int holder = 0; holder < variables.root; holder++) {
        int minSize = getMinSize(holder);
        int maxSize = getMaxSize(holder);
        while (minSize <= maxSize && !isSizeAllowed(holder, minSize)) {
          minSize++;
        }
        while (minSize < maxSize && !isSizeAllowed(holder, maxSize)) {
          maxSize--;
        }
        if (minSize > getMinSize(holder)) {
          tightened.add(
              new Step.Bound(variables.toGoodCount(variables.sizeIndexOf(holder)), false, minSize));
        }
        if (maxSize < getMaxSize(holder)) {
          tightened.add(
              new Step.Bound(variables.toGoodCount(variables.sizeIndexOf(holder)), true, maxSize));
        }
      }
      return tightened;
    }

    boolean isSizeAllowed(int holder, int size) {
      return maxValues[holder][size] >= minValues[holder][size];
    }

    Reason toReason() {
      return new Reason.BundleSizes(enumerators.stream().map(SizeEnumerator::toReason).toList());
    }
  }

  private List<ValueRequirement> createRequirements(List<Comparison> pairComparisons) {
    return pairComparisons.stream()
        .map(comparison -> new ValueRequirement(comparison, valueTable))
        .toList();
  }
}
