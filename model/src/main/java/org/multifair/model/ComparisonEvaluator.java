package org.multifair.model;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.internal.partition.MaximinPartition;
import org.multifair.model.internal.storage.CopyTable;

/// Evaluates arbitrary comparisons on one allocation exactly, caching estimates and bundle values.
final class ComparisonEvaluator {
  private final Allocation allocation;

  private final Instance instance;
  private final Hierarchy tree;
  private final EstimateTable estimates;
  private final Map<Integer, BigFraction> valueCache = new HashMap<>();

  /// Per node, its number of copies of each distinct item.
  private final Map<Integer, int[]> copyCountCache = new HashMap<>();

  private long @Nullable [] unallocatedKeys;

  /// A list of entries in ascending order of good.
  ///
  /// @param copyCounts the number of copies in each entry; null for one each
  /// @param positions each entry's index in `valuation`
  @SuppressWarnings("ArrayRecordComponent")
  private record ValuedGoods(
      int[] goodIndices, int @Nullable [] copyCounts, Valuation valuation, int[] positions) {
    int getCopyCount(int i) {
      return copyCounts == null ? 1 : copyCounts[i];
    }
  }

  ComparisonEvaluator(Allocation allocation) {
    this.allocation = allocation;
    instance = allocation.instance();
    tree = instance.hierarchy();
    estimates = new EstimateTable(instance, CancellationToken.NONE);
  }

  /// Evaluates the first alternative of `comparison` with the maximum α.
  Envy evaluate(Comparison comparison) {
    Envy best = evaluateInequality(comparison, comparison.alternatives().getFirst());
    for (int i = 1; i < comparison.alternatives().size(); i++) {
      Envy candidate = evaluateInequality(comparison, comparison.alternatives().get(i));
      best = best.alpha().isAtLeast(candidate.alpha()) ? best : candidate;
    }
    return best;
  }

  /// Evaluates both sides of `inequality`. The result names the first good that `due` drops.
  private Envy evaluateInequality(Comparison comparison, Comparison.Inequality inequality) {
    OptionalInt dropped = OptionalInt.empty();
    for (Amount.Term term : inequality.due().terms()) {
      if (dropped.isEmpty() && term.part().dropsSelected() && term.count() > 0) {
        ValuedGoods goods = resolveGoods(term.goods());
        int[] selected = selectExtremeEntries(goods, term);
        dropped = selected.length == 0 ? dropped : OptionalInt.of(goods.goodIndices()[selected[0]]);
      }
    }
    BigFraction own = evaluateAmount(inequality.own());
    return new Envy(
        comparison.envier(), comparison.rival(), own, evaluateAmount(inequality.due()), dropped);
  }

  private BigFraction evaluateAmount(Amount amount) {
    BigFraction sum = BigFraction.ZERO;
    for (Amount.Term term : amount.terms()) {
      BigFraction value = evaluateUnscaledTerm(term);
      sum = value.signum() == 0 ? sum : sum.add(value.multiply(term.factor(tree)));
    }
    return sum;
  }

  private BigFraction evaluateUnscaledTerm(Amount.Term term) {
    return switch (term.goods()) {
      case Goods.Received(int holder) when term.part().dropsSelected() && term.count() == 0 ->
          valueCache.computeIfAbsent(holder, allocation::value);
      case Goods.Received received -> sumPart(resolveGoods(received), term);
      case Goods.Estimated estimated -> sumPart(resolveGoodsByItem(estimated), term);
      case Goods.MaximinShare share -> computeMaximinShare(share);
    };
  }

  private BigFraction computeMaximinShare(Goods.MaximinShare share) {
    Valuation estimate = estimates.get(share.estimate(), share.judge());
    List<BigInteger> numerators =
        Arrays.stream(allocation.items(share)).mapToObj(estimate::numerator).toList();
    List<BigFraction> weights = share.sharers(tree).mapToObj(tree::weight).toList();
    return new MaximinPartition(numerators, weights, instance.direction() == Direction.CHORES)
        .getShare()
        .divide(estimate.denominator());
  }

  /// Returns the value of the part of `goods` that `term` selects.
  private static BigFraction sumPart(ValuedGoods goods, Amount.Term term) {
    Valuation valuation = goods.valuation;
    int[] positions = goods.positions;
    BigInteger sum = BigInteger.ZERO;
    int remaining = term.count();
    for (int i : selectExtremeEntries(goods, term)) {
      int copies = Math.min(remaining, goods.getCopyCount(i));
      remaining -= copies;
      BigInteger unitValue = valuation.numerator(positions[i]);
      sum = sum.add(unitValue.multiply(BigInteger.valueOf(copies)));
    }
    if (term.part().dropsSelected()) {
      sum = valuation.sumNumerators(positions, goods.copyCounts, 0, positions.length).subtract(sum);
    }
    return BigFraction.of(sum, valuation.denominator());
  }

  /// Returns the indices of the `term.count()` highest or lowest entries of `goods`, the most
  /// extreme first. Ties go to the lower index.
  private static int[] selectExtremeEntries(ValuedGoods goods, Amount.Term term) {
    int[] selected = new int[Math.min(term.count(), goods.goodIndices().length)];
    int sign = term.part().selectsHighest() ? 1 : -1;
    int[] positions = goods.positions();
    for (int i = 0; i < positions.length && selected.length > 0; i++) {
      int rank = Math.min(i, selected.length);
      while (rank > 0
          && sign * goods.valuation.compare(positions[i], positions[selected[rank - 1]]) > 0) {
        if (rank < selected.length) {
          selected[rank] = selected[rank - 1];
        }
        rank--;
      }
      if (rank < selected.length) {
        selected[rank] = i;
      }
    }
    return selected;
  }

  /// Returns `goods` with their values, with one entry per leaf and item.
  private ValuedGoods resolveGoods(Goods goods) {
    BundleTable table = allocation.table;
    if (table.copyCounts == null) {
      return attachValues(goods, allocation.items(goods), null);
    }
    int excludedNode = allocation.getExcludedNode(goods);
    // A key packs the good index in its high 32 bits and the copy count in its low 32 bits.
    LongStream.Builder keys = LongStream.builder();
    for (int entry = table.getStart(goods.holder());
        entry < table.getEnd(goods.holder());
        entry++) {
      if (excludedNode == Allocation.NOBODY
          || !tree.contains(excludedNode, allocation.owner(table.goodIndices[entry]))) {
        keys.add((long) table.goodIndices[entry] << Integer.SIZE | table.getCopyCount(entry));
      }
    }
    if (goods.holder() == Hierarchy.ROOT && !allocation.isComplete()) {
      Arrays.stream(getUnallocatedKeys()).forEach(keys);
    }
    long[] sorted = keys.build().sorted().toArray();
    return attachValues(
        goods,
        Arrays.stream(sorted).mapToInt(key -> (int) (key >> Integer.SIZE)).toArray(),
        Arrays.stream(sorted).mapToInt(key -> (int) key).toArray());
  }

  /// Returns one key per item with unallocated copies, packed as in [#resolveGoods].
  private long[] getUnallocatedKeys() {
    if (unallocatedKeys == null) {
      Map<Integer, Long> keysByItem = new HashMap<>();
      for (int goodIndex = 0; goodIndex < instance.itemCount(); goodIndex++) {
        if (allocation.owner(goodIndex) == Allocation.NOBODY) {
          keysByItem.merge(
              instance.firstCopy(goodIndex),
              (long) goodIndex << Integer.SIZE | 1,
              (key, _) -> key + 1);
        }
      }
      unallocatedKeys = keysByItem.values().stream().mapToLong(Long::longValue).toArray();
    }
    return unallocatedKeys;
  }

  private ValuedGoods attachValues(Goods goods, int[] goodIndices, int @Nullable [] counts) {
    return switch (goods) {
      case Goods.Received _ -> {
        Valuation utilities =
            Valuation.of(Arrays.stream(goodIndices).mapToObj(allocation::utility).toList());
        yield new ValuedGoods(
            goodIndices, counts, utilities, IntStream.range(0, goodIndices.length).toArray());
      }
      case Goods.Estimated(Estimator estimate, int judge, _, _) ->
          new ValuedGoods(goodIndices, counts, estimates.get(estimate, judge), goodIndices);
      case Goods.MaximinShare _ ->
          throw new IllegalArgumentException("goods must be a bundle, but was " + goods);
    };
  }

  /// Returns `goods` with one entry per item, since an estimate does not depend on a good's owner.
  private ValuedGoods resolveGoodsByItem(Goods.Estimated goods) {
    CopyTable copyTable = instance.getCopyTable();
    if (copyTable == null || tree.isLeaf(goods.holder())) {
      return resolveGoods(goods);
    }
    int[] counts =
        copyCountCache
            .computeIfAbsent(goods.holder(), node -> countCopies(node, copyTable))
            .clone();
    int excludedNode = allocation.getExcludedNode(goods);
    if (excludedNode != Allocation.NOBODY) {
      int[] excludedCounts = countCopies(excludedNode, copyTable);
      Arrays.setAll(counts, itemIndex -> counts[itemIndex] - excludedCounts[itemIndex]);
    }
    int[] heldItems =
        IntStream.range(0, counts.length).filter(itemIndex -> counts[itemIndex] > 0).toArray();
    return attachValues(
        goods,
        Arrays.stream(heldItems).map(copyTable::getFirstGood).toArray(),
        Arrays.stream(heldItems).map(itemIndex -> counts[itemIndex]).toArray());
  }

  /// Returns the copies of each item in the bundle of `node`; the root has all of them.
  private int[] countCopies(int node, CopyTable copyTable) {
    int[] counts = new int[copyTable.getItemCount()];
    BundleTable table = allocation.table;
    if (node == Hierarchy.ROOT) {
      Arrays.setAll(counts, copyTable::getCopyCount);
      return counts;
    }
    for (int entry = table.getStart(node); entry < table.getEnd(node); entry++) {
      counts[table.itemIndices[entry]] += table.getCopyCount(entry);
    }
    return counts;
  }
}
