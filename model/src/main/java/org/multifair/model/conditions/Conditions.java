package org.multifair.model.conditions;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.ChoreNotion;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Estimator;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.model.internal.pareto.Dominance;
import org.multifair.model.internal.parser.DefinitionReader;
import org.multifair.model.internal.parser.NotionRule;
import org.multifair.model.maximin.MaximinShareBounds;

/// Looks up built-in conditions by their command-line names, and defines new ones from text.
///
/// On a flat tree each built-in condition is the literature's. The paper has none of them, so their
/// extension to hierarchies is this project's choice.
public final class Conditions {
  private static final String WEF_XY_PREFIX = "wef:";

  private Conditions() {}

  /// Parses a name in any letter case, or several joined by `+`, as in
  /// `agno-wef:1/2,1/2+leaves-ef1+po`. One of the paper's nine is returned as its [Notion].
  ///
  /// @throws InputException if a name is invalid; the message suggests the nearest known name
  public static Condition parse(String text) {
    return parse(text, Definitions.NONE);
  }

  /// Parses `text` like [#parse(String)], and also accepts the `defined` notions, and the built-in
  /// rules with a `defined` estimate, as in `mix-wef1`.
  public static Condition parse(String text, Definitions defined) {
    return Arrays.stream(text.split("\\+", -1))
        .map(part -> parseName(part.strip().toLowerCase(Locale.ROOT), defined))
        .reduce(Condition::and)
        .orElseThrow();
  }

  /// Parses a definition, such as `prop: value(j) >= share(j) * agno(parent)`. Several definitions,
  /// each on a new line, give the conjunction whose [Condition#parts] they are.
  ///
  /// @throws InputException with the location of a syntax error, a caret under it, and advice
  public static Condition define(String text) {
    return Definitions.NONE.with(text).notions().stream()
        .reduce(Condition::and)
        .orElseThrow(() ->
            new InputException(
                "text must define a notion; pass estimates alone to Definitions.with"));
  }

  /// Returns the rule of `condition`, as [#define] accepts it after a name. Empty for `po`, `any`,
  /// a conjunction, or a user's own class.
  public static Optional<String> text(Condition condition) {
    return switch (condition) {
      case Notion notion ->
          Optional.of(
              new BuiltIns(notion.estimate()).formatWef(notion.relaxation(), Direction.GOODS));
      case ChoreNotion(Notion notion) ->
          Optional.of(
              new BuiltIns(notion.estimate()).formatWef(notion.relaxation(), Direction.CHORES));
      case TextCondition textCondition -> Optional.of(textCondition.rule().toString());
      default -> Optional.empty();
    };
  }

  /// Returns whether the verifier of certificates can evaluate `part`: it is built in or defined as
  /// text under a name of its own, and has no maximin share. Not API.
  public static boolean isVerifiable(Condition part) {
    return switch (part) {
      case Notion _, ChoreNotion _, ParetoOptimality _, AnyAllocation _ -> true;
      case TextCondition(String name, _, NotionRule rule, _, boolean builtIn) ->
          !rule.hasMaximinShares()
              && (builtIn || !names().contains(DefinitionReader.normalizeName(name)));
      default -> false;
    };
  }

  /// Returns EF, EF1 or EFX between any two leaves, siblings or not, without weights.
  public static Condition amongLeaves(Relaxation relaxation) {
    return BuiltIns.createLeafEnvyFreeness(relaxation);
  }

  /// Returns the names that [#parse] accepts, with `wef:1,1` representing every `wef:X,Y`.
  public static List<String> names() {
    return BuiltIns.getNames();
  }

  /// Returns whether `condition` uses a maximin share in `tree`, which takes a search to check.
  public static boolean hasMaximinShares(Condition condition, Hierarchy tree) {
    return condition.parts().stream()
        .filter(part -> !(part instanceof Notion || part instanceof ChoreNotion))
        .anyMatch(part ->
            part instanceof TextCondition textCondition
                ? textCondition.rule().hasMaximinShares()
                : IntStream.range(1, tree.size())
                    .anyMatch(node ->
                        part.comparisons(tree, node).stream()
                            .anyMatch(MaximinShareBounds::hasMaximinShare)));
  }

  /// Returns whether `allocation` meets the limits and `condition`, Pareto optimality included.
  public static boolean isMet(Allocation allocation, Condition condition) {
    if (!Checker.brokenLimits(allocation).isEmpty()) {
      return false;
    }
    return condition.needsParetoOptimality()
        ? Checker.alpha(allocation, condition).isFair()
            && findDominatingAllocation(allocation, CancellationToken.NONE).isEmpty()
        : Checker.isFair(allocation, condition);
  }

  /// Returns a complete allocation within the limits that Pareto-dominates `allocation`; empty only
  /// if none exists. The search is exact, and can take exponential time.
  public static Optional<Allocation> findDominatingAllocation(
      Allocation allocation, CancellationToken cancellationToken) {
    return Dominance.findDominating(allocation, cancellationToken);
  }

  private static Condition parseName(String name, Definitions defined) {
    return defined.notions().stream()
        .filter(notion -> notion.toString().equalsIgnoreCase(name))
        .findFirst()
        .or(() -> findBuiltIn(name, defined))
        .orElseThrow(() -> createUnknownNameException(name, defined));
  }

  private static Optional<Condition> findBuiltIn(String name, Definitions defined) {
    String[] words = name.split("-", 2);
    Estimator estimate = defined.getEstimatesByName().get(words[0]);
    if (estimate != null && words.length == 2) {
      return words[1].startsWith(WEF_XY_PREFIX)
          ? Optional.of(parseWefXy(estimate, name))
          : new BuiltIns(estimate).findNotion(words[1]);
    }
    return Optional.ofNullable(
        switch (name) {
          case "leaves-ef1" -> amongLeaves(Relaxation.WEF1);
          case "leaves-efx" -> amongLeaves(Relaxation.WEFX);
          case "po" -> new ParetoOptimality();
          case "any" -> new AnyAllocation();
          default -> null;
        });
  }

  private static Condition parseWefXy(Estimator estimate, String name) {
    String[] parameters = name.substring(name.indexOf(':') + 1).split(",", -1);
    if (parameters.length != 2) {
      throw new InputException(
          "the notion \"%s\" requires two numbers, as in %s-wef:1/2,1/2".formatted(name, estimate));
    }
    return new BuiltIns(estimate)
        .createWefXy(parseParameter(parameters[0], name), parseParameter(parameters[1], name));
  }

  /// Parses the X or Y of the notion `name`, which must be from 0 to 1.
  private static BigFraction parseParameter(String text, String name) {
    String location = "in the notion \"" + name + "\", ";
    BigFraction value;
    try {
      value = Fractions.parse(text);
    } catch (InputException cause) {
      throw new InputException(location + cause.getMessage(), cause);
    }
    if (value.signum() < 0 || value.subtract(1).signum() > 0) {
      throw new InputException(location + text.strip() + " must be from 0 to 1");
    }
    return value;
  }

  private static InputException createUnknownNameException(String name, Definitions defined) {
    // A name without a prefix most likely means the default estimate, or the leaves.
    List<String> spellings = List.of(name, "agno-" + name, "leaves-" + name);
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    Comparator<String> byDistance =
        Comparator.comparingInt(known ->
            spellings.stream()
                .mapToInt(spelling -> distance.apply(spelling, known))
                .min()
                .orElseThrow());
    Stream<String> knownNames =
        Stream.concat(defined.notions().stream().map(Condition::toString), names().stream());
    String nearest = name.startsWith("pareto") ? "po" : knownNames.min(byDistance).orElseThrow();
    return new InputException(
        ("unknown notion \"%s\"; did you mean %s? Choose from pess-, agno-, opt- or own- with wef, wef1,"
                + " wefx, wef:X,Y, wwef1, wprop1, mms or pmms; leaves-ef1, leaves-efx, po and any; join them with +")
            .formatted(name, nearest));
  }
}
