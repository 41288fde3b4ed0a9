package org.multifair.solver.internal.backtracking;

import java.math.BigInteger;
import java.util.Arrays;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.Estimate;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.TooLargeException;

/// Computes the value that a node must receive, given its estimate of a sibling's bundle. The rates
/// depend on the tree and on α, but not on the utilities.
final class RequiredValues {
  /// More than any node can receive.
  static final long UNREACHABLE = 1L << 61;

  private static final long MAX_PAIRS = 4_000_000;
  private static final int RATE_BITS = 62;

  final Hierarchy tree;
  final Notion notion;

  /// By node, the factor of its estimate in its parent's weighted mean. If `isExact`, it is an
  /// integer over a denominator that the rates absorb; otherwise its share times 2^62, rounded
  /// down.
  final long[] meanFactors;

  /// Whether all utilities and estimates fit in longs at a common denominator. If not,
  /// [ScaledValues] rounds them. A rate may be rounded in either case; see [#setRate].
  final boolean isExact;

  /// By envier and index of the rival among the parent's children, the rate; 0/0 without a
  /// comparison.
  private final long[][] numerators;

  private final long[][] denominators;
  private final boolean isStrict;

  private RequiredValues(
      DecisionProblem problem,
      BigInteger[] estimateDenominators,
      boolean isExact,
      CancellationToken cancellationToken) {
    tree = problem.getTree();
    notion = problem.getNotion();
    isStrict = problem.isStrict();
    this.isExact = isExact;
    if (NodePair.countSiblingPairs(tree) > MAX_PAIRS) {
      throw new TooLargeException("the tree has more than " + MAX_PAIRS + " sibling pairs");
    }
    meanFactors = new long[tree.size()];
    numerators = new long[tree.size()][];
    denominators = new long[tree.size()][];
    BigFraction[] shares = computeShares(tree);
    for (int node = 1; node < tree.size(); node++) {
      cancellationToken.throwIfCancelled();
      int parent = tree.parent(node);
      BigFraction share =
          isExact
              ? shares[node]
                  .multiply(estimateDenominators[parent])
                  .divide(estimateDenominators[node])
              : shares[node].multiply(1L << 62);
      meanFactors[node] = Rationals.floor(share).longValue();
      numerators[node] = new long[tree.childCount(parent)];
      denominators[node] = new long[tree.childCount(parent)];
      for (int rivalIndex = 0; rivalIndex < tree.childCount(parent); rivalIndex++) {
        int rival = tree.child(parent, rivalIndex);
        if (rival != node && problem.includesPair(node, rival)) {
          BigFraction rate = problem.getRate(node, rival);
          setRate(node, rivalIndex, isExact ? rate.divide(estimateDenominators[node]) : rate);
        }
      }
    }
  }

  /// Computes the rates of `problem`, whose condition must be a [Notion], and decides [#isExact].
  ///
  /// @param utilityBits the bit length of the maximum welfare times the utilities' common
  ///   denominator
  /// @throws TooLargeException if the tree has more than `MAX_PAIRS` sibling pairs
  static RequiredValues of(
      DecisionProblem problem, int utilityBits, CancellationToken cancellationToken) {
    Hierarchy tree = problem.getTree();
    BigInteger[] estimateDenominators = new BigInteger[tree.size()];
    Arrays.fill(estimateDenominators, BigInteger.ONE);
    boolean isExact = utilityBits <= 60;
    if (problem.getNotion().estimate() == Estimate.AGNO) {
      BigFraction[] shares = computeShares(tree);
      for (int node = tree.size() - 1; node > 0 && isExact; node--) {
        int parent = tree.parent(node);
        // The root's estimate is never used, so its denominator is irrelevant.
        if (parent != Hierarchy.ROOT) {
          BigInteger denominator = shares[node].divide(estimateDenominators[node]).getDenominator();
          estimateDenominators[parent] = Fractions.lcm(estimateDenominators[parent], denominator);
          isExact = estimateDenominators[parent].bitLength() + utilityBits <= 61;
        }
      }
    }
    return new RequiredValues(problem, estimateDenominators, isExact, cancellationToken);
  }

  /// Returns each node's weight divided by the total weight of its parent's children.
  private static BigFraction[] computeShares(Hierarchy tree) {
    BigFraction[] totals = new BigFraction[tree.size()];
    Arrays.fill(totals, BigFraction.ZERO);
    for (int node = 1; node < tree.size(); node++) {
      totals[tree.parent(node)] = totals[tree.parent(node)].add(tree.weight(node));
    }
    BigFraction[] shares = new BigFraction[tree.size()];
    Arrays.setAll(
        shares,
        node -> node == 0 ? BigFraction.ONE : tree.weight(node).divide(totals[tree.parent(node)]));
    return shares;
  }

  /// Stores `rate`. One with too many bits is rounded down, which only lowers the requirement.
  private void setRate(int envier, int rivalIndex, BigFraction rate) {
    BigInteger numerator = rate.getNumerator().abs();
    BigInteger denominator = rate.getDenominator().abs();
    int excessBits = Math.max(numerator.bitLength(), denominator.bitLength()) - RATE_BITS;
    numerators[envier][rivalIndex] =
        (excessBits > 0 ? numerator.shiftRight(excessBits) : numerator).longValue();
    denominators[envier][rivalIndex] =
        excessBits > 0
            ? denominator.shiftRight(excessBits).longValue() + 1
            : denominator.longValue();
  }

  /// Returns the minimum scaled value with which `envier` satisfies its comparison with a sibling.
  /// It is 0 if `estimate` is 0 or the problem omits the pair, and saturates at [#UNREACHABLE].
  ///
  /// @param rivalIndex the index of that sibling among the children of the parent of `envier`
  /// @param estimate the envier's scaled estimate of the sibling's bundle, without any dropped good
  long getRequiredValue(int envier, int rivalIndex, long estimate) {
    long numerator = numerators[envier][rivalIndex];
    long denominator = denominators[envier][rivalIndex];
    if (estimate == 0 || denominator == 0) {
      return 0;
    }
    long product = numerator * estimate;
    if (Math.multiplyHigh(numerator, estimate) == 0 && product >= 0 && product < UNREACHABLE) {
      return (product + denominator - (isStrict ? 0 : 1)) / denominator;
    }
    return BigInteger.valueOf(numerator)
        .multiply(BigInteger.valueOf(estimate))
        .add(BigInteger.valueOf(denominator - (isStrict ? 0 : 1)))
        .divide(BigInteger.valueOf(denominator))
        .min(BigInteger.valueOf(UNREACHABLE))
        .longValue();
  }
}
