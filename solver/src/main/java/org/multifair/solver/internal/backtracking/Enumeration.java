package org.multifair.solver.internal.backtracking;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.limits.LimitTracker;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;
import org.multifair.solver.internal.problem.ThresholdType;

/// Enumerates the solutions of a problem by depth-first search over goods, in O(leaves^goods)
/// steps. The [Pruner]s only cut branches; the exact checker verifies each remaining allocation.
public final class Enumeration {
  /// The cost of an exact check in search steps, per node and good.
  private static final int STEPS_PER_CHECKED_CELL = 20;

  private final DecisionProblem problem;
  private final Hierarchy tree;
  private final EffortMeter meter;
  private final Budget budget;
  private final LimitTracker limitTracker;
  private final @Nullable TradePruner tradePruner;
  private final Pruner[] pruners;
  private final int[] owners;

  /// See [UnreadSubtrees#computeLeafMultiplicities].
  private final int[] leafMultiplicities;

  /// The goods in search order: by descending value, with those of one kind adjacent.
  private final int[] goodOrder;

  /// By depth, whether the good has the same kind as the previous one.
  private final boolean[] isSameKind;

  /// By depth, the possible owners: leaves by descending signed value relative to their total, then
  /// nobody if allowed.
  private final int[][] candidates;

  /// Receives each solution with the number of equivalent ones that it stands for; false stops.
  public interface Visitor {
    boolean visit(Allocation allocation, BigInteger permutations);
  }

  public Enumeration(DecisionProblem problem, EffortMeter meter, Budget budget) {
    this.problem = problem;
    this.meter = meter;
    Instance instance = problem.instance();
    tree = problem.getTree();
    this.budget = budget;
    ScaledValues.checkTableSize(instance);
    List<int[]> kinds = new ArrayList<>(Symmetry.groupIdenticalGoods(instance, budget));
    boolean needsPareto = problem.paretoCuts() != null;
    tradePruner = needsPareto ? new TradePruner(problem, List.copyOf(kinds), meter) : null;
    pruners = createPruners();
    limitTracker = new LimitTracker(instance);
    owners = new int[instance.itemCount()];
    double[][] relativeUtilities = new double[tree.size()][];
    for (int leaf : tree.leaves()) {
      double[] row = instance.utilities(leaf).approximate();
      double total = Arrays.stream(row).sum();
      relativeUtilities[leaf] =
          Arrays.stream(row).map(utility -> total > 0 ? utility / total : 0).toArray();
    }
    Valuation maxUtilities = instance.direction().getHighestEstimate().of(instance, Hierarchy.ROOT);
    int sign = instance.direction().getSign();
    leafMultiplicities = UnreadSubtrees.computeLeafMultiplicities(problem, budget);

    kinds.sort((first, second) -> maxUtilities.compare(second[0], first[0]));
    goodOrder = kinds.stream().flatMapToInt(Arrays::stream).toArray();
    isSameKind = new boolean[goodOrder.length];
    candidates = new int[goodOrder.length][];
    int depth = 0;
    for (int[] goods : kinds) {
      IntStream leaves =
          Arrays.stream(tree.leaves())
              .filter(leaf -> leafMultiplicities[leaf] > 0)
              .boxed()
              .sorted(Comparator.comparingDouble(leaf -> -sign * relativeUtilities[leaf][goods[0]]))
              .mapToInt(Integer::intValue);
      IntStream nobody = problem.partial() ? IntStream.of(Allocation.NOBODY) : IntStream.empty();
      Arrays.fill(
          candidates, depth, depth + goods.length, IntStream.concat(leaves, nobody).toArray());
      Arrays.fill(isSameKind, depth + 1, depth + goods.length, true);
      depth += goods.length;
    }
  }

  private Pruner[] createPruners() {
    List<Pruner> result = new ArrayList<>();
    if (tradePruner != null) {
      result.add(tradePruner);
    }
    List<DecisionProblem> notions = problem.splitByNotion();

    notions.forEach(notion -> result.add(new NotionPruner(ScaledValues.of(notion, budget))));
    List<Condition> otherParts =
        problem.condition().parts().stream().filter(part -> !(part instanceof Notion)).toList();
    result.add(new ComparisonPruner(problem, otherParts, meter));
    // A notion's pruner bounds the welfare itself, in longs.
    if (problem.thresholdType() == ThresholdType.VALUES
        || (notions.isEmpty() && !problem.isAlphaOnly())) {
      result.add(new ValuePruner(problem, meter));
    }
    return result.toArray(new Pruner[0]);
  }

  /// Passes each solution, up to permutations of identical goods, to `visitor` until it returns
  /// false.
  public void run(Visitor visitor) {
    assignFrom(0, 0, visitor);
  }

  /// Assigns the goods from `depth` on, and returns false once `visitor` stops. Goods of one kind
  /// get nondecreasing candidate indices, so that no permutation of them is visited twice.
  private boolean assignFrom(int depth, int previousIndex, Visitor visitor) {
    if (depth == owners.length) {
      meter.addSteps((int) Math.min(1 << 28, (1L + depth) * tree.size() * STEPS_PER_CHECKED_CELL));
      Allocation allocation = Allocation.of(problem.instance(), owners);
      boolean accepted =
          problem.withoutPareto().isSolution(allocation)
              && (tradePruner == null || !tradePruner.isDominated(allocation, budget));
      return !accepted || visitor.visit(allocation, countPermutations());
    }
    int goodIndex = goodOrder[depth];
    boolean shouldContinue = true;
    for (int index = isSameKind[depth] ? previousIndex : 0;
        index < candidates[depth].length && shouldContinue;
        index++) {
      meter.addSteps(tree.size());
      int leaf = candidates[depth][index];
      if (limitTracker.canAdd(leaf, goodIndex)) {
        owners[goodIndex] = leaf;
        limitTracker.addCopies(leaf, goodIndex, 1);
        for (Pruner pruner : pruners) {
          pruner.assign(goodIndex, leaf);
        }
        shouldContinue =
            !limitTracker.canReachLowerBounds(owners.length - depth - 1)
                || !areAllPrunersConsistent()
                || assignFrom(depth + 1, index, visitor);
        for (Pruner pruner : pruners) {
          pruner.unassign(goodIndex, leaf);
        }
        limitTracker.addCopies(leaf, goodIndex, -1);
      }
    }
    return shouldContinue;
  }

  private boolean areAllPrunersConsistent() {
    for (Pruner pruner : pruners) {
      if (!pruner.isConsistent()) {
        return false;
      }
    }
    return true;
  }

  /// Returns the product of one multinomial coefficient per run of identical goods, and of the
  /// number of leaves for which each good's owner stands.
  private BigInteger countPermutations() {
    BigInteger permutations = BigInteger.ONE;
    int kindRun = 1;
    int ownerRun = 1;
    for (int depth = 1; depth < owners.length; depth++) {
      kindRun = isSameKind[depth] ? kindRun + 1 : 1;
      ownerRun =
          isSameKind[depth] && owners[goodOrder[depth]] == owners[goodOrder[depth - 1]]
              ? ownerRun + 1
              : 1;
      permutations =
          permutations.multiply(BigInteger.valueOf(kindRun)).divide(BigInteger.valueOf(ownerRun));
    }
    for (int owner : owners) {
      permutations =
          owner == Allocation.NOBODY
              ? permutations
              : permutations.multiply(BigInteger.valueOf(leafMultiplicities[owner]));
    }
    return permutations;
  }
}
