package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.solver.Maximum;
import org.multifair.solver.Objective;

/// The result of `solve --maximize`, if a fair allocation was found.
///
/// @param unconstrained for Nash welfare and leximin, the maximum without fairness, if it was
///   computed
record ObjectiveSection(Maximum maximum, Allocation best, Optional<Maximum> unconstrained)
    implements SolveSection {
  private static final int SIGNIFICANT_DIGITS = 7;
  private static final int MAX_LISTED_VALUES = 8;

  private record Json(
      @JsonProperty("optimal") boolean isOptimal,
      @JsonProperty("leafValues") Map<String, BigFraction> leafValues,
      @JsonUnwrapped Record details,
      @JsonProperty("confirmedBy") @Nullable String confirmedBy) {}

  private record WelfareJson(
      @JsonProperty("welfare") BigFraction welfare,
      @JsonProperty("welfareOptimal") boolean isOptimal,
      @JsonProperty("welfareUpperBound") BigFraction upperBound,
      @JsonProperty("welfareGap") BigFraction gap,
      @JsonProperty("unconstrainedWelfare") BigFraction unconstrained,
      @JsonProperty("unconstrainedReached") boolean isUnconstrainedAttained,
      @JsonProperty("priceOfFairness") Optional<Alpha> priceOfFairness) {}

  private record LexicographicJson(
      @JsonProperty("objective") List<BigFraction> values,
      @JsonProperty("objectiveUpperBound") Optional<List<BigFraction>> upperBound,
      @JsonProperty("unconstrainedObjective") Optional<List<BigFraction>> unconstrained,
      @JsonProperty("unconstrainedOptimal") boolean isUnconstrainedOptimal) {}

  @Override
  public boolean isConclusive() {
    return maximum.optimal();
  }

  @Override
  public Record toJson() {
    Hierarchy tree = best.instance().hierarchy();
    Map<String, BigFraction> leafValues = new LinkedHashMap<>();
    for (int leaf : tree.leaves()) {
      leafValues.put(tree.label(leaf), best.value(leaf));
    }
    Objective objective = maximum.objective();
    Record details =
        switch (objective) {
          case WELFARE -> summarizeWelfare();
          case NASH, LEXIMIN ->
              new LexicographicJson(
                  objective.evaluate(best),
                  Optional.of(maximum.upperBound()).filter(_ -> !isConclusive()),
                  unconstrained.map(
                      _ -> objective.evaluate(findBetterUnconstrainedAllocation().orElse(best))),
                  isUnconstrainedOptimal());
        };
    return new Json(isConclusive(), leafValues, details, maximum.confirmedBy().orElse(null));
  }

  private WelfareJson summarizeWelfare() {
    Maximum.WelfareBound bound = maximum.unconstrainedWelfare().orElseThrow();
    Optional<Alpha> price =
        Optional.of(maximum.getPriceOfFairness().map(Alpha::of).orElse(Alpha.INFINITE))
            .filter(_ -> isConclusive() && bound.attained());
    return new WelfareJson(
        best.value(Hierarchy.ROOT),
        isConclusive(),
        maximum.upperBound().getFirst(),
        maximum.getRelativeGap().orElseThrow(),
        bound.value(),
        bound.attained(),
        price);
  }

  private boolean isUnconstrainedOptimal() {
    return unconstrained.filter(Maximum::optimal).isPresent();
  }

  /// Returns the unconstrained allocation, if it ranks above the fair one.
  private Optional<Allocation> findBetterUnconstrainedAllocation() {
    return unconstrained
        .flatMap(Maximum::getAllocation)
        .filter(candidate -> maximum.objective().compare(candidate, best) > 0);
  }

  @Override
  public List<String> formatLines() {
    return switch (maximum.objective()) {
      case WELFARE -> formatWelfareLines(summarizeWelfare());
      case NASH ->
          formatLexicographicLines(ObjectiveSection::formatNashValue, this::formatNashBound);
      case LEXIMIN -> formatLexicographicLines(this::formatLeximinValue, this::formatLeximinBound);
    };
  }

  private boolean isChores() {
    return TextFormatter.isChores(best.instance());
  }

  private List<String> formatWelfareLines(WelfareJson summary) {
    // Rounded up, so that an open gap never prints as 0.
    String gapPercent =
        TextFormatter.formatRounded(summary.gap().multiply(100), 2, RoundingMode.UP);
    String extreme = isChores() ? "least" : "most";
    String comparative = isChores() ? "less" : "more";
    return List.of(
        "Its %s is %s, %s. Without fairness %s %s.%s"
            .formatted(
                isChores() ? "total cost" : "welfare",
                Fractions.format(summary.welfare()),
                summary.isOptimal()
                    ? "the " + extreme + " of any fair allocation"
                    : "the %s found in time.\nNo fair allocation has %s than %s, a gap of %s%%"
                        .formatted(
                            extreme,
                            comparative,
                            Fractions.format(summary.upperBound()),
                            gapPercent),
                summary.isUnconstrainedAttained()
                    ? "the " + extreme + " is"
                    : "none has " + comparative + " than",
                Fractions.format(summary.unconstrained()),
                summary
                    .priceOfFairness()
                    .map(price ->
                        "\nThe price of fairness is " + TextFormatter.formatExactAlpha(price) + ".")
                    .orElse("")));
  }

  private List<String> formatLexicographicLines(
      Function<Allocation, String> formatValue, Supplier<String> formatBound) {
    List<String> lines = new ArrayList<>();
    lines.add("It has " + formatValue.apply(best) + ".");
    lines.add(
        isConclusive()
            ? "No fair allocation ranks higher."
            : "That is the best found in time. " + formatBound.get());
    Optional<String> improvement = findBetterUnconstrainedAllocation().map(formatValue);
    if (improvement.isPresent()) {
      lines.add(
          "Without fairness one can have %s, and %s better."
              .formatted(improvement.get(), isUnconstrainedOptimal() ? "no" : "perhaps"));
    } else if (unconstrained.isPresent()) {
      lines.add(
          isUnconstrainedOptimal()
              ? "Fairness costs nothing: no allocation at all ranks higher."
              : "The search for the optimum without fairness ended early.");
    }
    return lines;
  }

  private static String formatNashValue(Allocation allocation) {
    List<BigFraction> values = Objective.NASH.evaluate(allocation);
    return "a positive value at %s, and a Nash welfare of about %s"
        .formatted(
            TextFormatter.formatCount(values.getFirst().longValue(), "leaf"),
            TextFormatter.formatRounded(values.get(1), SIGNIFICANT_DIGITS, RoundingMode.HALF_UP));
  }

  private String formatLeximinValue(Allocation allocation) {
    List<String> values =
        Objective.LEXIMIN.evaluate(allocation).stream().map(TextFormatter::formatNumber).toList();
    return (isChores()
            ? "these costs per entitlement, from the greatest: "
            : "these values per entitlement, from the least: ")
        + TextFormatter.joinNames(values, MAX_LISTED_VALUES);
  }

  private String formatNashBound() {
    List<BigFraction> bounds = maximum.upperBound();
    return bounds.size() == 1
        ? "At most "
            + TextFormatter.formatCount(bounds.getFirst().longValue(), "leaf")
            + " can have a positive value."
        : "No fair allocation has a Nash welfare above " + formatLastBound() + ".";
  }

  private String formatLeximinBound() {
    int optimalPrefixLength = maximum.upperBound().size() - 1;
    String bound = (isChores() ? "at least " : "at most ") + formatLastBound();
    return optimalPrefixLength == 0
        ? "The %s is %s.".formatted(isChores() ? "greatest" : "least", bound)
        : "The %ss are optimal up to position %d, and the next is %s."
            .formatted(TextFormatter.getValueNoun(best.instance()), optimalPrefixLength, bound);
  }

  /// Returns the last component of the objective's bound, rounded outward so that it remains a
  /// bound.
  private String formatLastBound() {
    return TextFormatter.formatRounded(
        maximum.upperBound().getLast(),
        SIGNIFICANT_DIGITS,
        isChores() ? RoundingMode.DOWN : RoundingMode.UP);
  }
}
