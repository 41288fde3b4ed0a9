package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.ValueConstraint;

/// Encodes the allocations within the limits as integer variables: each node's count of each kind.
final class CountEncoding {
  final KindTable kinds;
  final LinearModel model;
  final Hierarchy tree;
  private final DecisionProblem problem;
  private final int kindCount;

  /// By node and kind. The root counts only the allocated goods.
  private final int[][] countVariables;

  /// By kind, a variable that is fixed at its number of copies.
  private final int[] totalVariables;

  /// By node, the variable for its value times its common denominator, if it has one.
  private final Map<Integer, Integer> valueVariables = new HashMap<>();

  /// Adds the variables, the rows that sum them up the tree, and the limits.
  CountEncoding(DecisionProblem problem, KindTable kinds, RowFitter fitter, Budget budget) {
    this.problem = problem;
    this.kinds = kinds;
    model = fitter.model();
    tree = problem.getTree();
    kindCount = kinds.size();
    countVariables = new int[tree.size()][kindCount];
    int[][] maxCounts = computeMaxCounts(budget);
    for (int node = 0; node < tree.size(); node++) {
      budget.throwIfCancelled();
      for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
        int copies = kinds.getCopies(kindIndex);
        int low = node == Hierarchy.ROOT && !problem.partial() ? copies : 0;
        int high = Math.max(low, Math.min(copies, maxCounts[node][kindIndex]));
        countVariables[node][kindIndex] =
            model.addVariable("x" + node + "_" + kindIndex, low, high);
        model.addDecisionVariable(countVariables[node][kindIndex]);
      }
    }
    totalVariables = countVariables[Hierarchy.ROOT].clone();
    for (int kindIndex = 0; kindIndex < kindCount && problem.partial(); kindIndex++) {
      totalVariables[kindIndex] =
          model.addVariable(
              "all" + kindIndex, kinds.getCopies(kindIndex), kinds.getCopies(kindIndex));
    }
    for (int node = 0; node < tree.size(); node++) {
      budget.throwIfCancelled();
      for (int kindIndex = 0; kindIndex < kindCount && !tree.isLeaf(node); kindIndex++) {
        int currentKind = kindIndex;
        model.addSumEquation(
            Arrays.stream(tree.children(node)).map(child -> countVariables[child][currentKind]),
            countVariables[node][kindIndex]);
      }
    }
    for (KindTable.LimitSide side : kinds.getLimitSides()) {
      budget.throwIfCancelled();
      addLimit(side, fitter);
    }
  }

  /// Returns, by node and kind, the maximum count that its own and its ancestors' limits allow.
  private int[][] computeMaxCounts(Budget budget) {
    int[][] maxCounts = new int[tree.size()][kindCount];
    Arrays.stream(maxCounts).forEach(row -> Arrays.fill(row, Integer.MAX_VALUE));
    for (KindTable.LimitSide side : kinds.getLimitSides()) {
      budget.throwIfCancelled();
      for (int node : side.upper() ? side.limit().nodes(tree) : new int[0]) {
        for (int index = 0; index < side.kinds().length; index++) {
          int kindIndex = side.kinds()[index];
          maxCounts[node][kindIndex] =
              Math.min(maxCounts[node][kindIndex], side.amount() / side.credits()[index]);
        }
      }
    }
    for (int node = 1; node < tree.size(); node++) {
      for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
        maxCounts[node][kindIndex] =
            Math.min(maxCounts[node][kindIndex], maxCounts[tree.parent(node)][kindIndex]);
      }
    }
    return maxCounts;
  }

  /// Adds a row for each node of `side`, unless the variables' bounds imply it.
  private void addLimit(KindTable.LimitSide side, RowFitter fitter) {
    int sign = side.upper() ? -1 : 1;
    for (int node : side.limit().nodes(tree)) {
      List<Row.Term> terms = new ArrayList<>();
      long maxTotal = 0;
      for (int index = 0; index < side.kinds().length; index++) {
        terms.add(
            Row.Term.of(
                countVariables[node][side.kinds()[index]], (long) sign * side.credits()[index]));
        maxTotal += (long) side.credits()[index] * getMaxCount(node, side.kinds()[index]);
      }
      if (!side.upper() || maxTotal > side.amount()) {
        fitter.addExactly(new Row(terms, BigInteger.valueOf((long) sign * side.amount())));
      }
    }
  }

  /// Returns the variable for the number of goods of a kind that the leaves of `node` hold.
  int getCountVariable(int node, int kindIndex) {
    return countVariables[node][kindIndex];
  }

  /// Returns [#getCountVariable], except that the root's bundle includes unallocated goods.
  int getBundleVariable(int node, int kindIndex) {
    return node == Hierarchy.ROOT ? totalVariables[kindIndex] : countVariables[node][kindIndex];
  }

  int getMaxCount(int node, int kindIndex) {
    return model.getVariables().get(countVariables[node][kindIndex]).upperBound();
  }

  /// Adds a variable for each node's value, unless one could exceed `maxScaledValue`; returns
  /// whether it did. On a deep tree that shortens the rows, but leaves fewer bits for their
  /// coefficients.
  boolean addValueVariables(int maxScaledValue) {
    BigFraction maxValue =
        problem
            .getDirection()
            .getHighestEstimate()
            .of(problem.instance(), Hierarchy.ROOT)
            .total()
            .multiply(kinds.getDenominator(Hierarchy.ROOT));
    for (int node = tree.size() - 1;
        node > 0 && maxValue.compareTo(BigFraction.of(maxScaledValue)) <= 0;
        node--) {
      BigInteger scale = kinds.getDenominator(node);
      List<Row.Term> parts =
          tree.isLeaf(node) ? encodeValue(node, BigInteger.ONE) : new ArrayList<>();
      for (int child : tree.children(node)) {
        parts.addAll(encodeValue(child, scale.divide(kinds.getDenominator(child))));
      }
      int variable = model.addVariable("value" + node, 0, maxValue.intValue());
      parts.add(Row.Term.of(variable, -1));
      model.addEquation(new Row(parts, BigInteger.ZERO).reduce().terms());
      valueVariables.put(node, variable);
    }
    return !valueVariables.isEmpty();
  }

  /// Returns terms for the value of `node`, times its common denominator and `multiplier`.
  List<Row.Term> encodeValue(int node, BigInteger multiplier) {
    Integer variable = valueVariables.get(node);
    if (variable != null) {
      return new ArrayList<>(List.of(new Row.Term(variable, multiplier)));
    }
    BigInteger scale = kinds.getDenominator(node).multiply(multiplier);
    List<Row.Term> terms = new ArrayList<>();
    for (int leaf : tree.leaves(node)) {
      Valuation row = kinds.getUtilities(leaf);
      BigInteger unit = scale.divide(row.denominator());
      for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
        terms.add(
            new Row.Term(countVariables[leaf][kindIndex], row.numerator(kindIndex).multiply(unit)));
      }
    }
    return terms;
  }

  /// Returns the row "the signed value of `node` is at least `minValue`"; at the root, the welfare.
  Row createValueRow(int node, BigFraction minValue) {
    BigInteger scaled = Rationals.ceiling(minValue.multiply(kinds.getDenominator(node)));
    return new Row(encodeValue(node, BigInteger.valueOf(problem.getDirection().getSign())), scaled)
        .reduce();
  }

  /// Returns the row for an inequality in the leaves' signed values.
  Row createValueRow(ValueConstraint.Inequality inequality) {
    int[] leaves = tree.leaves();
    List<BigFraction> perUnit =
        IntStream.range(0, leaves.length)
            .mapToObj(index ->
                inequality.factors().get(index).divide(kinds.getDenominator(leaves[index])))
            .toList();
    BigInteger scale =
        perUnit.stream()
            .map(factor -> factor.getDenominator().abs())
            .reduce(BigInteger.ONE, Fractions::lcm);
    List<Row.Term> terms = new ArrayList<>();
    for (int index = 0; index < leaves.length; index++) {
      terms.addAll(
          encodeValue(
              leaves[index],
              Rationals.floor(
                  problem.getDirection().applySign(perUnit.get(index)).multiply(scale))));
    }
    return new Row(terms, Rationals.ceiling(inequality.bound().multiply(scale))).reduce();
  }

  /// Requires each node's counts to sum to its variable in `sizes`.
  void linkSizes(SizeEncoding sizes) {
    for (int node = 1; node < tree.size(); node++) {
      model.addSumEquation(Arrays.stream(countVariables[node]), sizes.getSizeVariable(node));
    }
  }

  /// Sets the hints of the count and size variables to their values in `allocation`.
  void addHints(Allocation allocation, SizeEncoding sizes) {
    for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
      long[] counts = new long[tree.size()];
      for (int goodIndex : kinds.getGoods(kindIndex)) {
        if (allocation.owner(goodIndex) != Allocation.NOBODY) {
          counts[allocation.owner(goodIndex)]++;
        }
      }
      for (int node = tree.size() - 1; node > Hierarchy.ROOT; node--) {
        counts[tree.parent(node)] += counts[node];
        model.setHint(countVariables[node][kindIndex], counts[node]);
      }
    }
    for (int node = 1; node < tree.size(); node++) {
      model.setHint(sizes.getSizeVariable(node), allocation.bundle(node).length);
    }
  }

  /// Returns the maximum of `coefficients · variables` over all complete allocations.
  BigInteger maximizeSum(BigInteger[] coefficients) {
    BigInteger total = BigInteger.ZERO;
    BigInteger[] best = new BigInteger[tree.size()];
    for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
      for (int node = tree.size() - 1; node >= 0; node--) {
        BigInteger bestChild =
            Arrays.stream(tree.children(node))
                .mapToObj(child -> best[child])
                .reduce(BigInteger::max)
                .orElse(BigInteger.ZERO);
        best[node] = bestChild.add(coefficients[countVariables[node][kindIndex]]);
      }
      total =
          total.add(best[Hierarchy.ROOT].multiply(BigInteger.valueOf(kinds.getCopies(kindIndex))));
    }
    return total;
  }

  /// Returns the allocation of `solution`; empty if it assigns more goods than exist.
  Optional<Allocation> decode(long[] solution) {
    int[] owners = new int[problem.instance().itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    int[] leaves = tree.leaves();
    for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
      int[] goods = kinds.getGoods(kindIndex);
      int assigned = 0;
      for (int leaf : leaves) {
        for (long copy = 0; copy < solution[countVariables[leaf][kindIndex]]; copy++) {
          if (assigned == goods.length) {
            return Optional.empty();
          }
          owners[goods[assigned++]] = leaf;
        }
      }
    }
    return Optional.of(Allocation.of(problem.instance(), owners));
  }
}
