package org.multifair.model.conditions;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Amount;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Envy;
import org.multifair.model.Fractions;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.MixedEstimate;
import org.multifair.model.Valuation;
import org.multifair.model.internal.partition.MaximinPartition;

/// Describes both sides of a comparison in English, from the envier's perspective.
///
/// @param own such as "what it receives, per weight"
/// @param due such as "its estimate of North's bundle without rice, per weight"
public record Evidence(String own, String due) {
  /// Describes an `envy` that the [Checker] returned for `allocation` and `condition`.
  public static Evidence of(Allocation allocation, Condition condition, Envy envy) {
    List<Comparison> candidates =
        condition
            .forDirection(allocation.instance().direction())
            .comparisons(allocation.instance().hierarchy(), envy.envier())
            .stream()
            .filter(comparison -> comparison.rival() == envy.rival())
            .flatMap(comparison -> comparison.alternatives().stream())
            .map(alternative -> new Comparison(envy.envier(), envy.rival(), List.of(alternative)))
            .toList();
    int index = Checker.evaluateComparisons(allocation, candidates).indexOf(envy);
    if (index < 0) {
      throw new IllegalArgumentException(envy + " is not a comparison of condition " + condition);
    }
    Comparison.Inequality inequality = candidates.get(index).alternatives().getFirst();
    AmountFormatter formatter =
        new AmountFormatter(allocation, allocation.instance().hierarchy(), envy.envier());
    return new Evidence(
        formatter.formatAmount(inequality.own()), formatter.formatAmount(inequality.due()));
  }

  private record AmountFormatter(Allocation allocation, Hierarchy tree, int envier) {
    String formatAmount(Amount amount) {
      List<Amount.Term> terms = amount.terms();
      if (terms.isEmpty()) {
        return "nothing";
      }
      boolean hasCommonWeight =
          terms.stream().map(Amount.Term::perWeightOf).distinct().count() == 1;
      String sum =
          terms.stream()
              .map(term ->
                  formatFactors(term)
                      + formatValue(term)
                      + (hasCommonWeight ? "" : formatWeightDivisor(term)))
              .collect(Collectors.joining(" plus "));
      return sum + (hasCommonWeight ? formatWeightDivisor(terms.getFirst()) : "");
    }

    private String formatFactors(Amount.Term term) {
      String constant =
          term.constant().equals(BigFraction.ONE) ? "" : Fractions.format(term.constant()) + " of ";
      if (term.shareOf().isEmpty()) {
        return constant;
      }
      int node = term.shareOf().getAsInt();
      return "%s%s share, %s, of "
          .formatted(constant, formatPossessive(node), Fractions.format(tree.share(node)));
    }

    private String formatWeightDivisor(Amount.Term term) {
      if (term.perWeightOf().isEmpty()) {
        return "";
      }
      int node = term.perWeightOf().getAsInt();
      return node == term.goods().holder() || node == envier
          ? ", per weight"
          : ", per " + formatPossessive(node) + " weight";
    }

    /// Describes the goods of `term`, without its factors.
    private String formatValue(Amount.Term term) {
      return switch (term.goods()) {
        case Goods.Received received ->
            formatPart(term, formatReceived(received), allocation::utility);
        case Goods.Estimated goods -> {
          Valuation estimate = goods.estimate().of(allocation.instance(), goods.judge());
          yield formatJudge(goods) + formatPart(term, formatBundle(goods), estimate::get);
        }
        case Goods.MaximinShare share -> formatMaximinShare(share);
      };
    }

    private String formatPart(Amount.Term term, String bundle, IntFunction<BigFraction> valueOf) {
      String selected = term.count() == 0 ? "" : formatExtremeGoods(term, valueOf);
      if (term.part().dropsSelected()) {
        return bundle + (selected.isEmpty() ? "" : " without " + selected);
      }
      return (selected.isEmpty() ? "nothing" : selected) + " from " + bundle;
    }

    /// Formats an optimal partition, from which a reader can verify a lower bound on the share.
    private String formatMaximinShare(Goods.MaximinShare share) {
      Instance instance = allocation.instance();
      Valuation estimate = share.estimate().of(instance, share.judge());
      int[] goods = allocation.items(share);
      int[] nodes = share.sharers(tree).toArray();
      int[] partOfGood =
          new MaximinPartition(
                  Arrays.stream(goods).mapToObj(estimate::numerator).toList(),
                  Arrays.stream(nodes).mapToObj(tree::weight).toList(),
                  isChores())
              .computePartOfEachGood();
      StringJoiner parts = new StringJoiner("; ");
      for (int part = 0; part < nodes.length; part++) {
        int partIndex = part;
        String name = getLabel(nodes[part]);
        parts.add(
            formatItemNames(
                    IntStream.range(0, goods.length)
                        .filter(i -> partOfGood[i] == partIndex)
                        .mapToObj(i -> goods[i])
                        .toList())
                + (name.chars().allMatch(Character::isDigit) ? " to node " : " to ")
                + name);
      }
      return formatPossessive(share.judge())
          + (isChores() ? " minimax" : " maximin")
          + " share per weight, by the split of "
          + parts;
    }

    private String formatItemNames(List<Integer> goods) {
      Map<String, Integer> copies = new LinkedHashMap<>();
      goods.forEach(
          goodIndex -> copies.merge(allocation.instance().items().get(goodIndex), 1, Integer::sum));
      StringJoiner names = new StringJoiner(", ").setEmptyValue("nothing");
      copies.forEach((name, count) -> names.add(count == 1 ? name : name + " ×" + count));
      return names.toString();
    }

    private String formatReceived(Goods.Received goods) {
      return "what "
          + (goods.holder() == envier ? "it" : getLabel(goods.holder()))
          + (isChores() ? " bears" : " receives");
    }

    private String formatBundle(Goods.Estimated goods) {
      String bundle =
          goods.holder() == Hierarchy.ROOT
              ? "all the items"
              : formatPossessive(goods.holder()) + " bundle";
      return goods.except().isEmpty()
          ? bundle
          : bundle + " outside " + formatStandalonePossessive(goods.except().getAsInt());
    }

    private String formatJudge(Goods.Estimated goods) {
      return formatPossessive(goods.judge())
          + (!tree.isLeaf(goods.judge()) || goods.estimate() instanceof MixedEstimate
              ? " estimate of "
              : isChores() ? " cost of " : " value of ");
    }

    private boolean isChores() {
      return allocation.instance().direction() == Direction.CHORES;
    }

    private String formatExtremeGoods(Amount.Term term, IntFunction<BigFraction> valueOf) {
      Comparator<Integer> ascending = Comparator.comparing(valueOf::apply);
      return Arrays.stream(allocation.items(term.goods()))
          .boxed()
          .sorted(term.part().selectsHighest() ? ascending.reversed() : ascending)
          .limit(term.count())
          .map(allocation.instance().items()::get)
          .collect(Collectors.joining(" and "));
    }

    private String formatStandalonePossessive(int node) {
      return node == envier ? "its own" : formatPossessive(node);
    }

    /// Returns "its" for the envier, and "North's" for another node.
    private String formatPossessive(int node) {
      return node == envier ? "its" : getLabel(node) + "'s";
    }

    private String getLabel(int node) {
      return tree.label(node);
    }
  }
}
