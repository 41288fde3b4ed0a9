package org.multifair.cli.text;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Envy;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Evidence;

/// One evaluated comparison of an allocation.
///
/// @param part the conjunct of `condition` that makes the comparison
public record ComparisonResult(
    Allocation allocation, Condition condition, Condition part, Envy envy) {
  /// Returns the comparison with the minimum α; empty if no α is finite.
  public static Optional<ComparisonResult> findTightest(
      Allocation allocation, Condition condition) {
    return condition.parts().stream()
        .flatMap(part ->
            Checker.tightest(allocation, part).stream()
                .map(envy -> new ComparisonResult(allocation, condition, part, envy)))
        .min(Comparator.comparing(comparison -> comparison.envy().alpha()));
  }

  /// Returns the violated comparisons, in ascending order of α.
  public static List<ComparisonResult> findViolations(Allocation allocation, Condition condition) {
    List<ComparisonResult> violations = new ArrayList<>();
    for (Condition part : getPartsWithAlpha(condition)) {
      Checker.check(allocation, part)
          .violations()
          .forEach(envy -> violations.add(new ComparisonResult(allocation, condition, part, envy)));
    }
    if (condition.parts().size() > 1) {
      violations.sort(Comparator.comparing(comparison -> comparison.envy().alpha()));
    }
    return violations;
  }

  /// Returns the conjuncts of `condition` other than Pareto optimality, which has no α.
  public static List<Condition> getPartsWithAlpha(Condition condition) {
    return condition.parts().stream().filter(part -> !part.needsParetoOptimality()).toList();
  }

  /// Returns "a envies b", or "a lacks its share of b" if `rival` is an ancestor, or the negation.
  public static String formatRelation(
      Instance instance, int envier, int rival, boolean isViolated) {
    Hierarchy tree = instance.hierarchy();
    String verb;
    if (tree.contains(rival, envier) && TextFormatter.isChores(instance)) {
      verb = isViolated ? " exceeds its share of " : " is within its share of ";
    } else if (tree.contains(rival, envier)) {
      verb = isViolated ? " lacks its share of " : " has its share of ";
    } else {
      verb = isViolated ? " envies " : " does not envy ";
    }
    return TextFormatter.formatNode(tree, envier) + verb + TextFormatter.formatNode(tree, rival);
  }

  /// Returns a sentence with both nodes, both sides of the inequality, and any removed item.
  public String format() {
    String prefix = getPartsWithAlpha(condition).size() > 1 ? "under " + part.title() + ", " : "";
    if (part instanceof Notion) {
      return prefix + TextFormatter.formatEnvy(allocation.instance(), envy);
    }
    Evidence evidence = Evidence.of(allocation, part, envy);
    String own = formatSide(envy.own(), evidence.own());
    String due = formatSide(envy.envied(), evidence.due());
    return "%s%s: %s, so α = %s"
        .formatted(
            prefix,
            formatRelation(allocation.instance(), envy.envier(), envy.rival(), envy.isViolation()),
            TextFormatter.isChores(allocation.instance())
                ? "it has a cost of " + due + " and a bound of " + own
                : "it has " + own + " and is due " + due,
            TextFormatter.formatShortAlpha(envy.alpha()));
  }

  private static String formatSide(BigFraction value, String description) {
    return TextFormatter.formatNumber(value) + " (" + TextFormatter.escape(description) + ")";
  }

  public String formatAsTightest() {
    return "Tightest pair: " + format() + ".";
  }
}
