package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Relaxation;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;
import org.multifair.model.maximin.MaximinShareBounds;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.ParetoCuts;

/// Encodes comparisons and Pareto cuts as linear rows over a [CountEncoding]. The rows are exact,
/// with coefficients of any length; [RowFitter] fits them to a backend.
final class Encoding {
  private final DecisionProblem problem;
  private final CountEncoding counts;
  private final KindTable kinds;
  private final LinearModel model;
  private final Map<ParetoCuts.Holding, Integer> indicators = new HashMap<>();

  /// An amount as `unit` times an integer sum of `terms`, whose true value is at most `maxValue`.
  private record Sum(List<Row.Term> terms, BigFraction unit, BigInteger maxValue) {}

  Encoding(DecisionProblem problem, CountEncoding counts) {
    this.problem = problem;
    this.counts = counts;
    kinds = counts.kinds;
    model = counts.model;
  }

  /// Returns rows that are satisfiable in their new variables iff `comparison` holds.
  List<Row> encodeComparison(Comparison comparison) {
    return encodeAlternatives(comparison, this::encodeTerm);
  }

  /// Returns rows that `comparison`, which has maximin shares, implies, and that are exact at
  /// `allocation`.
  List<Row> encodeSharesAt(Allocation allocation, Comparison comparison) {
    return encodeAlternatives(
        comparison,
        (term, atMost) ->
            term.goods() instanceof Goods.MaximinShare share
                ? boundShareAt(allocation, share, term.factor(problem.getTree()), atMost)
                : encodeTerm(term, atMost));
  }

  /// Encodes the disjunction of the alternatives; `termEncoder` has the parameters of
  /// [#encodeTerm].
  private List<Row> encodeAlternatives(
      Comparison comparison, BiFunction<Amount.Term, Boolean, Sum> termEncoder) {
    return encodeDisjunction(
        comparison.alternatives().stream()
            .map(inequality ->
                createRow(
                    encodeAmount(inequality.own(), term -> termEncoder.apply(term, true)),
                    encodeAmount(inequality.due(), term -> termEncoder.apply(term, false))))
            .toList());
  }

  /// Returns `left ≥ c · right` in integers. As `right` is bounded, c can be rounded up to a
  /// fraction with no larger denominator, which also turns a strict inequality into a weak one.
  private Row createRow(Sum left, Sum right) {
    BigFraction exact = problem.alpha().multiply(right.unit()).divide(left.unit());
    BigFraction factor =
        Farey.ceiling(exact, problem.isStrict(), right.maxValue().max(BigInteger.ONE));
    List<Row.Term> terms = new ArrayList<>();
    left.terms().forEach(term -> terms.add(term.times(factor.getDenominator())));
    right.terms().forEach(term -> terms.add(term.times(factor.getNumerator().negate())));
    return new Row(Row.mergeTerms(terms), BigInteger.ZERO).reduce();
  }

  private static Sum encodeAmount(Amount amount, Function<Amount.Term, Sum> termEncoder) {
    return addSums(amount.terms().stream().map(termEncoder).toList());
  }

  /// Returns the total of `parts`, in the GCD of their units.
  private static Sum addSums(List<Sum> parts) {
    if (parts.size() == 1) {
      return parts.getFirst();
    }
    BigFraction unit = parts.stream().map(Sum::unit).reduce(Rationals::gcd).orElse(BigFraction.ONE);
    List<Row.Term> terms = new ArrayList<>();
    BigInteger maxValue = BigInteger.ZERO;
    for (Sum part : parts) {
      BigInteger multiplier = part.unit().divide(unit).getNumerator();
      part.terms().forEach(term -> terms.add(term.times(multiplier)));
      maxValue = maxValue.add(part.maxValue().multiply(multiplier));
    }
    return new Sum(terms, unit, maxValue);
  }

  /// Returns the share in `allocation`, plus its maximum gain for each kind whose count rises if
  /// `isLeft`, or else minus its maximum loss for each kind whose count drops.
  private Sum boundShareAt(
      Allocation allocation, Goods.MaximinShare share, BigFraction factor, boolean isLeft) {
    Hierarchy tree = problem.getTree();
    Valuation estimate = share.estimate().of(problem.instance(), share.judge());
    BigFraction exact = MaximinShareBounds.computeExactShare(allocation, share);

    BigFraction minWeight =
        share.sharers(tree).mapToObj(tree::weight).min(Comparator.naturalOrder()).orElseThrow();
    int one = model.addVariable("one" + model.getVariables().size(), 1, 1);
    List<Sum> parts = new ArrayList<>();
    if (exact.signum() > 0) {
      parts.add(new Sum(List.of(Row.Term.of(one, 1)), exact.multiply(factor), BigInteger.ONE));
    }
    int[] holders = share.holders().toArray();
    for (int kindIndex = 0;
        kindIndex < kinds.size() && share.holder() != Hierarchy.ROOT;
        kindIndex++) {
      int[] goods = kinds.getGoods(kindIndex);
      int count =
          (int)
              Arrays.stream(goods)
                  .map(allocation::owner)
                  .filter(
                      leaf -> Arrays.stream(holders).anyMatch(node -> tree.contains(node, leaf)))
                  .count();
      BigFraction perGood = estimate.get(goods[0]).divide(minWeight);
      BigFraction loss = Collections.min(List.of(exact, perGood.multiply(count)));
      if (isLeft && perGood.signum() > 0 && count < goods.length) {
        int surplus = createSurplus(holders, kindIndex, count);
        parts.add(
            new Sum(
                List.of(Row.Term.of(surplus, 1)),
                perGood.multiply(factor),
                BigInteger.valueOf(goods.length)));
      } else if (!isLeft && loss.signum() > 0) {
        List<Row.Term> deficitTerms =
            List.of(
                Row.Term.of(createIndicator(holders, kindIndex, count), 1), Row.Term.of(one, -1));
        parts.add(new Sum(deficitTerms, loss.multiply(factor), BigInteger.ZERO));
      }
    }
    return addSums(parts);
  }

  /// Returns a sum that can equal `term`, and is at most the term if `atMost`, or else at least.
  private Sum encodeTerm(Amount.Term term, boolean atMost) {
    Sum total =
        switch (term.goods()) {
          case Goods.Received received -> encodeTotal(received);
          case Goods.Estimated estimated -> encodeTotal(estimated);
          case Goods.MaximinShare share ->
              throw DecisionProblem.createUnexpectedShareException(share);
        };
    boolean drops = term.part().dropsSelected();
    List<Row.Term> terms = new ArrayList<>(drops ? total.terms() : List.of());
    int count = Math.min(term.count(), problem.instance().itemCount());
    if (count > 0) {
      RankedGoods.of(term.goods(), counts)
          .encodeExtremes(term.part().selectsHighest(), count, atMost != drops)
          .forEach(part -> terms.add(drops ? part.negate() : part));
    }
    return new Sum(terms, total.unit().multiply(term.factor(problem.getTree())), total.maxValue());
  }

  private Sum encodeTotal(Goods.Received goods) {
    BigInteger scale = kinds.getDenominator(goods.holder());
    Valuation maxUtilities = kinds.getMaxUtilities(goods.holder());
    return new Sum(
        counts.encodeValue(goods.holder(), BigInteger.ONE),
        BigFraction.of(BigInteger.ONE, scale),
        kinds.sumNumerators(maxUtilities).multiply(scale.divide(maxUtilities.denominator())));
  }

  private Sum encodeTotal(Goods.Estimated goods) {
    Valuation row = kinds.getEstimates(goods.estimate(), goods.judge());
    List<Row.Term> terms = new ArrayList<>();
    for (int kindIndex = 0; kindIndex < kinds.size(); kindIndex++) {
      terms.add(
          new Row.Term(
              counts.getBundleVariable(goods.holder(), kindIndex), row.numerator(kindIndex)));
      if (goods.except().isPresent()) {
        int excluded = counts.getCountVariable(goods.except().getAsInt(), kindIndex);
        terms.add(new Row.Term(excluded, row.numerator(kindIndex).negate()));
      }
    }
    return new Sum(
        terms, BigFraction.of(BigInteger.ONE, row.denominator()), kinds.sumNumerators(row));
  }

  /// Returns rows that are satisfiable iff `cut` does not exclude the allocation.
  List<Row> encodeParetoCut(ParetoCuts.Cut cut) {
    return switch (cut) {
      case ParetoCuts.DominatedBy(Allocation dominator) -> {
        // Either some leaf gets more, or the same welfare shows that each leaf gets the same.
        List<Row> alternatives = new ArrayList<>();
        for (int leaf : problem.getTree().leaves()) {
          alternatives.add(
              counts.createValueRow(
                  leaf,
                  problem.getNextValue(leaf, DecisionProblem.getSignedValue(dominator, leaf))));
        }
        alternatives.add(
            counts.createValueRow(
                Hierarchy.ROOT, DecisionProblem.getSignedValue(dominator, Hierarchy.ROOT)));
        yield encodeDisjunction(alternatives);
      }
      case ParetoCuts.Trade(var given) -> {
        List<Row.Term> notAll =
            given.stream()
                .map(holding ->
                    Row.Term.of(indicators.computeIfAbsent(holding, this::createIndicator), -1))
                .toList();
        yield List.of(new Row(notAll, BigInteger.valueOf(1 - notAll.size())));
      }
    };
  }

  private int createIndicator(ParetoCuts.Holding holding) {
    return createIndicator(new int[] {holding.leaf()}, holding.kindIndex(), holding.count());
  }

  /// Returns a 0-1 variable that must be 1 if `nodes` together hold `count` goods of the kind.
  private int createIndicator(int[] nodes, int kindIndex, int count) {
    int maxCount =
        Math.min(
            kinds.getCopies(kindIndex),
            Arrays.stream(nodes).map(node -> counts.getMaxCount(node, kindIndex)).sum());
    if (nodes.length == 1 && maxCount <= 1 && count == 1) {
      return counts.getCountVariable(nodes[0], kindIndex);
    }
    int indicator = model.addVariable("holds" + model.getVariables().size(), 0, 1);
    List<Row.Term> terms = new ArrayList<>(List.of(Row.Term.of(indicator, maxCount)));
    Arrays.stream(nodes)
        .forEach(node -> terms.add(Row.Term.of(counts.getCountVariable(node, kindIndex), -1)));
    model.addAtLeast(terms, 1 - count);
    return indicator;
  }

  /// Returns a variable that is at most the number of goods of the kind that `nodes` together hold
  /// beyond `count`.
  private int createSurplus(int[] nodes, int kindIndex, int count) {
    int maxSurplus = kinds.getCopies(kindIndex) - count;
    int surplus = model.addVariable("surplus" + model.getVariables().size(), 0, maxSurplus);
    int isPositive = model.addVariable("holds" + model.getVariables().size(), 0, 1);
    model.addAtLeast(List.of(Row.Term.of(isPositive, maxSurplus), Row.Term.of(surplus, -1)), 0);
    List<Row.Term> terms =
        new ArrayList<>(List.of(Row.Term.of(surplus, -1), Row.Term.of(isPositive, -count)));
    Arrays.stream(nodes)
        .forEach(node -> terms.add(Row.Term.of(counts.getCountVariable(node, kindIndex), 1)));
    model.addAtLeast(Row.mergeTerms(terms), 0);
    return surplus;
  }

  /// Encodes "at least one of `rows`" by the big-M method.
  private List<Row> encodeDisjunction(List<Row> rows) {
    if (rows.size() == 1) {
      return rows;
    }
    List<Row> relaxed = new ArrayList<>();
    List<Row.Term> notAll = new ArrayList<>();
    for (Row row : rows) {
      BigInteger bigM = row.bound();
      for (Row.Term term : row.terms()) {
        BigInteger high =
            BigInteger.valueOf(model.getVariables().get(term.variable()).upperBound());
        bigM = bigM.subtract(term.coefficient().min(BigInteger.ZERO).multiply(high));
      }
      int relaxation = model.addVariable("waive" + model.getVariables().size(), 0, 1);
      List<Row.Term> terms = new ArrayList<>(row.terms());
      terms.add(new Row.Term(relaxation, bigM.max(BigInteger.ONE)));
      relaxed.add(new Row(terms, row.bound()));
      notAll.add(Row.Term.of(relaxation, -1));
    }
    model.addAtLeast(notAll, 1 - rows.size());
    return relaxed;
  }

  /// Returns a notion's relaxed row without new variables: goods count up to `cap`, minus `cap`.
  Row createCappedRow(NodePair pair, BigFraction cap) {
    BigFraction factor = computeFactor(problem, kinds, pair);
    List<Row.Term> terms =
        counts.encodeValue(pair.envier(), factor.getDenominator().multiply(cap.getDenominator()));
    Valuation estimates = kinds.getEstimates(problem.getNotion().estimate(), pair.envier());
    BigInteger scaledCap = cap.getNumerator().multiply(estimates.denominator());
    BigInteger perUnit = factor.getNumerator().negate();
    for (int kindIndex = 0; kindIndex < kinds.size(); kindIndex++) {
      BigInteger cappedValue =
          estimates.numerator(kindIndex).multiply(cap.getDenominator()).min(scaledCap);
      terms.add(
          new Row.Term(
              counts.getCountVariable(pair.rival(), kindIndex), cappedValue.multiply(perUnit)));
    }
    boolean dropsOne = problem.getNotion().relaxation() != Relaxation.WEF;
    return new Row(terms, dropsOne ? scaledCap.multiply(perUnit) : BigInteger.ZERO);
  }

  /// Returns the c for which `pair` satisfies a notion iff V ≥ c · R. V is the envier's value times
  /// its common denominator, and R is the numerator of its estimate of the envied goods.
  static BigFraction computeFactor(DecisionProblem problem, KindTable kinds, NodePair pair) {
    Valuation estimates = kinds.getEstimates(problem.getNotion().estimate(), pair.envier());
    BigFraction exact =
        problem
            .getRate(pair.envier(), pair.rival())
            .multiply(kinds.getDenominator(pair.envier()))
            .divide(estimates.denominator());
    return Farey.ceiling(
        exact, problem.isStrict(), kinds.sumNumerators(estimates).max(BigInteger.ONE));
  }
}
