package org.multifair.search.internal.heuristic;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.multifair.model.Amount;
import org.multifair.model.Direction;
import org.multifair.model.Estimator;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;

/// Evaluates a condition's amounts in doubles, on a candidate whose leaves get bundles in order.
final class AmountEvaluator {
  final BundleCodes bundles;
  final int[] leaves;
  final Direction direction;

  /// The cost of the search on this candidate, in [StepCounter] steps.
  long steps;

  private final Hierarchy shape;
  private final int kindCount;
  private final Subtree[] subtrees;
  private final double[] shares;

  /// The leaves' utilities and the own rows, by node and kind.
  private final double[][] utilities;

  /// The estimates computed so far, indexed by node and kind.
  private final Map<Estimator, double[][]> estimateCache = new HashMap<>();

  /// For each node, the number of leaves to the left of its subtree.
  private final int[] leavesBefore;

  /// Entry i is the union of the bundles of the first i leaves.
  private final int[] prefixBundles;

  /// A buffer of goods: `bufferCopies[i]` copies of the value `bufferValues[i]`.
  private final double[] bufferValues;

  private final int[] bufferCopies;
  private int bufferSize;

  private final Map<Goods.MaximinShare, MaximinShareTable> shareTables = new HashMap<>();

  /// @param subtrees the candidate's subtrees, indexed by their node in `shape`
  AmountEvaluator(
      CandidateInstance candidate,
      Hierarchy shape,
      Subtree[] subtrees,
      BundleCodes bundles,
      Direction direction,
      boolean normalized) {
    this.direction = direction;
    this.shape = shape;
    this.subtrees = subtrees;
    this.bundles = bundles;
    leaves = shape.leaves();
    kindCount = candidate.countKinds();
    prefixBundles = new int[shape.leafCount() + 1];
    bufferValues = new double[shape.leafCount() * kindCount];
    bufferCopies = new int[bufferValues.length];
    shares = new double[shape.size()];
    leavesBefore = new int[shape.size()];
    utilities = new double[shape.size()][];
    for (int node = shape.size() - 1; node >= 0; node--) {
      leavesBefore[node] = shape.isLeaf(node) ? shape.leafIndex(node) : leavesBefore[node + 1];
      if (subtrees[node].hasRow()) {
        long[] row = subtrees[node].row;
        double unit = normalized ? 1.0 / (double) candidate.sumRow(row) : 1;
        utilities[node] = new double[kindCount];
        Arrays.setAll(utilities[node], kindIndex -> (double) row[kindIndex] * unit);
      }
      if (!shape.isLeaf(node)) {
        computeShares(node);
      }
    }
    shares[Hierarchy.ROOT] = 1;
  }

  private void computeShares(int node) {
    double total = 0;
    for (Subtree child : subtrees[node].children) {
      total += child.getWeight();
    }

    for (int child = node + 1; child < shape.end(node); child = shape.end(child)) {
      shares[child] = subtrees[child].getWeight() / total;
    }
  }

  /// Assigns `bundle` to the leaf at `leafIndex`; all earlier leaves must have their bundles.
  void assignBundle(int leafIndex, int bundle) {
    prefixBundles[leafIndex + 1] = prefixBundles[leafIndex] + bundle;
  }

  int getBundle(int node) {
    int first = leavesBefore[node];
    return node == Hierarchy.ROOT
        ? bundles.bundleCount - 1
        : prefixBundles[first + subtrees[node].leafCount] - prefixBundles[first];
  }

  double computeUtility(int leaf, int bundle) {
    double sum = 0;
    for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
      sum += utilities[leaf][kindIndex] * bundles.countCopies(bundle, kindIndex);
    }
    return sum;
  }

  /// @param constant the constant of `term`, as a double
  double evaluateTerm(Amount.Term term, double constant) {
    double value =
        switch (term.goods()) {
          case Goods.Received goods -> sumPart(term.part(), term.count(), bufferReceived(goods));
          case Goods.Estimated goods -> sumPart(term.part(), term.count(), bufferEstimated(goods));
          case Goods.MaximinShare goods -> computeMaximinShare(goods);
        };
    double share = term.shareOf().isPresent() ? shares[term.shareOf().getAsInt()] : 1;
    double weight =
        term.perWeightOf().isPresent() ? subtrees[term.perWeightOf().getAsInt()].getWeight() : 1;
    return value * constant * share / weight;
  }

  private double computeMaximinShare(Goods.MaximinShare goods) {
    int pooled =
        getBundle(goods.holder())
            + (goods.with().isPresent() ? getBundle(goods.with().getAsInt()) : 0);
    return shareTables.computeIfAbsent(goods, this::createShareTable).getShare(pooled);
  }

  private MaximinShareTable createShareTable(Goods.MaximinShare goods) {
    double[] weights =
        goods.sharers(shape).mapToDouble(node -> subtrees[node].getWeight()).toArray();
    return new MaximinShareTable(
        bundles, getEstimates(goods.estimate())[goods.judge()], weights, direction);
  }

  long countMaximinSteps() {
    return shareTables.values().stream().mapToLong(table -> table.steps).sum();
  }

  /// Fills the buffer with `goods`, and returns its size.
  private int bufferReceived(Goods.Received goods) {
    bufferSize = 0;
    for (int node = goods.holder(); node < shape.end(goods.holder()); node++) {
      if (subtrees[node].isLeaf()) {
        bufferBundle(utilities[node], getBundle(node));
      }
    }
    return bufferSize;
  }

  private int bufferEstimated(Goods.Estimated goods) {
    bufferSize = 0;
    int excepted = goods.except().isPresent() ? getBundle(goods.except().getAsInt()) : 0;
    bufferBundle(
        getEstimates(goods.estimate())[goods.judge()], getBundle(goods.holder()) - excepted);
    return bufferSize;
  }

  private double[][] getEstimates(Estimator estimate) {
    double[][] cached = estimateCache.get(estimate);
    if (cached == null) {
      cached =
          estimate.approximateAll(
              shape, direction, node -> subtrees[node].getWeight(), node -> utilities[node]);
      estimateCache.put(estimate, cached);
    }
    return cached;
  }

  private void bufferBundle(double[] byKind, int bundle) {
    for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
      bufferValues[bufferSize] = byKind[kindIndex];
      bufferCopies[bufferSize] = bundles.countCopies(bundle, kindIndex);
      bufferSize += bufferCopies[bufferSize] > 0 ? 1 : 0;
    }
  }

  /// Returns the value of the `count` extreme buffered goods, or of the rest if `part` drops them.
  private double sumPart(Amount.Part part, int count, int size) {
    double selectedSum = 0;
    for (int taken = 0; taken < count; taken++) {
      int next = -1;
      for (int index = 0; index < size; index++) {
        if (bufferCopies[index] > 0
            && (next < 0 || part.selectsHighest() == (bufferValues[index] > bufferValues[next]))) {
          next = index;
        }
      }
      if (next < 0) {
        break;
      }
      bufferCopies[next]--;
      selectedSum += bufferValues[next];
    }
    double remainingSum = 0;
    for (int index = 0; index < size; index++) {
      remainingSum += bufferCopies[index] * bufferValues[index];
    }
    return part.dropsSelected() ? remainingSum : selectedSum;
  }
}
