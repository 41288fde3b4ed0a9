package org.multifair.solver.internal.branchandcut.rules;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Estimator;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;

/// Utilities and estimates by kind, scaled to longs and rounded in both directions.
public final class ScaledValueTable {
  /// One node's values by kind, times `scale`.
  ///
  /// @param ceilings rounded up, so 0 only if the value is 0
  /// @param ranked the kinds with a positive value, in descending order of value
  /// @param ascending all kinds, in ascending order of value
  /// @param denominator the denominator of the exact values
  @SuppressWarnings("ArrayRecordComponent")
  public record Row(
      long[] ceilings,
      long[] floors,
      double[] approximate,
      int[] ranked,
      int[] ascending,
      BigFraction scale,
      BigInteger denominator) {}

  final CountVariables variables;

  /// The scale of all utilities.
  public final BigFraction scale;

  private final Function<Valuation, BigFraction> estimateScale;
  private final Map<Estimator, @Nullable Row[]> estimateRows = new HashMap<>();
  private final Map<Integer, Row> receivedRows = new HashMap<>();

  /// By owner; all 0 for the pool of unallocated goods.
  private final Row[] utilities;

  private ScaledValueTable(
      CountVariables variables, BigFraction scale, Function<Valuation, BigFraction> estimateScale) {
    this.variables = variables;
    this.scale = scale;
    this.estimateScale = estimateScale;
    utilities = new Row[variables.ownerCount];
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      int leaf = variables.getNode(owner);
      Valuation exact =
          leaf == Allocation.NOBODY
              ? Valuation.of(new long[variables.kindCount])
              : variables.kinds.getUtilities(leaf);
      utilities[owner] = createRow(exact, scale);
    }
  }

  /// Returns the table for cuts: one power-of-two scale, one bit below [Cut#getBitsPerGood].
  public static ScaledValueTable ofFixedPoint(CountVariables variables, DecisionProblem problem) {
    BigFraction maxValue =
        Stream.concat(
                Stream.of(variables.kinds.getMaxUtilities(Hierarchy.ROOT)),
                streamOtherEstimates(variables, problem))
            .map(ScaledValueTable::findMaxValue)
            .max(Comparator.naturalOrder())
            .orElseThrow();
    BigFraction scale =
        BigFraction.of(2).pow(Cut.getBitsPerGood(variables) - 1 - Rationals.log2Ceiling(maxValue));
    return new ScaledValueTable(variables, scale, _ -> scale);
  }

  /// Returns the own and mixed estimates that `problem` reads, which may exceed every utility.
  private static Stream<Valuation> streamOtherEstimates(
      CountVariables variables, DecisionProblem problem) {
    return IntStream.range(1, variables.tree.size())
        .boxed()
        .flatMap(node ->
            problem.getComparisons(node).stream()
                .flatMap(Comparison::streamTerms)
                .map(Amount.Term::goods)
                .flatMap(goods ->
                    goods instanceof Goods.Estimated(var estimate, int judge, _, _)
                            && !Estimate.FROM_LEAVES.contains(estimate)
                        ? Stream.of(Map.entry(estimate, judge))
                        : Stream.empty())
                .distinct())
        .map(entry -> variables.kinds.getEstimates(entry.getKey(), entry.getValue()));
  }

  /// Returns the table for size propagation, which must detect ties: exact unless too long.
  static ScaledValueTable ofIntegers(CountVariables variables) {
    KindTable kinds = variables.kinds;
    BigFraction unit = BigFraction.ZERO;
    for (int leaf : variables.tree.leaves()) {
      unit = Rationals.gcd(unit, computeGcd(kinds.getUtilities(leaf)));
    }
    int bits = Cut.getBitsPerGood(variables);
    return new ScaledValueTable(
        variables,
        chooseScale(unit, kinds.getMaxUtilities(Hierarchy.ROOT), bits),
        row -> chooseScale(computeGcd(row), row, bits));
  }

  private static BigFraction computeGcd(Valuation row) {
    BigInteger divisor = BigInteger.ZERO;
    for (int kindIndex = 0;
        kindIndex < row.size() && !divisor.equals(BigInteger.ONE);
        kindIndex++) {
      divisor = divisor.gcd(row.numerator(kindIndex));
    }
    return BigFraction.of(divisor, row.denominator());
  }

  /// Returns the scale that makes `unit` 1, reduced if a value of `row` would exceed 2^`bits`.
  private static BigFraction chooseScale(BigFraction unit, Valuation row, int bits) {
    BigFraction exact = unit.signum() == 0 ? BigFraction.ONE : unit.reciprocal();
    int excessBits = Rationals.log2Ceiling(findMaxValue(row).multiply(exact)) - bits;
    return exact.divide(BigInteger.ONE.shiftLeft(Math.max(0, excessBits)));
  }

  private static BigFraction findMaxValue(Valuation row) {
    int[] all = IntStream.range(0, row.size()).toArray();
    return all.length == 0 ? BigFraction.ZERO : row.get(row.positionOfBest(all, all.length));
  }

  /// Returns the binary logarithm of the scale of [#ofFixedPoint].
  public int getExponent() {
    return Rationals.log2Ceiling(scale);
  }

  public Row getUtilities(int owner) {
    return utilities[owner];
  }

  /// Returns the utilities of `owner`, or its negated costs, rounded up.
  long[] getSignedValues(int owner) {
    return variables.instance.direction() == Direction.GOODS
        ? utilities[owner].ceilings()
        : Arrays.stream(utilities[owner].floors()).map(cost -> -cost).toArray();
  }

  /// Returns the utilities of the owners below `holder` as one row, indexed by column from its
  /// first.
  Row getReceivedValues(int holder) {
    return receivedRows.computeIfAbsent(holder, this::createReceivedRow);
  }

  private Row createReceivedRow(int holder) {
    int first = variables.indexOf(variables.firstOwner[holder], 0);
    int size = variables.indexOf(variables.endOwner[holder], 0) - first;
    long[] ceilings = new long[size];
    long[] floors = new long[size];
    for (int owner = variables.firstOwner[holder]; owner < variables.endOwner[holder]; owner++) {
      int offset = variables.indexOf(owner, 0) - first;
      System.arraycopy(utilities[owner].ceilings(), 0, ceilings, offset, variables.kindCount);
      System.arraycopy(utilities[owner].floors(), 0, floors, offset, variables.kindCount);
    }
    int[] ascending =
        IntStream.range(0, size)
            .filter(index -> variables.kindOf(index) < variables.kindCount)
            .boxed()
            .sorted(Comparator.comparingLong(index -> ceilings[index]))
            .mapToInt(Integer::intValue)
            .toArray();
    int[] ranked =
        IntStream.range(0, ascending.length)
            .map(rank -> ascending[ascending.length - 1 - rank])
            .filter(index -> ceilings[index] > 0)
            .toArray();
    variables.meter.addWork(200L * size);
    return new Row(
        ceilings,
        floors,
        Arrays.stream(ceilings).asDoubleStream().toArray(),
        ranked,
        ascending,
        scale,
        variables.kinds.getDenominator(variables.getNode(holder)));
  }

  /// Returns the scaled estimates of the node `judge`, which are cached.
  Row getEstimates(Estimator estimate, int judge) {
    if (estimate instanceof Estimate && variables.tree.isLeaf(judge)) {
      return utilities[variables.getHolder(judge)];
    }
    @Nullable Row[] cache =
        estimateRows.computeIfAbsent(estimate, _ -> new Row[variables.tree.size()]);
    Row row = cache[judge];
    if (row == null) {
      Valuation exact = variables.kinds.getEstimates(estimate, judge);
      row = createRow(exact, estimateScale.apply(exact));
      cache[judge] = row;
    }
    return row;
  }

  private Row createRow(Valuation exact, BigFraction rowScale) {
    int kindCount = variables.kindCount;
    long[] ceilings = new long[kindCount];
    long[] floors = new long[kindCount];
    double[] approximate = new double[kindCount];
    int[] descending = exact.ranking();
    int[] ascending = new int[kindCount];
    int positiveCount = 0;
    BigFraction unit = rowScale.divide(exact.denominator());
    for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
      BigInteger[] division =
          exact
              .numerator(kindIndex)
              .multiply(unit.getNumerator())
              .divideAndRemainder(unit.getDenominator());
      floors[kindIndex] = division[0].longValueExact();
      ceilings[kindIndex] = floors[kindIndex] + Math.abs(division[1].signum());
      approximate[kindIndex] = (double) ceilings[kindIndex];
      ascending[kindIndex] = descending[kindCount - 1 - kindIndex];
      positiveCount += ceilings[kindIndex] > 0 ? 1 : 0;
    }
    variables.meter.addWork(300L * kindCount);
    int[] ranked = Arrays.copyOf(descending, positiveCount);
    return new Row(ceilings, floors, approximate, ranked, ascending, rowScale, exact.denominator());
  }
}
