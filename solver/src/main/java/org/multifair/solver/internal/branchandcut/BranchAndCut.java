package org.multifair.solver.internal.branchandcut;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.solver.internal.branchandcut.lp.Brancher;
import org.multifair.solver.internal.branchandcut.lp.LinearRelaxation;
import org.multifair.solver.internal.branchandcut.lp.MultiplierSearch;
import org.multifair.solver.internal.branchandcut.rules.CountConstraint;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.SizePropagator;
import org.multifair.solver.internal.branchandcut.rules.TradePropagator;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;
import org.multifair.solver.internal.problem.SolverParameters;
import org.multifair.solver.internal.problem.ThresholdType;
import org.multifair.solver.internal.problem.TwinSubtrees;

/// Branch and cut on counts of goods: the state that all [TreeSearch]es share for problems that
/// differ only in α and threshold. It holds the propagators, the LP relaxation and the pseudocosts.
/// A search takes exponential time in the worst case.
public final class BranchAndCut {
  final CountVariables variables;
  final VariableBounds rootBounds;
  final TradePropagator tradePropagator;
  final List<CountConstraint> limits;
  private final DecisionProblem problem;

  /// False for welfare on dissimilar goods, where the Lagrangian bound does most of the pruning.
  private final boolean expectsSizePruning;

  private @Nullable SizePropagator sizePropagator;
  private @Nullable Guide guide;

  /// Has its own pseudocosts, since a branch loses far more among a few free goods than among all.
  private @Nullable Guide neighbourhoodGuide;

  private int @Nullable [] topDownOrder;

  /// The moving average of how often size propagation prunes its subproblem.
  private double sizePruneRate;

  private int sizeSkipCount;

  /// The LP relaxation, and the brancher that reads its solutions.
  record Guide(LinearRelaxation relaxation, Brancher brancher) {
    Guide(LinearRelaxation relaxation) {
      this(relaxation, new Brancher(relaxation));
    }
  }

  /// Creates the state for `problem`. Throws `TooLargeException` if its tables do not fit in
  /// memory.
  public BranchAndCut(DecisionProblem problem, Budget budget) {
    this.problem = problem;
    variables = new CountVariables(problem, budget);
    rootBounds = new VariableBounds(variables);
    tradePropagator = new TradePropagator(variables);
    limits = CountConstraint.ofLimits(variables);
    expectsSizePruning =
        problem.thresholdType() != ThresholdType.WELFARE || hasSimilarGoods(problem.instance());
    sizePruneRate = expectsSizePruning ? 1 : 0;
  }

  /// Returns whether `other` differs from the original problem only in α and threshold. It must
  /// have the same instance and `partial`, which are not compared.
  public boolean supports(DecisionProblem other) {
    return other.condition().equals(problem.condition())
        && (other.isAlphaOnly()
            ? problem.isAlphaOnly()
            : other.thresholdType() == problem.thresholdType())
        && Objects.equals(other.pairs(), problem.pairs());
  }

  /// Returns whether the LP relaxation of `problem` fits in a tableau of `maxEntries`.
  public static boolean isLpSmallEnough(DecisionProblem problem, long maxEntries) {
    Hierarchy tree = problem.getTree();
    long itemCount = problem.instance().distinctItems().length;
    long entries = tree.leafCount() * itemCount * (itemCount + tree.size());
    return tree.size() > 1
        && itemCount > 0
        && entries <= Math.min(maxEntries, Runtime.getRuntime().maxMemory() / 64)
        && countComparisons(problem, SolverParameters.MAX_LP_COMPARISONS)
            <= SolverParameters.MAX_LP_COMPARISONS;
  }

  /// Returns whether the tables of size propagation, by node and size, are small enough.
  public static boolean supportsSizes(DecisionProblem problem) {
    return CountVariables.supports(problem)
        && (long) problem.getTree().size() * problem.instance().itemCount()
            <= SolverParameters.MAX_SIZE_TABLE_ENTRIES;
  }

  /// Counts the comparisons of `problem`, but stops once the count exceeds `maxCount`.
  private static long countComparisons(DecisionProblem problem, long maxCount) {
    long count = 0;
    for (int node = 1; node < problem.getTree().size() && count <= maxCount; node++) {
      count += problem.getComparisons(node).size();
    }
    return count;
  }

  /// Returns a relaxation for each part of the condition that is small enough for multipliers.
  public static List<DecisionProblem> getLagrangianParts(DecisionProblem problem) {
    int nodeCount = problem.getTree().size();
    int itemCount = problem.instance().distinctItems().length;
    long maxCount =
        (long)
                (SolverParameters.MAX_DUAL_ITERATION_COST
                    / MultiplierSearch.getIterationCost(0, 1, itemCount))
            - nodeCount;
    return problem.condition().parts().stream()
        .map(problem::withCondition)
        .filter(
            part -> !part.partial() && maxCount > 0 && countComparisons(part, maxCount) <= maxCount)
        .toList();
  }

  /// Returns a search for multipliers that refute `part`, one of [#getLagrangianParts].
  public MultiplierSearch createMultiplierSearch(DecisionProblem part) {
    return new MultiplierSearch(part, rootBounds);
  }

  /// Returns a pruning step if size propagation refutes `current` without branching.
  public Optional<Step> refuteBySizes(DecisionProblem current) {
    if (rootBounds.isEmpty()) {
      return Optional.of(new Step.Prune(new Reason.EmptyDomain()));
    }
    return getSizePropagator()
        .flatMap(propagator ->
            propagator.tryPrune(rootBounds, current, SolverParameters.STANDALONE_SIZE_STEPS));
  }

  /// Returns the step of size propagation; empty if it deduces nothing or is skipped. It always
  /// runs if `hasNoLp`. Otherwise it runs only with few goods: at the root, while it prunes often,
  /// and periodically.
  Optional<Step> propagateSizes(
      VariableBounds bounds, DecisionProblem current, boolean isRoot, boolean hasNoLp) {
    boolean isThorough = isRoot && expectsSizePruning;
    boolean isDue =
        sizePruneRate > SolverParameters.MIN_SIZE_PRUNE_RATE
            || ++sizeSkipCount % SolverParameters.SIZE_RATE_WINDOW == 0;
    // With many goods the size tables are long, and the LP bound is nearly as strong.
    boolean hasFewGoods = variables.instance.itemCount() <= SolverParameters.MAX_GOODS_FOR_SIZES;
    if (!hasNoLp && !(hasFewGoods && (isThorough || isDue))) {
      return Optional.empty();
    }
    int maxSteps =
        isThorough || hasNoLp
            ? SolverParameters.ROOT_SIZE_STEPS
            : SolverParameters.LATER_SIZE_STEPS;
    Optional<Step> step =
        getSizePropagator().flatMap(propagator -> propagator.propagate(bounds, current, maxSteps));
    boolean isPruned = step.filter(Step.Prune.class::isInstance).isPresent();
    sizePruneRate += ((isPruned ? 1 : 0) - sizePruneRate) / SolverParameters.SIZE_RATE_WINDOW;
    return step;
  }

  /// Returns whether each leaf's highest utility is at most `MAX_SIMILAR_RATIO` times its lowest.
  public static boolean hasSimilarGoods(Instance instance) {
    int[] items = instance.distinctItems();
    return instance.utilities().stream()
        .map(row -> Arrays.stream(row.select(items).approximate()).summaryStatistics())
        .allMatch(utilities ->
            utilities.getMax() <= SolverParameters.MAX_SIMILAR_RATIO * utilities.getMin());
  }

  /// Returns the variables by parent in breadth-first order, then by descending value of the kind.
  int[] getTopDownOrder() {
    if (topDownOrder == null) {
      int[] kinds = variables.kinds.getMaxUtilities(Hierarchy.ROOT).ranking();
      IntStream.Builder order = IntStream.builder();
      for (Deque<Integer> parents = new ArrayDeque<>(List.of(variables.root));
          !parents.isEmpty(); ) {
        int[] siblings = variables.children[parents.remove()];
        Arrays.stream(siblings).forEach(parents::add);
        for (int kindIndex : kinds) {
          Arrays.stream(siblings).forEach(child -> order.add(variables.indexOf(child, kindIndex)));
        }
      }
      topDownOrder = order.build().toArray();
    }
    return topDownOrder;
  }

  /// Returns the propagator, which is created on first use; empty unless [#supportsSizes].
  private Optional<SizePropagator> getSizePropagator() {
    if (sizePropagator == null && supportsSizes(problem)) {
      sizePropagator = new SizePropagator(problem, variables);
    }
    return Optional.ofNullable(sizePropagator);
  }

  private Guide getOrCreateGuide() {
    if (guide == null) {
      guide = new Guide(new LinearRelaxation(problem, variables));
    }
    return guide;
  }

  /// Builds the LP relaxation if necessary, and returns whether it is tight and the tree has few
  /// twins.
  public boolean isEffective() {
    long twinCount =
        Arrays.stream(TwinSubtrees.findPreviousTwins(variables.instance))
            .filter(twin -> twin >= 0)
            .count();
    return getOrCreateGuide().relaxation.isTight()
        && twinCount < SolverParameters.MAX_TWIN_FRACTION * variables.tree.leafCount();
  }

  public double estimateRootLpEffort() {
    return EffortMeter.toEffort(
        variables.getColumnEnd() * Math.pow(variables.kindCount + variables.holderCount, 2));
  }

  /// Returns the total effort of all searches.
  public double getEffort() {
    return variables.meter.getEffort();
  }

  /// Returns a search of all allocations, guided by the LP relaxation.
  public TreeSearch createLpSearch(ProofTree proof) {
    return new TreeSearch(this, getOrCreateGuide(), new VariableBounds(rootBounds), proof);
  }

  /// Returns a search of all allocations without an LP, which branches from the root down.
  public TreeSearch createTopDownSearch(ProofTree proof) {
    return new TreeSearch(this, null, new VariableBounds(rootBounds), proof);
  }

  /// Returns a search that reassigns only `freeGoods` and the unallocated goods of `allocation`.
  public TreeSearch createNeighbourhoodSearch(Allocation allocation, BitSet freeGoods) {
    List<Step.Bound> fixings = new ArrayList<>();
    int[] fixedCounts = new int[variables.getColumnEnd()];
    for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
      for (int goodIndex : variables.kinds.getGoods(kindIndex)) {
        if (!freeGoods.get(goodIndex) && allocation.owner(goodIndex) != Allocation.NOBODY) {
          int column =
              variables.indexOf(variables.getHolder(allocation.owner(goodIndex)), kindIndex);
          fixings.add(new Step.Bound(variables.toGoodCount(column), false, ++fixedCounts[column]));
        }
      }
    }
    VariableBounds bounds = new VariableBounds(rootBounds);
    bounds.tighten(fixings);
    variables.meter.addWork(100L * variables.getVariableCount());
    if (neighbourhoodGuide == null) {
      neighbourhoodGuide = new Guide(getOrCreateGuide().relaxation);
    }
    return new TreeSearch(this, neighbourhoodGuide, bounds, ProofTree.DISCARDED);
  }
}
