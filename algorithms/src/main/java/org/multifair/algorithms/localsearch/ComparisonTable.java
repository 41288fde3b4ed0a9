package org.multifair.algorithms.localsearch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Estimate;
import org.multifair.model.Estimator;
import org.multifair.model.Goods;

/// The general cost table: one row per [Comparison], evaluated term by term.
final class ComparisonTable extends CostTable {
  private record Term(GoodsAggregate aggregate, Amount.Part part, int count, double factor) {}

  /// An inequality "own ≥ α × required", with the factor that converts its gap to mean item values.
  @SuppressWarnings("ArrayRecordComponent")
  private record Alternative(Term[] ownTerms, Term[] requiredTerms, double scale) {}

  /// The aggregates that depend on one node, and the rows that read them.
  private static final class Dependents {
    final Set<GoodsAggregate> aggregates = new LinkedHashSet<>();
    int[] rows = new int[2];
    int rowCount;

    void addReader(GoodsAggregate aggregate, int row) {
      aggregates.add(aggregate);
      if (rowCount == 0 || rows[rowCount - 1] != row) {
        rows = rowCount == rows.length ? Arrays.copyOf(rows, 2 * rowCount) : rows;
        rows[rowCount++] = row;
      }
    }
  }

  private final List<Comparison> comparisons;
  private final Alternative[][] alternatives;
  private final Dependents[] bundleDependents;
  private final Dependents[] valueDependents;
  private final Map<Goods, GoodsAggregate> aggregates = new HashMap<>();
  private final Map<Estimator, double[][]> estimateCache = new HashMap<>();

  /// Per row, the `currentStamp` of its last visit, so that a pass visits it only once.
  private final long[] visitStamps;

  private long currentStamp;
  private final List<Dependents> staleDependents = new ArrayList<>();

  ComparisonTable(MutableAllocation allocation, List<Comparison> comparisons) {
    super(allocation, selectGuidingEstimate(comparisons), comparisons.size());
    this.comparisons = comparisons;
    estimateCache.put(selectGuidingEstimate(comparisons), estimates);
    bundleDependents =
        Stream.generate(Dependents::new).limit(tree.size()).toArray(Dependents[]::new);
    valueDependents =
        Stream.generate(Dependents::new).limit(tree.size()).toArray(Dependents[]::new);
    visitStamps = new long[comparisons.size()];
    alternatives = new Alternative[comparisons.size()][];
    double[] meanItemValues =
        IntStream.range(0, tree.size()).mapToDouble(this::computeMeanItemValue).toArray();
    Arrays.setAll(
        alternatives,
        row ->
            comparisons.get(row).alternatives().stream()
                .map(inequality ->
                    compileInequality(inequality, row, meanItemValues[getEnvier(row)]))
                .toArray(Alternative[]::new));
    aggregates.values().forEach(GoodsAggregate::recompute);
  }

  /// Returns the first basic estimate that `comparisons` use, by which the search samples its
  /// moves.
  private static Estimate selectGuidingEstimate(List<Comparison> comparisons) {
    return comparisons.stream()
        .flatMap(comparison -> comparison.alternatives().getFirst().streamTerms())
        .flatMap(term ->
            switch (term.goods()) {
              case Goods.Received _ -> Stream.<Estimate>empty();
              case Goods.Estimated estimated -> estimated.estimate().factors().keySet().stream();
              case Goods.MaximinShare share -> throw createShareException(share);
            })
        .findFirst()
        .orElse(Estimate.AGNO);
  }

  private Alternative compileInequality(
      Comparison.Inequality inequality, int row, double meanItemValue) {
    Term[] ownTerms = compileTerms(inequality.own(), row);
    double unit = ownTerms.length == 0 ? meanItemValue : meanItemValue * ownTerms[0].factor();
    return new Alternative(ownTerms, compileTerms(inequality.due(), row), 1 / unit);
  }

  /// Returns the terms of `amount`, and registers `row` as a dependent of the nodes that they read.
  private Term[] compileTerms(Amount amount, int row) {
    List<Term> terms = new ArrayList<>();
    for (Amount.Term term : amount.terms()) {
      GoodsAggregate aggregate = aggregates.computeIfAbsent(term.goods(), this::createAggregate);
      aggregate.ensureCapacity(term);
      (aggregate.isReceived() ? valueDependents : bundleDependents)
          [aggregate.holder].addReader(aggregate, row);
      if (aggregate.excludedNode >= 0) {
        bundleDependents[aggregate.excludedNode].addReader(aggregate, row);
      }
      terms.add(new Term(aggregate, term.part(), term.count(), term.factor(tree).doubleValue()));
    }
    return terms.toArray(new Term[0]);
  }

  private GoodsAggregate createAggregate(Goods goods) {
    return switch (goods) {
      case Goods.Received(int holder) ->
          new GoodsAggregate(holder, -1, null, estimates, allocation);
      case Goods.Estimated(Estimator estimate, int judge, int holder, OptionalInt except) -> {
        double[][] byNode =
            estimateCache.computeIfAbsent(
                estimate, _ -> computeEstimates(allocation.getInstance(), estimate));
        yield new GoodsAggregate(holder, except.orElse(-1), byNode[judge], estimates, allocation);
      }
      case Goods.MaximinShare share -> throw createShareException(share);
    };
  }

  private static IllegalArgumentException createShareException(Goods.MaximinShare share) {
    return new IllegalArgumentException(
        "comparisons must have no maximin share, but had " + share + "; replace it by a bound");
  }

  @Override
  int getEnvier(int row) {
    return comparisons.get(row).envier();
  }

  @Override
  int getRival(int row) {
    return comparisons.get(row).rival();
  }

  @Override
  double computeGap(int row) {
    return computeGapAfter(row, null);
  }

  /// Returns the minimum gap over the alternatives of `row`, after `exchange` if that is not null.
  /// The gap is -1 if an alternative requires nothing.
  private double computeGapAfter(int row, @Nullable Exchange exchange) {
    double gap = Double.POSITIVE_INFINITY;
    for (Alternative alternative : alternatives[row]) {
      double requiredValue = sumTerms(alternative.requiredTerms(), exchange);
      if (requiredValue == 0) {
        return -1;
      }
      double ownValue = sumTerms(alternative.ownTerms(), exchange);
      gap =
          Math.min(
              gap,
              (requiredValue * (1 - RELATIVE_TOLERANCE) - ownValue * inverseTargetAlpha)
                  * alternative.scale());
    }
    return gap;
  }

  private static double sumTerms(Term[] terms, @Nullable Exchange exchange) {
    double sum = 0;
    for (Term term : terms) {
      sum += term.factor() * term.aggregate().evaluatePart(term.part(), term.count(), exchange);
    }
    return sum;
  }

  @Override
  double computeAlpha(int row) {
    double alpha = 0;
    for (Alternative alternative : alternatives[row]) {
      double ownValue = sumTerms(alternative.ownTerms(), null);
      alpha = Math.max(alpha, ownValue / sumTerms(alternative.requiredTerms(), null));
    }
    return alpha;
  }

  @Override
  double computeCostDelta(Exchange exchange) {
    int giver = exchange.giver();
    int taker = exchange.taker();
    currentStamp++;
    double delta = 0;
    for (int node = giver; !tree.contains(node, taker); node = tree.parent(node)) {
      delta +=
          computeDependentsDelta(bundleDependents[node], exchange)
              + computeDependentsDelta(valueDependents[node], exchange);
    }
    for (int node = taker; node >= 0; node = tree.parent(node)) {
      delta +=
          tree.contains(node, giver) ? 0 : computeDependentsDelta(bundleDependents[node], exchange);
      delta += computeDependentsDelta(valueDependents[node], exchange);
    }
    return delta;
  }

  /// Returns the cost change of the rows of `dependents` that this pass has not yet visited.
  private double computeDependentsDelta(Dependents dependents, Exchange exchange) {
    double delta = 0;
    for (int index = 0; index < dependents.rowCount; index++) {
      int row = dependents.rows[index];
      if (visitStamps[row] != currentStamp) {
        visitStamps[row] = currentStamp;
        delta += computeRowCostDelta(row, computeGapAfter(row, exchange));
      }
    }
    return delta;
  }

  @Override
  void updateNode(int node, boolean bundleChanged) {
    staleDependents.add(valueDependents[node]);
    if (bundleChanged) {
      staleDependents.add(bundleDependents[node]);
    }
  }

  /// Applies `exchange`. A row may read several aggregates, so all are recomputed before any row.
  @Override
  void applyExchange(Exchange exchange) {
    super.applyExchange(exchange);
    staleDependents.forEach(dependents -> dependents.aggregates.forEach(GoodsAggregate::recompute));
    currentStamp++;
    for (Dependents dependents : staleDependents) {
      for (int index = 0; index < dependents.rowCount; index++) {
        int row = dependents.rows[index];
        if (visitStamps[row] != currentStamp) {
          visitStamps[row] = currentStamp;
          refreshRow(row);
        }
      }
    }
    staleDependents.clear();
  }
}
