package org.multifair.solver.internal.problem;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.EstimateTable;
import org.multifair.model.Estimator;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;
import org.multifair.model.limits.ItemKinds;

/// An instance indexed by kind: a class of goods that no row and no limit distinguishes.
public final class KindTable {
  private final Instance instance;
  private final List<int[]> goodsByKind;
  private final Instance representatives;
  private final Budget budget;
  private final EstimateTable estimates;
  private final Map<Integer, BigInteger> denominators = new HashMap<>();
  private @Nullable List<LimitSide> limitSides;

  /// Groups the goods of `instance`. Throws [TooLargeException] if nodes times kinds is too large.
  public KindTable(Instance instance, Budget budget) {
    this.instance = instance;
    this.budget = budget;
    goodsByKind = ItemKinds.of(instance, budget.cancellationToken());
    TooLargeException.checkTermCount(3L * instance.hierarchy().size() * goodsByKind.size());
    int[] firstGoods = goodsByKind.stream().mapToInt(goods -> goods[0]).toArray();
    representatives = instance.selectGoods(firstGoods);
    estimates = new EstimateTable(representatives, budget.cancellationToken());
  }

  public int size() {
    return goodsByKind.size();
  }

  /// Returns the indices of the goods of a kind, in ascending order.
  public int[] getGoods(int kindIndex) {
    return goodsByKind.get(kindIndex).clone();
  }

  public int getCopies(int kindIndex) {
    return goodsByKind.get(kindIndex).length;
  }

  /// Returns the name of the kind's first item.
  public String getName(int kindIndex) {
    return instance.items().get(goodsByKind.get(kindIndex)[0]);
  }

  /// One bound of a limit: the goods of `kinds`, weighted by `credits`, total at most `amount` if
  /// `upper`, and otherwise at least `amount`.
  @SuppressWarnings("ArrayRecordComponent")
  public record LimitSide(Limit limit, int[] kinds, int[] credits, boolean upper, int amount) {
    /// Returns the implied bound on the number of such goods in a bundle.
    public int getGoodCountBound() {
      IntStream creditStream = Arrays.stream(credits);
      return upper
          ? amount / creditStream.min().orElse(1)
          : -Math.floorDiv(-amount, creditStream.max().orElse(1));
    }
  }

  /// Returns the upper and lower bounds of the instance's limits, indexed by kind.
  public List<LimitSide> getLimitSides() {
    if (limitSides == null) {
      Map<String, Integer> kindByName = new HashMap<>();
      IntStream.range(0, size())
          .forEach(kindIndex -> kindByName.put(getName(kindIndex), kindIndex));
      List<LimitSide> sides = new ArrayList<>();
      for (Limit limit : instance.limits()) {
        budget.throwIfCancelled();
        Set<String> items = Objects.requireNonNullElse(limit.items(), kindByName.keySet());
        int[] kinds =
            items.stream()
                .filter(kindByName::containsKey)
                .mapToInt(kindByName::get)
                .sorted()
                .toArray();
        int[] credits =
            Arrays.stream(kinds).map(kindIndex -> limit.credits(getName(kindIndex))).toArray();
        if (limit.atMost() < Integer.MAX_VALUE) {
          sides.add(new LimitSide(limit, kinds, credits, true, limit.atMost()));
        }
        if (limit.atLeast() > 0) {
          sides.add(new LimitSide(limit, kinds, credits, false, limit.atLeast()));
        }
      }
      limitSides = sides;
    }
    return limitSides;
  }

  /// Returns the utilities of node `leaf`, indexed by kind.
  public Valuation getUtilities(int leaf) {
    return representatives.utilities(leaf);
  }

  /// Returns the estimates of `node`, indexed by kind.
  public Valuation getEstimates(Estimator estimate, int node) {
    return estimates.get(estimate, node);
  }

  /// Returns the highest utility or cost of each kind among the leaves of `node`.
  public Valuation getMaxUtilities(int node) {
    return getEstimates(instance.direction().getHighestEstimate(), node);
  }

  /// Returns [Instance#commonDenominator], cached.
  public BigInteger getDenominator(int node) {
    return denominators.computeIfAbsent(node, instance::commonDenominator);
  }

  /// Returns the numerator of the value of all goods under `row`, which is indexed by kind.
  public BigInteger sumNumerators(Valuation row) {
    BigInteger total = BigInteger.ZERO;
    for (int kindIndex = 0; kindIndex < size(); kindIndex++) {
      total =
          total.add(row.numerator(kindIndex).multiply(BigInteger.valueOf(getCopies(kindIndex))));
    }
    return total;
  }
}
