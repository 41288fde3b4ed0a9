package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.multifair.model.Goods;
import org.multifair.model.Valuation;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;

/// Encodes the value of the highest or lowest few of some [Goods], from their counts per distinct
/// value. Each encoding is one-sided: the sum can reach the true value but not cross it, which is
/// all that an inequality needs.
final class RankedGoods {
  /// The goods of one value: a sum that counts them, and its maximum.
  private static final class Level {
    final List<Row.Term> count = new ArrayList<>();
    int maxCount;
  }

  private final LinearModel model;
  private final NavigableMap<BigInteger, Level> levels = new TreeMap<>();

  private RankedGoods(CountEncoding counts) {
    model = counts.model;
  }

  static RankedGoods of(Goods goods, CountEncoding counts) {
    return switch (goods) {
      case Goods.Received received -> of(received, counts);
      case Goods.Estimated estimated -> of(estimated, counts);
      case Goods.MaximinShare share -> throw DecisionProblem.createUnexpectedShareException(share);
    };
  }

  /// Groups `goods` by their estimate times the judge's denominator.
  private static RankedGoods of(Goods.Estimated goods, CountEncoding counts) {
    RankedGoods ranked = new RankedGoods(counts);
    Valuation row = counts.kinds.getEstimates(goods.estimate(), goods.judge());
    for (int kindIndex = 0; kindIndex < row.size(); kindIndex++) {
      ranked.addToLevel(
          row.numerator(kindIndex), counts.getBundleVariable(goods.holder(), kindIndex), 1);
      if (goods.except().isPresent()) {
        ranked.addToLevel(
            row.numerator(kindIndex),
            counts.getCountVariable(goods.except().getAsInt(), kindIndex),
            -1);
      }
    }
    return ranked;
  }

  /// Groups `goods` by their utility times the holder's common denominator.
  private static RankedGoods of(Goods.Received goods, CountEncoding counts) {
    RankedGoods ranked = new RankedGoods(counts);
    KindTable kinds = counts.kinds;
    BigInteger scale = kinds.getDenominator(goods.holder());
    for (int kindIndex = 0; kindIndex < kinds.size(); kindIndex++) {
      for (int leaf : counts.tree.leaves(goods.holder())) {
        Valuation row = kinds.getUtilities(leaf);
        BigInteger value = row.numerator(kindIndex).multiply(scale.divide(row.denominator()));
        ranked.addToLevel(value, counts.getCountVariable(leaf, kindIndex), 1);
      }
      if (counts.getBundleVariable(goods.holder(), kindIndex)
          != counts.getCountVariable(goods.holder(), kindIndex)) {
        ranked.addToLevel(BigInteger.ZERO, counts.getBundleVariable(goods.holder(), kindIndex), 1);
        ranked.addToLevel(BigInteger.ZERO, counts.getCountVariable(goods.holder(), kindIndex), -1);
      }
    }
    return ranked;
  }

  private void addToLevel(BigInteger value, int variable, int sign) {
    Level level = levels.computeIfAbsent(value, _ -> new Level());
    level.count.add(Row.Term.of(variable, sign));
    level.maxCount += sign > 0 ? model.getVariables().get(variable).upperBound() : 0;
  }

  /// Returns terms for the value of the `count` highest goods if `fromTop`, or else of the lowest.
  /// Their sum is at most that value if `atMost`, and otherwise at least.
  List<Row.Term> encodeExtremes(boolean fromTop, int count, boolean atMost) {
    if (levels.isEmpty() || count == 0) {
      return List.of();
    }
    if (fromTop) {
      return atMost ? boundHighestFromBelow(count) : boundHighestFromAbove(count);
    }
    return boundLowest(count, atMost);
  }

  /// Returns terms that sum to at most the `count` highest goods, by selecting up to `count`
  /// present ones.
  private List<Row.Term> boundHighestFromBelow(int count) {
    List<Row.Term> terms = new ArrayList<>();
    List<Row.Term> totalTerms = new ArrayList<>();
    for (var level : levels.tailMap(BigInteger.ZERO, false).entrySet()) {
      int chosen = addVariable(Math.min(count, level.getValue().maxCount));
      model.addAtLeast(addTerm(level.getValue().count, Row.Term.of(chosen, -1)), 0);
      totalTerms.add(Row.Term.of(chosen, -1));
      terms.add(new Row.Term(chosen, level.getKey()));
    }
    model.addAtLeast(totalTerms, -count);
    return terms;
  }

  /// Returns terms that sum to at least the `count` highest goods: each gap between two levels
  /// counts once per good above it, up to `count` times.
  private List<Row.Term> boundHighestFromAbove(int count) {
    List<Row.Term> terms = new ArrayList<>();
    int above = -1;
    for (var level : levels.tailMap(BigInteger.ZERO, false).descendingMap().entrySet()) {
      above = boundMinimumFromAbove(above, level.getValue(), count);
      BigInteger lower =
          Objects.requireNonNullElse(levels.lowerKey(level.getKey()), BigInteger.ZERO);
      terms.add(new Row.Term(above, level.getKey().subtract(lower)));
    }
    return terms;
  }

  /// Returns terms for the `count` lowest goods: each counts at the highest level, minus each gap
  /// that it lies below.
  private List<Row.Term> boundLowest(int count, boolean atMost) {
    List<Row.Term> terms = new ArrayList<>();
    Level all = new Level();
    int below = -1;
    for (var level : levels.entrySet()) {
      all.count.addAll(level.getValue().count);
      all.maxCount += level.getValue().maxCount;
      BigInteger higher = levels.higherKey(level.getKey());
      if (higher != null) {
        below = boundMinimum(below, level.getValue(), count, !atMost);
        terms.add(new Row.Term(below, level.getKey().subtract(higher)));
      }
    }
    terms.add(new Row.Term(boundMinimum(-1, all, count, atMost), levels.lastKey()));
    return terms;
  }

  /// Returns a variable that is at most (if `atMost`) or at least the minimum of `cap` and of the
  /// count of `level` plus the variable `previous`, which is -1 for none.
  private int boundMinimum(int previous, Level level, int cap, boolean atMost) {
    if (!atMost) {
      return boundMinimumFromAbove(previous, level, cap);
    }
    int capped = addVariable(cap);
    List<Row.Term> sum =
        previous < 0 ? level.count : addTerm(level.count, Row.Term.of(previous, 1));
    model.addAtLeast(addTerm(sum, Row.Term.of(capped, -1)), 0);
    return capped;
  }

  private int boundMinimumFromAbove(int previous, Level level, int cap) {
    int capped = addVariable(cap);
    List<Row.Term> negated = level.count.stream().map(Row.Term::negate).toList();
    if (previous >= 0) {
      model.addAtLeast(List.of(Row.Term.of(capped, 1), Row.Term.of(previous, -1)), 0);
    }
    if (cap == 1) {
      model.addAtLeast(addTerm(negated, Row.Term.of(capped, level.maxCount)), 0);
      return capped;
    }
    int isFull = addVariable(1);
    model.addAtLeast(List.of(Row.Term.of(capped, 1), Row.Term.of(isFull, -cap)), 0);
    List<Row.Term> rest =
        addTerm(addTerm(negated, Row.Term.of(capped, 1)), Row.Term.of(isFull, level.maxCount));
    model.addAtLeast(previous < 0 ? rest : addTerm(rest, Row.Term.of(previous, -1)), 0);
    return capped;
  }

  private int addVariable(int upperBound) {
    return model.addVariable("drop" + model.getVariables().size(), 0, upperBound);
  }

  private static List<Row.Term> addTerm(List<Row.Term> sum, Row.Term term) {
    List<Row.Term> extended = new ArrayList<>(sum);
    extended.add(term);
    return Row.mergeTerms(extended);
  }
}
