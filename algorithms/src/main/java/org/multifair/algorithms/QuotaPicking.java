package org.multifair.algorithms;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Estimate;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.model.limits.DistinctItems;

/// Top-down picking sequences, for [Algorithm#QUOTA], [Algorithm#WRR_QUOTA] and
/// [Algorithm#WRR_OWN]. A node's children pick from its bundle in turns. Each takes the remaining
/// good with its highest agnostic (or own) estimate, the lowest index on a tie.
///
/// A child values its pick at turn t at least as much as its t-th highest good. [QuotaRounding]
/// makes these lower bounds sum to at least the node's estimate of the bundle.
final class QuotaPicking {

  private final Instance instance;
  private final Hierarchy tree;
  private final DistinctItems items;
  private final Algorithm algorithm;
  private final CancellationToken cancellationToken;
  private final int[] owners;

  /// Per item, the number of copies assigned to leaves.
  private final int[] assignedCopyCounts;

  private QuotaPicking(
      Instance instance, Algorithm algorithm, CancellationToken cancellationToken) {
    this.instance = instance;
    this.algorithm = algorithm;
    this.cancellationToken =
        cancellationToken.ignoringFirstPolls(Algorithm.countUninterruptedPolls(instance));
    tree = instance.hierarchy();
    items = new DistinctItems(instance);
    owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    assignedCopyCounts = new int[items.getItemCount()];
  }

  /// Returns the allocation. If cancelled, goods that have not reached a leaf stay unallocated.
  static Allocation allocate(
      Instance instance, Algorithm algorithm, CancellationToken cancellationToken) {
    Preconditions.requireGoodsWithoutLimits(instance, algorithm.toString());
    QuotaPicking picking = new QuotaPicking(instance, algorithm, cancellationToken);
    try {
      picking.allocateTopDown();
    } catch (CancellationException _) {
      // `owners` holds the partial allocation.
    }
    return Allocation.of(instance, picking.owners);
  }

  private void allocateTopDown() {
    List<Valuation> estimates =
        (algorithm == Algorithm.WRR_OWN ? Estimate.OWN : Estimate.AGNO)
            .ofAll(instance, cancellationToken);
    @Nullable Bundle[] bundles = new Bundle[tree.size()];
    int[] allItems = IntStream.range(0, items.getItemCount()).toArray();
    bundles[Hierarchy.ROOT] =
        new Bundle(allItems, Arrays.stream(allItems).map(items::getCopyCount).toArray());
    for (int node = 0; node < tree.size(); node++) {
      Bundle bundle = bundles[node];
      bundles[node] = null;
      if (bundle == null || bundle.itemIndices.length == 0) {
        continue;
      }
      if (tree.isLeaf(node)) {
        assignToLeaf(node, bundle);
      } else if (tree.childCount(node) == 1) {
        bundles[tree.child(node, 0)] = bundle;
      } else {
        Picker[] pickers = runPickingSequence(node, bundle, estimates);
        for (int childIndex = 0; childIndex < pickers.length; childIndex++) {
          bundles[tree.child(node, childIndex)] =
              bundle.selectCopies(pickers[childIndex].takenCopyCounts);
        }
      }
    }
  }

  private void assignToLeaf(int leaf, Bundle bundle) {
    for (int position = 0; position < bundle.itemIndices.length; position++) {
      int itemIndex = bundle.itemIndices[position];
      int firstGoodIndex = items.getFirstGood(itemIndex) + assignedCopyCounts[itemIndex];
      Arrays.fill(owners, firstGoodIndex, firstGoodIndex + bundle.copyCounts[position], leaf);
      assignedCopyCounts[itemIndex] += bundle.copyCounts[position];
    }
  }

  /// Divides `bundle` among the children of `node`, and returns each child's picks.
  private Picker[] runPickingSequence(int node, Bundle bundle, List<Valuation> estimates) {
    int[] children = tree.children(node);
    int[] firstGoodIndices = Arrays.stream(bundle.itemIndices).map(items::getFirstGood).toArray();
    Picker[] pickers = new Picker[children.length];
    for (int childIndex = 0; childIndex < children.length; childIndex++) {
      cancellationToken.throwIfCancelled();
      pickers[childIndex] =
          new Picker(
              estimates.get(children[childIndex]).select(firstGoodIndices), bundle.copyCounts);
    }
    BigInteger[] weights = scaleWeightsToIntegers(children);
    int turnCount = Arrays.stream(bundle.copyCounts).sum();
    int[] sequence =
        algorithm == Algorithm.WRR_OWN
                || (algorithm == Algorithm.WRR_QUOTA && node == Hierarchy.ROOT)
            ? computeRoundRobinSequence(weights, turnCount)
            : QuotaRounding.computeSequence(
                weights, turnCount, createPickLowerBounds(pickers), cancellationToken);
    int[] remainingCopyCounts = bundle.copyCounts.clone();
    for (int childIndex : sequence) {
      cancellationToken.throwIfCancelled();
      pickers[childIndex].pickBestGood(remainingCopyCounts);
    }
    return pickers;
  }

  private BigInteger[] scaleWeightsToIntegers(int[] children) {
    List<BigFraction> weights = Arrays.stream(children).mapToObj(tree::weight).toList();
    BigInteger commonDenominator =
        weights.stream()
            .map(weight -> weight.getDenominator().abs())
            .reduce(BigInteger.ONE, Fractions::lcm);
    return weights.stream()
        .map(weight ->
            weight.getNumerator().multiply(commonDenominator.divide(weight.getDenominator())))
        .toArray(BigInteger[]::new);
  }

  /// Returns the lower bound on the value of each pick, scaled by the siblings' common denominator.
  private static QuotaRounding.TurnValues createPickLowerBounds(Picker[] pickers) {
    BigInteger commonDenominator =
        Arrays.stream(pickers)
            .map(picker -> picker.estimate.denominator())
            .reduce(BigInteger.ONE, Fractions::lcm);
    BigInteger[] scales = new BigInteger[pickers.length];
    Arrays.setAll(scales, child -> commonDenominator.divide(pickers[child].estimate.denominator()));
    return (child, turn) -> pickers[child].getNumeratorAtRank(turn).multiply(scales[child]);
  }

  /// Returns the child for each turn: the one with the fewest turns per weight, the first on a tie.
  private int[] computeRoundRobinSequence(BigInteger[] weights, int turnCount) {
    int[] turnCounts = new int[weights.length];
    Comparator<Integer> byTurnsPerWeight =
        (first, second) ->
            weights[second]
                .multiply(BigInteger.valueOf(turnCounts[first]))
                .compareTo(weights[first].multiply(BigInteger.valueOf(turnCounts[second])));
    Queue<Integer> queue =
        new PriorityQueue<>(byTurnsPerWeight.thenComparing(Comparator.naturalOrder()));
    IntStream.range(0, weights.length).forEach(queue::add);
    int[] sequence = new int[turnCount];
    for (int turn = 0; turn < turnCount; turn++) {
      cancellationToken.throwIfCancelled();
      sequence[turn] = queue.remove();
      turnCounts[sequence[turn]]++;
      queue.add(sequence[turn]);
    }
    return sequence;
  }

  /// Item indices in ascending order, each with a positive number of copies.
  @SuppressWarnings("ArrayRecordComponent")
  private record Bundle(int[] itemIndices, int[] copyCounts) {
    /// Returns the sub-bundle with `counts[i]` copies of `itemIndices[i]`.
    Bundle selectCopies(int[] counts) {
      int[] positions = IntStream.range(0, itemIndices.length).filter(i -> counts[i] > 0).toArray();
      return new Bundle(
          Arrays.stream(positions).map(i -> itemIndices[i]).toArray(),
          Arrays.stream(positions).map(i -> counts[i]).toArray());
    }
  }

  /// One child's picking state. Items are identified by their position in the parent's bundle.
  private static final class Picker {
    final Valuation estimate;
    final int[] takenCopyCounts;
    private final int[] copyCounts;
    private final int[] ranking;

    /// The index in `ranking` before which no copy remains.
    private int pickCursor;

    /// The index in `ranking` that [#getNumeratorAtRank] has reached.
    private int rankCursor;

    private int goodsBeforeCursor;

    Picker(Valuation estimate, int[] copyCounts) {
      this.estimate = estimate;
      this.copyCounts = copyCounts;
      ranking = estimate.ranking();
      takenCopyCounts = new int[copyCounts.length];
    }

    /// Returns the estimate's numerator for the good at `rank`, from 0 and counting copies. `rank`
    /// must not decrease between calls.
    BigInteger getNumeratorAtRank(int rank) {
      while (goodsBeforeCursor + copyCounts[ranking[rankCursor]] <= rank) {
        goodsBeforeCursor += copyCounts[ranking[rankCursor++]];
      }
      return estimate.numerator(ranking[rankCursor]);
    }

    void pickBestGood(int[] remainingCopyCounts) {
      while (remainingCopyCounts[ranking[pickCursor]] == 0) {
        pickCursor++;
      }
      remainingCopyCounts[ranking[pickCursor]]--;
      takenCopyCounts[ranking[pickCursor]]++;
    }
  }
}
