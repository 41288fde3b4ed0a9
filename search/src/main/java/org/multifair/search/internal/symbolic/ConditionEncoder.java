package org.multifair.search.internal.symbolic;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Amount.Term;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.search.internal.enumeration.Assignments;

/// Encodes the violation of any [Condition] as a formula over symbolic utilities.
final class ConditionEncoder {
  private final SymbolicInstance symbolic;
  private final Condition condition;
  private final List<Comparison> comparisons;

  /// The `count` highest or lowest items of `goods`, which some terms select.
  ///
  /// @param isMaximizing whether the true selection maximizes due − own, or minimizes it
  private record ItemSelection(Goods goods, boolean fromTop, int count, boolean isMaximizing) {}

  /// What selecting each item, by its index among the goods, adds to due − own.
  private record SelectionEffects(ItemSelection selection, List<LinearForm> byItem) {
    SelectionEffects plus(SelectionEffects other) {
      return new SelectionEffects(
          selection,
          IntStream.range(0, byItem.size())
              .mapToObj(index -> byItem.get(index).plus(other.byItem.get(index)))
              .toList());
    }
  }

  ConditionEncoder(SymbolicInstance symbolic, Condition condition) {
    this.symbolic = symbolic;
    this.condition = condition;
    comparisons = ProofPreconditions.listComparisons(condition, symbolic.getTree());
    if (symbolic.hasUnknownWeights()) {
      ProofPreconditions.requireMultilinear(condition, symbolic.getTree());
    }
  }

  Formula encodeViolation(int[] owners, BigFraction threshold) {
    Stream<Formula> failures =
        comparisons.stream()
            .map(comparison ->
                Formula.allOf(
                    comparison.alternatives().stream()
                        .map(inequality ->
                            encodeInequalityViolation(inequality, owners, threshold))));
    return Formula.anyOf(
        condition.needsParetoOptimality()
            ? Stream.concat(failures, Stream.of(encodeDominated(owners)))
            : failures);
  }

  /// Encodes own < `threshold` × due for `inequality`. The k highest items are the k-subset of
  /// maximum value, so selecting them becomes an "and" or an "or" over all k-subsets.
  private Formula encodeInequalityViolation(
      Comparison.Inequality inequality, int[] owners, BigFraction threshold) {
    List<LinearForm> fixedTerms = new ArrayList<>();
    Map<ItemSelection, SelectionEffects> selections = new LinkedHashMap<>();
    for (boolean isDue : List.of(true, false)) {
      for (Term term : (isDue ? inequality.due() : inequality.own()).terms()) {
        BigFraction sign = isDue ? threshold : BigFraction.of(-1);
        List<LinearForm> values =
            listItemValues(term.goods(), owners)
                .map(value -> applyWeights(value, term, inequality).times(sign))
                .toList();
        boolean drops = term.part().dropsSelected();
        if (drops) {
          fixedTerms.addAll(values);
        }
        if (term.count() > 0) {
          boolean fromTop = term.part().selectsHighest();
          ItemSelection selection =
              new ItemSelection(term.goods(), fromTop, term.count(), isDue == (fromTop != drops));
          List<LinearForm> byItem =
              drops ? values.stream().map(LinearForm.ZERO::minus).toList() : values;
          selections.merge(
              selection, new SelectionEffects(selection, byItem), SelectionEffects::plus);
        }
      }
    }
    return encodePositive(LinearForm.sum(fixedTerms.stream()), List.copyOf(selections.values()));
  }

  private static Formula encodePositive(LinearForm sum, List<SelectionEffects> selections) {
    if (selections.isEmpty()) {
      return sum.greaterThan(LinearForm.ZERO);
    }
    SelectionEffects first = selections.get(0);
    Stream<Formula> cases =
        addSubsetSums(
                sum, first.byItem(), Math.min(first.selection().count(), first.byItem().size()))
            .map(extended -> encodePositive(extended, selections.subList(1, selections.size())));
    return first.selection().isMaximizing() ? Formula.anyOf(cases) : Formula.allOf(cases);
  }

  private static Stream<LinearForm> addSubsetSums(
      LinearForm sum, List<LinearForm> parts, int size) {
    return size == 0
        ? Stream.of(sum)
        : IntStream.rangeClosed(0, parts.size() - size)
            .boxed()
            .flatMap(index ->
                addSubsetSums(
                    sum.plus(parts.get(index)), parts.subList(index + 1, parts.size()), size - 1));
  }

  private Stream<LinearForm> listItemValues(Goods goods, int[] owners) {
    Hierarchy tree = symbolic.getTree();
    IntStream items = symbolic.getBundle(owners, goods.holder());
    return switch (goods) {
      case Goods.Received _ ->
          items.mapToObj(itemIndex -> symbolic.getUtility(owners[itemIndex], itemIndex));
      case Goods.Estimated(var estimate, int judge, _, var except) ->
          items
              .filter(itemIndex ->
                  except.stream().noneMatch(node -> tree.contains(node, owners[itemIndex])))
              .mapToObj(itemIndex -> symbolic.getEstimate(estimate, judge, itemIndex));
      case Goods.MaximinShare _ ->
          throw new IllegalArgumentException("goods must not be a maximin share: " + goods);
    };
  }

  /// Scales `value` by the weights of `term`. Symbolic weights cannot divide, so the other terms
  /// are multiplied by the divisor's share instead.
  private LinearForm applyWeights(LinearForm value, Term term, Comparison.Inequality inequality) {
    if (!symbolic.hasUnknownWeights()) {
      return value.times(term.factor(symbolic.getTree()));
    }
    LinearForm product = value.times(term.constant());
    for (int node : ProofPreconditions.listShareFactors(term, inequality)) {
      product = product.timesShareOf(node);
    }
    return product;
  }

  /// Encodes that some allocation is no worse than `owners` for every leaf, and better for one.
  private Formula encodeDominated(int[] owners) {
    ProofPreconditions.requireFewAllocations(
        condition, symbolic.getTree().leafCount(), owners.length);
    List<Formula> dominations = new ArrayList<>();
    int[] leaves = symbolic.getTree().leaves();
    Map<List<Integer>, List<Formula>> cache = new HashMap<>();
    Assignments.listAll(leaves, owners.length)
        .forEach(other -> {
          List<List<Formula>> byLeaf = new ArrayList<>();
          for (int leaf : leaves) {
            byLeaf.add(
                cache.computeIfAbsent(
                    IntStream.concat(IntStream.of(leaf), symbolic.getBundle(other, leaf))
                        .boxed()
                        .toList(),
                    _ -> {
                      LinearForm gain =
                          symbolic
                              .getValue(other, leaf)
                              .minus(symbolic.getValue(owners, leaf))
                              .times(BigFraction.of(symbolic.getDirection().getSign()));
                      return List.of(
                          gain.atLeast(LinearForm.ZERO), gain.greaterThan(LinearForm.ZERO));
                    }));
          }
          Formula someoneGains =
              Formula.anyOf(byLeaf.stream().map(weakAndStrict -> weakAndStrict.get(1)));
          dominations.add(
              Formula.allOf(
                  Stream.concat(
                      byLeaf.stream().map(weakAndStrict -> weakAndStrict.get(0)),
                      Stream.of(someoneGains))));
        });
    return Formula.anyOf(dominations.stream());
  }
}
