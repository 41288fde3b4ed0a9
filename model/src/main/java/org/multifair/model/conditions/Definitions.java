package org.multifair.model.conditions;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Estimator;
import org.multifair.model.InputException;
import org.multifair.model.MixedEstimate;
import org.multifair.model.internal.parser.DefinitionReader;
import org.multifair.model.internal.parser.NotionRule;

/// The notions and estimates that a user has defined as text. Immutable.
public record Definitions(List<Condition> notions, List<MixedEstimate> estimates) {
  public static final Definitions NONE = new Definitions(List.of(), List.of());

  private static final String ESTIMATE_PREFIX = "estimate ";

  public Definitions {
    notions = List.copyOf(notions);
    estimates = List.copyOf(estimates);
  }

  /// Returns these definitions and those in `text`, which may use the earlier estimates. A
  /// definition may be repeated, but not changed.
  ///
  /// @throws InputException with the location of a syntax error, a caret under it, and advice
  public Definitions with(String text) {
    Map<String, Estimator> estimatesByName = getEstimatesByName();
    List<Condition> allNotions = new ArrayList<>(notions);
    DefinitionReader.parseDefinitions(text, estimatesByName, BuiltIns::isReserved)
        .forEach((name, rule) -> {
          Condition notion = new TextCondition(name, name, rule, rule, false);
          if (!allNotions.contains(notion)) {
            String key = DefinitionReader.normalizeName(name);
            if (allNotions.stream()
                .anyMatch(other -> DefinitionReader.normalizeName(other.toString()).equals(key))) {
              throw new InputException(name + " is defined twice; rename one");
            }
            allNotions.add(notion);
          }
        });
    for (Condition notion : allNotions) {
      requireNonBuiltInName(notion.toString(), estimatesByName.values());
    }
    return new Definitions(
        allNotions,
        estimatesByName.values().stream()
            .filter(MixedEstimate.class::isInstance)
            .map(MixedEstimate.class::cast)
            .toList());
  }

  /// Throws [InputException] if `name` is that of a built-in rule under a defined estimate.
  private static void requireNonBuiltInName(String name, Collection<Estimator> estimates) {
    String key = DefinitionReader.normalizeName(name);
    for (Estimator estimate : estimates) {
      String prefix = DefinitionReader.normalizeName(estimate + "-");
      if (estimate instanceof MixedEstimate
          && key.startsWith(prefix)
          && new BuiltIns(estimate).findNotion(key.substring(prefix.length())).isPresent()) {
        throw new InputException(
            name + " is a built-in notion of the estimate " + estimate + "; choose another name");
      }
    }
  }

  /// Returns a new map of the basic estimates, and then the defined ones.
  Map<String, Estimator> getEstimatesByName() {
    Map<String, Estimator> byName = new LinkedHashMap<>();
    Stream.<Estimator>concat(Stream.of(Estimate.values()), estimates.stream())
        .forEach(estimate -> byName.put(estimate.toString(), estimate));
    return byName;
  }

  /// Returns the user's definitions that `condition` needs: first each estimate's factors under the
  /// key `estimate NAME`, and then each notion's rule under its name.
  public static Map<String, String> collectTexts(Condition condition) {
    Map<String, String> estimateTexts = new LinkedHashMap<>();
    Map<String, String> ruleTexts = new LinkedHashMap<>();
    for (Condition part : condition.parts()) {
      if (part instanceof TextCondition(String name, _, NotionRule rule, _, boolean builtIn)) {
        rule.getMixedEstimates()
            .forEach(estimate ->
                estimateTexts.put(ESTIMATE_PREFIX + estimate, estimate.formatFactors()));
        if (!builtIn) {
          ruleTexts.put(name, rule.toString());
        }
      }
    }
    estimateTexts.putAll(ruleTexts);
    return estimateTexts;
  }

  /// Returns [#collectTexts] as lines that [#with] accepts.
  public static List<String> formatLines(Condition condition) {
    return collectTexts(condition).entrySet().stream()
        .map(entry ->
            entry.getKey()
                + (entry.getKey().startsWith(ESTIMATE_PREFIX) ? " = " : ": ")
                + entry.getValue())
        .toList();
  }
}
