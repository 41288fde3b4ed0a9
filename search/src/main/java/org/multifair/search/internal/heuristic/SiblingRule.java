package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.Newick;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;

/// A condition in the form that [BestAlphaBySubtrees] supports: every node compares its value with
/// each sibling's bundle, or with its share of its parent's, up to one extreme item.
///
/// Other conditions, and all chores, are left to [BestAlphaByLeaves]. The form is detected on one
/// tree, so a condition whose rule differs on other trees is misread. That can only lose
/// counterexamples, since each is verified.
///
/// @param fromTop whether the extreme item is the highest, or the lowest
/// @param alternatives the ways to pass a comparison with a sibling; none if the share is compared
public record SiblingRule(Estimate estimate, boolean fromTop, List<ItemCoefficients> alternatives) {
  /// Has leaves and internal nodes as siblings of each other, on three levels.
  private static final Hierarchy PROBE_TREE = Newick.parse("((,(,,)),,)");

  /// The fractions of the extreme item that are added to the envier, and kept by the rival.
  record ItemCoefficients(double added, double kept) {}

  /// Returns the rule that `condition` follows at every node of the probe tree, if any.
  public static Optional<SiblingRule> detect(Condition condition) {
    Set<Optional<SiblingRule>> rules = new HashSet<>();
    for (int node = 1; node < PROBE_TREE.size(); node++) {
      List<Comparison> comparisons = condition.comparisons(PROBE_TREE, node);
      int[] rivals = comparisons.stream().mapToInt(Comparison::rival).toArray();
      if (Arrays.equals(rivals, PROBE_TREE.siblings(node))) {
        comparisons.forEach(comparison -> rules.add(matchSiblingRule(comparison)));
      } else {
        rules.add(comparisons.size() == 1 ? matchShareRule(comparisons.get(0)) : Optional.empty());
      }
    }
    return rules.size() == 1 && !condition.needsParetoOptimality()
        ? rules.iterator().next()
        : Optional.empty();
  }

  /// Returns whether a node may count an item that it does not own.
  public boolean addsAnItem() {
    return alternatives.isEmpty()
        || alternatives.stream().anyMatch(alternative -> alternative.added() > 0);
  }

  private static Optional<SiblingRule> matchShareRule(Comparison comparison) {
    int node = comparison.envier();
    for (Estimate estimate : Estimate.FROM_LEAVES) {
      Goods.Estimated whole = Goods.estimated(estimate, node, PROBE_TREE.parent(node));
      Amount own = Goods.receivedBy(node).total().plus(whole.outside(node).highest(1));
      if (comparison.equals(
          Comparison.of(node, whole.holder(), own, whole.total().timesShare(node)))) {
        return Optional.of(new SiblingRule(estimate, true, List.of()));
      }
    }
    return Optional.empty();
  }

  private static Optional<SiblingRule> matchSiblingRule(Comparison comparison) {
    for (Estimate estimate : Estimate.FROM_LEAVES) {
      for (boolean fromTop : List.of(true, false)) {
        Goods.Estimated envied = Goods.estimated(estimate, comparison.envier(), comparison.rival());
        List<ItemCoefficients> matched = new ArrayList<>();
        for (Comparison.Inequality inequality : comparison.alternatives()) {
          Side own = Side.of(inequality.own(), envied, fromTop, comparison.envier());
          Side due = Side.of(inequality.due(), envied, fromTop, comparison.rival());
          if (own.hasCoefficients(BigFraction.ONE, BigFraction.ZERO)
              && due.hasCoefficients(BigFraction.ZERO, BigFraction.ONE)) {
            matched.add(new ItemCoefficients(own.extreme, due.extreme));
          }
        }
        if (matched.size() == comparison.alternatives().size()) {
          return Optional.of(new SiblingRule(estimate, fromTop, matched));
        }
      }
    }
    return Optional.empty();
  }

  /// An amount's coefficients of the envier's value, of the extreme item, and of the other items.
  private static final class Side {
    BigFraction value = BigFraction.ZERO;
    double extreme;
    BigFraction others = BigFraction.ZERO;
    boolean isRecognized = true;

    static Side of(Amount amount, Goods.Estimated envied, boolean fromTop, int perWeightOf) {
      Side side = new Side();
      Goods received = Goods.receivedBy(envied.judge());
      for (Amount.Term term : amount.terms()) {
        BigFraction constant = term.constant();
        boolean drops = term.part().dropsSelected();
        boolean isTotal = drops && term.count() == 0;
        side.isRecognized &=
            term.perWeightOf().equals(OptionalInt.of(perWeightOf)) && term.shareOf().isEmpty();
        if (isTotal && term.goods().equals(received)) {
          side.value = side.value.add(constant);
        } else {
          side.isRecognized &=
              term.goods().equals(envied)
                  && (isTotal || (term.count() == 1 && term.part().selectsHighest() == fromTop));
          // A total is the extreme item plus the other items.
          if (isTotal || !drops) {
            side.extreme += constant.doubleValue();
          }
          if (drops) {
            side.others = side.others.add(constant);
          }
        }
      }
      return side;
    }

    boolean hasCoefficients(BigFraction ofValue, BigFraction ofOthers) {
      return isRecognized && value.equals(ofValue) && others.equals(ofOthers);
    }
  }
}
