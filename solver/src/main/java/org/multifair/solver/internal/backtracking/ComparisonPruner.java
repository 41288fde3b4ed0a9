package org.multifair.solver.internal.backtracking;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.EstimateTable;
import org.multifair.model.Fractions;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;
import org.multifair.solver.internal.problem.TooLargeException;

/// Prunes a partial assignment once some comparison must fail. It supports any condition.
///
/// The left-hand side counts every good that could still join it, and the right-hand side only the
/// assigned goods. Every term is monotone in its goods, except the value of the lowest goods, which
/// is bounded by the highest goods from above and by 0 from below. Each inequality is scaled to
/// longs separately; if that is inexact, the left side is rounded up and the right side down.
final class ComparisonPruner implements Pruner {
  private static final int UNASSIGNED = -2;
  private static final int MAX_BITS = 60;

  /// One scaled term of an inequality.
  ///
  /// @param values by good: the judge's estimate, or the highest utility of a leaf of the holder
  /// @param leafValues by leaf and good for a term of received goods; otherwise empty
  @SuppressWarnings("ArrayRecordComponent")
  private record Term(
      int holder, int except, Amount.Part part, int count, long[] values, long[][] leafValues) {}

  private record ScaledInequality(List<Term> left, List<Term> right) {}

  private final DecisionProblem problem;
  private final Instance instance;
  private final Hierarchy tree;
  private final EffortMeter meter;
  private final EstimateTable estimates;
  private final List<List<ScaledInequality>> comparisons = new ArrayList<>();
  private final int[] owners;

  /// A buffer for the highest or lowest values of the term being evaluated.
  private final long[] extremes;

  private long tableEntries;

  /// The comparison that failed last, which is likely to fail next.
  private int lastFailedIndex;

  ComparisonPruner(DecisionProblem problem, List<Condition> parts, EffortMeter meter) {
    this.problem = problem;
    this.meter = meter;
    instance = problem.instance();
    tree = problem.getTree();
    estimates = new EstimateTable(instance, meter.toToken(64));
    owners = new int[instance.itemCount()];
    Arrays.fill(owners, UNASSIGNED);
    extremes = new long[owners.length];
    for (Condition part : parts) {
      for (int node = 1; node < tree.size(); node++) {
        for (Comparison comparison : problem.getComparisons(part, node)) {
          comparisons.add(comparison.alternatives().stream().map(this::scaleInequality).toList());
        }
      }
    }
  }

  /// Multiplies the right-hand side by α, and scales both sides so that their sum fits in a long.
  private ScaledInequality scaleInequality(Comparison.Inequality inequality) {
    // α > 0 depends only on which sides are positive, so the factor 1 suffices.
    BigFraction alpha = isStrictAtZero() ? BigFraction.ONE : problem.alpha();
    Amount right = inequality.due().times(alpha);
    BigInteger denominator = BigInteger.ONE;
    BigFraction maxTotal = BigFraction.ZERO;
    for (Amount.Term term : inequality.own().plus(right).terms()) {
      BigFraction factor = term.factor(tree);
      for (Valuation row : getValuations(term.goods())) {
        denominator = Fractions.lcm(denominator, factor.divide(row.denominator()).getDenominator());
      }
      maxTotal = maxTotal.add(getMaxValues(term.goods()).total().multiply(factor));
    }
    int excessBits = maxTotal.multiply(denominator).getNumerator().bitLength() - MAX_BITS;
    BigFraction scale =
        BigFraction.of(denominator, BigInteger.ONE.shiftLeft(Math.max(0, excessBits)));
    return new ScaledInequality(
        inequality.own().terms().stream().map(term -> scaleTerm(term, scale, true)).toList(),
        right.terms().stream().map(term -> scaleTerm(term, scale, false)).toList());
  }

  private boolean isStrictAtZero() {
    return problem.isStrict() && problem.alpha().signum() == 0;
  }

  /// Returns every row by which a term may value `goods`.
  private List<Valuation> getValuations(Goods goods) {
    List<Valuation> byLeaf = getLeafUtilities(goods);
    return byLeaf.isEmpty() ? List.of(getMaxValues(goods)) : byLeaf;
  }

  /// Returns the row of each leaf of the holder if `goods` are received; empty if they are
  /// estimated.
  private List<Valuation> getLeafUtilities(Goods goods) {
    return goods instanceof Goods.Received(int holder)
        ? Arrays.stream(tree.leaves(holder)).mapToObj(instance::utilities).toList()
        : List.of();
  }

  /// Returns, by good, the maximum value that it can have among `goods`.
  private Valuation getMaxValues(Goods goods) {
    return switch (goods) {
      case Goods.Received(int holder) ->
          estimates.get(instance.direction().getHighestEstimate(), holder);
      case Goods.Estimated(var estimate, int judge, _, _) -> estimates.get(estimate, judge);
      case Goods.MaximinShare share -> throw DecisionProblem.createUnexpectedShareException(share);
    };
  }

  private Term scaleTerm(Amount.Term term, BigFraction scale, boolean roundUp) {
    Goods goods = term.goods();
    BigFraction factor = term.factor(tree).multiply(scale);
    long[][] byLeaf =
        getLeafUtilities(goods).stream()
            .map(row -> scaleRow(row, factor, roundUp))
            .toArray(long[][]::new);
    return new Term(
        goods.holder(),
        goods instanceof Goods.Estimated estimated ? estimated.except().orElse(-1) : -1,
        term.part(),
        Math.min(term.count(), owners.length),
        byLeaf.length == 1 ? byLeaf[0] : scaleRow(getMaxValues(goods), factor, roundUp),
        byLeaf);
  }

  /// Returns `row` times `factor`, rounded. Throws [TooLargeException] once all rows exceed the
  /// memory limit.
  private long[] scaleRow(Valuation row, BigFraction factor, boolean roundUp) {
    tableEntries += 50 + row.size();
    if (tableEntries > Runtime.getRuntime().maxMemory() / 200) {
      throw new TooLargeException("backtracking cannot hold " + tableEntries + " table entries");
    }
    meter.addSteps(10 + 2 * row.size());
    BigFraction unit = factor.divide(row.denominator());
    long[] values = new long[row.size()];
    for (int goodIndex = 0; goodIndex < values.length; goodIndex++) {
      BigInteger numerator = row.numerator(goodIndex).multiply(unit.getNumerator());
      BigInteger denominator = unit.getDenominator();
      values[goodIndex] =
          (roundUp
                  ? Rationals.ceiling(numerator, denominator)
                  : Rationals.floor(numerator, denominator))
              .longValueExact();
    }
    return values;
  }

  @Override
  public void assign(int goodIndex, int leaf) {
    owners[goodIndex] = leaf;
  }

  @Override
  public void unassign(int goodIndex, int leaf) {
    owners[goodIndex] = UNASSIGNED;
  }

  @Override
  public boolean isConsistent() {
    for (int offset = 0; offset < comparisons.size(); offset++) {
      int index = (lastFailedIndex + offset) % comparisons.size();
      meter.addSteps(1 + owners.length / 8);
      if (!canSatisfy(comparisons.get(index))) {
        lastFailedIndex = index;
        return false;
      }
    }
    return true;
  }

  /// Returns whether one of `alternatives` can hold after the remaining goods are assigned.
  private boolean canSatisfy(List<ScaledInequality> alternatives) {
    for (ScaledInequality sides : alternatives) {
      long right = sumTerms(sides.right(), false);
      long minLeft = isStrictAtZero() ? 1 : right + (problem.isStrict() ? 1 : 0);
      if (right == 0 || sumTerms(sides.left(), true) >= minLeft) {
        return true;
      }
    }
    return false;
  }

  /// Returns an upper bound on the sum of `terms` if `optimistic`, and otherwise a lower bound.
  private long sumTerms(List<Term> terms, boolean optimistic) {
    long sum = 0;
    for (Term term : terms) {
      sum += term.part() != Amount.Part.LOWEST || optimistic ? evaluateTerm(term, optimistic) : 0;
    }
    return sum;
  }

  /// Returns an upper bound on `term` if `optimistic`, and otherwise a lower bound.
  private long evaluateTerm(Term term, boolean optimistic) {
    int sign = term.part() == Amount.Part.WITHOUT_LOWEST ? -1 : 1;
    long total = 0;
    int extremeCount = 0;
    for (int goodIndex = 0; goodIndex < owners.length; goodIndex++) {
      long value = getGoodValue(term, goodIndex, optimistic);
      if (value >= 0) {
        total += value;
        int rank = extremeCount;
        extremeCount = Math.min(extremeCount + 1, term.count());
        for (; rank > 0 && extremes[rank - 1] < sign * value; rank--) {
          if (rank < extremeCount) {
            extremes[rank] = extremes[rank - 1];
          }
        }
        if (rank < extremeCount) {
          extremes[rank] = sign * value;
        }
      }
    }
    long extremeSum = 0;
    for (int rank = 0; rank < extremeCount; rank++) {
      extremeSum += sign * extremes[rank];
    }
    return term.part().dropsSelected() ? total - extremeSum : extremeSum;
  }

  /// Returns the value of a good in `term`, or -1 if the term does not include it. An unassigned
  /// good is included if `optimistic`.
  private long getGoodValue(Term term, int goodIndex, boolean optimistic) {
    int owner = owners[goodIndex];
    boolean received = term.leafValues().length > 0;
    if (owner == UNASSIGNED) {
      boolean isAlwaysIncluded = term.holder() == Hierarchy.ROOT && term.except() < 0 && !received;
      return optimistic || isAlwaysIncluded ? term.values()[goodIndex] : -1;
    }
    if ((term.holder() != Hierarchy.ROOT && !tree.contains(term.holder(), owner))
        || (term.except() >= 0 && tree.contains(term.except(), owner))) {
      return -1;
    }
    if (!received) {
      return term.values()[goodIndex];
    }
    return owner == Allocation.NOBODY
        ? 0
        : term.leafValues()[tree.leafIndex(owner) - tree.leafIndex(term.holder())][goodIndex];
  }
}
