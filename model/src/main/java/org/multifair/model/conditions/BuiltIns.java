package org.multifair.model.conditions;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Estimator;
import org.multifair.model.Fractions;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.model.internal.parser.NotionRule;

/// Defines the built-in notions of one estimate as text, for goods and for chores.
///
/// The verifier has its own copy of these rules. A certificate's rows depend on the order of terms.
record BuiltIns(Estimator estimate) {
  /// The rules that follow an estimate's name, with `wef:1,1` representing every `wef:X,Y`.
  private static final List<String> RULE_NAMES =
      List.of("wef", "wef1", "wefx", "wef:1,1", "wwef1", "wprop1", "mms", "pmms");

  /// Matches the names that a study's columns use for built-in conditions.
  private static final String COLUMN_NAME_PATTERN = "(pess|agno|opt)(-wef-.*)?|leaves-ef";

  private static final String FOR_SIBLINGS = "for k in siblings: ";

  /// Returns the names of the built-in conditions.
  static List<String> getNames() {
    Stream<String> names =
        Stream.concat(
            Stream.of(Notion.values()).map(Notion::toString),
            Stream.of(Estimate.values())
                .flatMap(estimate -> RULE_NAMES.stream().map(rule -> estimate + "-" + rule)));
    return Stream.concat(names.distinct(), Stream.of("leaves-ef1", "leaves-efx", "po", "any"))
        .toList();
  }

  /// Returns whether a user's notion cannot have `name`. Stored journals may define names that
  /// begin with `own-`, so a definition takes precedence there.
  static boolean isReserved(String name) {
    return name.matches(COLUMN_NAME_PATTERN)
        || (getNames().contains(name) && !name.startsWith("own-"));
  }

  /// Returns the notion with this estimate and `ruleName`, which is not `wef:X,Y`.
  Optional<Condition> findNotion(String ruleName) {
    return Optional.ofNullable(
        switch (ruleName) {
          case "wef" -> createWef(Relaxation.WEF);
          case "wef1" -> createWef(Relaxation.WEF1);
          case "wefx" -> createWef(Relaxation.WEFX);
          case "wwef1" -> createWwef1();
          case "wprop1" -> createWprop1();
          // Budish, 2011; with weights, Farhadi et al., 2019.
          case "mms" -> createShareNotion(ruleName, "");
          // Caragiannis et al., 2019, without weights.
          case "pmms" -> createShareNotion(ruleName, FOR_SIBLINGS);
          default -> null;
        });
  }

  private Condition createWef(Relaxation relaxation) {
    return estimate instanceof Estimate basic && basic != Estimate.OWN
        ? Notion.of(basic, relaxation)
        : createCondition(
            relaxation.toString(),
            formatWef(relaxation, Direction.GOODS),
            formatWef(relaxation, Direction.CHORES));
  }

  /// Returns the rule of WEF, WEF1 or WEFX; [Notion] builds the same comparisons directly.
  String formatWef(Relaxation relaxation, Direction direction) {
    return FOR_SIBLINGS
        + switch (direction) {
          case GOODS ->
              expandTemplate("$V / w(j) >= " + formatRelaxed(relaxation, "$E(k)") + " / w(k)");
          case CHORES ->
              expandTemplate(formatRelaxed(relaxation, "$C") + " / w(j) <= $E(k) / w(k)");
        };
  }

  /// Creates WEF(x, y): the fraction `x` of one item is dropped from one side, and the fraction `y`
  /// is added to the other. Chakraborty, Segal-Halevi and Suksompong, arXiv:2112.04166.
  Condition createWefXy(BigFraction x, BigFraction y) {
    if (y.signum() == 0 && (x.signum() == 0 || x.equals(BigFraction.ONE))) {
      return createWef(x.signum() == 0 ? Relaxation.WEF : Relaxation.WEF1);
    }
    return createCondition(
        "%s-wef:%s,%s".formatted(estimate, Fractions.format(x), Fractions.format(y)),
        "M[%s]-WEF(%s, %s)".formatted(estimate, Fractions.format(x), Fractions.format(y)),
        FOR_SIBLINGS + formatWefXy(x, y, Direction.GOODS),
        FOR_SIBLINGS + formatWefXy(x, y, Direction.CHORES));
  }

  private static String formatWefXy(BigFraction x, BigFraction y, Direction direction) {
    String envied = direction == Direction.GOODS ? "$E(k)" : "$C";
    String increasedSide =
        formatSum(
            BigFraction.ONE,
            direction == Direction.GOODS ? "$V" : "$E(k)",
            y,
            "highest(1, " + envied + ")");
    String decreasedSide =
        formatSum(x, formatRelaxed(Relaxation.WEF1, envied), x.negate().add(1), envied);
    return direction == Direction.GOODS
        ? increasedSide + " / w(j) >= " + decreasedSide + " / w(k)"
        : decreasedSide + " / w(j) <= " + increasedSide + " / w(k)";
  }

  /// Creates WWEF1, which is WEF(1, 0) or WEF(0, 1) for each pair. Chakraborty, Igarashi,
  /// Suksompong and Zick, 2021.
  private Condition createWwef1() {
    Function<Direction, String> formatRule =
        direction ->
            FOR_SIBLINGS
                + formatWefXy(BigFraction.ONE, BigFraction.ZERO, direction)
                + " or "
                + formatWefXy(BigFraction.ZERO, BigFraction.ONE, direction);
    return createCondition(
        "wwef1", formatRule.apply(Direction.GOODS), formatRule.apply(Direction.CHORES));
  }

  /// Creates WPROP1: up to one item, a node has its proportional share of its parent's bundle.
  /// Aziz, Moulin and Sandomirskiy, 2020.
  private Condition createWprop1() {
    return createCondition(
        "wprop1",
        "$V + highest(1, $E(parent outside j)) >= share(j) * $E(parent)",
        "without_highest(1, $C) <= share(j) * $E(parent)");
  }

  /// Creates `mms` or `pmms`. `prefix` is the rule's quantifier, or empty.
  private Condition createShareNotion(String ruleName, String prefix) {
    return createCondition(
        ruleName,
        prefix + "$V / w(j) >= " + ruleName + "($E)",
        prefix + "$C / w(j) <= " + ruleName + "($E)");
  }

  /// Creates EF, EF1 or EFX between any two leaves, without weights, as in the paper's Theorem 2.
  static Condition createLeafEnvyFreeness(Relaxation relaxation) {
    String ruleName = relaxation.toString().substring(1);
    // Any basic estimate will do: for a leaf, each equals its utilities.
    return new BuiltIns(Estimate.AGNO)
        .createCondition(
            "leaves-" + ruleName,
            ruleName.toUpperCase(Locale.ROOT) + " among the leaves",
            "for k in leaves: $V >= " + formatRelaxed(relaxation, "$E(k)"),
            "for k in leaves: " + formatRelaxed(relaxation, "$C") + " <= $E(k)");
  }

  private Condition createCondition(String ruleName, String goodsRule, String choreRule) {
    return createCondition(
        estimate + "-" + ruleName,
        "M[" + estimate + "]-" + ruleName.toUpperCase(Locale.ROOT),
        goodsRule,
        choreRule);
  }

  private Condition createCondition(String name, String title, String goodsRule, String choreRule) {
    return new TextCondition(
        name,
        title,
        NotionRule.parse(expandTemplate(goodsRule), estimate),
        NotionRule.parse(expandTemplate(choreRule), estimate),
        true);
  }

  /// Replaces `$E` by the estimate, and `$V` and `$C` by the value and the cost of the envier's
  /// bundle.
  private String expandTemplate(String template) {
    boolean isOwn = estimate == Estimate.OWN;
    return template
        .replace("$V", isOwn ? "own(j)" : "value(j)")
        .replace("$C", isOwn ? "own(j)" : "cost(j)")
        .replace("$E", estimate.toString());
  }

  /// Returns the expression for `goods` without the good that `relaxation` drops.
  private static String formatRelaxed(Relaxation relaxation, String goods) {
    return switch (relaxation) {
      case WEF -> goods;
      case WEF1 -> "without_highest(1, " + goods + ")";
      case WEFX -> "without_lowest(1, " + goods + ")";
    };
  }

  /// Formats `a * first + b * second`, omitting zero terms and unit factors.
  private static String formatSum(BigFraction a, String first, BigFraction b, String second) {
    if (a.signum() == 0 || b.signum() == 0) {
      return a.signum() == 0 ? formatProduct(b, second) : formatProduct(a, first);
    }
    return "(" + formatProduct(a, first) + " + " + formatProduct(b, second) + ")";
  }

  private static String formatProduct(BigFraction factor, String goods) {
    return factor.equals(BigFraction.ONE) ? goods : Fractions.format(factor) + " * " + goods;
  }
}
