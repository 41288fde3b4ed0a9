package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Relaxation;
import org.multifair.model.Valuation;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.TwinSubtrees;

/// Encodes the bundle sizes, with redundant rows and symmetry breaking on them.
final class SizeEncoding {
  /// Among more siblings, the rows for all pairs cost more than they prune.
  private static final int MAX_CHILDREN = 24;

  private final KindTable kinds;
  private final Hierarchy tree;
  private final int[] sizes;

  /// Adds the size variables and their rows, which alone are a relaxation of `problem`.
  SizeEncoding(DecisionProblem problem, KindTable kinds, RowFitter fitter, Budget budget) {
    this.kinds = kinds;
    tree = problem.getTree();
    LinearModel model = fitter.model();
    int goodCount = problem.instance().itemCount();
    sizes = new int[tree.size()];
    int[] maxSizes = computeSizeBounds(true, goodCount);
    int[] minSizes = computeSizeBounds(false, 0);
    for (int node = 0; node < sizes.length; node++) {
      int low = node == Hierarchy.ROOT && !problem.partial() ? goodCount : 0;
      sizes[node] = model.addVariable("size" + node, low, Math.max(low, maxSizes[node]));
      if (minSizes[node] > 0) {
        model.addAtLeast(
            List.of(Row.Term.of(sizes[node], 1)), Math.min(minSizes[node], goodCount + 1));
      }
      model.addDecisionVariable(sizes[node]);
    }
    for (int node = 0; node < sizes.length; node++) {
      if (!tree.isLeaf(node)) {
        model.addSumEquation(
            Arrays.stream(tree.children(node)).map(this::getSizeVariable), sizes[node]);
      }
    }
    for (DecisionProblem relaxation : problem.splitByNotion()) {
      for (int envier = 1; envier < sizes.length && goodCount > 0; envier++) {
        budget.throwIfCancelled();
        if (tree.childCount(tree.parent(envier)) <= MAX_CHILDREN) {
          addEnvyRows(relaxation, envier, fitter);
        }
      }
    }

    if (problem.pairs() == null && problem.condition().isSymmetric()) {
      breakTwinSymmetry(problem.instance(), model);
    }
  }

  /// Returns, by node, the upper or lower bound on its size that its limits imply.
  private int[] computeSizeBounds(boolean upper, int defaultSize) {
    int[] sizeBounds = new int[tree.size()];
    Arrays.fill(sizeBounds, defaultSize);
    for (KindTable.LimitSide side : kinds.getLimitSides()) {
      if (side.upper() == upper && (!upper || side.kinds().length == kinds.size())) {
        for (int node : side.limit().nodes(tree)) {
          sizeBounds[node] =
              upper
                  ? Math.min(sizeBounds[node], side.getGoodCountBound())
                  : Math.max(sizeBounds[node], side.getGoodCountBound());
        }
      }
    }
    return sizeBounds;
  }

  int getSizeVariable(int node) {
    return sizes[node];
  }

  /// Adds a row for each sibling of `envier`, which relaxes the notion: own goods count at each
  /// leaf's maximum utility, and the sibling's at the minimum estimate.
  private void addEnvyRows(DecisionProblem problem, int envier, RowFitter fitter) {
    Valuation estimates = kinds.getEstimates(problem.getNotion().estimate(), envier);
    int[] kindIndices = IntStream.range(0, kinds.size()).toArray();
    BigInteger minEstimate =
        Arrays.stream(kindIndices)
            .mapToObj(estimates::numerator)
            .reduce(BigInteger::min)
            .orElseThrow();
    if (minEstimate.signum() == 0) {
      return;
    }
    BigInteger scale = kinds.getDenominator(envier);
    for (int rival : tree.siblings(envier)) {
      if (!problem.includesPair(envier, rival)) {
        continue;
      }
      BigFraction factor = Encoding.computeFactor(problem, kinds, new NodePair(envier, rival));
      List<Row.Term> terms = new ArrayList<>();
      for (int leaf : tree.leaves(envier)) {
        Valuation row = kinds.getUtilities(leaf);
        BigInteger maxUtility = row.numerator(row.positionOfBest(kindIndices, kindIndices.length));
        BigInteger unit = scale.divide(row.denominator()).multiply(factor.getDenominator());
        terms.add(new Row.Term(sizes[leaf], maxUtility.multiply(unit)));
      }
      BigInteger perGood = minEstimate.multiply(factor.getNumerator()).negate();
      terms.add(new Row.Term(sizes[rival], perGood));
      boolean dropsOne = problem.getNotion().relaxation() != Relaxation.WEF;
      Row row = new Row(terms, dropsOne ? perGood : BigInteger.ZERO).reduce();
      fitter.model().addInequality(fitter.roundOutward(row));
    }
  }

  /// Requires each node's size to be at most that of its previous twin.
  private void breakTwinSymmetry(Instance instance, LinearModel model) {
    int[] twins = TwinSubtrees.findPreviousTwins(instance);
    for (int node = 0; node < twins.length; node++) {
      if (twins[node] >= 0) {
        model.addAtLeast(
            List.of(Row.Term.of(sizes[twins[node]], 1), Row.Term.of(sizes[node], -1)), 0);
      }
    }
  }
}
